"""A line to a set, with or without a header and a leading cost; and Steiner triples."""

from functools import cached_property

import numpy as np

from iga.common.arrays import Flags, Floats
from iga.common.errors import InputError
from iga.problem.convert import Incidence
from iga.problem.limits import MAX_COLUMNS
from iga.problem.problem import Problem, bad_costs, cost_fault
from iga.problem.readers.fit import MisfitError
from iga.problem.readers.tokens import Tokens
from iga.problem.sparse import Lists, lists_from, sizes, transpose


class Lines:
    """The lines of a file, from its first or from below its header."""

    def __init__(self, tokens: Tokens, has_header: bool) -> None:
        starts = tokens.line_starts[int(has_header) :].astype(np.int64)
        self.header, self._shift = tokens.values[: starts[0]], int(starts[0])
        self.values, self.starts = tokens.values[starts[0] :], starts[:-1] - starts[0]
        self.lengths = np.diff(starts)
        self.is_first = np.zeros(len(self.values), np.bool_)
        self.is_first[self.starts] = True

    @cached_property
    def rises(self) -> Flags:
        """Whether each number begins a line or is above the one before it."""
        is_above: Flags = np.append(True, self.values[1:] > self.values[:-1])
        return self.is_first | is_above

    def as_sets(self, has_costs: bool, partition: bool) -> Problem:
        n_rows = self._announced_rows() if len(self.header) else None
        places = np.flatnonzero(~self.is_first) if has_costs else np.arange(len(self.values))
        elements = self._whole(places)
        rows: np.ndarray
        if n_rows is None:
            ids, rows = np.unique(elements, return_inverse=True)
            n_rows = len(ids)
        else:
            rows = self._within(places, n_rows, "element")
        costs = self.values[self.starts] if has_costs else np.ones(len(self.starts))
        for column in bad_costs(costs)[:1]:
            raise self._misfit(cost_fault(column + 1, costs[column]), int(self.starts[column]))
        return self._problem(n_rows, lists_from(self.lengths - has_costs, rows), costs, partition)

    def as_triples(self, partition: bool) -> Problem:
        n_columns, n_rows = self._sizes()
        for line in np.flatnonzero(self.lengths != 3)[:1]:
            fault = f"a triple is expected, not {self.lengths[line]} numbers"
            raise MisfitError(fault, 0, self._shift + int(self.starts[line]))
        if n_rows != len(self.starts):
            fault = f"the header announces {n_rows} triples, but {len(self.starts)} follow"
            raise MisfitError(fault, (len(self.values) + 3) * (len(self.starts) > 3))
        if n_columns > MAX_COLUMNS:
            raise MisfitError(f"the header is beyond the limit of {MAX_COLUMNS:,} columns", 0)
        places = np.arange(len(self.values))
        self._whole(places)
        columns_of = lists_from(self.lengths, self._within(places, n_columns, "column"))
        return self._problem(n_rows, transpose(columns_of, n_columns), None, partition)

    def repeats(self, problem: Problem, has_costs: bool) -> bool:
        """Whether a line names something twice, which the problem has only once."""
        return len(problem.rows_of.items) < len(self.values) - has_costs * len(self.starts)

    def _sizes(self) -> tuple[int, int]:
        if len(self.header) != 2 or not all(
            size >= 1 and size.is_integer() for size in self.header
        ):
            raise MisfitError("the first line must be two whole numbers, the sizes", 0, 0)
        return int(self.header[0]), int(self.header[1])

    def _announced_rows(self) -> int:
        """The header may give the elements or the sets first."""
        first, second = self._sizes()
        if len(self.starts) not in (first, second):
            fault = f"the header announces {second} sets, but {len(self.starts)} lines follow"
            raise MisfitError(fault, 0, 0)
        return first if second == len(self.starts) else second

    def _whole(self, places: np.ndarray) -> Floats:
        numbers: Floats = self.values[places]
        is_whole = (numbers >= 0) & (numbers < 2**53) & (numbers == np.floor(numbers))
        for place in places[~is_whole][:1]:
            fault = f"{self.values[place]:.15g} is not a whole number from 0"
            raise MisfitError(fault, 1, self._shift + int(place))
        return numbers

    def _within(self, places: np.ndarray, count: int, what: str) -> Floats:
        """From 0, if a 0 occurs, and else from 1."""
        numbers: Floats = self.values[places]
        lowest = int(numbers.min(initial=1) > 0)
        for place in places[numbers - lowest >= count][:1]:
            raise self._misfit(
                f"{what} {self.values[place]:.15g} is beyond the {count} of the header, "
                f"numbered from {lowest}",
                place,
            )
        return numbers - lowest

    def _problem(
        self, n_rows: int, rows_of: Lists, costs: Floats | None, partition: bool
    ) -> Problem:
        try:
            return Problem(Incidence(n_rows, rows_of), costs, partition)
        except InputError as error:
            raise MisfitError(str(error), len(self.values) + 3) from None

    def _misfit(self, fault: str, place: int) -> MisfitError:
        return MisfitError(fault, len(self.values) + 3, self._shift + int(place))


def is_steiner_system(problem: Problem) -> bool:
    """No two triples share a pair. In 7 or more, that is no chance."""
    if not 7 <= problem.n_columns <= problem.n_rows or (sizes(problem.columns_of) != 3).any():
        return False
    triples = problem.columns_of.items.reshape(-1, 3).astype(np.int64)
    pairs = triples[:, [0, 0, 1]] * problem.n_columns + triples[:, [1, 2, 2]]
    return len(np.unique(pairs)) == pairs.size
