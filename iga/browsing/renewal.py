"""Bringing an experiment's ranks, means and descriptions up to date with its runs."""

import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING

import pandas as pd

import iga
from iga.browsing import view
from iga.browsing.configurations import ConfigurationWriter
from iga.browsing.pages import deleted_runs_note, experiment_page
from iga.browsing.report_run import CLAIMS_STATE, RUNS_STATE, ReportRun
from iga.common.errors import IgaError
from iga.report.data.choices import Choices, choose
from iga.report.data.runs import frame_of, labels_by_key, reported
from iga.store import descriptions, encoding, summaries
from iga.store.children import Children, Records
from iga.store.descriptions import EXPERIMENT_LIMIT, HIDDEN, digest
from iga.store.experiment import Experiment, Parents, current_metadata, scored_runs
from iga.store.location import Location
from iga.store.parents import IMPORT
from iga.store.repeats import merge_twins
from iga.store.store import Store
from iga.store.stored import StoreError

if TYPE_CHECKING:
    from iga.report.page.headline import Headline

_SHOWN = f"{HIDDEN}shown"  # A digest of what was last written.
_MOST_NOTES = 2


@contextmanager
def renewing(location: Location, names: Iterable[str]) -> Iterator[list["Renewal"]]:
    """Update the UI's ranks and descriptions after a `with` block, even if it is interrupted.

    The block changes runs of the experiments that are listed in `names`. It is given a list, which
    afterwards holds their `Renewal`s, so that the runs need not be read again.
    """
    renewals: list[Renewal] = []
    try:
        yield renewals
    except StoreError:  # It would only be waited for again.
        raise
    except (KeyboardInterrupt, IgaError):
        _renew_all(location, names)
        raise
    renewals += _renew_all(location, names)


@contextmanager
def noting_failure(what: str) -> Iterator[None]:
    """Turn a failure to write what the UI shows into a warning, since it can be made again."""
    try:
        yield
    except (IgaError, OSError) as error:
        warnings.warn(f"{what} in the MLflow UI may be out of date: {error}", stacklevel=1)


def _renew_all(location: Location, names: Iterable[str]) -> list["Renewal"]:
    renewals = []
    if location.file is None or location.file.exists():
        with noting_failure("the ranks"):
            store = Store(location)
            for name in sorted(store.experiments().keys() & set(names)):
                renewals.append(Renewal(store, name))
                renewals[-1].renew()
    return renewals


def _tidied(store: Store, name: str) -> Experiment:
    """Open an experiment, once its twins are merged and what was abandoned is marked as stopped."""
    experiment = Experiment.open(store, name)
    ((ledger, parents),) = experiment.ledgers.items()
    has_stopped_any = ledger.stop_abandoned(parents.values())
    has_twins = len({parent.configuration.key for parent in parents.values()}) < len(parents)
    if has_twins:
        merge_twins(ledger)
    return Experiment.open(store, name) if has_stopped_any or has_twins else experiment


class Renewal:
    """An updater of the ranks, means and descriptions that the UI shows of one experiment.

    The experiment's runs are read only if something has changed.
    """

    def __init__(self, store: Store, name: str) -> None:
        self._store, self._as_of = store, time.time()
        self.experiment = _tidied(store, name)
        (self._ledger,) = self.experiment.ledgers
        self.id = self._ledger.experiment
        self.report = ReportRun(store, self.id)
        self.is_running = any(it.has_a_command_at_work for it in self.experiment.parents.values())
        self.state = self._state()

    @cached_property
    def _children(self) -> dict[str, Children]:
        return scored_runs(self.experiment.ledgers, brief=True)

    @cached_property
    def _records(self) -> dict[str, Records]:
        return self.experiment.records_by_key(self._children)

    @cached_property
    def runs(self) -> pd.DataFrame | None:
        """The experiment's scored runs, perhaps without their covers, traces and histories."""
        return frame_of(self.experiment, self._records)

    @cached_property
    def _headline(self) -> "Headline | None":
        # SciPy's tests take a second to import, which a command that changes nothing is spared.
        from iga.report.page.headline import Headline

        if self.runs is None:
            return None
        return Headline(choose(self.runs, Choices()), self.experiment)

    def renew(self) -> None:
        """Bring the ranks, names and descriptions up to date with the runs."""
        tags = self._store.experiment_tags(self.id)
        described = [tags, *(parent.stored.tags for parent in self.experiment.parents.values())]
        if tags.get(_SHOWN) == self._shown(self.experiment.parents) and not any(
            map(descriptions.is_missing, described)
        ):
            return
        with self._store.lock:
            if self.experiment.metadata != self._ledger.metadata():  # A file was corrected.
                self._ledger.update_metadata(list(current_metadata([self._ledger]).values()))
            self._renew_parents()
            view.save_view(self._ledger, self._ledger.parents().values())
            if self.runs is None:
                self.report.withdraw()
            self._describe()

    def keep_report(self, files: dict[str, bytes], claims_state: str) -> None:
        """Store a report's files in the MLflow run `report`, and link the experiment to it."""
        with self._store.lock:
            self.report = ReportRun(self._store, self.id)
            self.report.replace(files, {RUNS_STATE: self.state, CLAIMS_STATE: claims_state})
            self._describe()

    def _state(self) -> str:
        """Return a checksum of all that the ranking and the report depend on."""
        runs = self._store.find(self.id, {encoding.ROLE: "run"}, without=[""])
        parents = [
            (it.stored.id, it.finished, it.configuration.lineage, it.configuration.overrides)
            for it in self.experiment.by_asking()
        ]
        imports = sorted(it for it in self._store.experiment_tags(self.id) if IMPORT in it)
        facts = sorted((run.id, run.is_whole) for run in runs), parents, imports
        stated = sorted(self.experiment.metadata.items())
        return digest(repr([facts, stated, self.experiment.name, iga.__version__]))

    def _shown(self, parents: Parents) -> str:
        """Return a checksum of all that the UI's descriptions depend on, to see if it changed."""
        summed = [(it.stored.tags.get(summaries.TAG), it.is_under_way) for it in parents.values()]
        report = self.report.id, self.report.tags.get(RUNS_STATE)
        return digest(repr([self.state, self.is_running, summed, report, version("mlflow")]))

    def _describe(self) -> None:
        """Write the experiment's description, with checksums that show later if it is stale."""
        tags = self._store.experiment_tags(self.id)
        room = descriptions.room(tags, EXPERIMENT_LIMIT)
        emptied = [
            deleted_runs_note(self.id, parent)
            for parent_id, parent in self.experiment.parents.items()
            if parent.finished and not self._children[parent_id].records
        ]
        report = "\n\n".join([*emptied[:_MOST_NOTES], self.report.describe(self.state)])
        page = experiment_page(self.id, self._headline, report, room, self.is_running)
        new = descriptions.with_block(tags, page, EXPERIMENT_LIMIT)
        shown = self._shown(self._ledger.parents())  # Their summaries have just been written.
        for tag, text in (new | {RUNS_STATE: self.state, _SHOWN: shown}).items():
            if tags.get(tag) != text:
                self._store.tag_experiment(self.id, tag, text)

    def _renew_parents(self) -> None:
        from iga.browsing.ranks import table_rows

        headline = self._headline
        rows = table_rows(headline.analysis) if headline else {}
        labels = labels_by_key(self.experiment, reported(self.experiment, self._records))
        writer = ConfigurationWriter(self.experiment, self._as_of)
        # Read again, since drawing up the ranking takes long enough for a user to edit one.
        for run, parent in self._ledger.parents().items():
            if run in self._children:
                key = parent.configuration.key
                label = labels[key].text if key in labels else parent.configuration.label()
                row = rows.get(label) if key in labels else None
                writer.renew(parent, self._children[run], label, row or view.Row())
