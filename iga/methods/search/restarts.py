"""The schedule of restarts."""

from dataclasses import dataclass
from typing import Annotated

from iga.common.parameters import Amount, Count, Parameters, Positive, Share, within
from iga.methods.bounds.core import Core


@dataclass(frozen=True)
class Restarts(Parameters):
    """Rounds whose lengths follow Luby, Sinclair and Zuckerman (1993): 1, 1, 2, 1, 1, 2, 4, ...

    Theirs limits a whole run. Ours limits the work that a local search does without improvement.

    Parameters
    ----------
    work_per_entry, most_entries
        That work, in a round of length 1, for each entry of the core up to so many.
    least_work
        The least of that work. It is also what is counted for setting up a round.
    core_growth
        A round's core is wider by its length to this power.
    decoding_work
        The work that is counted for each row that the genetic algorithm decodes.
    slice_per_line, least_slice, most_slice
        The work between two looks at the incumbent and the clock: for each row and column of the
        core, at least and at most.
    head_start
        For a large cover, the first round waits until the descents have done so much work without
        improvement, for each entry. Its evolution is slow, and cannot take turns. The search for
        symmetry waits as long, for a cover of any size.
    most_lag
        A descent begins again, in the same way, once others have lowered the cost by this share.
    descent_wait
        Otherwise it waits for an improvement at least so many times its work so far.
    descent_share
        A descent's work without improvement, as a share of a round's. It draws its own rule, and
        on a large problem it pays to try many.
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
