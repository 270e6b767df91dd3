"""The stall criterion, which ends a search that has no budget."""

from dataclasses import dataclass

from iga.common.parameters import Amount, Parameters, Share
from iga.methods.engine.incumbent import Incumbent


@dataclass(frozen=True)
class Stall(Parameters):
    """When a search has stalled: after `patience` work without improvement for each alternative.

    The alternatives are the unchosen columns that reduced-cost fixing leaves. The fewer there are,
    the less there is to try.

    Parameters
    ----------
    counted_share
        The share of the alternatives that is counted.
    least_ratio, most_ratio
        The least and the most alternatives that are counted for each chosen column.
    most_alternatives
        The most that are counted in all.
    wide_gap
        While the gap is above this share of the cost, the search may wait longer.
    wait_factor
        It then waits at least this many times the work that its last improvement took to find.
    longest_wait
        The most work of that longer wait.
    """

    counted_share: Share = 1
    least_ratio: Amount = 0.5
    most_ratio: Amount = 4
    most_alternatives: Amount = 10_000
    wide_gap: Share = 0.01
    wait_factor: Amount = 3
    longest_wait: Amount = 1_000_000_000

    def most_idle_work(self, best: Incumbent, patience: float, improved_at: int) -> float:
        """How much work may pass without improvement, after one that took `improved_at`."""
        alternatives = self.counted_share * (best.n_unfixed - best.size)
        alternatives = max(alternatives, self.least_ratio * best.size)
        alternatives = min(alternatives, self.most_ratio * best.size, self.most_alternatives)
        wait = 0 if best.has_gap_within(self.wide_gap) else self.wait_factor * improved_at
        return max(patience * alternatives, min(wait, self.longest_wait))
