"""A line to a set: its name, a colon, and its elements."""

import re

from iga.common.errors import InputError
from iga.problem.problem import Problem
from iga.problem.readers import headings
from iga.problem.readers.graphs import refuse_named_graph
from iga.problem.readers.list_cells import element_lists
from iga.problem.readers.source import AmbiguousError, Source, formats
from iga.problem.readers.transposing import assume_sets

_LINE = re.compile(r"(?m)^(?![ \t]*(?:#|//))([^:\n]*)(:?)(.*)")
_NO_SET = (*headings.COST, *headings.COVERS, r"u|universe|(number of |n |num )?(elements|sets)")


def fits(text: str) -> bool:
    """Judged by its end, since a title may have colons too."""
    ends = map(_LINE.match, text[-100_000:].rstrip().rsplit("\n", 20)[-20:])
    last = [line for line in ends if line and line[0].strip()][-2:]
    return bool(last) and all(line[2] for line in last)


def read(source: Source) -> Problem:
    numbered = enumerate(map(_LINE.match, source.text.split("\n")), start=1)
    found = [(number, line) for number, line in numbered if line and line[0].strip()]
    first = next((number for number, line in found if line[2]), 1)
    source.skip_title("\n".join(source.text.split("\n", first)[: first - 1]))
    lines: dict[str, tuple[int, list[str]]] = {}
    for number, line in (each for each in found if each[0] >= first):
        name = line[1].strip(' \t"')
        if not (name and line[2]) or ":" in line[3]:
            raise InputError(f"line {number}: a name, one colon and the elements are expected")
        if name in lines or headings.places(_NO_SET, [name]):
            fault = "stands twice" if name in lines else "does not look like a set"
            raise InputError(f"line {number}: {name[:40]!r} {fault}; remove or rename it")
        lines[name] = number, [line[3].strip()]
    sets = dict(zip(lines, element_lists(list(lines.values()), source.notes), strict=True))
    if not source.is_named:
        refuse_named_graph(sets)
    if not source.is_named and (doubt := _doubt(sets)):
        raise AmbiguousError(doubt, formats("named-lines"))
    assume_sets(source, "line")
    return Problem.from_sets(sets)


def _doubt(sets: dict[str, list[str]]) -> str:
    (name, first), *others = sets.items()
    rest = {element for _, own in others for element in own}
    stems = [re.sub(r"[\s,;(\[]+\D{0,6}[\d.]+\W*$", "", name) for name in sets]
    numbers = [[float(it) for it in own if re.fullmatch(r"\d+\.?\d*", it)] for own in sets.values()]
    rises = [all(own[at:] == sorted(set(own[at:])) for own in numbers) for at in (0, 1)]
    doubts = {
        f"{name[:40]!r} shares no element, and may be a title": rest.isdisjoint(first),
        "each line may be an element and its sets": all(
            map(headings.ELEMENT_LABEL.fullmatch, map(headings.plain, sets))
        ),
        "the names may hold costs": len(set(stems) - set(sets)) == len(sets),
        "each list may begin with a cost": rises == [False, True] and max(map(len, numbers)) > 2,
    }
    return next((doubt for doubt, holds in doubts.items() if holds), "")
