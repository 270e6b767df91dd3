"""Each configuration's figures in one line."""

import pandas as pd

from iga.store.aggregate import by_instance, by_set, overall


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Sum up each configuration in one line, over the instances that it has in these runs."""
    table = overall(by_set(by_instance(runs))).set_index("label")
    names = {
        "deviation_pct": "best seed %",
        "mean_deviation_pct": "mean %",
        "spread_pct": "s.d. %",
        "at_reference": "at reference",
        "instances": "instances",
        "runs": "runs",
        "failures": "failures",
        "cpu_seconds": "CPU s",
        "cpu_seconds_to_best": "until best s",
    }
    table = table.reindex(columns=list(names)).rename(columns=names).rename_axis("configuration")
    return table if table["failures"].any() else table.drop(columns="failures")
