"""Updating the store before `iga ui` shows it: its ranks, descriptions and reports."""

from iga.browsing.renewal import Renewal, noting_failure
from iga.browsing.report_run import CLAIMS_STATE, RUNS_STATE, ReportRun
from iga.common.progress import say
from iga.report.data.choices import Choices
from iga.report.data.runs import frame_of
from iga.report.page.presentation import Presentation
from iga.report.paper.verdicts import evidence_for_claims
from iga.store import descriptions
from iga.store.ledger import Ledger
from iga.store.store import Store


def prepare_for_browsing(store: Store) -> None:
    """Bring every experiment's ranks, descriptions and report up to date.

    A store that cannot be written is left as it is, with a note.
    """
    with noting_failure("the ranks and the report"):
        experiments = store.experiments()
        for name, experiment in experiments.items():
            Ledger(store, experiment).discard_half_written()
            Renewal(store, name).renew()
        for name in experiments:
            with noting_failure(f"the report of {name}"):
                _renew_report(store, Renewal(store, name))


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


def _renew_report(store: Store, renewal: Renewal) -> None:
    """Draw an experiment's report again, unless the one in the store is up to date."""
    report = renewal.report
    if _is_current(store, report, renewal.state):
        report.follow_the_store()
    elif (runs := frame_of(renewal.experiment, renewal.experiment.records())) is not None:
        from iga.report.page.build import report_of
        from iga.report.page.output import files_of

        say(f"Drawing the report of {renewal.experiment.name}.")
        files = files_of(report_of(runs, Choices(), renewal.experiment), Presentation())
        renewal.keep_report(files, claims_state(store, files))


def _is_current(store: Store, report: ReportRun, state: str) -> bool:
    claims = report.tags.get(CLAIMS_STATE)
    is_of_these_runs = report.has_files() and report.tags.get(RUNS_STATE) == state
    return is_of_these_runs and (not claims or claims == claims_state(store))
