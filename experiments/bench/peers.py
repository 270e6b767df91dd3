"""iga_plus beside its peers, each with its defaults, in one run on the same instances."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import iga
from experiments.bench.processes import solver_process
from experiments.bench.solvers import SOLVERS
from iga.common import checks
from iga.library.catalogue import Entry, catalogue
from iga.report.formats import Table
from iga.report.style import WIDTH, rendered
from iga.store.aggregate import by_instance, by_set, overall
from iga.study.machine import cores
from iga.study.subjects import sources_of

_SEEDED = ("iga_plus", "pycft")


def measure(suite: str, seeds: int, solvers: list[str] | None) -> pd.DataFrame:
    for solver in solvers or []:
        checks.one_of("each solver", solver, SOLVERS)
    entries = [catalogue()[name] for name in sources_of(suite, None)]
    sets = [list(members) for _, members in groupby(entries, lambda entry: entry.set)]
    # The largest sets go first, so that no core idles at the end.
    jobs = [(solver, members) for members in reversed(sets) for solver in solvers or SOLVERS]
    with ThreadPoolExecutor(cores()) as pool:
        parts = list(pool.map(lambda job: _run_set(job[0], job[1], seeds), jobs))
    lines = pd.DataFrame([line for part in parts for line in part])
    order = {entry.name: place for place, entry in enumerate(entries)}
    return lines.sort_values("instance", key=lambda names: names.map(order), kind="stable")


def _run_set(solver: str, entries: list[Entry], seeds: int) -> list[dict[str, Any]]:
    lines = []
    with solver_process(solver) as (solve, start_up):
        for entry in entries:
            problem = iga.read(entry.name)
            facts = {
                "label": solver,
                "set": entry.set,
                "instance": entry.name,
                "reference": entry.best_known,
            }
            for seed in range(seeds if solver in _SEEDED else 1):
                lines.append(
                    {**facts, "seed": seed, **solve(problem, seed)._asdict(), "start_up": start_up}
                )
    return lines


def tables(runs: pd.DataFrame) -> dict[str, Table]:
    sets = by_set(by_instance(runs))
    totals, own = overall(sets).set_index("label"), runs.groupby("label", sort=False)
    hits = (runs["cost"] <= runs["reference"]).groupby(runs["label"]).sum()
    seconds = own["cpu_seconds"].mean()
    summary = pd.DataFrame(
        {
            "instances at best known": _out_of(totals["at_reference"], totals["instances"]),
            "runs at best known": _out_of(hits, totals["runs"]),
            "mean deviation %": totals["mean_deviation_pct"],
            "a run, CPU s": seconds,
            "CPU ratio": seconds / seconds.iloc[0],
            "start-up s": own["start_up"].median(),
        }
    ).reindex(seconds.index)
    times = sets.pivot(index="set", columns="label", values="cpu_seconds")
    times = times.loc[sets["set"].unique(), seconds.index]
    table = times.add_suffix(" CPU s")
    if set(_SEEDED) <= set(times):
        table["pycft to iga_plus ratio"] = times["pycft"] / times["iga_plus"]
    return {
        "peers": Table("Solvers", summary.rename_axis("solver")),
        "peers-by-set": Table("By set", table.rename_axis(columns=None)),
    }


def profile(runs: pd.DataFrame) -> bytes:
    return rendered(partial(_draw_profile, runs))


def _draw_profile(runs: pd.DataFrame) -> Figure:
    """Dolan and Moré's performance profile. A run that misses the best-known cost never counts."""
    seconds = runs["cpu_seconds"].where(runs["cost"] <= runs["reference"])
    ratios = seconds / seconds.groupby(runs["instance"]).transform("min")
    axis = np.geomspace(1, max(2.0, 1.2 * ratios.max()), 400)
    figure = Figure(figsize=(WIDTH, 3))
    axes = figure.subplots()
    for solver, own in ratios.groupby(runs["label"], sort=False):
        axes.plot(axis, [100 * (own <= ratio).mean() for ratio in axis], label=solver)
    axes.set(
        xscale="log", xlim=(1, axis[-1]), ylim=(-2, 102), ylabel="Runs at the best-known cost (%)"
    )
    axes.set_xlabel("Within this many times the CPU of the instance's quickest such run")
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.grid()
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _out_of(counts: pd.Series, totals: pd.Series) -> pd.Series:
    return counts.astype(str) + " of " + totals.astype(str)
