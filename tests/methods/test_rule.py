"""A scoring rule with numbers of its own, and with the exact C4."""

from dataclasses import replace

import numba
import numpy as np
import pytest

import iga
from iga.covering import Candidate, Rule
from iga.solver.build import build
from iga.solver.variants import load_variant
from tests.methods.test_greedy import greedy
from tests.support import random_problem


@numba.njit
def fourth(column):
    return column.redundant_cost


def papers_score(column, w):
    gain = w[1] * column.newly_covered + w[2] * column.size
    return gain - w[0] * (column.new_rank + column.mean_rank) + w[3] * fourth(column)


def solved(variant, rule=None, seed=0):
    solver = build(load_variant(variant, {"genetic.population": 30}))
    solver = replace(solver, decoder=replace(solver.decoder, rule=rule))
    result = iga.solve(iga.read("demo21"), solver, seed)
    return result.columns, result.history["mean_cost"]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("variant", ["iga_exact", "four_criteria_exact"])
def test_the_papers_score_as_a_rule_gives_the_covers_of_the_exact_variants(variant, seed):
    assert solved(variant, Rule(papers_score), seed) == solved(variant, None, seed)


def test_a_rule_and_its_variant_must_agree_on_the_exact_c4():
    with pytest.warns(UserWarning, match="does not read column.redundant_cost"):
        greedy(rule=Rule(lambda column, w: column.size), exact_c4=True)
    with pytest.raises(iga.InputError, match="needs exact_c4"):
        greedy(rule=Rule(papers_score))


def rarity(problem):
    return [1 / len(problem.columns(row)) for row in range(problem.n_rows)]


def own_score(column, w):
    return column.new_value - column.value + 1e-6 * (column.index % 3)


@pytest.mark.parametrize("seed", range(30))
def test_a_rule_reads_its_own_numbers(seed):
    problem, calls = random_problem(seed), []
    of_rows, of_columns = rarity(problem), np.random.default_rng(seed).random(problem.n_columns)
    rule = Rule(
        own_score, row_values=rarity, column_values=lambda it: calls.append(it) or of_columns
    )
    decoder = greedy(rule=rule, hill_climber=False)(problem)
    order = np.random.default_rng(seed).permutation(problem.n_rows)
    chosen, covered = [], set()

    def score(column):
        new_value = sum(of_rows[row] for row in problem.rows(column) if row not in covered)
        return new_value - of_columns[column] + 1e-6 * (column % 3)

    for row in order:
        if row not in covered:
            chosen.append(max(problem.columns(row), key=score))
            covered.update(problem.rows(chosen[-1]))
    for _ in range(2):
        assert decoder.columns(order.astype(np.uint32), np.zeros(4)).tolist() == chosen
    assert calls == [problem]


@pytest.mark.parametrize("given", [[1], [1, np.nan], [[1, 2]], ["a", "b"], None, 3])
def test_numbers_that_do_not_fit_the_problem_are_refused(given):
    rule = Rule(own_score, row_values=lambda _: given, column_values=lambda _: [0])
    with pytest.raises(iga.InputError, match="row_values must give 2 finite numbers"):
        greedy(rule=rule)(iga.Problem.from_sets([{0, 1}]))


def test_a_score_that_reads_numbers_which_it_lacks_is_refused():
    with pytest.raises(iga.InputError, match=r"reads value, which needs .*column_values"):
        Rule(own_score, row_values=rarity)


def test_a_rule_may_still_unpack_the_six_fields_of_a_release():
    def cheapest(column, w):
        cost, _, _, _, _, _ = column
        return -cost * column.size

    decoder = greedy(rule=Rule(cheapest))(iga.Problem.from_sets([{0}, {0}], [2, 1]))
    assert decoder.columns(np.zeros(1, np.uint32), np.zeros(4)).tolist() == [1]
    assert Candidate(1.0, 1.0, 1.0, 1, 1, 0).redundant_cost == 0


@numba.njit
def fifth(w):
    return w[4]


def weighted(*names):
    return dict.fromkeys(names, (0, 1))


@pytest.mark.parametrize(
    "rule",
    [
        Rule(lambda column, w: w[4] * column.size),
        Rule(lambda column, w: fifth(w) * column.size),
        Rule(lambda column, w: column.size, lambda cost, size, w: w[4] * size),
    ],
)
def test_a_rule_that_reads_a_missing_weight_is_refused(rule):
    weights = weighted("cost", "newly_covered", "already_covered", "ratio")
    with pytest.raises(iga.InputError, match=r"w\[2\] is already_covered, w\[3\] is ratio$"):
        greedy(rule=rule, weights=weights)


def test_only_the_papers_last_weights_may_be_left_out():
    rule = Rule(lambda column, w: w[3] + column.size)
    decoder = greedy(rule=rule, weights=weighted("cost", "newly_covered", "size"))(
        random_problem(0)
    )
    assert decoder.placed(np.ones((1, 3))).tolist() == [[1, 1, 1, 0]]
    with pytest.raises(iga.InputError, match="reads a weight that there is not"):
        greedy(rule=rule, weights=weighted("cost", "newly_covered", "already_covered"))


def test_a_missing_weight_is_noticed_in_a_branch_that_few_candidates_take():
    rule = Rule(lambda column, w: w[1] if column.size > 2 else w[0])
    problem = iga.read("demo11")
    decoder = greedy(rule=rule, weights=weighted("own"))(problem)
    with pytest.raises(iga.InputError, match=r"past the end .* w\[0\] is own$"):
        decoder.columns(np.arange(problem.n_rows, dtype=np.uint32), np.ones(1))
