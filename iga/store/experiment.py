"""An experiment as it is read: its configurations, and their runs as they count."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from iga.store.children import Records
from iga.store.edits import current_keys
from iga.store.ledger import Ledger
from iga.store.metadata import InstanceMetadata
from iga.store.parents import Parent
from iga.store.records import Configuration
from iga.store.references import corrected
from iga.store.scoring import judged_together
from iga.store.store import Store


@dataclass
class Experiment:
    """One experiment, or several that are read as one. The one named last then has the say."""

    name: str
    store: Store
    ledgers: dict[Ledger, dict[str, Parent]]

    @staticmethod
    def open(store: Store, *names: str | None) -> "Experiment":
        known = dict(map(store.experiment_named, names or [None]))
        ledgers = [Ledger(store, identity) for identity in known.values()]
        return Experiment(", ".join(known), store, {each: each.parents() for each in ledgers})

    @cached_property
    def parents(self) -> dict[str, Parent]:
        return {run: parent for own in self.ledgers.values() for run, parent in own.items()}

    @cached_property
    def metadata(self) -> dict[str, InstanceMetadata]:
        stated = {key: it for ledger in self.ledgers for key, it in ledger.metadata().items()}
        return corrected(stated, self.store.location)

    def records(self, wanted: Callable[[Configuration], bool]) -> dict[str, Records]:
        """The scored runs, by their configuration's key."""
        found: dict[str, Records] = {}
        for ledger, own in self.ledgers.items():
            parents = {run: each for run, each in own.items() if wanted(each.configuration)}
            for run, records in ledger.scored(parents, self.metadata).items():
                if records:
                    found.setdefault(parents[run].configuration.key, {}).update(records)
        return judged_together(found, self.metadata) if len(self.ledgers) > 1 else found

    def by_asking(self) -> list[Parent]:
        return sorted(self.parents.values(), key=lambda parent: parent.asked)

    def current(self) -> list[Parent]:
        """Give the configurations that no edit has outdated."""
        parents = self.by_asking()
        keys = current_keys([each.configuration for each in parents])
        return list(
            {it.configuration.key: it for it in parents if it.configuration.key in keys}.values()
        )
