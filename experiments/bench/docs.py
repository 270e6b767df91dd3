"""Writes current figures into the docs, between `<!-- begin NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Iterator
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import iga
from iga.common.errors import IgaError
from iga.library.catalogue import suites
from iga.library.published import TITLES, published_sets
from iga.report import plots
from iga.report.build import RULE, Report, build_report
from iga.report.formats import Table
from iga.report.histories import over_generations, series_names
from iga.report.style import rendered
from iga.report.tables import DEVIATION, TIME, summary

ROOT = Path(__file__).parents[2]
_BLOCK = re.compile(r"(<!-- begin (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
_SWEEPS = ("decoder_readings", "genetic_readings", "later_stop", "smarter_mutation", "exact_c4")
_BENCHMARKS = ("peers", "timed", "large", "partitions", "store")
_QUALITY = ["best seed %", "mean %", "s.d. %", "at reference", "instances"]

Blocks = Iterator[tuple[str, str]]
runs_of = cache(iga.load_runs)


def update(measurements: Path) -> None:
    paper = build_report("paper", None)
    blocks = dict([*_results(paper), *_claims(paper), *_studies(paper), *_benchmarks(measurements)])
    pictures = {
        name: rendered(paper.plots[name].draw) for name in ("figure1", "weights", "crossovers")
    }
    pictures["convergence"] = rendered(
        partial(plots.convergence_plot, paper.runs[paper.runs["label"].isin(list(TITLES))])
    )
    peers = import_module("experiments.bench.peers")
    pictures["profile"] = peers.profile(_measured(measurements, "peers"))
    for name, picture in pictures.items():
        (ROOT / "docs" / f"{name}.png").write_bytes(picture)
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        text = _BLOCK.sub(lambda old: old[1] + blocks[old[2]] + old[3], page.read_text("utf-8"))
        page.write_text(text, "utf-8")


def _results(paper: Report) -> Blocks:
    table2, own = paper.tables["table2"], paper.tables["summary"].frame
    for name, figure in (("deviation", DEVIATION), ("time", TIME)):
        frame = table2.frame.xs(figure, axis=1, level=2, drop_level=False)
        shown = Table("", frame, table2.notes if figure == TIME else ()).markdown()
        yield f"table2-{name}", shown.replace(f" {figure}", "")
    yield "summary", paper.tables["summary"].markdown()
    yield "machine", f"Measured on {'; '.join(paper.runs['machine'].unique())}.\n"
    printed = published_sets().xs("Overall", level="set")["deviation_pct"]
    headline = {
        "published deviation %": own.index.map(TITLES).map(printed),
        "measured deviation %": own["best seed %"],
        "measured at best known, of 65": own["at reference"],
        "measured CPU s": own["CPU s"],
    }
    frame = pd.DataFrame(headline, own.index).rename(
        index={**TITLES, "iga_plus": "iga_plus (ours)"}
    )
    yield "headline", Table("", frame.rename_axis("variant")).markdown()


def _claims(paper: Report) -> Blocks:
    claims = paper.tables["claims"].frame
    claims = claims.assign(command="iga run experiment=" + claims["experiment"])
    yield "claims", Table("", claims[["statement", "verdict", "command"]]).markdown()
    yield "checks", Table("", paper.tables["checks"].frame).markdown()
    yield "rule", RULE + "\n"


def _studies(paper: Report) -> Blocks:
    for study in _SWEEPS:
        yield study, _against_the_first(runs_of(study))

    both = pd.concat([paper.runs, runs_of("plain_reading")])
    both = both[both["label"].isin(["basic", "basic_plain", "iga", "iga_plain"])]
    columns = {
        f"{title} {figure}": summary(both[both["instance"].isin(suites()[suite])])[figure]
        for suite, title in (("tuning", "tuning"), ("held_out", "held out"), ("paper", "all 65"))
        for figure in ("best seed %", "mean %")
    }
    yield "held-out", Table("", pd.DataFrame(columns).sort_index()).markdown()

    own, generations = paper.runs[paper.runs["label"] == "iga"], np.array([0, 1, 2, 5, 10, 20, 50])
    spreads = {}
    for name in series_names(own, "weight"):
        values = over_generations(own, f"spread.{name}", generations)
        spreads[f"{name} %"] = 100 * (values / values[:, :1]).mean(axis=0)
    yield (
        "spread",
        Table("", pd.DataFrame(spreads, pd.Index(generations, name="generation"))).markdown(),
    )

    parts = runs_of("plus_parts")
    parts = pd.concat([parts, paper.runs[paper.runs["label"] == "iga"]])
    hits = (parts["cost"] <= parts["reference"]).groupby(parts["label"]).sum()
    table = summary(parts)[[*_QUALITY[:2], "at reference", "CPU s"]]
    yield "plus_parts", Table("", table.assign(**{"runs at best known, of 650": hits})).markdown()


def _against_the_first(runs: pd.DataFrame) -> str:
    table = summary(runs)[_QUALITY[:4]]
    calls = runs.groupby("label")["evaluations"].mean()
    table["calls ratio"] = calls / calls[table.index[0]]
    tests = iga.compare(runs, table.index[0]).set_axis(table.index[1:])
    tests = tests[["effect", "low", "high", "Holm p", "verdict"]]
    return Table("", table.join(tests.rename(columns={"verdict": "beats the first"}))).markdown()


def _benchmarks(measurements: Path) -> Blocks:
    machines: set[str] = set()
    for benchmark in _BENCHMARKS:
        lines = _measured(measurements, benchmark)
        machines.update(lines["machine"])
        for name, table in import_module(f"experiments.bench.{benchmark}").tables(lines).items():
            yield name, table.markdown()
    yield "bench-machine", f"Measured on {'; '.join(sorted(machines))}.\n"


def _measured(measurements: Path, benchmark: str) -> pd.DataFrame:
    file = measurements / f"{benchmark}.csv"
    if not file.exists():
        raise IgaError(f"{file} is missing: run `python -m experiments.bench {benchmark}`")
    return pd.read_csv(file, dtype={"set": str})
