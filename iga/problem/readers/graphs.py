"""Graphs that are bare numbers. Each is also a valid list of sets, so only its shape tells."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from iga.common.arrays import Floats, Integers
from iga.problem.limits import MAX_COLUMNS
from iga.problem.readers.foreign import GraphError
from iga.problem.readers.source import Options
from iga.problem.readers.tokens import Tokens

_LEAST_LINES = 6  # Fewer look like a graph by chance.
_AS_PAIRS = {
    Options("pairs"): "each line as a set and one of its elements",
    Options("lines", transpose=True): "a vertex cover",
}
_SIZED = {Options("sized-lines", transpose=True): "a vertex cover"}


def refuse_graph(tokens: Tokens) -> None:
    lengths, values = tokens.line_lengths, tokens.values
    if _is_metis(values[: lengths[0]], lengths[1:], values[lengths[0] :]):
        raise GraphError("a METIS graph")
    for skipped in _header_sizes(lengths):
        own, numbers = lengths[skipped:], values[lengths[:skipped].sum() :]
        if _is_edge_list(own, numbers):
            if skipped or (own[0] == 2 and len(own) - 1 in numbers[:2]):
                what = "a graph as an edge list below a header (remove that for networkx)"
                raise GraphError(what, _SIZED if skipped <= 1 and own[0] == 2 else {})
            raise GraphError("a graph as an edge list", _AS_PAIRS if own[0] == 2 else {})
        if _is_adjacency_list(own, numbers):
            raise GraphError("a graph as an adjacency list")


def refuse_named_graph(sets: Mapping[str, Sequence[object]]) -> None:
    """For lists by name, whose elements may be those same names."""
    numbers = {name: number for number, name in enumerate(sets)}
    if len(sets) < _LEAST_LINES or not all(
        str(it) in numbers for own in sets.values() for it in own
    ):
        return
    pairs = [(numbers[name], numbers[str(it)]) for name, own in sets.items() for it in own]
    if pairs and _are_neighbours(*np.array(pairs).T):
        raise GraphError("a graph as an adjacency list")


def _are_neighbours(owners: Floats | Integers, others: Floats | Integers) -> bool:
    """Whether these pairs are edges that are listed from both ends, and none is a loop."""
    there, back = _sorted_pairs(owners, others), _sorted_pairs(others, owners)
    return bool(len(owners) and (owners != others).all() and (there == back).all())


def _sorted_pairs(first: Floats | Integers, second: Floats | Integers) -> np.ndarray:
    return np.sort(first + 1j * second)


def _header_sizes(lengths: Integers) -> Iterator[int]:
    """How many lines may stand above a graph."""
    for skipped in range(min(6, len(lengths) - _LEAST_LINES + 1)):
        yield skipped
        if lengths[skipped] > (4 if skipped == 0 else 2):
            return


def _is_metis(header: Floats, lengths: Integers, values: Floats) -> bool:
    """Karypis's METIS manual, section 4.1.1. A vertex with no neighbour has an empty line."""
    if not (2 <= len(header) <= 4 and 2 <= len(lengths) <= header[0]):
        return False
    flags = f"{header[2] if len(header) > 2 else 0:03.0f}"
    weights = int(header[3]) if len(header) > 3 and 0 < header[3] < 1000 else 1
    before, stride = (flags[0] == "1") + weights * (flags[1] == "1"), 1 + (flags[2] == "1")
    places = _places(lengths) - before
    is_neighbour = (places >= 0) & (places % stride == 0)
    if is_neighbour.sum() != 2 * header[1] and len(lengths) < _LEAST_LINES:
        return False
    lines = np.repeat(np.arange(len(lengths)), lengths)[is_neighbour]
    return _lists_neighbours(lines, values[is_neighbour])


def _lists_neighbours(lines: Integers, neighbours: Floats) -> bool:
    """Line k has the neighbours of the k-th vertex, among those that have any."""
    if not (len(lines) and 0 <= neighbours.min() <= neighbours.max() <= MAX_COLUMNS):
        return False
    listed, listing = np.bincount(neighbours.astype(np.int64)), np.bincount(lines)
    if not np.array_equal(listed[listed > 0], listing[listing > 0]):  # The degrees: a quick test.
        return False
    return _are_neighbours(*(np.unique(it, return_inverse=True)[1] for it in (lines, neighbours)))


def _is_edge_list(lengths: Integers, values: Floats) -> bool:
    """Two ends to a line, and perhaps a weight."""
    if lengths[0] not in (2, 3) or (lengths != lengths[0]).any():
        return False
    first, second, *weights = values.reshape(len(lengths), -1).T
    is_simple = len(np.unique(first + 1j * second)) == len(first) and (first != second).all()
    is_numbered = (np.diff(first[1:]) == 1).all() and 2 * len(np.unique(second)) <= len(second)
    if is_numbered or not (is_simple and np.isin(first, second).any()) or (first % 1).any():
        return False
    # In a set of three the last number would ascend too, and a cost would come first.
    return not weights or bool(
        (weights[0] % 1).any()
        or (len(first) > 2 * _LEAST_LINES and (first < second).all() and (weights[0] < first).any())
    )


def _is_adjacency_list(lengths: Integers, values: Floats) -> bool:
    """A line for each vertex, perhaps with its number or its degree before its neighbours."""
    places, lines = _places(lengths), np.repeat(np.arange(len(lengths)), lengths)
    firsts, is_later = values[places == 0], places > 0
    if (firsts == lengths - 1).all():
        return _lists_neighbours(lines[is_later], values[is_later])
    if len(np.unique(firsts)) < len(firsts):
        return _lists_neighbours(lines, values)
    is_counted = lengths.min() > 1 and (values[places == 1] == lengths - 2).all()
    is_later = places > is_counted
    owners, others = firsts[lines[is_later]], values[is_later]
    if not (len(others) and np.isin(others, firsts).all()):
        return _lists_neighbours(lines, values)
    # networkx lists each edge once, with whichever end has the earlier line.
    order = firsts.argsort()
    is_once = (order[firsts[order].searchsorted(others)] > lines[is_later]).all()
    return bool(is_once) or _are_neighbours(owners, others) or _lists_neighbours(lines, values)


def _places(lengths: Integers) -> Integers:
    """Of each number within its line, from 0."""
    places: Integers = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    return places
