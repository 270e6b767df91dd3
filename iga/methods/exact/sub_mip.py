"""The sub-MIP: HiGHS on the columns that reduced-cost fixing leaves, below the cutoff."""

from dataclasses import dataclass
from typing import Annotated

from iga.common.parameters import Count, Parameters, Share, within
from iga.methods.engine.component import Component
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.exact.mip import solve_exactly
from iga.methods.presolve.subproblem import Subproblem
from iga.problem.sparse import sizes

_LEAST_SECONDS = 0.02  # HiGHS needs about this long to start.


@dataclass(frozen=True)
class SubMip(Parameters):
    """One try at a proof when the search has stalled. It is made only under a limit in seconds.

    Parameters
    ----------
    share
        Its most of the time left.
    most_entries
        It is tried if the columns that are left have at most so many entries,
    widest_gap
        and the lower bound is within this share of the cost.
    small_entries
        With at most so many entries it is tried whatever the gap.
    """

    share: Annotated[float, within(0, 0.9)] = 0.4
    most_entries: Count = 50_000
    widest_gap: Share = 0.15
    small_entries: Count = 3000

    def __call__(self, component: Component, deadline: SearchDeadline) -> None:
        """Try to prove the component's incumbent optimal, or to find a better one."""
        best = component.incumbent
        entries = sizes(component.problem.rows_of)[best.unfixed(best.cutoff)].sum()
        is_close = best.has_gap_within(self.widest_gap)
        if entries <= (self.most_entries if is_close else self.small_entries):
            solve_sub_mip(component, deadline, self.share * component.share)


def solve_sub_mip(component: Component, deadline: SearchDeadline, share: float) -> None:
    """For at most this share of the time left."""
    best, seconds = component.incumbent, share * deadline.seconds_left
    cutoff = best.cutoff  # Another worker may lower it meanwhile.
    if seconds < _LEAST_SECONDS or best.proven:
        return
    rest, options = Subproblem(component.problem, best.unfixed(cutoff)), {"time_limit": seconds}
    bound = solve_exactly(
        rest, lambda own: best.offer(rest.originals[own]), deadline.share(share), options, cutoff
    )
    best.raise_bound(bound, cutoff)
