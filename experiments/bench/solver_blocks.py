"""The tables of benchmarks.md."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import pandas as pd

import iga
from experiments.bench.paper_blocks import markdown, runs_of
from iga.common.errors import InputError
from iga.report.data.results import Results
from iga.report.tables import formats


def script(measurements: Path, name: str) -> str:
    file = measurements / f"{name}.csv"
    if not file.exists():
        raise InputError(f"{file} is missing: run `python -m experiments.bench {name}`")
    tables = import_module(f"experiments.bench.{name}").tables(pd.read_csv(file))
    return formats.markdown(tables[name])


def _current(study: str) -> pd.DataFrame:
    return runs_of(study).query("current")


def _own_stops() -> str:
    runs = _current("paper").query("label == 'iga_plus'")
    runs = runs.assign(hits=runs["deviation_pct"] <= 0)
    both = pd.concat([runs, runs.assign(set="all")]).groupby("set", sort=False)
    columns = {"runs at best known": both["hits"].sum(), "CPU s": both["cpu_seconds"].mean()}
    return markdown(pd.DataFrame(columns))


def _peers() -> str:
    runs = _current("peers")
    columns = {
        "at best known, of 65": (runs["deviation_pct"] <= 0).groupby(runs["label"]).sum(),
        "no cover in time": (~runs["feasible"]).groupby(runs["label"]).sum(),
    }
    return markdown(iga.ranking(runs)[["mean %", "mean rank"]].assign(**columns))


def _medians(study: str) -> str:
    def cell(own: pd.DataFrame) -> str:
        cost = own["cost"].fillna(float("inf")).median()
        if cost == float("inf"):
            return "none"
        if own["proven_optimal"].median() > 0.5:
            return f"{cost:,.10g}, proven in {own['cpu_seconds'].median():.2g} s"
        return f"{cost:,.10g}"

    runs = _current(study)
    runs = runs.assign(label=runs["label"].map(Results.of(runs).names.of))
    cells = pd.Series(
        {key: cell(own) for key, own in runs.groupby(["instance", "label"])}
    ).unstack()
    known = (
        runs.drop_duplicates("instance").set_index("instance")["reference"].map("{:,.10g}".format)
    )
    table = known.to_frame("reference").join(cells[runs["label"].unique()])
    return markdown(table.T.rename_axis("variant") if table.shape[1] > len(table) else table)


BLOCKS: dict[str, Callable[[], str]] = {
    "own-stops": _own_stops,
    "peers": _peers,
    **{study: partial(_medians, study) for study in ("hard", "plus_parts", "airlines")},
}
