"""An experiment's saved view, which sets up the table in MLflow's UI, and the link to it.

Columns can be chosen only by a saved view, not in the address.
"""

import json
import math
from functools import cache
from importlib.metadata import version

from iga.report.naming.labels import run_names
from iga.report.naming.settings import varied_settings
from iga.store.descriptions import EXPERIMENT_LIMIT
from iga.store.encoding import ROLE, param_name
from iga.store.ledger import Ledger
from iga.store.parents import PROGRESS, Parent
from iga.store.remarks import NAME, naming_tags
from iga.store.stored import milliseconds
from iga.store.summaries import RANK

# The metrics that the view shows. They are of the runs that the report compares, and rounded.
GROUP, MEAN_RANK, MEAN_DEVIATION = "rank group", "mean rank", "mean deviation"
COMPARED_RUNS, DECSTATION_SECONDS, CPU_SECONDS = (
    "runs compared",
    "DECstation seconds",
    "CPU seconds",
)
FIGURES = (RANK, GROUP, MEAN_RANK, MEAN_DEVIATION, COMPARED_RUNS, DECSTATION_SECONDS, CPU_SECONDS)
_FIRST = (RANK, GROUP, MEAN_RANK, MEAN_DEVIATION)
_COLUMNS = (
    *_FIRST,
    COMPARED_RUNS,
    "instances",
    "runs",
    "failures",
    DECSTATION_SECONDS,
    CPU_SECONDS,
)
_IF_ANY = (GROUP, MEAN_RANK, COMPARED_RUNS)  # Shown only where some configuration has them.
_PINNED = ("attributes.`Run Name`", "runDateAndNestInfo")
_KEY = "iga"
# Without it, the UI shows its pages for generative AI, which list no runs.
FOR_RUNS = "workflowType=machine_learning"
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


def arrange_view(ledger: Ledger) -> None:
    """Name the configurations in the UI, and choose its columns, by the settings that differ."""
    parents = ledger.parents()
    by_asking = sorted(parents.values(), key=lambda parent: parent.asked)
    names = run_names([parent.configuration for parent in by_asking])
    for run, parent in parents.items():
        tags = naming_tags(names[parent.configuration.key])
        if NAME not in parent.remarks and not tags.items() <= parent.stored.tags.items():
            ledger.store.tag(run, tags)
    ledger.store.tag_experiment(ledger.experiment, TAG, state(by_asking))


def state(parents: list[Parent]) -> str:
    """Write the filter, the order and the columns of the UI's table as JSON, for MLflow to save.

    `parents` are the stored configurations, in the order in which they were asked for.
    """
    varied = varied_settings(parent.configuration for parent in parents)[:_MOST_COLUMNS]
    shown = [
        name
        for name in _COLUMNS
        if name not in _IF_ANY
        or any(not math.isnan(it.stored.metrics.get(name, math.nan)) for it in parents)
    ]
    widths = {f"metrics.`{name}`": _width(name) for name in shown if name in _FIRST}
    widths[f"tags.`{PROGRESS}`"] = _width("running, 100 of 650")
    widths |= {f"metrics.`{name}`": _width(name) for name in shown}
    widths |= {f"params.`{name}`": _width(name) for name in map(param_name, varied)}
    columns = list(widths)
    bare = {
        **_USUAL_STATE,
        # The table loads the newest 100 runs, so without a filter it would show only children.
        "searchFilter": f"tags.`{ROLE}` = 'configuration'",
        "orderByKey": f"metrics.`{RANK}`",
        "orderByAsc": True,
        "selectedColumns": columns,
    }
    full = bare | {"columnOrder": [*_PINNED, *columns, "duration"], "columnWidths": widths}
    # Newer MLflows read `state`, and list the view in their menu. Older ones read the rest.
    created = milliseconds(min((parent.stored.started for parent in parents), default=0))
    text = json.dumps(bare | {"name": "Ranking", "createdAt": created, "state": json.dumps(full)})
    return text if len(text) <= EXPERIMENT_LIMIT else json.dumps(bare)


def _width(heading: str) -> int:
    """Work out a column's width in pixels, so that its heading is not cut off."""
    return max(75, 28 + 7 * len(heading))


@cache
def link(experiment: str) -> str:
    """Give the address of an experiment's saved view, relative to the UI's own."""
    query = f"{FOR_RUNS}&viewStateShareKey={_KEY}"
    tab = "" if version("mlflow").startswith("3.1.") else "/runs"  # 3.1 would show its models.
    return f"#/experiments/{experiment}{tab}?{query}"


def run_link(experiment: str, run: str) -> str:
    """Give the address of a run's page, relative to the UI's own."""
    return f"#/experiments/{experiment}/runs/{run}"
