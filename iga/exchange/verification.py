"""Checking an export's runs against their instances, the catalogue and each other."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from iga.common.errors import IgaError
from iga.common.files import spreadsheet_text
from iga.common.trace import Deadline
from iga.common.wording import listed
from iga.exchange.bundle import Bundle
from iga.library.catalogue import PACE, catalogue
from iga.library.instances import key_of, load_catalogued
from iga.problem.cover import verified
from iga.problem.problem import Problem
from iga.report.naming.labels import labels_of
from iga.store.records import (
    BEST_KNOWN,
    COMPETITOR,
    GIVEN,
    LOWER_BOUND,
    OWN,
    SOLVED,
    Configuration,
    InstanceInfo,
    Record,
    deviation_pct,
)
from iga.store.scoring import figures_of_best, is_refuted
from iga.store.validity import is_possible

_CLOCK_SLACK = 0.011  # A child's CPU time may be read a tick late.
_MARK = re.compile(r" \((older|imported), [0-9a-f]{6}\)$")


def faults(bundle: Bundle, lines: Sequence[dict[str, str]] = ()) -> Iterator[str]:
    """Check each run of an exported experiment, and yield a sentence for each run that fails.

    `lines` are the lines of runs.csv, in the order of the runs, if `bundle` was read from a file.
    """
    runs = [(entry.configuration, record) for entry in bundle.entries for record in entry.records]
    labels = labels_of([entry.configuration for entry in bundle.entries])
    for instance in bundle.infos.values():
        instance_runs = {
            place: (configuration, record)
            for place, (configuration, record) in enumerate(runs)
            if record.instance.key == instance.key
        }
        has_covers = any(record.outcome == SOLVED for _, record in instance_runs.values())
        problem = _problem(bundle, instance) if has_covers else None
        cover_faults, valid_costs = {}, []
        for place, (configuration, record) in instance_runs.items():
            cover_faults[place] = _cover_fault(record, problem, configuration.deadline)
            if not cover_faults[place]:
                valid_costs.append(record.figures.get("cost", math.inf))
        best_known = instance.reference if instance.reference_kind == BEST_KNOWN else math.inf
        least_cost = min([*valid_costs, best_known])
        instance_fault = _instance_fault(instance, problem, min(valid_costs, default=math.inf))
        for place, (configuration, record) in instance_runs.items():
            fault = (
                instance_fault
                or cover_faults[place]
                or _effort_fault(record)
                or _bound_fault(record, least_cost)
            )
            if lines and not fault:
                fault = _line_fault(record, lines[place], configuration, labels[configuration.key])
            if fault:
                yield f"{configuration.label()} on {instance.name}, seed {record.seed}: {fault}"


def beyond_checking(bundle: Bundle) -> str:
    """Say in one line what cannot be checked of an export, and has to be taken on trust."""
    doubts = [
        "whether the times, counts and logged figures are true",
        "whether the named solvers found the covers",
    ]
    records = (record for entry in bundle.entries for record in entry.records)
    if any(record.figures.get("lower_bound") for record in records):
        doubts.append("lower bounds and proofs that no cover refutes")
    infos = bundle.infos.values()
    if names := [info.name for info in infos if info.reference_kind in (GIVEN, LOWER_BOUND)]:
        doubts.append(f"the reference costs of {listed(names)}, which are not the catalogue's")
    if not bundle.has_checksums and any(entry.configuration.known_as for entry in bundle.entries):
        doubts.append("settings beside which a path or a secret was taken out")
    return f"Not checked: {'; '.join(doubts)}."


def _instance_fault(instance: InstanceInfo, problem: Problem | None, least_cost: float) -> str:
    """Say what is wrong with an instance's details, or return an empty text.

    They are compared with the catalogue or, for a user's instance, with `problem` and the least
    cost of a valid cover.
    """
    expected = replace(instance, label=instance.name, set=OWN)
    if instance.origin != OWN:
        entry = catalogue().get(instance.name)
        if entry is None:
            return "its instance is not in the catalogue, though it is said to be"
        facts = entry.name, entry.label, entry.set, entry.origin, entry.rows, entry.columns
        if instance.reference_kind == GIVEN:
            expected = InstanceInfo(instance.key, *facts, instance.reference, GIVEN)
        else:
            kind = COMPETITOR if entry.origin == PACE else BEST_KNOWN
            expected = InstanceInfo(instance.key, *facts, entry.best_known, kind)
    elif instance.reference_kind not in (GIVEN, LOWER_BOUND):
        return f"the reference of its instance cannot be of the kind {instance.reference_kind!r}"
    elif instance.reference_kind == LOWER_BOUND and is_refuted(instance.reference, least_cost):
        return "the lower bound of its instance is above a cover's cost"
    elif problem is not None:
        expected = replace(expected, rows=problem.n_rows, columns=problem.n_columns)
    wrong = [
        f"{name} {value!r}, not {vars(instance)[name]!r}"
        for name, value in vars(expected).items()
        if repr(value) != repr(vars(instance)[name]) and value != vars(instance)[name]
    ]
    if wrong:
        return f"its instance has {'; '.join(wrong)}"
    return ""


def _problem(bundle: Bundle, instance: InstanceInfo) -> Problem | None:
    """Load an instance from the catalogue, or from the user's instances in the export.

    Return None if it is missing, or if its content is not what the runs were of.
    """
    entry = catalogue().get(instance.name) if instance.origin != OWN else None
    if entry is not None:
        problem = load_catalogued(entry)
    elif instance.key in bundle.instances:
        problem = bundle.instances[instance.key].problem(instance)
    else:
        return None
    return problem if key_of(problem) == instance.key else None


def _cover_fault(record: Record, problem: Problem | None, deadline: Deadline) -> str:
    """Say what is wrong with a run's cover, cost or trace, or return an empty text."""
    if record.outcome != SOLVED:
        if record.columns or record.trace or "cost" in record.figures:
            return "it has a solution, but is not marked as solved"
        return ""
    if problem is None:
        return "its instance is missing, or is not the one that was solved"
    cost, trace = record.figures["cost"], record.trace
    # Without its cover in time, a run's cost must be borne out by its later, cheaper one.
    is_late = not record.columns and record.unscored_trace
    claimed = record.unscored_trace[-1].cost if is_late else cost
    try:
        actual = verified(problem, record.unscored_columns if is_late else record.columns).cost
    except IgaError as error:
        return f"its cover is not valid: {error}"
    if not _is_same(actual, claimed) or cost < claimed:
        return f"its cover costs {actual:.15g}, not {cost:.15g}"
    ever_rises = any(earlier.cost < later.cost for earlier, later in pairwise(trace))
    if trace and (not _is_same(trace[-1].cost, cost) or ever_rises):
        return "its trace does not descend to its cost"
    if not trace and (
        deadline != Deadline() or record.origin or "cpu_seconds_to_best" in record.figures
    ):
        return "its trace is missing"  # Only format 1 has none, and that had no budgets.
    if not all(map(deadline.admits, trace)):
        return "its cover came after its budget"
    return ""


def _effort_fault(record: Record) -> str:
    """Say how a run's figures are impossible or contradict its trace, or return an empty text."""
    figures, steps = record.figures, record.trace + record.unscored_trace
    if wrong := [name for name, value in figures.items() if not is_possible(name, value)]:
        return f"its {wrong[0]} cannot be {figures[wrong[0]]:g}"
    if "cpu_seconds" not in figures:  # A failed run of an early format has no figures.
        return "" if record.failed else "it has no CPU time"
    times = [*(step.cpu_seconds for step in steps), figures["cpu_seconds"]]
    counts = [step.evaluations for step in steps if step.evaluations is not None]
    if any(earlier > later + _CLOCK_SLACK for earlier, later in pairwise(times)):
        return "its trace goes back in time, or on past its end"
    all_counts = [*counts, figures.get("evaluations", 0)]
    if any(earlier > later for earlier, later in pairwise(all_counts)):
        return "its trace counts more evaluations than it has"
    converted = figures["cpu_seconds"] * figures.get("decstation_factor", math.nan)
    expected = {"decstation_seconds": converted} | figures_of_best(record.trace)
    for name, value in expected.items():
        if not math.isclose(figures.get(name, value), value, rel_tol=1e-9):
            return (
                f"its {name} is {figures[name]:.15g}, but its CPU time and its trace give "
                f"{value:.15g}"
            )
    return ""


def _bound_fault(record: Record, least_cost: float) -> str:
    """Say what is wrong with a run's lower bound or proof, or return an empty text.

    `least_cost` is the least cost that is known for its instance.
    """
    bound, cost = (record.figures.get(name, math.nan) for name in ("lower_bound", "cost"))
    if record.figures.get("proven_optimal") and not _is_same(bound, cost):
        return "its proof does not agree with its lower bound and its cost"
    if is_refuted(bound, least_cost):
        return f"its lower bound of {bound:.15g} is refuted by a cover that costs {least_cost:.15g}"
    return ""


def _line_fault(
    record: Record, line: dict[str, str], configuration: Configuration, label: str
) -> str:
    """Say which cells of a run's line in runs.csv contradict its record, or return an empty text.

    An import does not use these columns, but a reader of runs.csv sees them.
    """
    reference = record.instance.reference
    figures = {
        "reference": reference,
        "deviation_pct": deviation_pct(record.figures.get("cost", math.nan), reference),
    }
    texts = {
        "outcome": record.outcome,
        "instance": record.instance.name,
        "variant": configuration.variant,
    }
    wrong = [name for name, text in texts.items() if line[name] != spreadsheet_text(text)]
    if not _is_label(line["label"], configuration, label):
        wrong.append("label")
    for name, value in figures.items():
        with suppress(ValueError):
            shown = float(line[name] or math.nan)
            if repr(shown) == repr(value) or math.isclose(shown, value, rel_tol=1e-9, abs_tol=1e-9):
                continue
        wrong.append(f"{name} ({value:.15g})")
    if wrong:
        return f"its {' and '.join(wrong)} in runs.csv was changed"
    return ""


def _is_label(text: str, configuration: Configuration, label: str) -> bool:
    """Say whether a text is a true label of a configuration, whose label today is `label`.

    An earlier release's label may name more of the settings, but all must be true.
    """
    padded = f"{_MARK.sub('', text)} "
    named = [
        name
        for name in dict.fromkeys([*configuration.settings, *configuration.changed])
        if f" {configuration.assignment(name)} " in padded
    ]
    has_all = all(f" {word} " in padded for word in _MARK.sub("", label).split()[1:])
    return has_all and padded == f"{spreadsheet_text(configuration.label(named))} "


def _is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-14)
