"""Turning what a worker has reported of a run into the record that is stored."""

import math
from dataclasses import replace

import numpy as np

from iga.common.errors import IgaError
from iga.problem.cover import verified
from iga.store.pace import without_untold_time
from iga.store.records import WALL_TIME, Record
from iga.store.scoring import CHANGED_PROBLEM, figures_of_best, scored
from iga.store.writers import login_name
from iga.study.machine.description import describe_machine
from iga.study.machine.speed import machine_speed
from iga.study.planning.cases import Case
from iga.study.planning.job import Job
from iga.study.planning.settings import Decstation
from iga.study.running.attempt import Attempt

HISTORY_POINTS = 25


def decstation_factor(decstation: Decstation) -> float:
    """Give the factor that turns this machine's CPU seconds into those of the paper's computer."""
    return decstation.factor or machine_speed().mflops / decstation.mflops


def record_of(job: Job, case: Case, seed: int, attempt: Attempt, factor: float) -> Record:
    """Build the record of a finished run, in which only the solutions that came in time count.

    `factor` turns its CPU seconds into the DECstation's.
    """
    assert attempt.answer is not None
    result = attempt.result
    figures = {
        "cpu_seconds": result.cpu_seconds,
        "decstation_seconds": result.cpu_seconds * factor,
        "decstation_factor": factor,
        "generations": result.generations,
        "evaluations": result.evaluations,
        "lower_bound": math.nan if result.lower_bound is None else result.lower_bound,
        "proven_optimal": float(result.proven_optimal),
        **result.logged,
        **figures_of_best(result.trace),
    }
    # A run that was cut off has not told how long it took by the clock.
    lasted = result.cpu_seconds if math.isnan(result.wall_seconds) else result.wall_seconds
    machine = describe_machine()
    if attempt.is_charged_wall_time:
        machine += WALL_TIME
    unscored = Record(
        case.instance,
        seed,
        {name: value for name, value in figures.items() if not math.isnan(value)},
        result.columns,
        thinned(result.history) if result.history.get("best_cost") else {},
        machine,
        result.trace,
        job.origin,
        attempt.inputs,
        failed=attempt.answer.failed,
        error=attempt.answer.error,
        traceback=attempt.answer.traceback[-4000:],
        output=attempt.answer.output,
        started=attempt.ended - lasted,
        ended=attempt.ended,
        user=login_name(),
    )
    record = scored(unscored, attempt.deadline)
    if record.trace and record.unscored_trace and attempt.last_in_time:
        record = replace(record, columns=attempt.last_in_time.columns.tolist())
    if _holds(record, case):
        return without_untold_time(record, job.configuration.settings)
    return scored(replace(unscored, failed=True, error=CHANGED_PROBLEM), attempt.deadline)


def _holds(record: Record, case: Case) -> bool:
    """Tell whether the record's cover is valid, and has the recorded cost.

    It is checked on our own copy of the problem, which no solver has touched.
    """
    cost = record.figures.get("cost")
    try:
        # A program's earlier cost, which its last cover has borne out, has no cover.
        has_none = cost is None or bool(record.unscored_trace and not record.columns)
        return has_none or verified(case.problem(), record.columns).cost == cost
    except IgaError:
        return False


def thinned(history: dict[str, list[float]]) -> dict[str, list[float | None]]:
    """Cut a run's figures by generation (its history) down to a few generations.

    These are the first, the last and some between, closer together early on.
    """
    last = len(history["best_cost"]) - 1
    kept = np.unique(np.rint(last * np.linspace(0, 1, HISTORY_POINTS) ** 1.5).astype(int)).tolist()
    return {"generation": kept} | {
        name: [_rounded(series[generation], name) for generation in kept]
        for name, series in history.items()
    }


def _rounded(value: float, name: str) -> float | None:
    if not math.isfinite(value):
        return None
    return value if name == "best_cost" else float(f"{value:.4g}")
