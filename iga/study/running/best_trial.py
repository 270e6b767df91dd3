"""After tuning: the best trial, and the command that judges it on other instances."""

import math
from pathlib import Path

from iga.common.errors import InputError
from iga.common.overrides import override_value
from iga.common.progress import say
from iga.library.catalogue import suites
from iga.library.instances import load_instance
from iga.solver.variants import flattened
from iga.store.aggregate import summary_metrics
from iga.store.experiment import scored_runs
from iga.store.ledger import Ledger
from iga.store.records import OWN
from iga.study.planning.commands import held_out_command
from iga.study.planning.job import Job


def announce_best_trial(sample: Job, ledger: Ledger) -> None:
    """Print the best configuration that tuning tried, and a command to test it on other instances.

    `sample` is an example of the jobs that the sweeper tries. Earlier trials of the same code,
    budget and runs count too.
    """
    wanted, keys = sample.configuration, [(case.instance.key, seed) for case, seed in sample.runs]
    trials = []
    parents = dict(sorted(ledger.parents().items(), key=lambda item: item[1].asked))
    for parent_id, children in scored_runs({ledger: parents}, brief=True).items():
        tried, records = parents[parent_id].configuration, children.records
        is_alike = (tried.variant, tried.deadline) == (wanted.variant, wanted.deadline)
        if is_alike and tried.source.startswith(wanted.source) and records.keys() >= set(keys):
            mean = summary_metrics(records[key] for key in keys)["mean_deviation_pct"]
            if math.isfinite(mean):
                trials.append((mean, tried))
    if not trials:
        return
    mean, best = min(trials, key=lambda trial: trial[0])
    tuned = dict(flattened(sample.settings.variant.settings))
    changes = {name: best.settings.get(name) for name in best.changed if name in tuned}
    say(f"The best trial is {best.label()}, with a mean deviation of {mean:.2f}%.")
    say("To run it beside the default, on instances that it was not tuned on:")
    say(held_out_command(sample.settings, changes, _other_instances(sample)))


def _other_instances(job: Job) -> str:
    """Write an override that names instances on which the job was not tuned.

    They are others of the same suite or folder. Failing that, they are the paper's held-out ones.
    """
    names = {case.instance.name for case in job.cases}
    files = [Path(case.source) for case in job.cases if case.instance.origin == OWN]
    others = [
        str(neighbour)
        for file in files
        for neighbour in file.parent.iterdir()
        if neighbour.suffix == file.suffix and neighbour not in files and neighbour.is_file()
    ]
    others = [name for name in sorted(set(others)) if _is_instance(name, job)]
    for suite in ("held_out", "demo", *(case.instance.set for case in job.cases)):
        is_near = names & set(suites().get("paper" if suite == "held_out" else suite, ()))
        if is_near and not others:
            others = [name for name in suites()[suite] if name not in names]
    if not others or others == suites()["held_out"]:
        return "suite=held_out"
    return f"instances={override_value(others)}"


def _is_instance(file: str, job: Job) -> bool:
    instances = job.settings.instances
    try:
        job.settings.traits.check_suits(load_instance(file, instances.options).problem)
    except InputError:
        return False
    return file != instances.best_known
