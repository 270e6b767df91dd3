from itertools import count, islice
from types import SimpleNamespace

from iga.methods.search.strands import Strand, interleaved


def works_after_turns(*strands):
    """Each is given by its ratio, and by the period of its turns that improve."""
    search = SimpleNamespace(work=0, incumbent=SimpleNamespace(cost=0), is_finished=lambda: False)

    def turns(period):
        for number in count(1):
            search.work += 10
            search.incumbent.cost -= number % period == 0
            yield True

    made = [Strand(turns(period), lambda ratio=ratio: ratio) for ratio, period in strands]
    assert sum(islice(interleaved(search, made), 100)) == 100
    return [each.work for each in made]


def test_strands_that_never_improve_share_the_work_by_their_ratios():
    assert works_after_turns((1, 999), (4, 999), (0, 999)) == [200, 800, 0]


def test_a_strand_that_keeps_improving_gets_nearly_all_the_work():
    assert works_after_turns((1, 999), (1, 3)) == [40, 960]
