"""pycft, a later implementation of Caprara, Fischetti and Toth's heuristic, with its defaults."""

import ctypes
import math
import os
import re
import sys
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np

from iga.common.trace import Improvement
from iga.methods.peers.peer import Peer, imported, whole_costs
from iga.problem.problem import Problem
from iga.problem.sparse import sizes
from iga.solver.run import Run

_SAFE_SHARE = 0.95  # Of the time left. It stops a little late, and a late cover is lost.
_ROUND = re.compile(rb"REFN> *\d+: Best solution ([\d.]+),.*\nREFN>.* time ([\d.]+)s")


class Cft(Peer):
    """It ignores its own seed, so ours permutes the rows and columns that it is given.

    Under a limit it starts again, with another permutation if it had come to its own stop.
    """

    solves = "covering"
    packages = ("pycft",)
    most_rows = 2**15 - 1  # It numbers them in 16 bits.

    def __init__(self) -> None:
        self._pycft = imported("pycft", "cft")

    def __call__(self, problem: Problem, run: Run) -> None:
        """Offer solutions of `problem` to `run`."""
        clock, share, has_stopped = run.clock, 1.0, True
        while run.columns is None or (run.is_limited and not run.expired()):
            if has_stopped:
                with clock.paused():
                    solver, columns = self._permuted(problem, run.rng)
            limit = max(_SAFE_SHARE * run.seconds_left / share, 1e-3)
            cpu_before, wall_before = clock.cpu_seconds, clock.wall_seconds
            printed = _printed_by(solver.solve, time_limit=limit, verbose=2)
            cpu, wall = clock.cpu_seconds - cpu_before, clock.wall_seconds - wall_before
            has_stopped = wall < limit
            if run.budget.seconds:  # Its limit is on the wall, and it cannot be interrupted.
                share = clock.cpu_share
            if found := solver.get_solution():
                rounds = [
                    (cpu_before + cpu * min(float(seconds) / wall, 1), float(cost))
                    for cost, seconds in _ROUND.findall(printed)
                ]
                _offer(run, list({columns[at] for at in found}), solver.get_cost(), rounds)
            elif run.expired() or not run.is_limited:
                return

    def _permuted(self, problem: Problem, rng: np.random.Generator) -> tuple[Any, list[int]]:
        """A solver of the permuted problem, and our number for each of its columns."""
        solver, costs = self._pycft.SetCoverSolver(), whole_costs(problem)
        rows = rng.permutation(problem.n_rows).tolist()
        columns = rng.permutation(np.flatnonzero(sizes(problem.rows_of))).tolist()
        for column in columns:
            # add_set copies every cost on each call, which is too slow for a million columns.
            solver._instance.add(sorted(rows[row] for row in problem.rows(column)), costs[column])
        return solver, columns


def _offer(run: Run, cover: list[int], its_cost: float, rounds: list[tuple[float, float]]) -> None:
    """Trace the rounds' costs, and date the cover by the first round that had its cost.

    `rounds` has each one's CPU seconds and best cost. Its costs are in its own unit, in which
    an improvement is about 1 at least. It does not print its last round.
    """
    cost, found_at = math.fsum(run.problem.costs[cover].tolist()), run.clock.cpu_seconds
    least = run.cost
    for seconds, announced in rounds if its_cost else ():
        if announced < its_cost + 0.5:
            found_at = seconds
            break
        if (in_our_unit := float(f"{announced * cost / its_cost:.12g}")) < least:
            least = in_our_unit
            run.trace.append(Improvement(round(seconds, 6), run.evaluations, least))
    with run.clock.showing(found_at):
        run.offer(cover)


def _printed_by(function: Callable[..., None], **options: float) -> bytes:
    """What a compiled library writes to standard output, which Python cannot redirect."""
    # C holds output back, which would else turn up in the next run's, and pass for its rounds.
    c_library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    with tempfile.TemporaryFile() as file:
        c_library.fflush(None)
        usual = os.dup(1)
        try:
            os.dup2(file.fileno(), 1)
            function(**options)
        finally:
            c_library.fflush(None)
            os.dup2(usual, 1)
            os.close(usual)
        file.seek(0)
        return file.read()
