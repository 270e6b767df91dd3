"""What a solver may tell its run."""

import math

import numpy as np
import pytest

import iga
from tests.support import solved

PROBLEM = iga.Problem.from_sets([{0}])


@pytest.mark.parametrize("count", [-1000, np.int64(-1), -0.5, math.nan, math.inf, "3", None])
@pytest.mark.parametrize("tell", [iga.Run.count, lambda run, count: run.offer([0], count)])
def test_no_count_gives_evaluations_back_even_if_its_error_is_caught(tell, count):
    def solver(_, run):
        with pytest.raises(iga.IgaError):
            tell(run, count)
        run.offer([0])

    with pytest.raises(iga.IgaError, match="must be 0 or more"):
        solved(solver, PROBLEM, evaluations=5)


def test_counts_of_any_type_add_up_to_a_whole_number():
    def solver(_, run):
        for count in (np.int32(2), 3.0, 0.5, 0):
            run.count(count)
        run.offer([0])

    assert repr(solved(solver, PROBLEM).evaluations) == "7"
