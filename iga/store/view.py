"""The saved view of an experiment in MLflow's UI, and the link to it.

Columns can be chosen only by a saved view, not in the address.
"""

import json
from collections.abc import Mapping
from importlib.metadata import version

from iga.store.encoding import ROLE, param_name
from iga.store.labels import IMPORTED, OLDER, labels_of, varied_settings
from iga.store.records import Configuration, spelled

_KEY = "iga"
# The UI cuts a metric off after a few digits, so the table shows rounded copies.
_ROUNDED = {
    "mean_deviation_pct": "mean pct",
    "deviation_pct": "best pct",
    "cpu_seconds": "run CPU s",
}
_MOST_COLUMNS = 12
# The page of MLflow 3.1 crashes on a view that leaves these out.
_USUAL_STATE: dict[str, object] = {
    "runsExpanded": {},
    "runsPinned": [],
    "runsHidden": [],
    "runsVisibilityMap": {},
    "runsHiddenMode": "FIRST_10_RUNS",
    "groupBy": None,
    "groupsExpanded": {},
}

TAG = f"mlflow.sharedViewState.{_KEY}"


def state(configurations: list[Configuration]) -> str:
    varied = varied_settings(configurations)[:_MOST_COLUMNS]
    columns = [f"params.`{param_name(name)}`" for name in varied]
    columns += [f"metrics.`{name}`" for name in _ROUNDED.values()]
    return json.dumps(
        {
            **_USUAL_STATE,
            # The table loads the newest 100 runs, so without a filter it would show only children.
            "searchFilter": f"tags.`{ROLE}` = 'configuration'",
            "orderByKey": "metrics.`mean_deviation_pct`",
            "orderByAsc": True,
            "selectedColumns": columns,
        }
    )


def names_of(configurations: list[Configuration]) -> dict[str, str]:
    """By key. The varied values come first, since the UI shows only the start of a name."""
    varied, labels = varied_settings(configurations), labels_of(configurations)
    several = len({each.variant for each in configurations}) > 1
    names = {}
    for each in configurations:
        values = [spelled(each.settings[name]) for name in varied if name in each.settings]
        marks = [mark.strip("(, ") for mark in (OLDER, IMPORTED) if mark in labels[each.key]]
        start = " ".join([*marks, *[each.variant] * several, *values])
        is_plain = not values and not marks
        names[each.key] = labels[each.key] if is_plain else f"{start} | {labels[each.key]}"
    return names


def rounded(summary: Mapping[str, float]) -> dict[str, float]:
    return {
        copy: float(format(summary[name], ".2g" if summary[name] < 0.1 else ".2f"))
        for name, copy in _ROUNDED.items()
    }


def link(address: str, experiment: str) -> str:
    query = f"workflowType=machine_learning&viewStateShareKey={_KEY}"
    tab = "" if version("mlflow").startswith("3.1.") else "/runs"  # 3.1 would show its models.
    return f"{address.rstrip('/')}/#/experiments/{experiment}{tab}?{query}"
