import json

import numpy as np
import pytest

import iga
from iga.covering import Greedy, Rule
from iga.methods.paper.criteria import Weights, score
from iga.methods.paper.tables import RANK_TIES, prepare
from iga.problem.generator import random_covering
from tests.methods import literal
from tests.support import DATA, needs_orlib, random_costs, random_matrix, random_problem

CASES = json.loads((DATA / "decoder.json").read_text())
EXTREMES = [0.0, 1.0, 1.0, 2.0, 1e-12, 1e-300, 1e12, 1e100, -1.0, -1e12]


def greedy(**changes):
    settings = {
        "weights": dict.fromkeys(Weights._fields, (0, 1)),
        "scale": "fixed",
        "cost_term": "ranks",
        "rank_ties": "lowest",
        "exact_c4": False,
        "hill_climber": True,
        "hill_climber_ties": "earlier",
        "rule": None,
    }
    return Greedy(**settings | changes)


@needs_orlib
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['instance']}-{case['variant']}")
def test_reference_decodings(case):
    problem = iga.read(case["instance"])
    cover = iga.decode(problem, case["order"], case["weights"], variant=case["variant"])
    assert (cover.cost, cover.columns) == (case["cost"], case["columns"])
    untrimmed = {"decoder.hill_climber": False}
    chosen = iga.decode(
        problem, case["order"], case["weights"], case["variant"], settings=untrimmed
    )
    assert chosen.columns == sorted(case["chosen"])


@pytest.mark.parametrize(("exact_c4", "most_words"), [(False, 0), (True, 0), (True, 1000)])
@pytest.mark.parametrize("most_rows", [10, 140], ids=["one word of bits", "several"])
def test_pruned_decoder_equals_the_literal_one(most_rows, exact_c4, most_words, monkeypatch):
    monkeypatch.setattr("iga.methods.paper.redundancy.MOST_WORDS", most_words)
    for seed in range(400 if most_rows == 10 else 40):
        rng = np.random.default_rng(seed)
        matrix = random_matrix(rng, most_rows)
        # Quarters add up exactly, in whatever order C4's costs are added.
        costs = random_costs(rng, matrix.shape[1])
        problem = iga.Problem.from_matrix(matrix, np.ceil(4 * costs) / 4 if exact_c4 else costs)
        weights = rng.choice(EXTREMES, 4) if seed % 2 else rng.random(4) * [60, 100, 10, 10]
        order = rng.permutation(problem.n_rows).astype(np.uint32)
        by_rank, later_first, ties = (
            rng.random() < 0.7,
            rng.random() < 0.5,
            RANK_TIES[seed // 2 % 4],
        )
        settings = {
            "cost_term": "ranks" if by_rank else "cost",
            "rank_ties": ties,
            "exact_c4": exact_c4,
            "hill_climber_ties": "later" if later_first else "earlier",
        }
        chosen = literal.choose(problem, order, weights, by_rank, ties, exact_c4)
        untrimmed = greedy(**settings, hill_climber=False)(problem)
        assert untrimmed.columns(order, weights).tolist() == chosen, seed

        decoder, kept = greedy(**settings)(problem), literal.trim(problem, chosen, later_first)
        assert sorted(decoder.columns(order, weights)) == kept, seed
        costs = decoder.costs(np.stack([order[::-1], order]), np.stack([weights, weights]))
        assert costs[1] == pytest.approx(problem.costs[kept].sum())


def test_exact_c4_equals_its_definition_where_it_decides():
    decided = 0
    for seed in range(12):
        problem, rng = random_covering(40, 200, 0.08, seed=seed), np.random.default_rng(seed)
        order, weights = rng.permutation(40).astype(np.uint32), rng.random(4) * [10, 100, 1, 100]
        decoder = greedy(exact_c4=True, hill_climber=False)(problem)
        chosen = literal.choose(problem, order, weights, True, exact_c4=True)
        assert decoder.columns(order, weights).tolist() == chosen, seed
        decided += decoder.columns(order, weights * [1, 1, 1, 0]).tolist() != chosen
    assert decided >= 6


def test_worked_example_scores_85():
    assert score.py_func(Weights(10, 30, 15, 0), cost_term=5, new=3, size=3, overlap=0) == 85
    # In the decoder, it beats a column that scores 84 and loses to one that scores 86.
    for rival_cost, cover in ((0.6, [0]), (0.4, [0, 1])):
        problem = iga.Problem.from_sets([{0, 1, 2}, {0, 1}], [5, rival_cost])
        untrimmed = {"decoder.hill_climber": False}
        found = iga.decode(problem, [0, 1, 2], [10, 30, 15], "basic", settings=untrimmed)
        assert found.columns == cover


def test_worked_example_has_mean_rank_2_8():
    cheaper = [{row} for row, rank in enumerate([3, 5, 3, 1, 2]) for _ in range(rank - 1)]
    problem = iga.Problem.from_sets([range(5), *cheaper], [9] + [1] * len(cheaper))
    assert prepare(problem, True, "lowest").mean_rank[0] == 2.8


def four_criteria(column, w):
    cost = column.new_rank + column.mean_rank
    return (
        w[1] * column.newly_covered
        + w[2] * column.size
        - w[0] * cost
        + w[3] * column.already_covered
    )


def four_criteria_bound(cost_term, size, w):
    return (max(w[1], w[3]) + w[2]) * size - w[0] * cost_term + 1e-6


def too_low(cost_term, size, w):
    return -1e300


def same_covers(rule):
    for seed in range(60):
        problem, rng = random_problem(seed), np.random.default_rng(seed)
        genes = rng.permutation(problem.n_rows).astype(np.uint32), rng.random(4)
        yield np.array_equal(*(greedy(rule=each)(problem).columns(*genes) for each in (rule, None)))


def test_a_rule_that_restates_the_score_gives_the_same_covers():
    assert all(same_covers(Rule(four_criteria)))
    assert all(same_covers(Rule(four_criteria, four_criteria_bound)))


def test_a_rule_is_pruned_by_its_own_bound():
    assert not all(same_covers(Rule(four_criteria, too_low)))


def test_a_rule_that_gives_nan_still_covers():
    decoder = greedy(rule=Rule(lambda column, w: np.nan))(iga.Problem.from_sets([{0}, {1}, {0, 1}]))
    assert decoder.columns(np.array([1, 0], np.uint32), np.zeros(4)).tolist() == [1, 0]


def test_a_rule_that_does_not_compile_is_named():
    def misspelt(column, w):
        return column.costs

    with pytest.raises(iga.InputError, match="cannot compile the scoring rule misspelt"):
        Rule(misspelt)


@pytest.mark.parametrize("variant", ["basic", "four_criteria_exact"])
def test_scaled_ranges_make_the_unit_of_cost_irrelevant(variant):
    problem = iga.read("demo11")
    sets = [problem.rows(column) for column in range(problem.n_columns)]
    dearer = iga.Problem.from_sets(sets, problem.costs * 1024)
    assert iga.solve(problem, variant).history["mean_cost"] == [
        cost / 1024 for cost in iga.solve(dearer, variant).history["mean_cost"]
    ]


@pytest.mark.parametrize(
    ("order", "weights", "message"),
    [
        ([0, 0], [1, 1, 1], "each of 0 to 1 once"),
        ([0, 2], [1, 1, 1], "each of 0 to 1 once"),
        ([0], [1, 1, 1], "each of 0 to 1 once"),
        ([0, 1], [1, 1], "takes the weights cost, newly_covered, size"),
        ([0, 1], [1, 1, np.nan], "each weight"),
    ],
)
def test_decode_refuses_what_a_kernel_must_not_see(order, weights, message):
    with pytest.raises(iga.InputError, match=message):
        iga.decode(iga.Problem.from_sets([{0}, {1}]), order, weights, "basic")


def test_a_weight_may_be_one_number():
    problem, short = iga.read("demo11"), {"genetic.population": 10, "genetic.stop.generations": 2}
    covers = [
        iga.solve(problem, "iga", settings=short | {"decoder.weights.cost": weight}).columns
        for weight in (70, [70, 70], 0)
    ]
    assert covers[0] == covers[1] != covers[2]


def test_a_decoder_without_criteria_equals_the_literal_one():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        matrix = random_matrix(rng, 10 if seed % 10 else 140)
        costs = np.ceil(4 * random_costs(rng, matrix.shape[1])) / 4
        problem = iga.Problem.from_matrix(matrix, costs)
        weights = rng.choice(EXTREMES, 4) if seed % 3 == 0 else rng.random(4) * [60, 100, 10, 10]
        order = rng.permutation(problem.n_rows).astype(np.uint32)
        by_rank, exact_c4 = bool(rng.random() < 0.7), bool(rng.random() < 0.3)
        criteria = [
            *(["C1a", "C1b"] if by_rank else ["C1"]),
            "C2",
            "C3",
            "C4" if exact_c4 else "C4a",
        ]
        without = rng.choice(criteria, rng.integers(1, 3), replace=False).tolist()
        settings = {"cost_term": "ranks" if by_rank else "cost", "exact_c4": exact_c4}
        decoder = greedy(**settings, without=without, hill_climber=False)(problem)
        chosen = literal.choose(problem, order, weights, by_rank, "lowest", exact_c4, without)
        assert decoder.columns(order, weights).tolist() == chosen, seed


def without_c1a(column, w):
    cover = w[1] * column.newly_covered + w[2] * column.size
    return cover - w[0] * column.mean_rank + w[3] * column.already_covered


def test_leaving_a_criterion_out_changes_nothing_else_of_a_search():
    problem, short = iga.read("demo21"), {"genetic.population": 10, "genetic.stop.generations": 3}

    def cover(**changes):
        settings = short | {f"decoder.{name}": value for name, value in changes.items()}
        return iga.solve(problem, "iga", settings=settings).columns

    score = {"_target_": "hydra.utils.get_method", "path": f"{__name__}.without_c1a"}
    rule = {"_target_": "iga.covering.Rule", "score": score}
    assert cover(without="C1a") == cover(rule=rule) != cover()
    assert cover(without=["C2"]) == cover(**{"weights.newly_covered": 0}) != cover()


@pytest.mark.parametrize(
    ("variant", "without", "message"),
    [
        ("iga", "C1", "no criterion 'C1'. It has C1a, C1b, C2, C3, C4a"),
        ("basic", ["C2", "C4a"], "no criterion 'C4a'. It has C1, C2, C3"),
        ("iga_exact", "C4a", "It has C1a, C1b, C2, C3, C4$"),
        ("iga", 2, "no criterion 2"),
    ],
)
def test_only_a_criterion_that_the_variant_has_can_be_left_out(variant, without, message):
    with pytest.raises(iga.InputError, match=message):
        iga.solve(iga.read("demo11"), variant, settings={"decoder.without": without})
