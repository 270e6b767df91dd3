"""The untimed run with which a worker starts on each of our solvers."""

import pytest

from iga.study.running.hygiene import rehearse


@pytest.mark.parametrize("is_partition", [False, True])
def test_a_rehearsal_is_small_and_its_errors_are_left_to_the_timed_run(is_partition):
    seen = []

    def solver(problem, run):
        seen.append((problem.n_rows, problem.partition, run.budget.seconds))
        raise ValueError("only the timed run reports this")

    rehearse(solver, is_partition)
    assert seen == [(6, is_partition, 0.02)]
