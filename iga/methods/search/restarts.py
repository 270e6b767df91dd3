"""The schedule of restarts."""

from dataclasses import dataclass
from typing import Annotated

from iga.common.parameters import Amount, Count, Parameters, Positive, Share, within
from iga.methods.bounds.core import Core


@dataclass(frozen=True)
class Restarts(Parameters):
    """Rounds whose lengths follow Luby, Sinclair and Zuckerman (1993): 1, 1, 2, 1, 1, 2, 4, ...

    In the published scheme a length limits a whole run. Here it limits the work that a local search
    may do without improvement.

    Parameters
    ----------
    work_per_entry
        That work in a round of length 1, for each entry of the core.
    most_entries
        No more entries than this are counted for `work_per_entry`.
    least_work
        The least such work. The same amount is counted for setting up a round.
    core_growth
        The width of a round's core is multiplied by the round's length to this power.
    decoding_work
        The work that is counted for each row that the genetic algorithm decodes.
    slice_per_line
        The work of one step of the local search, for each row and column of the core. The clock and
        the incumbent are checked between steps.
    least_slice, most_slice
        The least and the most work of such a step.
    head_start
        For a large cover, the first round waits until the descents have done this much work for
        each entry without improvement, because the genetic algorithm cannot be paused. The search
        for symmetry waits as long, for a cover of any size.
    most_lag
        A descent starts again from the incumbent once other searches have lowered its cost by this
        share.
    descent_wait
        After an improvement, a descent goes on for at least this multiple of its work so far.
    descent_share
        The work that a descent may do without improvement, as a share of a round's. Each descent
        draws its own settings, and on a large problem it pays to try many.
    """

    work_per_entry: Positive = 600
    most_entries: Count = 50_000
    least_work: Count = 500_000
    core_growth: Annotated[float, within(0, 2)] = 0.25
    decoding_work: Count = 20
    slice_per_line: Count = 8
    least_slice: Count = 300_000
    most_slice: Count = 2_000_000
    most_lag: Share = 0.0005
    head_start: Count = 30
    descent_wait: Amount = 0.2
    descent_share: Share = 0.15

    def idle_work(self, number: int, core: Core) -> int:
        """How much a local search of this round may do without improvement."""
        shortest = int(self.work_per_entry * min(len(core.rows_of.items), self.most_entries))
        return luby(number) * max(shortest, self.least_work)


def luby(number: int) -> int:
    """The length of a round, counted from 1."""
    while number & (number + 1):
        number -= (1 << (number.bit_length() - 1)) - 1
    return (number + 1) // 2
