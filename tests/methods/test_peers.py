"""The peers are as good at any scale of cost, and on a busy core."""

import os
import sys

import pytest

import iga
from iga.methods.peers.cft import Cft, _offer
from iga.methods.peers.peer import whole_costs
from iga.problem.generator import random_covering
from iga.problem.writer import as_rows_layout
from iga.solver.run import Run
from tests.support import PEERS, command, dense, statuses

needs_pycft = pytest.mark.skipif("cft" not in PEERS, reason="needs pycft")


@pytest.mark.parametrize("peer", [name for name in PEERS if name != "highs"])
@pytest.mark.parametrize("scale", [0.01, 1e-7, 1e9])
def test_the_scale_of_the_costs_does_not_matter(peer, scale):
    problem = iga.read("demo21")
    scaled = iga.Problem.from_matrix(dense(problem), problem.costs * scale)
    assert iga.solve(scaled, peer).cost / scale < 1.005 * iga.solve(problem, peer).cost


def test_the_peers_get_whole_costs():
    problem = iga.Problem.from_sets([{0}, {1}, {0, 1}, {2}], [1e-12, 0, 1 / 3, 1 / 7])
    costs = whole_costs(problem).tolist()
    assert costs == [1, 0, 100_001, 100_000]


@needs_pycft
def test_the_seed_changes_the_search_of_pycft(capfd):
    problem = iga.Problem.from_sets([{row, (row + 1) % 31} for row in range(31)])  # 31 optima.
    covers = [tuple(iga.solve(problem, "cft", seed=seed).columns) for seed in (0, 1, 2, 3, 0)]
    assert len(set(covers)) > 2
    assert covers[0] == covers[-1]
    assert capfd.readouterr().out == ""


@needs_pycft
def test_the_trace_of_pycft_comes_from_its_rounds():
    problem = random_covering(100, 600, 0.05, seed=0)
    problem = iga.Problem.from_matrix(dense(problem), problem.costs / 4)
    with (run := Run(problem, 0)).clock.running():
        Cft()(problem, run)
    assert run.trace[-1].cost == run.cost
    assert run.trace[-1].cpu_seconds < 0.8 * run.clock.cpu_seconds


@needs_pycft
def test_nothing_that_pycft_prints_is_left_over_for_the_next_run(tmp_path):
    program = [sys.executable, "-c", "import iga; iga.solve(iga.read('demo11'), 'cft')"]
    assert command(tmp_path, command=program, env={"PYTHONUNBUFFERED": ""}).stdout == ""


def test_rounds_are_traced_in_our_unit_until_the_one_with_the_final_cost():
    run = Run(iga.Problem.from_sets([{0}, {1}], [0.5, 2]), 0)
    _offer(run, [0, 1], 5, [(1, 8), (2, 8), (3, 6), (4, 5), (5, 5)])
    assert [(step.cpu_seconds, step.cost) for step in run.trace] == [(1, 4), (3, 3), (4, 2.5)]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs to pin processes")
@pytest.mark.slow
def test_three_workers_on_one_core_each_get_the_whole_budget(work):
    (work / "hard.txt").write_text(as_rows_layout(random_covering(400, 4000, 0.1, seed=0)))
    study = f"variant={','.join(PEERS)}", "instances=hard.txt", "seeds=3", "budget.seconds=0.3"

    def pin():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    command(work, "run", "-m", *study, "workers=3", preexec_fn=pin)
    assert (iga.load_runs()["cpu_seconds"] >= 0.3).all()


@needs_pycft
def test_more_rows_than_pycft_can_number_are_refused_before_any_run(work, succeed):
    def problem(rows):
        return iga.Problem.from_sets([range(rows), range(0, rows, 2), range(1, rows, 2)], [3, 1, 1])

    assert iga.solve(problem(Cft.most_rows), "cft").cost == 2
    (work / "tall.txt").write_text(as_rows_layout(problem(Cft.most_rows + 1)))
    said = succeed("run", "-m", "variant=iga,cft", "instances=tall.txt", status=2)
    assert "cft on tall.txt: the solver takes at most 32,767 rows" in said
    assert not statuses("mlflow.db")
