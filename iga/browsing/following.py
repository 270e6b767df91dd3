"""Keeping the store's ranks, descriptions and reports up to date for `iga ui`."""

import time
from collections.abc import Callable

from iga.browsing.renewal import Renewal, noting_failure
from iga.browsing.report_run import CLAIMS_STATE, RUNS_STATE, ReportRun
from iga.common.progress import say
from iga.report.data.choices import Choices
from iga.report.data.runs import frame_of
from iga.report.page.presentation import Presentation
from iga.report.paper.verdicts import evidence_for_claims
from iga.store import descriptions, writers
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
        self, store: Store, chosen: str, on_drawn: Callable[[str], None] = lambda _: None
    ) -> None:
        """Prepare to follow a store, in which the experiment named `chosen` comes first.

        `on_drawn` is called with an experiment's name whenever its report has been drawn.
        """
        self._store, self._chosen, self._on_drawn = store, chosen, on_drawn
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
        names, self._is_beside_a_study = [], False
        with noting_failure("the ranks"):
            names = sorted(self._store.experiments(), key=lambda name: name != self._chosen)
        for name in names:
            renewal = self._ranked(name)
            if renewal is None:
                continue
            is_under_way = _has_a_study_under_way(renewal)
            self._is_beside_a_study |= is_under_way
            may_draw = name in self._found_at_start or not is_under_way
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
            if _is_current(self._store, renewal.report, renewal.state):
                renewal.report.follow_the_store()
                return False
            self._undrawable[name] = renewal.state
            if (runs := frame_of(experiment, experiment.records())) is not None:
                from iga.report.page.build import report_of
                from iga.report.page.output import files_of

                say(f"Drawing the report of {name}.")
                files = files_of(report_of(runs, Choices(), experiment), Presentation())
                renewal.keep_report(files, claims_state(self._store, files))
                del self._undrawable[name]
                self._on_drawn(name)
                return True
        return False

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


def _has_a_study_under_way(renewal: Renewal) -> bool:
    """Say whether a command is at work on an experiment.

    One on another machine is taken to be, until it has long been silent.
    """
    return any(
        writers.is_writer_at_work(parent.stored) or not writers.is_abandoned(parent.stored)
        for parent in renewal.experiment.parents.values()
        if parent.is_under_way
    )


def _is_current(store: Store, report: ReportRun, state: str) -> bool:
    claims = report.tags.get(CLAIMS_STATE)
    is_of_these_runs = report.has_files() and report.tags.get(RUNS_STATE) == state
    return is_of_these_runs and (not claims or claims == claims_state(store))
