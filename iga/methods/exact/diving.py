"""Diving on the linear relaxation, with the branching rule of Ryan and Foster (1981).

A branch says that two rows are covered by the same column, or by different ones. Ours may branch
on several pairs at one node, and starts again from the root after some dead ends.
"""

from typing import NamedTuple

import numpy as np

from iga.common.arrays import Flags, Floats, Integers
from iga.methods.bounds.linear import relaxation
from iga.methods.engine.context import Context, Steps
from iga.methods.exact.branching import Branching
from iga.methods.exact.mip import limit_time, run_model
from iga.problem.sparse import sizes, take

_WHOLE = 1e-6  # A value this near to 0 or 1 is not fractional.
_MOST_TIME_FOR_A_NODE = 0.8  # Of the time left, since HiGHS stops a little late.


class _Choice(NamedTuple):
    row: int
    other: int
    together: bool


def diving(context: Context, params: Branching, reserve: float) -> Steps:
    """A step for each node, while any is open and this reserve of time is left."""
    dives = _Dives(context, params)
    while dives.open and context.deadline.affords(reserve):
        yield dives.advance()


class _Dives:
    """It only finds partitions. It proves nothing, since it trusts HiGHS's tolerances."""

    def __init__(self, context: Context, params: Branching) -> None:
        self._component, self._context, self._params = context.component, context, params
        self._highs, self._unit = relaxation(context.problem)
        self._most_failures, self._failures = params.failures, 0
        self._is_banned = np.zeros(context.problem.n_columns, np.bool_)
        self.open: list[list[_Choice]] = [[]]
        self._root_basis = None

    def advance(self) -> int:
        """Solve one node. Gives its work."""
        highs, best = self._highs, self._component.incumbent
        if self._failures >= self._most_failures:
            # Each dive may turn back more often, so that one gets through in the end.
            self.open, self._failures, self._most_failures = [[]], 0, self._most_failures + 1
            highs.setBasis(self._root_basis)
        choices = self.open.pop()
        self._ban(choices)
        highs.setOptionValue("objective_bound", best.target / self._unit)
        limit_time(highs, self._context.deadline.share(_MOST_TIME_FOR_A_NODE).seconds_left)
        is_solved = run_model(highs) == "kOptimal"
        self._root_basis = self._root_basis or highs.getBasis()
        values = np.array(highs.getSolution().col_value)
        if is_solved and self._component.problem.costs @ values <= best.target:
            self._branch(choices, values)
        else:
            self._failures += 1
        iterations = int(highs.getInfo().simplex_iteration_count)
        return self._params.node_work + iterations * self._component.entries

    def _ban(self, choices: list[_Choice]) -> None:
        is_banned = np.ones_like(self._is_banned)
        is_banned[self._component.incumbent.unfixed(self._component.incumbent.cutoff)] = False
        for row, other, together in choices:
            one, two = self._holders(row), self._holders(other)
            is_banned |= one ^ two if together else one & two
        changed = np.flatnonzero(is_banned != self._is_banned).astype(np.int32)
        uppers = np.where(is_banned[changed], 0, np.inf)
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), uppers)
        self._is_banned = is_banned

    def _holders(self, row: int) -> Flags:
        starts, items = self._component.problem.columns_of
        holds = np.zeros_like(self._is_banned)
        holds[items[starts[row] : starts[row + 1]]] = True
        return holds

    def _branch(self, choices: list[_Choice], values: Floats) -> None:
        fractional = np.flatnonzero((values > _WHOLE) & (values < 1 - _WHOLE))
        if not len(fractional):
            self._component.incumbent.offer(np.flatnonzero(values > 0.5))
            return
        pairs = self._surest_pairs(fractional, values)
        for row, other in pairs:
            self.open.append([*choices, _Choice(row, other, False)])
            choices = [*choices, _Choice(row, other, True)]
        if pairs:
            self.open.append(choices)

    def _surest_pairs(self, columns: Integers, values: Floats) -> list[tuple[int, int]]:
        from scipy import sparse  # Small problems never get here.

        own = take(self._component.problem.rows_of, columns)
        shape = len(columns), self._component.problem.n_rows
        roots = np.repeat(np.sqrt(values[columns]), sizes(own))
        matrix = sparse.csr_matrix((roots, own.items.astype(int), own.starts.astype(int)), shape)
        joint = sparse.triu(matrix.T @ matrix, 1)
        undecided = np.flatnonzero(joint.data < 1 - _WHOLE)
        noise = self._params.noise * self._context.rng.random(len(undecided))
        scores = joint.data[undecided] * (1 + noise)
        top = (-scores).argsort(kind="stable")[: self._params.pairs]
        chosen = undecided[top[: max(1, int((scores[top] > self._params.sure_value).sum()))]]
        return list(zip(joint.row[chosen].tolist(), joint.col[chosen].tolist(), strict=True))
