"""The sub-MIP: HiGHS on the columns that reduced-cost fixing leaves, below the cutoff."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from iga.common.parameters import Count, Parameters, Share, within
from iga.methods.engine.context import URGENT, Context, Search, Steps
from iga.methods.exact.mip import solve_exactly
from iga.methods.presolve.subproblem import Subproblem

_LEAST_SECONDS = 0.02  # HiGHS needs about this long to start.
_WORK_PER_SECOND = 2e8  # HiGHS counts no work. This is about the pace of the local search.


@dataclass(frozen=True)
class SubMip(Parameters):
    """One attempt at a proof: HiGHS solves the problem that reduced-cost fixing leaves.

    The attempt is made when the other searches have stalled, and only under a limit in seconds.

    Parameters
    ----------
    share
        The largest share of the remaining time that HiGHS may use.
    most_entries
        The attempt is made only if the columns that are left have at most this many entries.
    widest_gap
        The attempt is made only if the gap is at most this share of the cost.
    small_entries
        With at most this many entries left, the attempt is made whatever the gap.
    """

    share: Annotated[float, within(0, 0.9)] = 0.4
    most_entries: Count = 50_000
    widest_gap: Share = 0.15
    small_entries: Count = 3000

    def search(self, context: Context) -> Search | None:
        """One step, once the other searches have stalled."""
        best, component = context.incumbent, context.component

        def suits() -> bool:
            most = self.most_entries if best.has_gap_within(self.widest_gap) else self.small_entries
            return component.unfixed_entries(best.cutoff) <= most

        share = self.share * component.share
        return sub_mip_search(context, share, lambda: context.has_stalled, suits)


def sub_mip_search(
    context: Context, share: float, is_due: Callable[[], bool], suits: Callable[[], bool]
) -> Search | None:
    """Once it `is_due`, and if it then `suits`, HiGHS gets at most this share of the time left."""
    best, deadline = context.incumbent, context.deadline

    def steps() -> Steps:
        left, cutoff = deadline.seconds_left, best.cutoff  # Another worker may lower it meanwhile.
        if share * left >= _LEAST_SECONDS and suits():
            rest = Subproblem(context.problem, best.unfixed(cutoff))
            limits = deadline.share(share), {"time_limit": share * left}, cutoff
            bound = solve_exactly(rest, lambda own: best.offer(rest.originals[own]), *limits)
            best.raise_bound(bound, cutoff)
            yield round((left - deadline.seconds_left) * _WORK_PER_SECOND)

    search = Search(steps(), lambda: URGENT if is_due() else 0, counts_for_stall=False)
    return search if context.is_first and deadline.is_timed else None
