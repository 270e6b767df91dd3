import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import iga
from iga.problem import limits
from iga.problem.cover import verified
from iga.problem.generator import random_covering
from tests.support import dense

MATRIX = np.array([[1, 0, 1], [0, 1, 1]])
SETS = [{0}, {1}, {0, 1}]


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        MATRIX.astype(bool),
        MATRIX.astype(np.float16),
        MATRIX.tolist(),
        sparse.csr_matrix(MATRIX),
        sparse.coo_array(([1, 1, 1, 1, 0], ([0, 0, 1, 1, 1], [0, 2, 1, 2, 0]))),
        pd.DataFrame(MATRIX),
        pd.DataFrame(MATRIX).astype("boolean"),
        pd.DataFrame.sparse.from_spmatrix(sparse.csr_matrix(MATRIX)),
        pd.DataFrame.sparse.from_spmatrix(sparse.csr_matrix(MATRIX.astype(float))),
    ],
)
def test_every_kind_of_matrix_gives_the_same_problem(matrix):
    expected = iga.Problem.from_sets(SETS, [1, 2, 4])
    assert iga.Problem.from_matrix(matrix, [1, 2, 4]).digest == expected.digest


def test_sparse_input_is_never_made_dense():
    matrix = sparse.eye_array(4000, format="csr", dtype=np.int8)
    for given in (matrix, pd.DataFrame.sparse.from_spmatrix(matrix)):
        iga.Problem.from_matrix(given)
        tracemalloc.start()
        assert iga.Problem.from_matrix(given).n_columns == 4000
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 4000 * 4000 / 2


def test_names_come_back_and_costs_follow_them():
    frame = pd.DataFrame(MATRIX, columns=["a", "b", "c"])
    costs = {"c": 9, "b": 2, "a": 1}
    for problem in (
        iga.Problem.from_matrix(frame, pd.Series(costs)),
        iga.Problem.from_sets(dict(zip("abc", SETS, strict=True)), costs),
    ):
        result = iga.solve(problem)
        assert (result.names, result.cost) == (["a", "b"], 3)


@pytest.mark.parametrize(
    ("matrix", "costs", "message"),
    [
        (MATRIX * 2, None, "row 1, column 1 holds 2"),
        (pd.DataFrame({"a": [1, np.nan]}), None, "row 1, column 'a' holds nan"),
        (pd.DataFrame({"a": ["x"]}), None, "must hold the numbers 0 and 1"),
        ([1, 0], None, "two dimensions"),
        ([[1, 0], [1]], None, "differ in length"),
        ([[1], [0]], None, "row 2 is covered by no column"),
        (np.zeros((0, 3)), None, "no rows"),
        (MATRIX, [1, 2], "3 columns need as many costs"),
        (MATRIX, [1, -2, 3], "column 2 has the negative cost -2"),
        (MATRIX, [1, np.inf, 3], "column 2 has the cost inf"),
        (MATRIX, ["a", "b", "c"], "costs must be numbers"),
        (sparse.coo_array((limits.MAX_ROWS + 1, 1)), None, "more than the limit of 4,000,000"),
    ],
)
def test_refusals(matrix, costs, message):
    with pytest.raises(iga.InputError, match=message):
        iga.Problem.from_matrix(matrix, costs)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([0], "row 2 uncovered"),
        ([2, 2], "twice"),
        ([1, 1, 0], r"0/1 vector.* 3 columns.*np.flatnonzero"),
        (np.array([1.0, 1.0, 0.0]), "0/1 vector"),
        ([True, True, False], "0/1 vector"),
        ([3], "not exist"),
        ([0, 2], "row 1 more than once"),
    ],
)
def test_verification_catches_a_wrong_solution(columns, message):
    with pytest.raises(iga.IgaError, match=message):
        verified(iga.Problem.from_sets(SETS, partition=True), columns)


def test_generated_problems_are_like_the_papers():
    matrix = dense(random_covering(100, 600, 0.04, seed=5))
    assert matrix.sum(axis=0).min() >= 1
    assert matrix.sum(axis=1).min() >= 2
    assert matrix.mean() == pytest.approx(0.04, rel=0.1)


def test_a_sorted_or_filtered_frame_keeps_each_set_with_its_cost():
    frame = pd.DataFrame({"cost": [3, 1, 9, 2], "covers": [[1, 2], [2], [3], [3]]})
    for own in (frame.sort_values("cost"), frame[frame.cost < 9], pd.concat([frame, frame])):
        for costs in (own.cost, own.cost.to_numpy()):
            assert iga.Problem.from_sets(own.covers, costs).costs.tolist() == own.cost.tolist()
    by_cost = frame.sort_values("cost")
    assert iga.Problem.from_sets(by_cost.covers, frame.cost).costs.tolist() == [1, 2, 3, 9]
    with pytest.raises(iga.InputError, match="by their index or by position"):
        iga.Problem.from_sets(by_cost.covers.tolist(), by_cost.cost)


@pytest.mark.parametrize("gap", [np.nan, None, pd.NA, pd.NaT])
def test_a_missing_value_is_no_element(gap):
    with pytest.warns(UserWarning, match="missing values"):
        assert iga.Problem.from_sets([[1, 2], [2, gap]]).n_rows == 2


@pytest.mark.parametrize(
    "sets", [["ab", "c"], "abc", pd.DataFrame({"covers": [[1]]}), MATRIX, [[[1, 2]]], [1, 2]]
)
def test_what_is_no_collection_of_sets_is_refused(sets):
    with pytest.raises(iga.InputError):
        iga.Problem.from_sets(sets)


@pytest.mark.parametrize(
    "sets", [[[1, 1, 0], [0, 0, 1]], [[1, 0], [0, 1]], {"a": (True, False, True)}, [np.ones(2)]]
)
def test_flags_are_no_elements(sets):
    with pytest.raises(iga.InputError, match="use from_matrix"):
        iga.Problem.from_sets(sets)


@pytest.mark.parametrize("sets", [[{0, 1}, {1, 0}], [[0], [1]], [[1, 0], [1]]])
def test_the_elements_may_be_0_and_1(sets):
    assert iga.Problem.from_sets(sets).row_names == ("0", "1")


def test_a_series_keeps_its_labels_but_not_a_bare_numbering():
    indexes = [["b", "a", "c"], pd.Index([7, 8, 9], name="shop"), [2, 0, 1]]
    names = [iga.Problem.from_sets(pd.Series(SETS, index)).column_names for index in indexes]
    assert names == [("b", "a", "c"), ("7", "8", "9"), None]
