"""A seed fixes what a user's solver draws, or the user is told that it does not."""

import re

import pytest

import iga
from tests.study.solvers import sweep, write_solvers

COMPILED = """
import numba, random
import numpy as np

@numba.njit
def draw():
    return np.random.random() + random.random()

def drawing(problem, run, unused=0):
    run.log(drawn=draw())
    run.offer(poor(problem))
"""


def test_a_seed_repeats_what_compiled_code_draws(work, succeed, call):
    write_solvers(work, COMPILED)
    succeed(*sweep(["drawing"], "+variant.unused=1,2", "instances=demo11", "seeds=2"))
    drawn = iga.load_runs().groupby("seed")["drawn"].unique()
    assert [len(values) for values in drawn] == [1, 1]
    assert drawn[0] != drawn[1]
    _, out, _ = call("debug", "variant=drawing", "instances=demo11", "seed=1", "-cd", "mine")
    assert float(re.search(r"drawn +(.*)", out)[1]) == pytest.approx(drawn[1][0])
