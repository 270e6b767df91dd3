"""A line to a set, perhaps after its number, its cost and its size."""

from itertools import product

import numpy as np

from iga.common.arrays import Floats, Integers
from iga.problem.convert import Incidence
from iga.problem.readers import evidence
from iga.problem.readers.evidence import MOST_COUNTED, ODD, MisfitError, Reading
from iga.problem.readers.lines import Lines, are_sizes
from iga.problem.readers.tokens import Tokens
from iga.problem.sparse import lists_from

_FIELDS = ("numbered-", "cost-", "counted-")  # What may stand before the elements, in this order.
LAYOUTS = [
    sized + "".join(fields) + "lines"
    for sized, *fields in product(("sized-", ""), *(("", field) for field in _FIELDS))
]
ODD_START = "its first line is unlike the others"


def read_sets(tokens: Tokens, layout: str) -> Reading:
    lines, names = Lines(tokens, "sized-" in layout), [it for it in _FIELDS if it in layout]
    set_sizes = lines.lengths - len(names)
    lines.require(set_sizes >= 0, "the line is too short")
    fields = {name: lines.values[lines.starts + at] for at, name in enumerate(names)}
    bits = _counted_bits(lines, fields, set_sizes)
    places = np.delete(np.arange(len(lines.values)), lines.starts[:, None] + np.arange(len(names)))
    n_rows = _announced_rows(lines, places, bits)
    elements, lowest = lines.numbers(places, n_rows, "element")
    highest = elements.max(initial=0) + 1 - lowest
    if n_rows is None:
        ids, rows = np.unique(elements.astype(np.int64), return_inverse=True)
        bits -= ODD * (len(ids) != highest)
    else:
        evidence.check_header(n_rows)
        ids, rows = np.arange(lowest, n_rows + lowest), elements.astype(np.int64) - lowest
    if lines.header:
        is_reversed = len(lines.header) == 2 and lines.header[1] != len(set_sizes)
        bits += lines.header_bits(highest) - ODD / 2 * is_reversed
    lists, costs = lists_from(set_sizes, rows), fields.get("cost-")
    set_names = tuple(map(str, range(len(set_sizes)))) if 0 in fields.get("numbered-", ()) else None
    problem = lines.problem(Incidence(len(ids), lists, set_names, None, ids), costs)
    return _as_weighed(Reading(problem, bits, lists), lines, fields, elements)


def _counted_bits(lines: Lines, fields: dict[str, Floats], set_sizes: Integers) -> float:
    bits = 0.0
    if (counts := fields.get("counted-")) is not None:
        lines.require(counts == set_sizes, "the line's count is not that of its elements")
        bits += evidence.count_bits(counts)
    if (numbers := fields.get("numbered-")) is not None:
        lines.require(numbers == np.arange(len(numbers)) + (numbers[0] != 0), "a wrong set number")
        # Sorted sets often begin with 1, 2, 3 and so on.
        bits += evidence.count_bits(numbers) * (not evidence.ascend(lines.starts, lines.values))
    return min(bits, MOST_COUNTED)


def _announced_rows(lines: Lines, places: Integers, bits: float) -> int | None:
    """A header gives the elements and the sets in either order, or one of them."""
    header, n_sets = lines.header, len(lines.starts)
    if not header or header == [n_sets]:
        return None
    if n_sets in header:
        return header[0] if header[-1] == n_sets else header[1]
    if header == [len(np.unique(lines.values[places]))]:
        return header[0]
    bits += lines.header_bits(lines.values[places].max(initial=0))
    fault = f"the header announces {header[-1]} sets, but {n_sets} lines follow"
    raise MisfitError(fault, 0, 0, bits)


def _as_weighed(reading: Reading, lines: Lines, fields: dict[str, Floats], rest: Floats) -> Reading:
    """With what speaks against it. `rest` has the elements."""
    set_sizes, firsts = lines.lengths - len(fields), lines.values[lines.starts]
    is_held = (np.repeat(firsts, set_sizes) == rest).any()
    if list(fields) == ["cost-"] and not is_held:
        ranked = np.sort(rest)  # If unrelated, a line would hold its own cost so often:
        expected = (ranked.searchsorted(firsts, "right") - ranked.searchsorted(firsts)).mean()
        stand_apart = ranked[0] > 2 * firsts.max() + 1 and not evidence.repeats(reading)
        lists = None if stand_apart else reading.lists
        reading = Reading(reading.problem, reading.bits - expected / np.log(2), lists)
    is_counted, is_bare = "counted-" in fields, not (fields or lines.header)
    costs = "cost-" in fields and evidence.cost_suspicion(fields["cost-"], set_sizes, is_counted)
    alternates = len(firsts) > 7 and sorted(set_sizes[at::2].max() > 1 for at in (0, 1)) == [0, 1]
    suspicions = {
        _header_suspicion(lines): not lines.header,
        str(costs): bool(costs),
        "the sets' numbers may be elements": list(fields) == ["numbered-"] and not is_held,
        "a line repeats an element": not is_counted and evidence.repeats(reading),
        "line 1 lists every element": is_bare and set_sizes[0] == reading.problem.n_rows > 7,
        "every other line is a single number": is_bare and alternates,
    }
    return reading._replace(suspicion=next((it for it in suspicions if it and suspicions[it]), ""))


def _header_suspicion(lines: Lines) -> str:
    """Also for a file of single numbers or of pairs, which could be anything."""
    first, rest = np.split(lines.values, lines.lengths[:1])
    if not len(rest):
        return ODD_START
    below, is_long = len(lines.starts) - 1, len(lines.starts) > 12
    counts = np.isin(first, [below, below - 1, below / 2] if is_long else [below])
    has_most, is_short = first.max() >= rest.max(), lines.lengths[1:].min() > len(first)
    is_near_the_top = any(it in rest and (rest <= it).mean() > 0.8 for it in first[~counts][:2])
    if are_sizes(first, 2) and is_long and counts.any() and is_near_the_top and is_short:
        return evidence.UNTENABLE
    is_above_pairs = len(first) > 2 and below > 4 and (lines.lengths[1:] == 2).all()
    if (
        (below > 7 or is_above_pairs)
        and are_sizes(first, 6)
        and _is_plainly_a_header(lines, first, rest)
    ):
        return evidence.UNTENABLE
    if lines.lengths.max() <= 2:
        return ODD_START
    if are_sizes(first, 2):
        is_like = has_most or counts.any() or not evidence.ascend(lines.starts, lines.values)
    else:
        is_telling = below > 7 or (lines.lengths[1:] == 2).all()
        is_like = are_sizes(first, 4) and has_most and counts.any() and is_telling
    return ODD_START if is_like else ""


def _is_plainly_a_header(lines: Lines, first: Floats, rest: Floats) -> bool:
    """Then no advice reads it as a set. One sign alone may be chance."""
    below, top = len(lines.starts) - 1, rest.max()
    has_count = np.isin(first, [below, below - 1]).any()
    is_beyond = first.max() > top + 1
    has_both_sizes = sorted(first[:2]) in ([*sorted([below, it])] for it in (top, top + 1))
    is_sorted_below = evidence.ascend(lines.starts[1:] - len(first), rest)
    is_unlike = (is_sorted_below and (np.diff(first) <= 0).any()) or (
        len(first) <= 2 and len(first) < lines.lengths[2:].min()
    )
    is_sure = has_both_sizes and (len(first) == 2 or below > 12 or abs(below - top) > 2)
    return bool(is_sure or sum(map(bool, [has_count, is_beyond, is_unlike])) >= 2)
