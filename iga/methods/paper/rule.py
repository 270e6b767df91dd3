"""A user's own scoring rule in place of the paper's score."""

from collections import namedtuple
from collections.abc import Callable, Iterator
from functools import cache
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import ArrayLike

from iga.common.arrays import Floats
from iga.common.compiled import inner
from iga.common.errors import InputError
from iga.methods.paper.checked import Compiled, compile_checked, has_failed
from iga.methods.paper.criteria import newly_covered, size_of
from iga.methods.paper.partial import PartialCover
from iga.methods.paper.redundancy import Redundancy, redundant_cost
from iga.methods.paper.tables import Tables
from iga.problem.problem import Problem
from iga.problem.sparse import members


class Candidate(NamedTuple):
    """What a scoring rule is told about a column.

    Attributes
    ----------
    cost, new_rank, mean_rank
        The paper's criteria C1, C1a and C1b.
    newly_covered, size, already_covered
        C2, C3 and C4a.
    redundant_cost
        The exact C4, if the variant has `exact_c4`.
    index
        Which column it is, from 0.
    value
        The column's number from the rule's `column_values`.
    new_value
        The sum of the rule's `row_values` over the rows that the column would newly cover.
    """

    cost: float
    new_rank: float
    mean_rank: float
    newly_covered: int
    size: int
    already_covered: int
    redundant_cost: float = 0.0
    index: int = 0  # type: ignore[assignment]
    value: float = 0.0
    new_value: float = 0.0


class RuleValues(NamedTuple):
    """A rule's own numbers for one problem. Each is empty if the rule has none."""

    of_rows: Floats
    of_columns: Floats


_FirstFields = namedtuple("_FirstFields", Candidate._fields[:6])  # type: ignore[misc]
Score = Callable[[Candidate, Floats], float]
Bound = Callable[[float, int, Floats], float]
Values = Callable[[Problem], ArrayLike]
_SPARE_WEIGHTS = 100


class Rule:
    """A score of your own, in place of the paper's. Numba compiles `score` and `bound`.

    Parameters
    ----------
    score
        `score(candidate, weights)`. The column with the highest score wins.
    bound
        `bound(cost_term, size, weights)` switches pruning on. It must be no less than the
        score of any column with at most `size` rows and a cost term (C1, or C1a + C1b) of
        at least `cost_term`.
    row_values, column_values
        Functions of the problem, which give a number for each row, and for each column. They are
        plain Python, and are called once in each run. The score reads their numbers as
        `candidate.new_value` and `candidate.value`.

    Raises
    ------
    InputError
        If Numba cannot compile one, or if the score reads numbers that the rule does not have.
    """

    def __init__(
        self,
        score: Score,
        bound: Bound | None = None,
        *,
        row_values: Values | None = None,
        column_values: Values | None = None,
    ) -> None:
        self._compiled = _compiled_score(score), compiled_bound(bound)
        self.score, self.bound = (each.pointer for each in self._compiled)
        self._makers = {"row_values": row_values, "column_values": column_values}
        names = set(_names_in(score, set()))
        self.reads_exact_c4 = "redundant_cost" in names
        for (name, maker), field in zip(self._makers.items(), ("new_value", "value"), strict=True):
            if maker is not None and not callable(maker):
                raise InputError(f"a rule's {name} must be a function of the problem")
            if maker is None and field in names:
                raise InputError(f"the score reads {field}, which needs Rule(score, {name}=...)")

    def lacks_weights(self, count: int) -> bool:
        """Try the rule on one candidate, to see whether it reads more weights than there are.

        Parameters
        ----------
        count
            The number of weights.

        Returns
        -------
        bool
            Whether it fails with these weights, and works with more.
        """
        return self._fails_with(count) and not self._fails_with(count + _SPARE_WEIGHTS)

    def _fails_with(self, count: int) -> bool:
        score, bound = self._compiled
        weights = np.ones(count)
        score.from_python(Candidate(1.0, 1.0, 1.0, 1, 1, 0), weights)
        bound.from_python(1.0, 1, weights)
        return has_failed(weights)

    def values_for(self, problem: Problem) -> RuleValues:
        """Call the rule's own functions of the problem.

        Parameters
        ----------
        problem
            The problem that is to be decoded.

        Returns
        -------
        RuleValues
            Their numbers, checked.

        Raises
        ------
        InputError
            If one does not give a finite number for each row, or for each column.
        """
        arrays = []
        for (name, maker), size in zip(
            self._makers.items(), (problem.n_rows, problem.n_columns), strict=True
        ):
            given: Any = maker(problem) if maker else []
            try:
                arrays.append(
                    np.array(list(given) if isinstance(given, Iterator) else given, float)
                )
                is_fit = not maker or (
                    arrays[-1].shape == (size,) and np.isfinite(arrays[-1]).all()
                )
            except (TypeError, ValueError):
                is_fit = False
            if not is_fit:
                raise InputError(
                    f"a rule's {name} must give {size} finite numbers, one for each "
                    f"{name.partition('_')[0]}"
                )
        return RuleValues(*arrays)


def _names_in(function: Any, seen: set[object]) -> Iterator[str]:
    """Those that it reads, and the compiled functions that it calls."""
    plain = getattr(function, "py_func", function)
    if plain in seen or not hasattr(plain, "__code__"):
        return
    seen.add(plain)
    codes, known = [plain.__code__], [cell.cell_contents for cell in plain.__closure__ or ()]
    for code in codes:
        codes += [it for it in code.co_consts if isinstance(it, CodeType)]
        known += map(plain.__globals__.get, code.co_names)
        yield from code.co_names
    names = [name for code in codes for name in code.co_names]
    known += [vars(it).get(name) for it in known if isinstance(it, ModuleType) for name in names]
    for other in known:
        if hasattr(other, "py_func"):
            yield from _names_in(other, seen)


@cache
def _compiled_score(score: Score) -> Compiled:
    arguments = numba.typeof(Candidate(0.0, 0.0, 0.0, 0, 0, 0)), numba.float64[::1]
    try:
        return compile_checked(score, arguments)
    except InputError as error:
        if "tuple length" not in str(error):
            raise
    # A rule that was written for the first six fields may unpack them.
    plain = numba.njit(error_model="numpy")(getattr(score, "py_func", score))
    return compile_checked(
        lambda column, weights: plain(_FirstFields(*column[:6]), weights), arguments
    )


def compiled_bound(bound: Bound | None) -> Compiled:
    """With None, a bound that prunes nothing."""
    return compile_checked(bound or _no_bound, (numba.float64, numba.int64, numba.float64[::1]))


def _no_bound(_cost_term: float, _size: int, _weights: Floats) -> float:
    return np.inf


@inner
def best_by_rule(
    row: int,
    weights: Floats,
    score: Score,
    bound: Bound,
    values: RuleValues,
    tables: Tables,
    cover: PartialCover,
    redundancy: Redundancy | None,
) -> int:
    """The row's column with the highest score, and the lowest number among equals."""
    best, best_score = -1, -np.inf
    for entry in range(tables.candidates.starts[row], tables.candidates.starts[row + 1]):
        column = tables.candidates.items[entry]
        largest = np.int64(tables.largest_to_come[entry])
        if bound(tables.least_cost_term[column], largest, weights) < best_score:  # type: ignore[arg-type]
            break
        new, new_rank = newly_covered(tables, cover, column)
        size, mean_rank = size_of(tables, column), tables.mean_rank[column]
        c4 = new_value = 0.0
        if redundancy is not None and redundancy.credit[column]:
            c4 = redundant_cost(redundancy, cover, column, tables.rows_of, tables.costs)
        if len(values.of_rows):
            for own in members(tables.rows_of, column):
                new_value += values.of_rows[own] * (cover.times_covered[own] == 0)
        own_value = values.of_columns[column] if len(values.of_columns) else 0.0
        cost, overlap, index = tables.costs[column], size - new, int(np.int64(column))
        value = score(
            Candidate(
                cost, new_rank, mean_rank, new, size, overlap, c4, index, own_value, new_value
            ),
            weights,
        )
        value = -np.inf if np.isnan(value) else value
        if best < 0 or value > best_score or (value == best_score and column < best):
            best, best_score = column, value
    return best
