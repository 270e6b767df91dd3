"""The saved view of an experiment in MLflow's UI, and the link to it.

Columns can be chosen only by a saved view, not in the address.
"""

import json

from iga.store.encoding import ROLE

_KEY = "iga"
_SHOWN = ("deviation_pct", "mean_deviation_pct", "runs")

TAG = f"mlflow.sharedViewState.{_KEY}"
STATE = json.dumps(
    {
        # The table loads the newest 100 runs, so without a filter it would show only children.
        "searchFilter": f"tags.`{ROLE}` = 'configuration'",
        "selectedColumns": [f"metrics.`{name}`" for name in _SHOWN],
    }
)


def link(address: str, experiment: str) -> str:
    query = f"workflowType=machine_learning&viewStateShareKey={_KEY}"
    return f"{address.rstrip('/')}/#/experiments/{experiment}/runs?{query}"
