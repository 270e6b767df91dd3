"""What a table might be, going by its cells and not by its headings."""

import re
from collections.abc import Sequence
from itertools import combinations, permutations

from iga.common.errors import InputError
from iga.problem.readers import headings
from iga.problem.readers.foreign import GraphError
from iga.problem.readers.list_cells import may_be_list
from iga.problem.readers.source import Advice, AmbiguousError, Options, Source, formats
from iga.problem.readers.table import Columns, Table, possible_tables

_NUMBER = re.compile(r"[-+$€£]?\d+([.,]\d+)?(e[-+]?\d+)?", re.IGNORECASE)
_DISTANCE = re.compile(r"\b(dist\w*|km|miles|met(er|re)s|min(ute)?s|time|duration|travel)\b")
_ENDS = re.compile(r"source,target|src,dst|u,v|(from|node|vertex|id) ?\w*,(to|node|vertex|id) ?\w*")
_SAMPLE, _WIDEST = 20_000, 12


def check_no_distances(columns: Columns) -> None:
    """A figure for each pair of two kinds of things, which belongs to neither alone."""
    keys = [cells for cells in list(columns.values())[:_WIDEST] if len(set(cells)) < len(cells)]
    for heading, figures in columns.items():
        for one, other in combinations(keys, 2) if _are_numbers(figures) else ():
            n_pairs, most = len({*zip(one, other, strict=True)}), len(set(one)) * len(set(other))
            is_whole = n_pairs == len(one) >= most - len(set(one) & set(other))
            varies = all(
                len({*zip(it, figures, strict=True)}) > len(set(it)) for it in (one, other)
            )
            if varies and (is_whole or _DISTANCE.search(headings.plain(heading))):
                raise InputError(
                    f"this looks like a table of distances, with {heading!r} for each pair. Keep "
                    "the pairs that are near enough to count as covered, and remove that column"
                )


def guessed_headings(source: Source) -> Advice:
    """For a table whose headings are unknown. It is refused here, unless it holds only numbers."""
    table = next(filter(_is_table, possible_tables(source)), None)
    if table is None:
        return {}
    columns = table.columns(list(table.lines([])))
    check_no_distances(columns)
    _refuse_edges(columns)
    words = [it for it in columns if not _are_numbers(columns[it])]
    lists = [it for it in words if any(map(may_be_list, columns[it]))]
    names = [it for it in [*words, *columns] if it not in lists] or list(columns)
    keys = words if len(words) > 1 else list(columns)
    if names[0] in keys and len(set(columns[names[0]])) < len(columns[names[0]]) and not lists:
        others = [it for it in keys if it != names[0]]
        roles = [(("name", a), ("element", b)) for a, b in permutations([names[0], others[0]])]
    else:
        roles = [
            (("name", names[0]), ("covers", it)) for it in lists[:3] or words[1:2] if it != names[0]
        ]
    advice = {Options(headings=own): "" for own in roles}
    if words:
        why = f"the headings {', '.join(table.cells)[:80]} are not known, and --headings is needed"
        raise AmbiguousError(why, advice)
    return formats("pairs") | advice


def _refuse_edges(columns: Columns) -> None:
    """Two columns that are headed like an edge's ends, or that hold the same names."""
    first, second, *_ = columns
    shared = set(columns[first]) & set(columns[second])
    are_same_names = not _are_numbers(list(shared)) and 3 * len(shared) > len(set(columns[second]))
    if are_same_names or _ENDS.fullmatch(f"{headings.plain(first)},{headings.plain(second)}"):
        as_pairs = Options(headings=(("name", first), ("element", second)))
        advice = formats("pairs") | {as_pairs: ""}
        raise GraphError("a graph as an edge list", advice if len(columns) == 2 else {})


def _is_table(table: Table) -> bool:
    """Words, above lines that have as many cells, or fewer where a list is short."""
    if len(set(table.cells)) < 2 or any(map(_NUMBER.fullmatch, table.cells)):
        return False
    lines = [own for _, own in table.sample(_SAMPLE)]
    widths = {len(own) - own[len(table.cells) :].count("") for own in lines}
    is_ragged = table.delimiter != " " and not _are_numbers([own[0] for own in lines])
    return widths == {len(table.cells)} or (is_ragged and min(widths, default=0) >= 2)


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(map(_NUMBER.fullmatch, cells))
