"""Is the first number of each line a cost or an element? And is the first line a header?"""

import math

import numpy as np

from iga.problem.readers.fit import Fit, Weight
from iga.problem.readers.lines import Lines

_LIKELY, _SURE = 0.13, 1e-6  # Chances, below which an order is no accident.
_SURE_COINCIDENCES = 14  # None of this many, if they are expected, has a chance of 1e-6.
_FEW_NUMBERS = 60  # Only in so short a file can a header fit by chance.


def plausible(lines: Lines, plain: Fit | None, costed: Fit | None) -> list[Fit]:
    """Of the readings without and with costs that fit, those that the numbers bear out."""
    if plain is None or costed is None:
        return [fit for fit in (plain, costed) if fit]
    doubt = f"each line's first number is read as its cost; if not, give --format {plain.layout}"
    chance = _chance_of_order(lines)
    if lines.rises.all():
        return [plain, costed] if _costs_stand_apart(lines) else [plain]
    if lines.repeats(costed.problem, True):
        return [plain, costed]
    if chance < _LIKELY or lines.repeats(plain.problem, False):
        return [costed._replace(note=doubt * (chance > _SURE))]
    if _expected_repeats(lines) > _SURE_COINCIDENCES:
        return [plain]
    return [plain, costed]


def without_header(lines: Lines, fits: list[Fit], crosses_lines: bool) -> list[Fit]:
    """Nearly any numbers fit these layouts, so a damaged file with a header must not.

    `crosses_lines` says that a fit with a header disagrees with the line breaks.
    """
    kept = []
    for fit in fits:
        has_costs = fit.layout == "cost-lines"
        if lines.repeats(fit.problem, has_costs):
            continue
        is_rival = len(lines.values) <= _FEW_NUMBERS and _is_tidy(lines, has_costs)
        if is_rival and (crosses_lines or not has_costs):
            kept.append(fit)
        else:
            kept.append(fit._replace(weight=Weight.LAST_RESORT))
    return kept


def may_have_header(lines: Lines) -> bool:
    """Also true of a file of single numbers or of pairs, which could be anything."""
    if lines.lengths.max() <= 2 or len(lines.starts) == 1:
        return True
    first = lines.values[: lines.lengths[0]]
    if len(first) > 2 or not all(size and size.is_integer() for size in first):
        return False
    rest = lines.values[len(first) :]
    return not lines.rises.all() or first.max() >= rest.max() or len(lines.starts) - 1 in first


def have_counts(lines: Lines) -> bool:
    """Whether they are like the lines of an OR-Library file, each list after its count."""
    by_row = lines.values[lines.starts] == lines.lengths - 1
    by_column = np.append(lines.values, 0)[lines.starts + 1] == lines.lengths - 2
    has_cost_line = len(lines.starts) > 1 and lines.lengths[0] == lines.header[-1]
    return bool((has_cost_line and by_row[1:].all()) or (len(by_column) > 1 and by_column.all()))


def ascend(lines: Lines, has_costs: bool) -> bool:
    is_second = np.append(False, lines.is_first[:-1])
    return bool((lines.rises | (is_second & has_costs)).all())


def _is_tidy(lines: Lines, has_costs: bool) -> bool:
    """Each set ascends, and the elements are numbered from 0 or 1 without a gap."""
    elements = lines.values[~lines.is_first] if has_costs else lines.values
    return ascend(lines, has_costs) and _has_no_gap(elements)


def _chance_of_order(lines: Lines) -> float:
    """That unordered lines would each ascend after their first number; 1 if they do not."""
    orders = sum(map(math.lgamma, lines.lengths[:1000].tolist()))
    return math.exp(-orders) if ascend(lines, True) else 1.0


def _has_no_gap(elements: np.ndarray) -> bool:
    ids = np.unique(elements)
    return bool(len(ids) and ids[0] <= 1 and ids[-1] - ids[0] == len(ids) - 1)


def _costs_stand_apart(lines: Lines) -> bool:
    """Whether, in ascending lines, small costs could be what comes first."""
    firsts, rest = lines.values[lines.is_first], lines.values[~lines.is_first]
    is_few = len(lines.values) <= _FEW_NUMBERS
    return bool(rest.min() > 2 * firsts.max() + 1 or (is_few and _has_no_gap(rest)))


def _expected_repeats(lines: Lines) -> float:
    """How often a line would hold its own cost as an element, if the two were unrelated."""
    firsts, rest = lines.values[lines.is_first], np.sort(lines.values[~lines.is_first])
    holders = rest.searchsorted(firsts, "right") - rest.searchsorted(firsts)
    return float(holders.sum() / len(firsts))
