"""The docs' tables about the paper: results.md, claims.md and the README."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import pandas as pd

import iga
from experiments.bench.plain import plain_table
from iga.common.errors import InputError
from iga.library.catalogue import suites
from iga.library.published import EXACT, EXACT_TITLES, LADDER, published_sets
from iga.report.analysis.comparisons import LEVEL
from iga.report.analysis.statistics import DIFFERENCE, NOT_RUN
from iga.report.analysis.summary import summary
from iga.report.data.choices import Choices
from iga.report.page import build
from iga.report.paper.claim_tables import CLAIM_RULE, METHODS
from iga.report.paper.tables import DEVIATION, TIME, TIME_TO_BEST
from iga.report.tables import formats
from iga.store.experiment import Experiment
from iga.store.location import Location
from iga.store.store import Store

PICTURES = {
    "figure1": "paper",
    "crossovers": "paper",
    "specification": "readings",
    "effects": "ablation",
}
_CRITERIA = {"iga": "criteria", "iga_plain": "criteria_plain", "iga_exact": "criteria_exact"}
_QUALITY = ["best seed %", "mean %", "at reference", "instances"]

runs_of = cache(iga.load_runs)


@cache
def report_of(study: str) -> build.Report:
    """Of today's code alone: the docs show no earlier version that the store still holds."""
    experiment = Experiment.open(Store(Location.of(None)), study)
    return build.report_of(runs_of(study).query("current"), Choices(), experiment)


def markdown(frame: pd.DataFrame) -> str:
    return formats.markdown(plain_table("", frame))


def _overall() -> pd.DataFrame:
    results = report_of("paper").results
    own = summary(results.runs).rename(index=results.titles)
    totals = iga.table2(report_of("paper").runs).loc["Overall"].unstack([1, 2])
    order = iga.table2(report_of("paper").runs).columns.unique(0)
    columns = {
        "published %": totals["published", DEVIATION],
        "measured %": own["best seed %"],
        "measured mean %": own["mean %"],
        "at best known, of 65": own["at reference"],
        "CPU s": own["CPU s"],
        "until best s": own["until best s"],
        "published DEC s": totals["published", TIME].round(),
        "measured DEC s": totals["measured", TIME].round(),
        "measured until best DEC s": totals["measured", TIME_TO_BEST].round(),
    }
    return pd.DataFrame(columns).reindex(order).rename_axis("method")


def _table2() -> str:
    frame = iga.table2(report_of("paper").runs).xs(DEVIATION, axis=1, level=2)
    texts = frame.map("{:.2f}".format)
    columns = {
        method: texts[method, "published"] + " / " + texts[method, "measured"]
        for method in frame.columns.unique(0)
        if len(frame[method].columns) == 2
    }
    return markdown(pd.DataFrame(columns))


def _table2_exact() -> str:
    frame = iga.table2(report_of("paper").runs).xs(DEVIATION, axis=1, level=2)
    columns = {}
    for name, exact in EXACT.items():
        columns[f"{LADDER[name]}, published"] = frame[LADDER[name], "published"]
        columns[f"{EXACT_TITLES[exact]}, measured"] = frame[EXACT_TITLES[exact], "measured"]
    return markdown(pd.DataFrame(columns).map("{:.2f}".format))


def _exact_parts() -> str:
    runs = runs_of("paper")
    runs = runs[runs["label"].isin([*EXACT, *EXACT.values()])]
    parts = {
        "sets 4 to 6": runs["set"].isin(list("456")),
        "sets 4 to F": ~runs["set"].isin(list("GH")),
        "held out": runs["instance"].isin(suites()["held_out"]),
    }
    figures = {name: summary(runs[part]) for name, part in parts.items()}
    columns = {f"{name} %": own["best seed %"] for name, own in figures.items()}
    return markdown(
        pd.DataFrame(columns | {"CPU s on 4 to 6": figures["sets 4 to 6"]["CPU s"].round(2)})
    )


def _set_g() -> str:
    search = runs_of("set_g_search")  # Its unchanged variant is the first of the other study.
    runs = pd.concat([runs_of("set_g_range"), search[search["label"] != search["label"].iloc[0]]])
    table = summary(runs)[["best seed %", "mean %", "CPU s"]]
    return markdown(
        table.rename(index=lambda label: re.sub(r"^\S+| exact_c4=true", "", label).strip())
    )


def _machine() -> str:
    runs = runs_of("paper")
    factor = runs["decstation_factor"].median()
    return f"Measured on {'; '.join(runs['machine'].unique())}. DECstation factor {factor:,.0f}.\n"


def _claims(reading: str = "") -> pd.DataFrame:
    claims = report_of("paper").tables[f"claims{reading}"].frame.set_index("claim")
    if (claims["verdict"] == NOT_RUN).any():
        raise InputError("not every claim has its study in the store")
    commands = "iga run experiment=" + claims["experiment"]
    # Only this command adds BeCh to the paper's experiment.
    return claims.assign(command=commands.replace("iga run experiment=paper", "iga reproduce"))


def _checks(reading: str = "") -> str:
    _claims(reading)
    table = report_of("paper").tables[f"checks{reading}"]
    return formats.markdown(replace(table, notes=table.notes[:1]))


def _shares() -> str:
    tables = report_of("readings").tables
    if "claim_shares_exact" not in tables:
        raise InputError("the study of readings lacks the exact variants")
    default, exact = (
        tables[name].frame.set_index("claim") for name in ("claim_shares", "claim_shares_exact")
    )
    return markdown(
        default[["check", "readings", "holds"]].assign(**{"with the exact C4": exact["holds"]})
    )


def _against_the_first(study: str) -> str:
    runs = runs_of(study)
    table = summary(runs)[["best seed %", "mean %", "s.d. %", "at reference"]]
    calls = runs.groupby("label")["evaluations"].mean()
    table["calls ratio"] = calls / calls[table.index[0]]
    tests = iga.compare(runs, table.index[0]).set_index("configuration")
    tests["outcome"] = tests["outcome"].replace(LEVEL, "not significant")
    return markdown(table.join(tests[[*DIFFERENCE, "Holm p", "outcome"]]))


def _criteria() -> str:
    """Set the ablation of the criteria side by side under three readings."""
    columns = {}
    for reading, study in _CRITERIA.items():
        lines = report_of(study).tables["comparisons"].lines
        by_change = {"none": lines[0][1]}
        for change, mean, difference, _, _, verdict in lines[1:]:
            mark = "" if verdict in ("better", "worse") else ", n.s."
            by_change[re.sub("C4a?", "C4a or C4", change)] = f"{mean} ({difference}{mark})"
        best = summary(runs_of(study)).iloc[0]["best seed %"]
        columns[reading] = by_change | {"none, for the best seed": f"{best:.2f}"}
    return markdown(pd.DataFrame(columns).rename_axis("change"))


def _held_out() -> str:
    default = runs_of("paper").query("label == 'iga'")
    default = default[default["instance"].isin(suites()["held_out"])]
    tuned = runs_of("best_weights").assign(label="iga with Optuna's ranges")
    return markdown(summary(pd.concat([default, runs_of("best_readings"), tuned]))[_QUALITY])


def _pruning() -> str:
    runs = runs_of("pruning")
    seconds = runs.pivot_table("decstation_seconds", "variant", "decoder.pruning")
    until_best = runs[~runs["decoder.pruning"]].groupby("variant")["decstation_seconds_to_best"]
    printed = published_sets().xs("Overall", level="set")["decstation_seconds"]
    columns = {
        "published, all instances": seconds.index.map(LADDER).map(printed),
        "pruned": seconds[True],
        "unpruned": seconds[False],
        "unpruned, until best": until_best.mean(),
    }
    table = pd.DataFrame(columns, seconds.index).round()
    return markdown(table.reindex(list(LADDER)).rename(index=LADDER))


def _ratios() -> str:
    runs = runs_of("weight_ratios")
    runs = runs.assign(
        label=[f"{each['decoder.weights.newly_covered'][0]}" for each in runs["settings"]]
    )
    table = summary(runs)[_QUALITY[:2]].T.map("{:.2f}".format)
    return markdown(table.rename_axis("w2 / w1"))


BLOCKS: dict[str, Callable[[], str]] = {
    "headline": lambda: markdown(_overall().iloc[:, [0, 1, 3, 4]]),
    "overall": lambda: markdown(_overall().iloc[:, 2:].drop(columns="at best known, of 65")),
    "table2": _table2,
    "machine": _machine,
    "claims": lambda: markdown(_claims()[["statement", "verdict", "command"]]),
    "checks": _checks,
    "rule": lambda: " ".join([*METHODS, CLAIM_RULE]) + "\n",
    "claims-exact": lambda: markdown(_claims("_exact")[["statement", "verdict"]]),
    "checks-exact": partial(_checks, "_exact"),
    "claim-shares": _shares,
    "table2-exact": _table2_exact,
    "exact-parts": _exact_parts,
    "set-g": _set_g,
    "held-out": _held_out,
    "criteria": _criteria,
    "pruning": _pruning,
    "weight_ratios": _ratios,
    "annealing": lambda: markdown(summary(runs_of("annealing"))[[*_QUALITY, "CPU s"]]),
    **{study: partial(_against_the_first, study) for study in ("later_stop", "smarter_mutation")},
}
