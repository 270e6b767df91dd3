"""Branch and bound on the columns that reduced-cost fixing leaves. Its proofs need no tolerance."""

import math
from dataclasses import dataclass
from functools import lru_cache

from iga.common.parameters import Amount, Count, Parameters, Share
from iga.methods.engine.context import URGENT, Context, Search, Steps
from iga.methods.exact.tree import search_on, tree_of
from iga.methods.presolve.subproblem import Subproblem

_SLICE, _OFFER_WORK = 300_000, 50_000


@dataclass(frozen=True)
class BranchAndBound(Parameters):
    """Depth-first branch and bound, with a subgradient bound and reduced-cost fixing at each node.

    It is limited by work and not by time, so a seed fixes its result.

    Parameters
    ----------
    most_entries
        It begins once reduced-cost fixing leaves at most this many entries.
    widest_gap
        It runs only while the gap is at most this share of the cost.
    gap_columns
        It runs only while the gap is at most the cost of this many average columns of the
        incumbent.
    work_ratio
        The work that it then gets for each unit of the other searches' work.
    small_entries, last_work
        On a problem of at most `small_entries` entries, it gets `last_work` more once the other
        searches have stalled, whatever the gap.
    steps
        The subgradient steps at each node.
    """

    most_entries: Count = 4000
    widest_gap: Share = 0.08
    gap_columns: Amount = 3
    work_ratio: Amount = 1
    small_entries: Count = 2000
    last_work: Amount = 300_000_000
    steps: Count = 10

    def search(self, context: Context) -> Search | None:
        """It waits until few enough columns are left, and ends with a proof."""
        best, component = context.incumbent, context.component

        @lru_cache(1)
        def is_within_reach(cutoff: float) -> bool:
            is_hopeless = best.columns is None or best.n_unfixed > self.most_entries
            return not is_hopeless and component.unfixed_entries(cutoff) <= self.most_entries

        def ratio() -> float:
            if not is_within_reach(best.cutoff):
                return 0
            is_close = best.has_gap_within(min(self.widest_gap, self.gap_columns / best.size))
            most = self.work_ratio * context.work * is_close + self.last_work * component.share
            is_last_chance = context.has_stalled and component.entries <= self.small_entries
            return URGENT if is_last_chance and search.work < most else self.work_ratio * is_close

        search: Search = Search(self._steps(context), ratio, counts_for_stall=False)
        return search if context.is_first else None

    def _steps(self, context: Context) -> Steps:
        best, run = context.incumbent, context.deadline.run
        columns = best.unfixed(best.cutoff)
        tree = tree_of(Subproblem(context.problem, columns), context.component.multipliers.of_rows)
        while tree.now.depth >= 0:
            nodes, work, cutoff = tree.now.nodes, tree.now.work, best.cutoff
            found = search_on(tree, cutoff, _SLICE, int(min(run.evaluations_left, 1e9)), self.steps)
            run.count(int(tree.now.nodes - nodes))
            if len(found):
                best.offer(columns[found])
            if tree.now.depth < 0:
                best.raise_bound(math.inf, cutoff)
            yield int(tree.now.work - work) + _OFFER_WORK * bool(len(found))
