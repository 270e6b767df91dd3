"""An experiment's saved view, which sets up the table in MLflow's UI, and the link to it.

Columns can be chosen only by a saved view, not in the address.
"""

import json
import math
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import version
from typing import NamedTuple
from urllib.parse import quote

from iga.report.naming.settings import varied_settings
from iga.store.descriptions import EXPERIMENT_LIMIT
from iga.store.encoding import PARENT, ROLE, param_name
from iga.store.ledger import Ledger
from iga.store.parents import PROGRESS, Parent
from iga.store.stored import milliseconds
from iga.store.summaries import RANK

# The metrics that the view shows. They are of the runs that the report compares, and rounded.
GROUP, MEAN_RANK, MEAN_DEVIATION = "rank group", "mean rank", "mean deviation"
COMPARED_RUNS, DECSTATION_SECONDS, CPU_SECONDS = (
    "runs compared",
    "DECstation seconds",
    "CPU seconds",
)
DIFFERENCE, VERDICT = "mean difference", "iga.verdict"  # From the baseline. The second is a tag.
_FIRST = (RANK, GROUP, MEAN_RANK, MEAN_DEVIATION, DIFFERENCE)
_LAST = (COMPARED_RUNS, "instances", "runs", "failures", DECSTATION_SECONDS, CPU_SECONDS)
FIGURES = (*_FIRST, COMPARED_RUNS, DECSTATION_SECONDS, CPU_SECONDS)
# Shown only where some configuration has them.
_IF_ANY = (GROUP, MEAN_RANK, DIFFERENCE, COMPARED_RUNS)
_CREATED = "runDateAndNestInfo"
_PINNED = ("attributes.`Run Name`", _CREATED)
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


class Row(NamedTuple):
    """What the UI's table shows of a configuration's place in the report."""

    figures: Mapping[str, float] = {}  # By the name of each metric.
    change: str = ""  # In an ablation: what it changes, and the verdict on that.
    verdict: str = ""


def save_view(ledger: Ledger, parents: Iterable[Parent]) -> None:
    """Save the experiment's view, with columns that suit these stored configurations."""
    text = _state(sorted(parents, key=lambda parent: parent.asked))
    if ledger.store.experiment_tags(ledger.experiment).get(TAG) != text:
        ledger.store.tag_experiment(ledger.experiment, TAG, text)


def _state(parents: list[Parent]) -> str:
    """Write the filter, order, columns and charts of the UI's table as JSON, for MLflow to save.

    `parents` are the stored configurations, in the order in which they were asked for.
    """
    varied = varied_settings(parent.configuration for parent in parents)[:_MOST_COLUMNS]
    first, last = _filled(_FIRST, parents), _filled(_LAST, parents)
    widths = {f"metrics.`{name}`": _width(name) for name in first}
    if DIFFERENCE in first:
        widths[f"tags.`{VERDICT}`"] = _width("not significant")
    widths[f"tags.`{PROGRESS}`"] = _width("running, 10 of 650")
    widths |= {f"metrics.`{name}`": _width(name) for name in last}
    widths |= {f"params.`{name}`": _width(name) for name in map(param_name, varied)}
    columns = list(widths)
    widths[_CREATED] = _width("")  # Only its icon of the status matters.
    bare = {
        **_USUAL_STATE,
        # The table loads the newest 100 runs, so without a filter it would show only children.
        "searchFilter": f"tags.`{ROLE}` = 'configuration'",
        "orderByKey": f"metrics.`{RANK}`",
        "orderByAsc": True,
        "selectedColumns": columns,
    }
    charted = [name for name in (MEAN_DEVIATION, DIFFERENCE, CPU_SECONDS) if name in first + last]
    charts = _charts(charted)
    full = bare | {"columnOrder": [*_PINNED, *columns, "duration"], "columnWidths": widths} | charts
    # Newer MLflows read `state`, and list the view in their menu. Older ones read the rest.
    created = milliseconds(min((parent.stored.started for parent in parents), default=0))
    both = bare | charts | {"name": "Ranking", "createdAt": created, "state": _compact(full)}
    return _compact(both if len(_compact(both)) <= EXPERIMENT_LIMIT else bare)


def _filled(metrics: Iterable[str], parents: list[Parent]) -> list[str]:
    """Leave out the optional metrics that no configuration has."""
    return [
        name
        for name in metrics
        if name not in _IF_ANY
        or any(not math.isnan(parent.stored.metrics.get(name, math.nan)) for parent in parents)
    ]


def _charts(metrics: list[str]) -> dict[str, object]:
    """Describe a first section of bar charts. MLflow's chart of every other metric is folded."""
    sections = [
        {"uuid": "ranking", "name": "Ranking", "display": True, "columns": 1},
        {"uuid": "others", "name": "Model metrics", "display": False},
        {"uuid": "system", "name": "System metrics", "display": False},
    ]
    charts = [
        {"uuid": name, "type": "BAR", "metricKey": name, "metricSectionId": "ranking"}
        for name in metrics
    ]
    return {"compareRunSections": sections, "compareRunCharts": charts}


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _width(heading: str) -> int:
    """Work out a column's width in pixels, so that its heading is not cut off."""
    return max(75, 28 + 7 * len(heading))


@cache
def link(experiment: str) -> str:
    """Give the address of an experiment's saved view, relative to the UI's own."""
    query = f"{FOR_RUNS}&viewStateShareKey={_KEY}"
    tab = "" if version("mlflow").startswith("3.1.") else "/runs"  # 3.1 would show its models.
    return f"#/experiments/{experiment}{tab}?{query}"


def deleted_runs_link(experiment: str, parent: str) -> str:
    """Give the address of the table of a configuration's deleted runs."""
    search = quote(f"tags.`{PARENT}` = '{parent}'")
    table = link(experiment).partition("?")[0]
    return f"{table}?{FOR_RUNS}&lifecycleFilter=Deleted&searchFilter={search}"


def run_link(experiment: str, run: str) -> str:
    """Give the address of a run's page, relative to the UI's own."""
    return f"#/experiments/{experiment}/runs/{run}"
