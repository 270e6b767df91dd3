"""Saying, before the first run, which recorded runs will be done again, and why."""

from collections import defaultdict

from iga.common.progress import say
from iga.common.wording import counted, listed
from iga.store.edits import edited_parts
from iga.store.ledger import Ledger
from iga.store.parents import Parent
from iga.store.records import Configuration, RunKey, spelled
from iga.study.planning.job import OUR_FILES, Job, code_parts


def announce_repeats(jobs: list[Job], ledger: Ledger) -> None:
    """Say which of the jobs' runs are on record only for an earlier version of their solver."""
    namesakes: dict[str, list[Parent]] = defaultdict(list)
    for parent in sorted(ledger.parents().values(), key=lambda parent: -parent.asked):
        namesakes[_request(parent.configuration)].append(parent)
    repeats: dict[str, set[tuple[str, RunKey]]] = defaultdict(set)
    for job in jobs:
        versions = namesakes[_request(job.configuration)]
        if len(versions) < 2 or job.settings.rerun:
            continue
        missing = {(case.instance.key, seed) for case, seed in job.runs}
        # Today's version comes first, so that a run which it has is no repeat.
        for version in sorted(versions, key=lambda parent: not _is_of(job, parent)):
            records = ledger.records(version.stored.id, brief=True)
            done = {key for key in missing & records.keys() if not records[key].failed}
            missing -= done
            if done and (cause := _cause(job, version.configuration)):
                repeats[cause] |= {(job.configuration.label(), key) for key in done}
    for cause, runs in repeats.items():
        labels = listed(sorted({label for label, _ in runs}), 4)
        say(
            f"iga: note: {counted(len(runs), 'recorded run')} of {labels} will be done again, "
            f"since {cause}. The earlier runs are kept."
        )


def _is_of(job: Job, parent: Parent) -> bool:
    return parent.configuration.key == job.configuration.key


def _request(configuration: Configuration) -> str:
    """Name a configuration by its variant and the settings that the user changed.

    No edit of code or of defaults changes this name.
    """
    return configuration.label(sorted(configuration.changed))


def _cause(job: Job, earlier: Configuration) -> str:
    """Say how the job differs from an earlier version of its configuration.

    A changed input file gives no text, since it has a message of its own.
    """
    today = job.configuration
    if today.source.partition("+")[0] != earlier.source.partition("+")[0]:
        edited = edited_parts(code_parts(job.settings), earlier)
        if users_parts := [name for name in edited if not name.startswith(OUR_FILES)]:
            return f"{listed(users_parts, 4)} changed"
        if edited or not job.settings.code.is_foreign:
            return "iga's own code for them has changed, as it may in an upgrade"
        return "the solver's code or iga's has changed"
    if defaults := [
        name
        for name in today.settings | earlier.settings
        if spelled(today.settings.get(name)) != spelled(earlier.settings.get(name))
    ]:
        return f"the variant's {listed(defaults, 4)} changed"
    if list(today.settings) != list(earlier.settings):
        return "the variant's file has its settings in another order, which can change a result"
    return ""
