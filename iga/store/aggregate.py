"""From runs to instances to sets, by the paper's rules. Summaries and tables share this."""

import math
from collections.abc import Iterable

import pandas as pd

from iga.common.columns import AFTER_SIGNAL
from iga.store.encoding import ORIGIN
from iga.store.records import FAILED, SOLVED, UNSOLVED, Record, deviation_pct

FIGURES = [
    "cost",
    "cpu_seconds",
    "decstation_seconds",
    "decstation_factor",
    "generations",
    "evaluations",
    "lower_bound",
    "false_bound",
    "proven_optimal",
    "cpu_seconds_to_best",
    "evaluations_to_best",
    AFTER_SIGNAL,
]
_TIMES = ["cpu_seconds", "decstation_seconds", "cpu_seconds_to_best", "decstation_seconds_to_best"]


def runs_frame(records: Iterable[Record]) -> pd.DataFrame:
    runs = pd.DataFrame(
        {
            "instance": record.instance.name,
            "problem": record.instance.label,
            "set": record.instance.set,
            "origin": record.instance.origin,
            "instance_key": record.instance.key,
            "n_rows": record.instance.rows,
            "n_columns": record.instance.columns,
            "seed": record.seed,
            "reference": record.instance.reference,
            "reference_kind": record.instance.reference_kind,
            **{figure: record.figures.get(figure, math.nan) for figure in FIGURES},
            **record.logged,
            "logged": record.logged,
            "outcome": record.outcome,
            "error": record.error if record.error and record.outcome != SOLVED else None,
            "output": record.output or None,
            "traceback": record.traceback or None,
            "failed_before": record.failed_before,
            "machine": record.machine,
            "inputs": record.inputs,
            "cover": record.columns,
            "history": record.history,
            "trace": record.trace,
            "unscored_trace": record.unscored_trace,
            "unscored_cover": record.unscored_columns,
            **{name: record.origin.get(name) for name in ORIGIN},
        }
        for record in records
    )
    runs["decstation_seconds_to_best"] = runs["cpu_seconds_to_best"] * runs["decstation_factor"]
    runs = runs.fillna({"generations": 0, "evaluations": 0, "proven_optimal": 0})
    return runs.astype({"generations": int, "evaluations": int, "proven_optimal": bool})


def logged_names(runs: pd.DataFrame) -> list[str]:
    """The columns that hold the solvers' own figures."""
    return sorted({name for logged in runs.get("logged", ()) for name in logged})


def deviations(table: pd.DataFrame) -> pd.Series:
    pairs = zip(table["cost"], table["reference"], strict=True)
    return pd.Series([deviation_pct(*pair) for pair in pairs], table.index, float)


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """An instance's best cost and mean time.

    One run without a deviation leaves it no mean: a run with no solution, or above an optimum of 0.
    """
    failed = runs["cost"].isna()
    untold = ~failed & runs.get("cpu_seconds_to_best", runs["cost"]).isna()
    grouped = runs.assign(deviation_pct=deviations(runs), failed=failed, untold=untold).groupby(
        ["label", "set", "instance"], sort=False
    )
    table = grouped.agg(
        cost=("cost", "min"),
        reference=("reference", "first"),
        deviation_pct=("deviation_pct", "min"),
        mean_deviation_pct=("deviation_pct", "mean"),
        spread_pct=("deviation_pct", "std"),
        runs=("cost", "size"),
        deviations=("deviation_pct", "count"),
        failures=("failed", "sum"),
        **{time: (time, "mean") for time in _TIMES if time in runs},
    )
    table.loc[table.pop("deviations") < table["runs"], ["mean_deviation_pct", "spread_pct"]] = (
        math.nan
    )
    table.loc[grouped["untold"].any(), [it for it in table if it.endswith("_to_best")]] = math.nan
    table["at_reference"] = table["cost"] <= table["reference"] + 1e-9 * table["cost"].abs()
    return table.reset_index()


def by_set(instances: pd.DataFrame) -> pd.DataFrame:
    return _combined(instances.assign(instances=1), ["label", "set"])


def overall(sets: pd.DataFrame) -> pd.DataFrame:
    """The mean of the sets, not of the instances."""
    return _combined(sets, ["label"])


def _combined(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    grouped = table.groupby(keys, sort=False)
    averaged = ["deviation_pct", "mean_deviation_pct", "spread_pct", *_TIMES]
    # An instance with no solution leaves its set without a mean, rather than flattering it.
    present = grouped[[name for name in averaged if name in table]]
    means = present.mean().where(present.count().eq(grouped.size(), axis=0))
    counted = ["instances", "at_reference", "runs", "failures"]
    sums = grouped[[name for name in counted if name in table]].sum()
    return means.join(sums).reset_index()


def summary_metrics(records: Iterable[Record]) -> dict[str, float]:
    """One configuration at a glance."""
    runs = runs_frame(records).assign(label="")
    sets = by_set(by_instance(runs))
    metrics = overall(sets).drop(columns="label").iloc[0].to_dict()
    metrics["at_best_known"] = metrics.pop("at_reference")
    metrics |= {outcome: (runs["outcome"] == outcome).sum() for outcome in (UNSOLVED, FAILED)}
    metrics |= runs[logged_names(runs)].mean().to_dict()
    for name, deviation in zip(sets["set"], sets["deviation_pct"], strict=True):
        metrics[f"set_{name}_deviation_pct"] = deviation
    return {str(key): float(value) for key, value in metrics.items()}
