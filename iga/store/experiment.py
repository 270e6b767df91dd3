"""Reading an experiment: its configurations, and their runs after scoring."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from iga.store.children import Children, Records
from iga.store.edits import current_keys
from iga.store.ledger import Ledger
from iga.store.metadata import InstanceMetadata
from iga.store.pace import is_program, without_untold_time
from iga.store.parents import Parent
from iga.store.records import Configuration
from iga.store.references import corrected
from iga.store.scoring import judged_together, scored
from iga.store.store import Store

Parents = Mapping[str, Parent]  # By id.


def scored_runs(wanted: Mapping[Ledger, Parents], brief: bool = False) -> dict[str, Children]:
    """Read and score the runs of the wanted configurations.

    All code that shows or sums up runs gets them from here.

    Only the solutions that came in time count, and they are measured against each instance's
    reference cost as it stands today. Then the runs are compared, so that one run's cover may
    refute another run's lower bound.

    Parameters
    ----------
    wanted
        For each experiment's reader (a `Ledger`), the configurations to read, by the id of the
        MLflow run that stands for each. Where experiments disagree about an instance, the last has
        the say.
    brief
        Whether covers, traces and histories may be left out. The figures are the same, since an
        external program's runs, whose times are judged by their traces, are always read whole.

    Returns
    -------
    dict
        The runs of each configuration, by that same id.
    """
    children: dict[str, Children] = {}
    timely: dict[str, Records] = {}
    for ledger, parents in wanted.items():
        has_program = any(is_program(parent.configuration.settings) for parent in parents.values())
        children |= ledger.children(list(parents), brief and not has_program)
        for parent_id, parent in sorted(parents.items(), key=lambda item: item[1].asked):
            deadline, settings = parent.configuration.deadline, parent.configuration.settings
            timely[parent_id] = {
                key: without_untold_time(scored(record, deadline), settings)
                for key, record in children[parent_id].records.items()
            }
    judged = judged_together(timely, current_metadata(wanted))
    return {
        parent_id: runs._replace(records=judged[parent_id]) for parent_id, runs in children.items()
    }


def current_metadata(ledgers: Iterable[Ledger]) -> dict[str, InstanceMetadata]:
    """Return each instance's name, file and reference cost, by the instance's key.

    Reference costs that came from a user's `best_known` file are read from it again.
    """
    metadata: dict[str, InstanceMetadata] = {}
    for ledger in ledgers:
        metadata |= corrected(ledger.metadata(), ledger.store.location)
    return metadata


@dataclass
class Experiment:
    """The configurations and runs of one experiment, or of several that are read as one.

    Where several disagree, the experiment that was named last has the say.
    """

    name: str
    store: Store
    ledgers: dict[Ledger, dict[str, Parent]]

    @staticmethod
    def open(store: Store, *names: str | None) -> "Experiment":
        """Read the configurations of the named experiments, or of the most recently run."""
        ids = dict(map(store.experiment_named, names or [None]))
        ledgers = [Ledger(store, experiment_id) for experiment_id in ids.values()]
        return Experiment(", ".join(ids), store, {ledger: ledger.parents() for ledger in ledgers})

    @cached_property
    def parents(self) -> dict[str, Parent]:
        """Each configuration with the MLflow run that stands for it, by that run's id."""
        return {
            parent_id: parent
            for parents in self.ledgers.values()
            for parent_id, parent in parents.items()
        }

    @cached_property
    def metadata(self) -> dict[str, InstanceMetadata]:
        """Each instance's name, file and reference cost, by the instance's key."""
        return current_metadata(self.ledgers)

    def records(
        self, is_wanted: Callable[[Configuration], bool] = lambda _: True
    ) -> dict[str, Records]:
        """Return the scored runs of each wanted configuration that has any, by its key."""
        wanted = {
            ledger: {
                parent_id: parent
                for parent_id, parent in parents.items()
                if is_wanted(parent.configuration)
            }
            for ledger, parents in self.ledgers.items()
        }
        return self.records_by_key(scored_runs(wanted))

    def records_by_key(self, by_parent: Mapping[str, Children]) -> dict[str, Records]:
        """Arrange runs from `scored_runs` by the key of each configuration that has any."""
        by_key: dict[str, Records] = {}
        for parent_id, children in by_parent.items():
            if children.records:
                key = self.parents[parent_id].configuration.key
                by_key.setdefault(key, {}).update(children.records)
        return by_key

    def by_asking(self) -> list[Parent]:
        """List the stored configurations by when a command last asked for each, the latest last."""
        return sorted(self.parents.values(), key=lambda parent: parent.asked)

    def current(self) -> list[Parent]:
        """List the stored configurations that no edit of their solver has outdated."""
        latest = {parent.configuration.key: parent for parent in self.by_asking()}
        keys = current_keys([parent.configuration for parent in self.by_asking()])
        return [parent for key, parent in latest.items() if key in keys]
