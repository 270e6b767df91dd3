"""Starting a configuration afresh when a file that its runs have read has changed.

Each fresh start is a "revision": the same configuration, stored separately, with `+1`, `+2` and so
on after the checksum of its code.
"""

from dataclasses import replace
from itertools import count

from iga.common.progress import say
from iga.store.ledger import Ledger
from iga.store.records import Configuration
from iga.study.inputs.files import changed_inputs
from iga.study.planning.job import Job


def current_revision(job: Job, ledger: Ledger, asked_at: float) -> Configuration:
    """Choose the version of the job's configuration under which its runs are to be stored.

    A new version, or revision, is begun when a file that a user's solver has read changes. This
    gives the first whose stored runs read no file that has changed since, which may be a new one.
    All jobs of one command, which is known by its time `asked_at`, get the same.
    """
    first, changed = job.configuration, list[str]()
    for number in count():
        revision = replace(first, source=f"{first.source}+{number}") if number else first
        last_request = ledger.last_asked(revision) if job.settings.code.is_foreign else None
        if last_request is None:
            break
        parent, last_asked_at = last_request
        if last_asked_at == asked_at:
            return revision
        inputs = (record.inputs for record in ledger.records(parent, brief=True).values())
        if not (changed := changed_inputs(inputs, job.settings.variant.homes)):
            break
    if changed:
        say(f"{first.label()}: {', '.join(changed[:5])} changed, so its runs are repeated")
    return revision
