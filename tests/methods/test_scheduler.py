"""The one scheduler: how it shares the work, when it stops, and what it logs."""

from itertools import count

import numpy as np
import pytest

import iga
from iga.methods.bounds.multipliers import multipliers_for
from iga.methods.engine.component import Component
from iga.methods.engine.context import URGENT, Search
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.engine.scheduler import Scheduler
from iga.methods.engine.stall import Stall
from iga.methods.presolve.reductions import Presolved
from iga.problem.generator import planted_partitioning, random_covering
from iga.solver.budget import Budget
from iga.solver.build import build
from iga.solver.code import code_of
from iga.solver.run import Run
from iga.solver.variants import load_variant
from tests.support import write_files


def scheduled(searches, steps=None):
    """On one row, whose columns cost 1000, 999 and so on. It stalls after 100 units of work."""
    problem = iga.Problem.from_sets([{0}] * 999, 1000 - np.arange(999))
    component = Component(problem, multipliers_for(problem, np.zeros(1)))
    component.incumbent.offer(np.array([0]))
    run = Run(problem, 0, Budget(evaluations=steps))
    stall = Stall(most_ratio=1, wait_factor=0)
    Scheduler(Presolved(problem), [component], SearchDeadline(run)).run(searches, stall, 100)
    return run


def endless(ratio=1, period=10**9, **options):
    """It never looks at the clock, and improves the cover once in so many steps."""

    def steps(context):
        for number in count(1):
            context.deadline.run.count()
            context.incumbent.offer(np.array([number // period]))
            yield 10

    return lambda context: Search(steps(context), lambda: ratio, **options)


def test_searches_that_never_improve_share_the_work_by_their_ratios():
    logged = scheduled({"a": endless(1), "b": endless(4), "c": endless(0)}, steps=100).logged
    assert [logged[f"{name}_work_pct"] for name in "abc"] == [20, 80, 0]


def test_a_search_that_keeps_improving_gets_nearly_all_the_work():
    logged = scheduled({"a": endless(), "b": endless(period=3)}, steps=100).logged
    assert logged == {"a_work_pct": 4, "a_improvements": 0, "b_work_pct": 96, "b_improvements": 32}


def test_it_stops_on_stalling_and_work_on_a_proof_does_not_hasten_that():
    assert scheduled({"a": endless(), "b": endless()}).evaluations == 10
    assert scheduled({"a": endless(), "b": endless(counts_for_stall=False)}).evaluations == 19


def test_an_urgent_search_still_runs_after_the_others_have_stalled():
    def last(context):
        return Search(iter([300]), lambda: URGENT if context.has_stalled else 0)

    assert scheduled({"a": endless(), "last": last}).logged["last_work_pct"] == pytest.approx(
        75, 0.01
    )


@pytest.mark.parametrize(
    ("problem", "prover"),
    [
        (random_covering(100, 1000, 0.05, 1), "branch_and_bound"),
        (planted_partitioning(40, 500, 0), "enumeration"),
    ],
)
def test_each_run_logs_every_searchs_share(problem, prover):
    logged = iga.solve(problem).logged
    assert sum(it for name, it in logged.items() if name.endswith("_pct")) == pytest.approx(100)
    assert logged[f"{prover}_work_pct"] > 0 == logged["sub_mip_work_pct"]


OWN = """
def idle(problem, best, rng):
    while True:
        yield

def wrong(problem, best, rng):
    best.offer([problem.n_columns])
    yield

def no_generator(problem, best, rng):
    pass
"""


@pytest.mark.parametrize("variant", ["iga_plus", "partition"])
def test_a_users_search_takes_turns_and_is_checked(tmp_path, monkeypatch, variant):
    write_files(tmp_path, {"own_search.py": OWN})
    monkeypatch.syspath_prepend(tmp_path)
    problem = planted_partitioning(40, 500, 0) if variant == "partition" else iga.read("demo21")

    def solved_with(function):
        block = {"_target_": f"own_search.{function}", "_partial_": True}
        return iga.solve(problem, variant, settings={"searches.mine": block})

    result = solved_with("idle")
    assert result.cost == iga.solve(problem).cost
    assert result.logged["mine_work_pct"] > 0 == result.logged["mine_improvements"]
    for function, message in [("wrong", "does not exist"), ("no_generator", "must yield")]:
        with pytest.raises(iga.IgaError, match=message):
            solved_with(function)


@pytest.mark.parametrize(
    ("settings", "evolves"),
    [
        ({}, False),
        ({"patience": 1000}, False),
        ({"genetic": None}, False),
        ({"starts": 1}, True),
        ({"walks": 2}, True),
        ({"genetic.population": 6}, True),
        ({"decoder.candidates": 5}, True),
        ({"local_search": None}, True),
    ],
)
def test_the_genetic_algorithm_runs_only_if_it_is_asked_for(settings, evolves):
    assert (iga.solve(iga.read("demo21"), settings=settings).generations > 0) == evolves


def test_an_edit_to_one_of_our_solvers_does_not_outdate_the_others_runs():
    for name, other in [("iga_plus", "partitioning.py"), ("partition", "covering.py")]:
        variant = load_variant(name)
        assert other not in {file.name for file in code_of(variant, build(variant)).files}


def test_a_result_fits_on_a_screen():
    result = iga.solve(iga.Problem.from_sets({f"set {at}": [at] for at in range(5000)}))
    assert len(repr(result)) < 500
    assert "cost=5000.0" in repr(result)
