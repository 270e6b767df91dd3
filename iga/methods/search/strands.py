"""Several ways of searching one component, which take turns by their success."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from iga.methods.engine.context import Search, Turns


@dataclass
class Strand:
    """`ratio` is its work against that of the others, while none improves. With 0 it waits."""

    turns: Turns
    ratio: Callable[[], float] = lambda: 1
    work: int = 0
    idle_work: int = 0  # Since the beginning of its last turn that improved the incumbent.


def interleaved(search: Search, strands: Sequence[Strand]) -> Turns:
    """The next turn goes to the least idle work for its ratio, and among equals to the first."""
    while not search.is_finished():
        ready = [(each.idle_work / ratio, each) for each in strands if (ratio := each.ratio())]
        _, strand = min(ready, key=lambda pair: pair[0])
        work, cost = search.work, search.incumbent.cost
        if not next(strand.turns, False):
            return
        work = max(search.work - work, 1)
        strand.work += work
        strand.idle_work = work + strand.idle_work * (search.incumbent.cost >= cost)
        yield True
