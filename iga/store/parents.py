"""A stored configuration. MLflow holds it as a "parent run", whose children are its runs."""

import time
from dataclasses import replace
from typing import NamedTuple

from iga.store import encoding, writers
from iga.store.descriptions import HIDDEN
from iga.store.records import Configuration
from iga.store.remarks import Remarks, is_renamed, remarks_from
from iga.store.stored import StoredRun

ASKED, IMPORT, LINEAGE = "iga.asked", "iga.import", "iga.lineage"
# Our copy of the status, which any user of MLflow's client may set.
STATE = "iga.state"
PROGRESS = "iga.progress"  # The status in words, for a column of the UI's table.
LABEL = "iga.label"  # As in reports. A configuration's runs have it too.
FOLDER = f"{HIDDEN}folder"  # Where the last command that asked for it ran.


class Parent(NamedTuple):
    """A configuration, together with the MLflow run that its runs are the children of."""

    configuration: Configuration
    runs: int  # How many runs it had when its last job ended.
    finished: bool  # Whether that job tried all the runs that it was asked for.
    asked: float  # When the last command that asked for it began.
    stored: StoredRun

    @property
    def is_under_way(self) -> bool:
        """Whether it is marked as running, or as waiting for its turn in a study."""
        is_stopped = state_of(self.stored) == "KILLED"
        return not (self.finished or is_stopped or self.configuration.lineage)

    @property
    def has_a_command_at_work(self) -> bool:
        """Whether it is under way, and its command seems to be alive.

        One on another machine is taken to be, until it has long been silent.
        """
        if not self.is_under_way:
            return False
        return writers.is_writer_at_work(self.stored) or not writers.is_abandoned(self.stored)

    @property
    def remarks(self) -> Remarks:
        """The tags, the description and the name that a user has given this configuration."""
        return remarks_from(self.stored.tags, is_renamed(self.stored.tags, self.configuration))


def state_of(parent: StoredRun) -> str:
    """Return the status, such as FINISHED, that iga last gave a configuration's MLflow run.

    Before format 5 iga kept no copy of the status, so there is only MLflow's.
    """
    return parent.tags.get(STATE, parent.status)


def is_finished(parent: StoredRun) -> bool:
    """Say whether a configuration's last job tried all the runs that it was asked for."""
    if STATE not in parent.tags and parent.status == "RUNNING":  # A user has reopened it.
        return True
    return state_of(parent) in ("FINISHED", "FAILED")


def state_tags(state: str, progress: str = "") -> dict[str, str]:
    """Return the tags that keep a configuration's status, and show its `progress` in words."""
    usual = {"SCHEDULED": "waiting", "KILLED": "stopped"}.get(state, "done")
    return {STATE: state, PROGRESS: progress or usual}


def parents_from(runs: list[StoredRun]) -> dict[str, Parent]:
    """Decode the configurations from the MLflow runs that stand for them, by each run's id.

    `runs` are all such runs of an experiment, oldest first.
    """
    import_starts = {run.tags.get(IMPORT): run.started for run in reversed(runs)}

    def lineage_of(run: StoredRun) -> str:
        """Return a text that tells which import brought a configuration, or an empty text.

        The text is empty for the store's own. A configuration that a command has asked for since
        its import is the store's own.
        """
        if IMPORT not in run.tags or run.started < float(run.tags[ASKED]) < time.time():
            return ""
        return f"{import_starts[run.tags[IMPORT]]:.3f} {run.tags.get(LINEAGE, '')}"

    return {
        run.id: Parent(
            replace(encoding.configuration_from(run.tags), lineage=lineage_of(run)),
            int(run.metrics.get("runs", 0)),
            is_finished(run),
            float(run.tags.get(ASKED, run.started)),
            run,
        )
        for run in runs
    }
