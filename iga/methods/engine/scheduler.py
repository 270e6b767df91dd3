"""Searching the components in turns, and joining their incumbents into an offer to the run."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from iga.methods.engine.component import Component
from iga.methods.engine.context import Search, Turns
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.engine.incumbent import without_redundant
from iga.methods.presolve.reductions import Presolved
from iga.solver.bound import granularity_of, rounded_up

# Begins a worker's search of a component. The flag says whether it is the first worker.
Begin = Callable[[Component, np.random.Generator, bool], tuple[Search, Turns]]
# Postsolve and verification take time, so offers are this much work apart, for each row.
_WORK_BETWEEN_OFFERS = 50
_EASY_WORK = 300  # For each entry, until the best cover of an easy component.


class Assembly:
    """`components` are those of `presolved`, or none if there was no time to prepare them."""

    def __init__(
        self, presolved: Presolved, components: list[Component], deadline: SearchDeadline
    ) -> None:
        self._presolved, self._components, self._deadline = presolved, components, deadline
        self._run, self._granularity = deadline.run, granularity_of(deadline.run.problem.costs)
        self._lock, self._work_since, self._offered = threading.Lock(), 0, [(-1.0, -1.0)]

    def search(self, begin: Begin) -> None:
        """On all workers. They are threads, since the kernels release the interpreter's lock."""
        run = self._run
        run.bound(0)
        self._hand_in()
        with ThreadPoolExecutor(run.workers) as pool:
            rngs = [np.random.default_rng([run.seed, number]) for number in range(1, run.workers)]
            others = [pool.submit(self._work, begin, rng, False) for rng in rngs]
            self._work(begin, run.rng, True)
        for other in others:
            other.result()
        self._hand_in()

    def _work(self, begin: Begin, rng: np.random.Generator, is_first: bool) -> None:
        try:
            turns = dict(begin(component, rng, is_first) for component in self._components)
            while turns:
                search = min(turns, key=_idleness)
                before = search.work
                if not next(turns[search], False):
                    del turns[search]
                self._work_since += search.work - before
                if self._work_since >= _WORK_BETWEEN_OFFERS * self._run.problem.n_rows:
                    self._hand_in()
        except BaseException:
            self._deadline.is_called_off = True
            raise

    def _hand_in(self) -> None:
        with self._lock:
            # Read first: whatever is proven now holds for the columns that are read below.
            state = [(each.incumbent.cost, each.incumbent.lower_bound) for each in self._components]
            if state != self._offered and len(state) == len(self._presolved.components):
                self._offer(state)
                self._offered, self._work_since = state, 0
            best_costs = self._run.history.setdefault("best_cost", [])
            best_costs[self._run.generations :] = []
            best_costs += [self._run.cost] * (self._run.generations + 1 - len(best_costs))

    def _offer(self, state: list[tuple[float, float]]) -> None:
        run, began = self._run, self._run.clock.wall_seconds
        covers = [own for each in self._components if (own := each.incumbent.columns) is not None]
        if len(covers) == len(state):
            run.offer(without_redundant(run.problem, self._presolved.postsolve(covers)), 0)
        if all(bound >= cost for cost, bound in state):
            run.bound(run.cost)
        else:
            total = math.fsum([self._presolved.fixed_cost, *(bound for _, bound in state)])
            run.bound(rounded_up(total * (1 - 1e-12), self._granularity))
        self._deadline.hand_in_seconds = run.clock.wall_seconds - began


def _idleness(search: Search) -> float:
    """The least gets the next turn. A large or a hard component may idle for longer."""
    entries = search.component.entries
    hardness = max(search.improved_at, _EASY_WORK * entries)
    return (search.work - search.improved_at) / math.sqrt(entries * hardness)
