"""Presolve of a covering problem, and the postsolve that maps a cover of the rest back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from iga.common.arrays import Integers
from iga.common.parameters import Count, Parameters, Share
from iga.methods.presolve.components import split
from iga.methods.presolve.dominance import remove_dominated, side_of
from iga.methods.presolve.folding import fold
from iga.methods.presolve.ordering import breadth_first
from iga.methods.presolve.subproblem import Subproblem
from iga.problem.problem import Problem
from iga.problem.sparse import sizes

_WORK_BETWEEN_CHECKS = 2_000_000


@dataclass(frozen=True)
class Presolve(Parameters):
    """Dominance and folding, repeated while they remove enough; then a split into components.

    Parameters
    ----------
    time_share
        The largest share of the remaining time that presolve may use.
    longest_row
        A row with more columns than this is not tested for being a subset of another row.
    longest_scan
        A column whose rows all have more columns than this is not tested for dominance.
    work_per_entry, least_work
        A pass may use `work_per_entry` for each entry of the matrix, plus `least_work`.
    least_rows, least_columns
        A pass copies the matrix, so it is kept only if it removes at least this share of the rows,
        or this share of the columns.
    most_components, least_entries
        Each component has an overhead in Python. So small ones are bundled, to give at most about
        `most_components`, with at least about `least_entries` entries each.
    renumbered_size
        A problem with at least this many rows and columns is first renumbered, so that neighbours
        lie close together in memory.
    """

    time_share: Share = 0.2
    longest_row: Count = 16
    longest_scan: Count = 64
    work_per_entry: Count = 60
    least_work: Count = 1_000_000
    least_rows: Share = 0.01
    least_columns: Share = 0.3
    most_components: Count = 64
    least_entries: Count = 1000
    renumbered_size: Count = 30_000


class _Pass(NamedTuple):
    forced: Integers
    centres: Integers  # Of folds. Each is chosen unless its partners are.
    folded: Integers  # Beside the centres: the column that stands for the partners.
    originals: Integers
    into: Integers  # Beside the originals: the column that each became.


class Presolved:
    """What is left of a problem. A cover of it, postsolved, costs `fixed_cost` more."""

    def __init__(self, problem: Problem) -> None:
        self.rest, self.fixed_cost = problem, 0.0
        self.components = [Subproblem(problem, np.arange(problem.n_columns))]
        self._passes: list[_Pass] = []

    def reduce(self, params: Presolve, cut_short: Callable[[], bool]) -> None:
        """Presolve until nothing more is gained, or `cut_short` says so."""
        if min(self.rest.n_rows, self.rest.n_columns) >= params.renumbered_size:
            self.rest = rest = breadth_first(self.rest)
            none = np.empty(0, np.int64)
            self._passes.append(_Pass(none, none, none, rest.originals, np.arange(rest.n_columns)))
        while self.rest.n_rows and sizes(self.rest.columns_of).min() <= params.longest_row:
            if not self._pass(params, cut_short):
                break
        self.components = split(self.rest, params.most_components, params.least_entries)

    def postsolve(self, covers: list[Integers]) -> Integers:
        """The problem's own columns, from a cover of each component."""
        parts = [each.originals[own] for each, own in zip(self.components, covers, strict=True)]
        columns = np.concatenate([np.empty(0, np.int64), *parts])
        for step in reversed(self._passes):
            is_chosen = np.zeros(len(step.into), np.bool_)
            is_chosen[columns] = True
            centres = step.centres[~is_chosen[step.folded]]
            columns = np.concatenate([step.forced, centres, step.originals[is_chosen[step.into]]])
        return columns

    def _pass(self, params: Presolve, cut_short: Callable[[], bool]) -> bool:
        """Gives whether another pass could gain more."""
        problem = self.rest
        rows, columns = side_of(problem.columns_of), side_of(problem.rows_of)
        is_forced, place = np.zeros(problem.n_columns, np.bool_), 0
        limits = np.array([params.longest_row, params.longest_scan, _WORK_BETWEEN_CHECKS])
        work_left = params.least_work + params.work_per_entry * len(problem.rows_of.items)
        while work_left > 0 and (place or rows.is_due.any() or columns.is_due.any()):
            if cut_short():
                break
            place, work = remove_dominated(rows, columns, problem.costs, is_forced, place, limits)
            work_left -= work + (problem.n_rows + problem.n_columns) // 8
        is_left, partner = rows.lengths > 0, np.arange(problem.n_columns)
        folds = np.empty((problem.n_columns // 3, 2), np.int64)
        centres, partners = folds[: fold(rows, columns, problem.costs, is_left, partner, folds)].T
        is_kept = columns.lengths > 0
        is_kept[centres] = False
        if is_left.mean() > 1 - params.least_rows and is_kept.mean() > 1 - params.least_columns:
            return False

        self.rest = rest = Subproblem(problem, np.flatnonzero(is_kept), is_left)
        stays = is_kept & (partner == np.arange(problem.n_columns))
        into, forced = (stays.cumsum() - 1)[partner], np.flatnonzero(is_forced)
        if len(centres):
            rest.merge(into[is_kept], problem.costs[stays])
        self._passes.append(_Pass(forced, centres, into[partners], rest.originals, into[is_kept]))
        self.fixed_cost += math.fsum(problem.costs[np.concatenate([forced, centres])].tolist())
        return len(centres) > 0 and not cut_short()
