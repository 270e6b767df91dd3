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


@pytest.mark.slow
def test_a_seed_repeats_what_compiled_code_draws(work, succeed, call):
    write_solvers(work, COMPILED)
    succeed(*sweep(["drawing"], "+variant.unused=1,2", "instances=demo11", "seeds=2"))
    drawn = iga.load_runs().groupby("seed")["drawn"].unique()
    assert [len(values) for values in drawn] == [1, 1]
    assert drawn[0] != drawn[1]
    _, out, _ = call("debug", "variant=drawing", "instances=demo11", "seed=1", "-cd", "mine")
    assert float(re.search(r"drawn +(.*)", out)[1]) == pytest.approx(drawn[1][0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("top", "use", "named"),
    [
        ("RNG = np.random.default_rng()", "RNG.random()", "algo.RNG"),
        ("RNG = random.Random(1)", "RNG.random()", "algo.RNG"),
        ("STATE = {'rng': np.random.RandomState()}", "STATE['rng'].rand()", "algo.STATE"),
        ("def draw(rng=random.Random()): return rng.random()", "draw()", "algo.draw"),
        ("RNG = random.Random()", "RNG.seed(run.seed)", None),
        ("RNG = random.Random()", "global RNG; RNG = run.rng", None),
        ("RNG = random.Random()", "run.rng.random()", None),
        ("from random import shuffle; from numpy.random import rand", "shuffle([rand()])", None),
    ],
)
def test_a_generator_that_every_run_would_copy_is_named(work, succeed, recwarn, top, use, named):
    solver = f"def drawing(problem, run):\n    {use}\n    run.offer(poor(problem))"
    write_solvers(work, f"import random, numpy as np\n{top}\n{solver}")
    succeed(*sweep(["drawing"], "instances=demo11", "seeds=1"))
    said = " ".join(str(warning.message) for warning in recwarn)
    assert re.findall(r"before its runs begin, in (\S+)\. ", said) == ([named] if named else [])


def test_a_scripts_generator_is_named(work):
    script = {"__name__": "__main__"}
    solver = "def drawing(problem, run): RNG.random(); run.offer(range(problem.n_columns))"
    exec(f"import random\nRNG = random.Random()\n{solver}", script)
    with pytest.warns(UserWarning, match="before its runs begin, in RNG"):
        iga.run("instances=demo11", "seeds=1", solvers={"drawing": script["drawing"]})
