"""Thinned histories, brought onto a common axis."""

import numpy as np
import pandas as pd

from iga.common.arrays import Floats

# Shares of a run's length, from its first generation to its last.
PROGRESS = np.linspace(0, 1, 41)


def series_names(runs: pd.DataFrame, kind: str) -> list[str]:
    """Name the runs' series of one kind, such as the crossovers for the kind `share`."""
    names = runs["history"].iloc[0]
    return [name.removeprefix(f"{kind}.") for name in names if name.startswith(f"{kind}.")]


def over_progress(runs: pd.DataFrame, name: str) -> Floats:
    """Sample a series of each run's history at the shares of its length in `PROGRESS`."""
    return np.array(
        [
            np.interp(PROGRESS * history["generation"][-1], history["generation"], history[name])
            for history in runs["history"]
        ]
    )


def over_generations(runs: pd.DataFrame, name: str, generations: Floats) -> Floats:
    """Sample a series of each run at these generations. An ended run keeps its last value."""
    return np.array(
        [
            np.interp(generations, history["generation"], np.array(history[name], float))
            for history in runs["history"]
        ]
    )


def instance_means(runs: pd.DataFrame, values: Floats) -> Floats:
    """Average a value of each run over the seeds of each instance."""
    return np.asarray(pd.Series(values).groupby(runs["instance"].to_numpy()).mean())
