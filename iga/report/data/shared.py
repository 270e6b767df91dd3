"""Which runs are compared. One that some configuration has not done yet is left out for all."""

from collections import Counter

import numpy as np
import pandas as pd

RUN = ["instance", "seed"]


def groups(runs: pd.DataFrame, current: list[str]) -> list[pd.DataFrame]:
    """Group the configurations that can be compared, each group with the runs that it shares.

    The largest comes first, and usually holds them all. A label that is not `current` joins a group
    only if it has all that group's runs.
    """
    of_label, labels = pd.factorize(runs["label"])
    of_run = runs.groupby(RUN, sort=False).ngroup().to_numpy()
    has = np.zeros((of_run.max() + 1, len(labels)), bool)
    has[of_run, of_label] = True
    waiting = labels.isin(current)
    older, grouped = ~waiting, []
    while waiting.any():
        holders = Counter(map(bytes, has & waiting))
        most = max(holders, key=lambda flags: (sum(flags), holders[flags], flags))
        members = np.frombuffer(most, bool)
        shared = np.asarray(has[:, members].all(axis=1))
        members = members | (older & has[shared].all(axis=0))
        waiting, older = waiting & ~members, older & ~members
        grouped.append(runs[members[of_label] & shared[of_run]])
    return grouped


def holding_back(runs: pd.DataFrame, current: list[str]) -> tuple[list[str], int]:
    """Find the configurations whose few runs make a comparison small.

    Also gives how many runs the others share without them. Of the ways to leave out those with the
    fewest, this keeps the most runs in the comparison.
    """
    has = runs[runs["label"].isin(current)].groupby([*RUN, "label"]).size().unstack().notna()
    has = has[has.sum().sort_values(ascending=False, kind="stable").index]
    shared = has.cummin(axis=1).sum().to_numpy()  # By the first so many.
    kept = np.where(shared > shared[-1], shared * np.arange(1, len(shared) + 1), 0)
    place = int(kept.argmax()) if kept.any() else len(shared) - 1
    return list(has.columns[place + 1 :]), int(shared[place])


def same_seeds(runs: pd.DataFrame, current: list[str]) -> pd.DataFrame:
    """Keep, on each instance, the seeds that all who ran it have; or all, if they share none."""
    if "seed" not in runs:
        return runs
    runs = runs.reset_index(drop=True)
    labels = runs[RUN].assign(label=runs["label"].where(runs["label"].isin(current)))
    on_instance = labels.groupby("instance")["label"].transform("nunique")
    is_shared = labels.groupby(RUN)["label"].transform("nunique") == on_instance
    return runs[is_shared | ~is_shared.groupby(runs["instance"]).transform("any")]
