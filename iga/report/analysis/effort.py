"""Quality against effort, from the runs' traces."""

import numpy as np
import pandas as pd

from iga.common.arrays import Floats
from iga.report.data.runs import untimed
from iga.store.records import FAILED

SECONDS, EVALUATIONS = 0, 1  # Places in a step of a trace.
TARGETS_PCT = (0, 0.5, 1, 2, 5, 10)


def traced(runs: pd.DataFrame) -> pd.DataFrame:
    """Keep the runs whose times are known, and add the `target` cost of each.

    That is the best known, or else the best found.
    """
    target = runs["best_known"].fillna(runs.groupby("instance")["cost"].transform("min"))
    untraced = runs.loc[runs["cost"].notna() & ~runs["trace"].map(bool), "label"]
    return runs.assign(target=target)[~runs["label"].isin([*untraced, *untimed(runs)])]


def efforts(runs: pd.DataFrame, axis: int) -> Floats:
    """List every CPU time, or every count of evaluations, at which some run improved."""
    values = [step[axis] for trace in runs["trace"] for step in trace]
    return np.array([value for value in values if value], float)


def costs_at(runs: pd.DataFrame, axis: int, grid: Floats) -> Floats:
    """Look up each run's best cost at each effort of the grid. It is NaN before a solution."""
    lines = np.full((len(runs), len(grid)), np.nan)
    for line, trace in zip(lines, runs["trace"], strict=True):
        if trace and trace[0][axis] is not None:
            done = np.searchsorted([step[axis] for step in trace], grid, side="right")
            line[:] = np.array([np.nan, *(step[-1] for step in trace)])[done]
    return lines


def seed_curves(runs: pd.DataFrame, axis: int, grid: Floats) -> Floats:
    """Work out each seed's mean deviation at each effort, for the runs of one configuration.

    A curve begins once the seed has a cost on every instance.
    """
    runs = runs[runs["reference"] != 0]
    references = runs[["reference"]].to_numpy()
    deviations = 100 * (costs_at(runs, axis, grid) - references) / np.abs(references)
    sizes = runs.groupby("set")["instance"].transform("nunique").to_numpy()
    weighted = deviations / (sizes[:, None] * runs["set"].nunique())
    counts = runs["seed"].value_counts()
    whole = counts.index[counts == runs["instance"].nunique()]
    curves = [weighted[(runs["seed"] == seed).to_numpy()].sum(axis=0) for seed in whole]
    return np.reshape(curves, (len(whole), len(grid)))


def seconds_to(runs: pd.DataFrame, above_pct: float) -> Floats:
    """Find when each run first came within so many % of its target; infinity if never."""
    limits = runs["target"] + runs["target"].abs() * (above_pct / 100 + 1e-9)
    return np.array(
        [
            next((step[SECONDS] for step in trace if step[-1] <= limit), np.inf)
            for trace, limit in zip(runs["trace"], limits, strict=True)
        ],
        float,
    )


def expected_times(runs: pd.DataFrame) -> pd.DataFrame:
    """Estimate each configuration's time to reach the target cost of each instance.

    That is the time of all its runs, each until the target or its end, divided by the runs that got
    there.
    """
    table = _time_spent(runs)
    table["expected s"] = _for_each(table.pop("spent"), table["reached"])
    return table


def _time_spent(runs: pd.DataFrame) -> pd.DataFrame:
    """Sum up, by configuration and instance, the runs' time until their target or their end."""
    runs = traced(runs)
    seconds = seconds_to(runs, 0)
    reached = np.isfinite(seconds)
    table = (
        runs.assign(reached=reached, spent=np.where(reached, seconds, _whole_seconds(runs)))
        .groupby(["label", "instance"], sort=False)
        .agg(
            target=("target", "first"),
            runs=("spent", "size"),
            reached=("reached", "sum"),
            spent=("spent", "sum"),
        )
    )
    return table.rename_axis(["configuration", "instance"]).reset_index()


def _whole_seconds(runs: pd.DataFrame) -> pd.Series:
    """Give each run's whole CPU time.

    A failure must not look quick: it counts as the budget, or as the instance's longest run.
    """
    budgets = runs["settings"].map(lambda settings: settings.get("budget.seconds", np.nan))
    longest = runs.groupby("instance")["cpu_seconds"].transform("max")
    seconds = runs["cpu_seconds"].mask(runs["outcome"] == FAILED)
    return np.fmin(seconds, budgets.astype(float)).fillna(longest)


def expected_summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Estimate each configuration's time to the target over all its instances together.

    That is the time of all its runs, divided by those that reach their target. A median over the
    instances would be infinite as soon as half of them are never reached.
    """
    by_instance = _time_spent(runs)
    table = by_instance.groupby("configuration", sort=False).agg(
        **{
            "runs": ("runs", "sum"),
            "runs that reach it": ("reached", "sum"),
            "instances": ("runs", "size"),
            "instances reached": ("reached", np.count_nonzero),
            "spent": ("spent", "sum"),
        }
    )
    return table.assign(
        **{"expected s": _for_each(table.pop("spent"), table["runs that reach it"])}
    )


def _for_each(seconds: pd.Series, reached: pd.Series) -> pd.Series:
    return (seconds / reached).where(reached > 0, np.inf)
