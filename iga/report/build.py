"""A whole report: everything is made in memory, and only then written."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from iga.common.files import replace_files
from iga.report import plots
from iga.report.comparisons import compare
from iga.report.figure1 import figure1
from iga.report.formats import Table, csv_text
from iga.report.notes import reading_notes, shortfalls
from iga.report.runs import CSV_COLUMNS, Experiment
from iga.report.statistics import ALPHA, LEAST_PAIRS, MARGIN, NOT_RUN
from iga.report.style import rendered
from iga.report.tables import summary, table2, table3
from iga.report.verdicts import CLAIM_COLUMNS, judge_claims
from iga.store.location import Location
from iga.store.tracking import Store

RULE = (
    "Configurations are paired over instances, each instance being the mean of the seeds that both "
    "have. The effect is the mean difference, with a bootstrap interval from low to high at "
    f"{1 - ALPHA:.0%}. A check is supported or contradicted if Wilcoxon's test, after Holm's "
    f"correction, gives p < {ALPHA} and the whole interval lies on that side; it needs "
    f"{LEAST_PAIRS} instances. To differ little is to lie within {MARGIN} points. A claim is "
    "supported if all its checks are, and contradicted if any is."
)
_PLOTS = ("figure1", "summary", "convergence", "weights", "crossovers")


class Plot(NamedTuple):
    caption: str
    draw: Callable[[], Figure]


@dataclass(frozen=True)
class Report:
    experiment: str
    runs: pd.DataFrame
    tables: dict[str, Table]
    plots: dict[str, Plot]
    shortfalls: list[str]


def build_report(name: str | None, baseline: str | None) -> Report:
    experiment = Experiment.open(Store(Location.of()), name)
    runs = experiment.runs()
    missing = list(shortfalls(experiment, runs))
    notes = [*reading_notes(runs), *missing]
    tables = {
        "summary": Table("Summary", summary(runs)),
        "table2": Table("Table 2: results by set", table2(runs), notes),
        "table3": Table("Table 3: results by instance", table3(runs), notes),
        "comparisons": Table("Comparisons", compare(runs, baseline).set_index("check"), [RULE]),
        **claim_tables(judge_claims(experiment.store, {experiment.name: runs})),
    }
    return Report(experiment.name, runs, tables, _plots(runs, tables), missing)


def claim_tables(verdicts: pd.DataFrame) -> dict[str, Table]:
    claims = verdicts[CLAIM_COLUMNS].drop_duplicates().rename(columns={"claim verdict": "verdict"})
    checks = verdicts[verdicts["verdict"] != NOT_RUN].drop(columns=CLAIM_COLUMNS[1:])
    return {
        "claims": Table("The paper's claims", claims.set_index("claim")),
        "checks": Table("The checks behind the verdicts", checks.set_index("claim"), [RULE]),
    }


def write_report(report: Report, folder: Path) -> None:
    pictures = {name: rendered(plot.draw) for name, plot in report.plots.items()}
    files: dict[str, bytes | None] = {f"{name}.png": pictures.get(name) for name in _PLOTS}
    files["figure1.pdf"] = rendered(report.plots["figure1"].draw, "pdf")
    files["runs.csv"] = csv_text(report.runs[CSV_COLUMNS]).encode()
    for name, table in report.tables.items():
        files[f"{name}.csv"] = table.csv().encode()
        files[f"{name}.md"] = table.markdown().encode()
        files[f"{name}.tex"] = table.tex().encode()
    files["index.html"] = _page(report, pictures).encode()
    replace_files(folder, files)


def _plots(runs: pd.DataFrame, tables: dict[str, Table]) -> dict[str, Plot]:
    count = runs["instance"].nunique()
    generated = " generated" * bool((runs["origin"] == "generated").all())
    subject = f"{count}{generated} instance{'s' * (count > 1)}"
    if (runs["reference_kind"] == "lower bound").any():
        subject += ",\nin part against lower bounds"
    found = {
        "figure1": Plot("Figure 1", partial(figure1, tables["table2"].frame, subject)),
        "summary": Plot("Configurations", partial(plots.sweep_plot, tables["summary"].frame)),
        "convergence": Plot("Convergence", partial(plots.convergence_plot, runs)),
    }
    for name, kind, caption, draw in (
        ("weights", "weight", "Weights", plots.weights_plot),
        ("crossovers", "share", "Crossover shares", plots.crossovers_plot),
    ):
        if (own := plots.showing(runs, kind)) is not None:
            found[name] = Plot(f"{caption} in {own['label'].iloc[0]}", partial(draw, own))
    return found


def _page(report: Report, pictures: dict[str, bytes]) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    encoded = {name: base64.b64encode(picture).decode() for name, picture in pictures.items()}
    return templates.get_template("page.html").render(
        report=report, pictures=encoded, machines=report.runs["machine"].unique()
    )
