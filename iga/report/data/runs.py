"""Recorded runs as a DataFrame."""

import os
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from iga.common.columns import ASKED_LAST, OTHERS_CODE, OWN_COLUMNS
from iga.common.errors import InputError
from iga.common.released import released_names
from iga.library.catalogue import catalogue
from iga.report.data.references import corrected
from iga.store.aggregate import deviations, runs_frame
from iga.store.children import Records
from iga.store.doubts import doubts
from iga.store.edits import is_edited
from iga.store.labels import IMPORTED, current_keys, labels_of, value_of, varied_settings
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.metadata import InstanceMetadata
from iga.store.parents import Parent
from iga.store.records import BEST_KNOWN, GIVEN, OURS, OWN, Configuration, Record
from iga.store.scoring import judged_together, marked
from iga.store.store import Store
from iga.store.stored import nothing_recorded

StorePlace = str | os.PathLike[str] | None
CSV_COLUMNS = [
    "variant",
    "instance",
    "seed",
    "cost",
    "best_known",
    "deviation_pct",
    "cpu_seconds",
    "decstation_seconds",
    "generations",
    "evaluations",
    "label",
    "set",
    "feasible",
    "reference",
    "reference_kind",
    "lower_bound",
    "proven_optimal",
    "decstation_factor",
    "source",
    "cpu_seconds_to_best",
    "evaluations_to_best",
    "below_best_known",
    "outcome",
    "error",
]


def load_runs(experiment: str | None = None, store: StorePlace = None) -> pd.DataFrame:
    """Read the scored runs of an experiment.

    Parameters
    ----------
    experiment
        Its name. By default the one that ran last.
    store
        A tracking URI or an SQLite file. By default MLFLOW_TRACKING_URI, or else
        `mlflow.db`.

    Returns
    -------
    DataFrame
        A row for each run that has ended, solved or not. docs/python.md lists the columns.

    Raises
    ------
    InputError
        If there is no such store or experiment.
    IgaError
        If the store cannot be read.
    """
    runs = Experiment.open(Store(Location.of(store)), experiment).runs()
    for doubt in doubts(runs):
        warnings.warn(doubt, stacklevel=2)
    return runs


def checked_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """A caller's runs, which may be some lines of one frame, or several frames joined."""
    if not isinstance(runs, pd.DataFrame) or "trace" not in runs or runs.empty:
        raise InputError("expected some runs, as from iga.run or iga.load_runs")
    if len(twice := runs[runs.duplicated(["label", "instance", "seed"])]):
        raise InputError(
            f"{twice['label'].iloc[0]} has the same run twice: give each its own label"
        )
    return runs.reset_index(drop=True)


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

    def runs(self, wanted: Callable[[Configuration], bool] = lambda _: True) -> pd.DataFrame:
        runs = self.runs_if_any(wanted)
        if runs is None:
            raise nothing_recorded(f"the experiment {self.name} of {self.store.location}")
        return runs

    def runs_if_any(self, wanted: Callable[[Configuration], bool]) -> pd.DataFrame | None:
        return self.frame(self.records(wanted))

    def frame(self, records_by_key: dict[str, Records]) -> pd.DataFrame | None:
        """The runs of `records`, as `load_runs` gives them. None if there are none."""
        current = {each.configuration.key for each in self.current()}
        if not (found := self.reported(records_by_key)):
            return None
        asked = {each.configuration.key: each.configuration for each in self.by_asking()}
        labels = self.labels(found)
        varied = varied_settings(each for each in asked.values() if each.key in found)
        logged = {name for own in found.values() for each in own.values() for name in each.logged}
        last = max(
            self.parents.values(), key=lambda it: (not it.configuration.lineage, it.asked)
        ).asked
        asked_last = {it.configuration.key for it in self.parents.values() if it.asked == last}
        frames = []
        for position, (key, records) in enumerate(found.items()):
            configuration, count = asked[key], len(records)
            facts = {
                "experiment": self.name,
                "label": labels[key],
                "variant": configuration.variant,
                "source": configuration.source,
                "author": configuration.author,
                "shipped": configuration.shipped,
                "current": key in current,
                OTHERS_CODE: labels[key].endswith(f"{IMPORTED}{key[:6]})"),
                ASKED_LAST: key in asked_last,
                "position": position,
                "settings": configuration.settings,
                "changed": configuration.changed,
                "varied": varied,
            }
            frame = runs_frame(map(_unlike_the_catalogue, records.values()))
            taken = OWN_COLUMNS | logged
            columns = {name: f"variant.{name}" if name in taken else name for name in varied}
            facts["varied"] = columns
            facts |= {
                column: value_of(name, configuration.settings) for name, column in columns.items()
            }
            if configuration.author == OURS:
                aliases = {old: name for name in varied for old in released_names(name)}
                facts |= {old: facts[columns[name]] for old, name in aliases.items()}
            frames.append(frame.assign(**{name: [fact] * count for name, fact in facts.items()}))
        return _finished(pd.concat(frames, ignore_index=True))

    def reported(self, found: dict[str, Records]) -> dict[str, Records]:
        """Code that only ever crashed, and has been edited since, has nothing to show."""
        current = {each.configuration.key for each in self.current()}
        return {
            key: records
            for key, records in found.items()
            if key in current or not all(record.failed for record in records.values())
        }

    def labels(self, reported: Collection[str]) -> dict[str, str]:
        """By key. One that has no run yet still makes the code before it older."""
        asked = {each.configuration.key: each.configuration for each in self.by_asking()}
        return labels_of([it for it in asked.values() if it.key in reported or self._replaces(it)])

    def by_asking(self) -> list[Parent]:
        return sorted(self.parents.values(), key=lambda parent: parent.asked)

    def current(self) -> list[Parent]:
        """Give the configurations that no edit has outdated."""
        parents = self.by_asking()
        keys = current_keys([each.configuration for each in parents])
        return list(
            {it.configuration.key: it for it in parents if it.configuration.key in keys}.values()
        )

    def _replaces(self, configuration: Configuration) -> bool:
        others = (each.configuration for each in self.parents.values())
        return any(
            is_edited(other, configuration) or other.label() == configuration.label()
            for other in others
            if other.variant == configuration.variant and other.source != configuration.source
        )


def _unlike_the_catalogue(record: Record) -> Record:
    """A user's file must not be taken for the instance whose name it has."""
    is_unclear = record.instance.origin == OWN and record.instance.name in catalogue()
    return replace(record, instance=marked(record.instance)) if is_unclear else record


def with_deviations(runs: pd.DataFrame) -> pd.DataFrame:
    """With the columns that follow from each run's cost and reference."""
    best_known = runs["reference"].where(runs["reference_kind"].isin([BEST_KNOWN, GIVEN]))
    return runs.assign(
        feasible=runs["cost"].notna(),
        best_known=best_known,
        deviation_pct=deviations(runs),
        below_best_known=runs["cost"] < best_known - 1e-9 * runs["cost"].abs(),
    )


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    runs = with_deviations(runs)
    runs["place"] = runs["instance"].map({name: place for place, name in enumerate(catalogue())})
    runs = runs.sort_values(["position", "place", "instance", "seed"], ignore_index=True)
    others = [name for name in runs if name not in (*CSV_COLUMNS, "position", "place")]
    return runs[CSV_COLUMNS + others]
