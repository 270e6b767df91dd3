"""Branch and bound on the columns that reduced-cost fixing leaves. Its proofs need no tolerance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from iga.common.parameters import Amount, Count, Parameters, Share
from iga.methods.engine.context import Search
from iga.methods.exact.tree import search_on, tree_of
from iga.methods.presolve.subproblem import Subproblem
from iga.problem.sparse import sizes

_SLICE, _OFFER_WORK = 300_000, 50_000


@dataclass(frozen=True)
class BranchAndBound(Parameters):
    """Depth-first, with a subgradient bound and reduced-cost fixing at each node.

    It is limited by work, so a seed fixes its result.

    Parameters
    ----------
    most_entries
        It begins once the columns that are left have at most so many entries.
    widest_gap, gap_columns, work_ratio
        While the gap is within this share, and within the cost of so many mean columns of the
        incumbent, it gets so much work for each unit of the others'.
    small_entries, last_work
        On a problem of at most so many entries, it gets this much more once the search stalls.
    steps
        Subgradient steps at each node.
    """

    most_entries: Count = 4000
    widest_gap: Share = 0.08
    gap_columns: Amount = 3
    work_ratio: Amount = 1
    small_entries: Count = 2000
    last_work: Amount = 300_000_000
    steps: Count = 10

    def turns(self, search: Search) -> Iterator[None]:
        """Each catches up with the search's work. They never end."""
        best, problem, run = search.incumbent, search.component.problem, search.deadline.run
        while best.columns is None or best.n_unfixed > self.most_entries:
            yield
        columns = best.unfixed(cutoff := best.cutoff)
        while sizes(problem.rows_of)[columns].sum() > self.most_entries:
            while cutoff == best.cutoff:
                yield
            columns = best.unfixed(cutoff := best.cutoff)
        tree = tree_of(Subproblem(problem, columns), search.component.multipliers.of_rows)
        is_small = search.component.entries <= self.small_entries
        while True:
            is_close = best.has_gap_within(min(self.widest_gap, self.gap_columns / best.size))
            allowed = self.work_ratio * search.work * is_close
            allowed += self.last_work * search.component.share * (is_small and search.has_stalled())
            if tree.now.work >= allowed or best.proven or search.deadline.expired():
                yield
                continue
            before, cutoff = tree.now.nodes, best.cutoff
            found = search_on(tree, cutoff, _SLICE, int(min(run.evaluations_left, 1e9)), self.steps)
            run.count(int(tree.now.nodes - before))
            if len(found):
                best.offer(columns[found])
                tree.now.work += _OFFER_WORK
            if tree.now.depth < 0:
                best.raise_bound(math.inf, cutoff)
