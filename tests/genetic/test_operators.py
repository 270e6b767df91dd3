import numpy as np
import pytest

from iga.genetic import Mutation, NoImprovement, OnePoint, Pmx, Pux, Replacement
from iga.genetic.breeding import Breeder
from iga.genetic.crossover import _keep_and_fill, _map_segment
from iga.genetic.population import Genes, Population


def orders(rng, count, length):
    return rng.permuted(np.tile(np.arange(length, dtype=np.uint32), (count, 1)), axis=1)


def line(*items):
    return np.array([items], np.uint32)


def population(costs, weights=None, crossovers=None, **changes):
    count = len(costs)
    genes = Genes(
        orders(np.random.default_rng(0), count, 30),
        np.zeros((count, 1)) if weights is None else np.array(weights, float),
        np.zeros(count, np.int64) if crossovers is None else np.array(crossovers),
    )
    settings = {
        "scheme": "generational",
        "elite_share": 0.2,
        "first_in_ties": "survivors",
        "duplicates": "kept",
    }
    return Population(genes, np.array(costs, float), Replacement(**settings | changes))


@pytest.mark.parametrize("crossover", [OnePoint(), Pux(0.66), Pux(0), Pux(1), Pmx()], ids=repr)
@pytest.mark.parametrize("length", [1, 2, 3, 17, 200])
def test_crossovers_give_permutations(crossover, length):
    rng = np.random.default_rng(length)
    first, second = orders(rng, 200, length), orders(rng, 200, length)
    for children in crossover(first, second, rng):
        assert (np.sort(children) == np.arange(length)).all()
    for children in crossover(first, first, rng):
        assert (children == first).all()


def test_gaps_are_filled_in_the_second_parents_order():
    kept = np.array([[True, False, True, False, False]])
    assert _keep_and_fill(line(0, 1, 2, 3, 4), line(4, 2, 1, 0, 3), kept).tolist() == [
        [0, 4, 2, 1, 3]
    ]


def test_pmx_maps_through_the_segment():
    first, second = line(0, 1, 2, 3, 4, 5, 6, 7), line(2, 6, 4, 0, 5, 7, 1, 3)
    assert _map_segment(first, second, np.array([[3, 6]])).tolist() == [[2, 6, 7, 3, 4, 5, 1, 0]]


def test_pux_keeps_about_its_share_of_positions():
    rng = np.random.default_rng(0)
    first, second = orders(rng, 100, 500), orders(rng, 100, 500)
    of_first, of_second = Pux(0.66)(first, second, rng)
    assert (of_first == first).mean() == pytest.approx(0.66, abs=0.01)
    assert (of_second == second).mean() == pytest.approx(0.66, abs=0.01)


@pytest.mark.parametrize(("per", "moved"), [("position", 2 * 0.015 * 100), ("child", 2 * 0.015)])
def test_mutation_strikes_at_its_rate(per, moved):
    children = np.tile(np.arange(100, dtype=np.uint32), (20_000, 1))
    Mutation(0.015, per, "any")(children, np.random.default_rng(0))
    assert (np.sort(children) == np.arange(100)).all()
    assert (children != np.arange(100)).sum(axis=1).mean() == pytest.approx(moved, rel=0.12)


def test_early_partners_disturb_the_start_most():
    children = np.tile(np.arange(100, dtype=np.uint32), (2000, 1))
    Mutation(0.015, "position", "early")(children, np.random.default_rng(0))
    moved = (children != np.arange(100)).mean(axis=0)
    assert moved[:10].mean() > 3 * moved[-10:].mean()


def test_roulette_is_in_proportion_to_rank_and_the_lower_index_wins_a_tie():
    slots, ranks = population([7, 3, 7, 9]).draw_parents(50_000, np.random.default_rng(0))
    assert np.bincount(slots.ravel()) / slots.size == pytest.approx([0.3, 0.4, 0.2, 0.1], abs=0.01)
    assert (np.array([3, 4, 2, 1])[slots] == ranks).all()


@pytest.mark.parametrize(("first", "ranking"), [("survivors", [0, 1, 2]), ("children", [2, 0, 1])])
def test_children_replace_the_worst(first, ranking):
    old = population([1, 2, 3], first_in_ties=first)
    old.replace_worst(
        population([0], weights=[[8]]).genes, np.array([1.0 if first == "children" else 2.0])
    )
    assert (old.ranking.tolist(), old.genes.weights[2, 0]) == (ranking, 8)


def test_duplicates_are_ranked_last_when_asked():
    assert population([1, 1, 2], duplicates="same_cost").ranking.tolist() == [0, 2, 1]
    twins = population([1, 1, 2], duplicates="same_order")
    assert twins.ranking.tolist() == [0, 1, 2]
    twins.replace_worst(Genes(*(gene[:1] for gene in twins.genes)), np.array([0.0]))
    assert twins.ranking.tolist() == [2, 1, 0]


def test_both_schemes_breed_as_many_children_in_a_generation():
    assert Replacement("generational", 0.2, "children", "kept").broods(200) == [160]
    assert Replacement("steady_state", 0.2, "children", "kept").broods(200) == [2] * 80


def test_children_get_weights_averaged_by_rank_and_the_fitter_crossover():
    class Toy:
        order_length, weight_ranges = 30, {"w": (0, 30)}

    parents = population([1, 2], weights=[[30], [0]], crossovers=[1, 0])
    breeder = Breeder(Toy(), [Pmx(), Pmx()], lambda *_: None, 0, np.random.default_rng(0))
    children = breeder.children(parents, 200)
    found = set(zip(children.weights[:, 0].round(9), children.crossovers, strict=True))
    assert found == {(30, 1), (20, 1), (0, 0)}
    assert (children.weights[::2] == children.weights[1::2]).all()


def test_the_search_stops_after_exactly_so_many_idle_generations():
    stop = NoImprovement(2)
    assert [stop(costs) for costs in ([5], [5, 5], [5, 5, 5], [5, 4, 4], [5, 4, 4, 4])] == [
        False, False, True, False, True,
    ]  # fmt: skip
