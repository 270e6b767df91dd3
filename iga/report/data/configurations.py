"""The typed configurations of a DataFrame of runs."""

from typing import Any

import pandas as pd

from iga.common.columns import CODE_MARK, CONFIGURATION_KEY, LABEL_SETTINGS
from iga.report.naming.labels import Labelled, label_text
from iga.store.edits import OLDER
from iga.store.records import Configuration


def configurations_in(runs: pd.DataFrame) -> dict[str, Labelled]:
    """Read each label's configuration from its first run. The user may have changed the labels."""
    firsts = runs.drop_duplicates("label")
    if "changed" not in runs:
        return {label: _from_csv(label) for label in firsts["label"]}
    return {run["label"]: _from_run(run) for run in firsts.to_dict("records")}


def _from_run(run: dict[str, Any]) -> Labelled:
    # A frame that was saved by an earlier release, or joined with one, lacks some columns.
    known = {name: value for name, value in run.items() if not isinstance(value, float)}
    configuration = Configuration(
        run["variant"],
        run["settings"],
        run["changed"],
        known.get("source", ""),
        known.get("author", ""),
        known.get("shipped", True),
        known.get(CONFIGURATION_KEY, ""),
    )
    label, is_current = run["label"], known.get("current", True)
    settings, mark = known.get(LABEL_SETTINGS, run["changed"]), known.get(CODE_MARK, "")
    if label == label_text(configuration, settings, mark):
        return Labelled(label, configuration, settings, mark, is_current)
    return Labelled(label, configuration, [], mark, is_current, has_users_label=True)


def _from_csv(label: str) -> Labelled:
    """Make do with the label, which is all that runs.csv says of a configuration's settings."""
    is_current = f"({OLDER}, " not in label
    return Labelled(label, Configuration(label, {}, [], ""), [], is_current=is_current)
