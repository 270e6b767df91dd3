"""An experiment as it is read: its configurations, and their runs as they count."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from iga.store.children import Children, Records
from iga.store.edits import current_keys
from iga.store.ledger import Ledger
from iga.store.metadata import InstanceMetadata
from iga.store.pace import without_untold_time
from iga.store.parents import Parent
from iga.store.records import Configuration
from iga.store.references import corrected
from iga.store.scoring import judged_together, scored
from iga.store.store import Store

Parents = Mapping[str, Parent]  # By id.


def scored_runs(wanted: Mapping[Ledger, Parents], brief: bool = False) -> dict[str, Children]:
    """Read these parents' runs as they count. All that shows or sums up a run gets it here.

    Each run is scored at its deadline, with its instance's reference cost as it stands today.
    Then the runs are set beside each other, so that one's cover may refute another's bound.

    Parameters
    ----------
    wanted
        The parents, under the ledger of each experiment. The last experiment has the say.
    brief
        Whether covers, traces and histories may be left out. The figures are the same.

    Returns
    -------
    dict
        The runs of each parent, by its id.
    """
    children: dict[str, Children] = {}
    timely: dict[str, Records] = {}
    for ledger, parents in wanted.items():
        children |= ledger.children(list(parents), brief)
        for run, parent in sorted(parents.items(), key=lambda item: item[1].asked):
            deadline, settings = parent.configuration.deadline, parent.configuration.settings
            timely[run] = {
                key: without_untold_time(scored(record, deadline), settings)
                for key, record in children[run].records.items()
            }
    judged = judged_together(timely, current_metadata(wanted))
    return {run: found._replace(records=judged[run]) for run, found in children.items()}


def current_metadata(ledgers: Iterable[Ledger]) -> dict[str, InstanceMetadata]:
    """Give what is known of each instance, with the costs that `best_known` files have today."""
    metadata: dict[str, InstanceMetadata] = {}
    for ledger in ledgers:
        metadata |= corrected(ledger.metadata(), ledger.store.location)
    return metadata


@dataclass
class Experiment:
    """One experiment, or several that are read as one. The one named last then has the say."""

    name: str
    store: Store
    ledgers: dict[Ledger, dict[str, Parent]]

    @staticmethod
    def open(store: Store, *names: str | None) -> "Experiment":
        """Read the configurations of these experiments, or of the one that ran last."""
        ids = dict(map(store.experiment_named, names or [None]))
        ledgers = [Ledger(store, identity) for identity in ids.values()]
        return Experiment(", ".join(ids), store, {ledger: ledger.parents() for ledger in ledgers})

    @cached_property
    def parents(self) -> dict[str, Parent]:
        return {run: parent for parents in self.ledgers.values() for run, parent in parents.items()}

    @cached_property
    def metadata(self) -> dict[str, InstanceMetadata]:
        return current_metadata(self.ledgers)

    def records(
        self, is_wanted: Callable[[Configuration], bool] = lambda _: True
    ) -> dict[str, Records]:
        """Give the scored runs of each wanted configuration that has any, by its key."""
        wanted = {
            ledger: {run: it for run, it in parents.items() if is_wanted(it.configuration)}
            for ledger, parents in self.ledgers.items()
        }
        by_key: dict[str, Records] = {}
        for run, children in scored_runs(wanted).items():
            if children.records:
                by_key.setdefault(self.parents[run].configuration.key, {}).update(children.records)
        return by_key

    def by_asking(self) -> list[Parent]:
        """List the parents in the order in which they were last asked for."""
        return sorted(self.parents.values(), key=lambda parent: parent.asked)

    def current(self) -> list[Parent]:
        """Give the configurations that no edit has outdated."""
        latest = {parent.configuration.key: parent for parent in self.by_asking()}
        keys = current_keys([parent.configuration for parent in self.by_asking()])
        return [parent for key, parent in latest.items() if key in keys]
