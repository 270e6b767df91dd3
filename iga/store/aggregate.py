"""Combining runs into figures for each instance and each set, by the paper's rules.

The summaries in MLflow and the report's tables share this code.
"""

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
    """Make a table of recorded runs, with a row for each run."""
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
    """List the columns of a table of runs that hold figures which the solvers logged."""
    return sorted({name for logged in runs.get("logged", ()) for name in logged})


def deviations(table: pd.DataFrame) -> pd.Series:
    """Return each row's deviation of `cost` from `reference`, in percent."""
    pairs = zip(table["cost"], table["reference"], strict=True)
    return pd.Series([deviation_pct(*pair) for pair in pairs], table.index, float)


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    """Combine runs into a row for each configuration and instance, with best cost and mean times.

    An instance has no mean deviation or spread if any of its runs has no deviation, as a run with
    no solution or above an optimum of 0. It has no mean time to the best cover if any solved run
    lacks that time.
    """
    failed = runs["cost"].isna()
    lacks_time_to_best = ~failed & runs.get("cpu_seconds_to_best", runs["cost"]).isna()
    runs = runs.assign(deviation_pct=deviations(runs), failed=failed, untold=lacks_time_to_best)
    grouped = runs.groupby(["label", "set", "instance"], sort=False)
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
    lacks_a_deviation = table.pop("deviations") < table["runs"]
    table.loc[lacks_a_deviation, ["mean_deviation_pct", "spread_pct"]] = math.nan
    times_to_best = [column for column in table if column.endswith("_to_best")]
    table.loc[grouped["untold"].any(), times_to_best] = math.nan
    table["at_reference"] = table["cost"] <= table["reference"] + 1e-9 * table["cost"].abs()
    return table.reset_index()


def by_set(instances: pd.DataFrame) -> pd.DataFrame:
    """Combine the rows from `by_instance` into a row for each configuration and set."""
    return _combined(instances.assign(instances=1), ["label", "set"])


def overall(sets: pd.DataFrame) -> pd.DataFrame:
    """Combine the rows from `by_set` into a row for each configuration.

    The means are over the sets, not over the instances.
    """
    return _combined(sets, ["label"])


def _combined(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Group a table by `keys`, averaging the deviations and times and summing the counts."""
    grouped = table.groupby(keys, sort=False)
    averaged = ["deviation_pct", "mean_deviation_pct", "spread_pct", *_TIMES]
    # An instance with no solution leaves its set without a mean, rather than flattering it.
    present = grouped[[name for name in averaged if name in table]]
    means = present.mean().where(present.count().eq(grouped.size(), axis=0))
    counted = ["instances", "at_reference", "runs", "failures"]
    sums = grouped[[name for name in counted if name in table]].sum()
    return means.join(sums).reset_index()


def summary_metrics(records: Iterable[Record]) -> dict[str, float]:
    """Sum up one configuration's runs as metrics: deviations, mean times and counts."""
    runs = runs_frame(records).assign(label="")
    sets = by_set(by_instance(runs))
    metrics = overall(sets).drop(columns="label").iloc[0].to_dict()
    metrics["at_best_known"] = metrics.pop("at_reference")
    metrics |= {outcome: (runs["outcome"] == outcome).sum() for outcome in (UNSOLVED, FAILED)}
    metrics |= runs[logged_names(runs)].mean().to_dict()
    for name, deviation in zip(sets["set"], sets["deviation_pct"], strict=True):
        metrics[f"set_{name}_deviation_pct"] = deviation
    return {str(key): float(value) for key, value in metrics.items()}
