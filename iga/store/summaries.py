"""The means and counts of all a configuration's runs, stored as metrics of its MLflow run."""

import math
import re
from collections.abc import Mapping

from iga.store.aggregate import summary_metrics
from iga.store.children import Records
from iga.store.descriptions import HIDDEN, digest

TAG = f"{HIDDEN}summary"  # A digest of the records that they were worked out from.
RANK = "rank"  # The metric that holds a configuration's place in the ranking.
_COUNTS = ("instances", "runs", "failures", "failed", "unsolved", "at_best_known")
_ROUNDED_COPIES = {
    "mean_deviation_pct": "mean pct",
    "deviation_pct": "best pct",
    "cpu_seconds": "run CPU s",
}
_OF_A_SET = re.compile("set_.*_deviation_pct")
_MEAN = re.compile(r"(mean_|set_.*_)?deviation_pct|spread_pct|(cpu|decstation)_seconds(_to_best)?")


def digest_of(records: Records) -> str:
    """Return a checksum of all in these records that their means and counts depend on."""
    facts = [
        (
            key,
            record.instance.set,
            float(record.instance.reference),
            record.failed,
            sorted(record.figures.items()),
        )
        for key, record in sorted(records.items())
    ]
    return digest(repr(facts))


def metrics_of(records: Records, stored: Mapping[str, float]) -> dict[str, float]:
    """Return the means and counts of a configuration's runs, as metrics for its MLflow run.

    `stored` has that run's present metrics. MLflow cannot delete a metric, so a deviation or a mean
    time whose runs are gone becomes NaN.
    """
    if not records:
        means = (
            name for name in stored if _MEAN.fullmatch(name) or name in _ROUNDED_COPIES.values()
        )
        return dict.fromkeys(means, math.nan) | dict.fromkeys(_COUNTS, 0)
    summary = summary_metrics(records.values())
    if RANK in summary:  # A solver's own figure of that name.
        summary[f"logged_{RANK}"] = summary.pop(RANK)
    copies = {copy: rounded(summary[name]) for name, copy in _ROUNDED_COPIES.items()}
    gone = dict.fromkeys(filter(_OF_A_SET.fullmatch, stored), math.nan)
    # MLflow's page for comparing runs plots the metric that was written first.
    return {"mean_deviation_pct": math.nan} | gone | summary | copies


def rounded(value: float) -> float:
    """Round a metric to two decimals, or to two significant digits if its size is below 0.1.

    The UI cuts a metric off after a few digits.
    """
    return float(format(value, ".2g" if abs(value) < 0.1 else ".2f"))
