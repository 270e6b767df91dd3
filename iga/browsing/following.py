"""Keeping the store's ranks, descriptions and reports up to date for `iga ui`."""

import time
from collections.abc import Callable

from iga.browsing.renewal import Renewal, noting_failure
from iga.browsing.report_run import CLAIMS_STATE, RUNS_STATE
from iga.common.progress import say
from iga.report.data.choices import Choices
from iga.report.data.runs import runs_if_any
from iga.report.page.presentation import Presentation
from iga.report.paper.verdicts import evidence_for_claims
from iga.store import descriptions
from iga.store.ledger import Ledger
from iga.store.store import Store

_LOOK_SECONDS = 1.0
# An SQLite file that seems unchanged is still read this often, since a table of best-known costs
# may have been corrected.
_THOROUGH_LOOK_SECONDS = 60.0
# Beside a study, or on a store that must be read to see a change, we rest this many times as long
# as we have worked.
_REST_RATIO = 9


class Follower:
    """An updater of all that the UI shows, which follows what commands and users do to the store.

    A store that cannot be written is left as it is, with a note.
    """

    def __init__(
        self, store: Store, chosen: str, on_update: Callable[[str], None] = lambda _: None
    ) -> None:
        """Prepare to follow a store, in which the experiment named `chosen` comes first.

        `on_update` is called with an experiment's name after its ranks or its report are updated.
        """
        self._store, self._chosen, self._on_update = store, chosen, on_update
        # These get a report of the runs so far, even if their study is not over.
        self._found_at_start = set(store.experiments())
        self._undrawable: dict[str, str] = {}  # The state of the runs at which drawing failed.
        self._is_beside_a_study = False

    def rank_chosen(self) -> None:
        """Update the chosen experiment's ranks and descriptions, which the first link shows."""
        self._ranked(self._chosen)

    def catch_up(self) -> None:
        """Update every experiment's ranks, descriptions and report, once."""
        while self._step():
            pass

    def follow(self, is_wanted: Callable[[], bool]) -> None:
        """Update the store after each change, for as long as `is_wanted` says so."""
        last_stamp, next_look, next_thorough_look = None, 0.0, 0.0
        while is_wanted():
            began, stamp = time.monotonic(), self._stamp()
            may_have_changed = stamp is None or stamp != last_stamp or self._is_beside_a_study
            if began < next_look or not (may_have_changed or began > next_thorough_look):
                time.sleep(_LOOK_SECONDS)
            elif not self._step():
                last_stamp, next_thorough_look = stamp, began + _THOROUGH_LOOK_SECONDS
                worked = time.monotonic() - began
                rest = _REST_RATIO * worked if stamp is None or self._is_beside_a_study else 0
                next_look = time.monotonic() + max(rest, _LOOK_SECONDS)

    def _step(self) -> bool:
        """Update ranks until a report is outdated, draw that one, and say whether there was one.

        Drawing is slow, so the caller starts afresh after each report.
        """
        names = []
        with noting_failure("the ranks"):
            experiments = self._store.experiments()
            names = sorted(experiments, key=lambda name: name != self._chosen)
            self._is_beside_a_study = any(
                parent.has_a_command_at_work
                for experiment in experiments.values()
                for parent in Ledger(self._store, experiment).parents().values()
            )
        for name in names:
            renewal = self._ranked(name)
            if renewal is None:
                continue
            with noting_failure("the links"):
                self._on_update(name)
            may_draw = name in self._found_at_start or not renewal.is_running
            self._found_at_start.discard(name)
            if may_draw and self._draw(renewal):
                return True
        return False

    def _ranked(self, name: str) -> Renewal | None:
        """Update an experiment's ranks and descriptions. Give None if that fails."""
        with noting_failure("the ranks"):
            if name in self._found_at_start:
                Ledger(self._store, self._store.experiment_named(name)[1]).discard_half_written()
            renewal = Renewal(self._store, name)
            renewal.renew()
            return renewal
        return None

    def _draw(self, renewal: Renewal) -> bool:
        """Draw an experiment's report unless it is up to date, and say whether it was drawn."""
        name, experiment = renewal.experiment.name, renewal.experiment
        if self._undrawable.get(name) == renewal.state:
            return False
        with noting_failure(f"the report of {name}"):
            if self._is_current(renewal):
                renewal.report.follow_the_store()
                return False
            self._undrawable[name] = renewal.state
            if (runs := runs_if_any(experiment, lambda _: True)) is not None:
                from iga.report.page.build import report_of
                from iga.report.page.output import files_of

                say(f"Drawing the report of {name}.")
                files = files_of(report_of(runs, Choices(), experiment), Presentation())
                renewal.keep_report(files, claims_state(self._store, files))
                del self._undrawable[name]
                self._on_update(name)
                return True
        return False

    def _is_current(self, renewal: Renewal) -> bool:
        """Say whether a report is up to date. Its claims wait for a study that may bear on them."""
        report = renewal.report
        if not report.has_files() or report.tags.get(RUNS_STATE) != renewal.state:
            return False
        claims = report.tags.get(CLAIMS_STATE)
        return not claims or self._is_beside_a_study or claims == claims_state(self._store)

    def _stamp(self) -> int | None:
        """Give a number that changes whenever the store does, or None if it is no SQLite file."""
        file = self._store.location.file
        return file.stat().st_mtime_ns if file is not None and file.exists() else None


def claims_state(store: Store, files: dict[str, bytes] | None = None) -> str:
    """Return a checksum of the experiments from which the paper's claims are judged.

    It shows later whether a report's verdicts on the claims are outdated. It is empty if the
    report's `files` have no verdicts.
    """
    if files is not None and "claims.csv" not in files:
        return ""
    ids = store.experiments()
    states = [store.experiment_tags(ids[it]).get(RUNS_STATE) for it in evidence_for_claims(store)]
    return descriptions.digest(repr(states))
