"""The one loop of our solvers. It picks a component and a search, and decides when to stop."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from iga.methods.engine.component import Component
from iga.methods.engine.context import URGENT, Context, Search, Searches
from iga.methods.engine.deadline import SearchDeadline
from iga.methods.engine.incumbent import without_redundant
from iga.methods.engine.stall import Stall
from iga.methods.presolve.reductions import Presolved
from iga.solver.bound import granularity_of, rounded_up

# Postsolve and verification take time, so offers are this much work apart, for each row.
_WORK_BETWEEN_OFFERS = 50
_EASY_WORK = 300  # For each entry, until the best cover of an easy component.


class Scheduler:
    """Gives each step to whatever has worked least since it last improved an incumbent.

    `components` are those of `presolved`, or none if there was no time to prepare them.
    """

    def __init__(
        self, presolved: Presolved, components: list[Component], deadline: SearchDeadline
    ) -> None:
        self._presolved, self._components, self._deadline = presolved, components, deadline
        self._run, self._granularity = deadline.run, granularity_of(deadline.run.problem.costs)
        self._lock, self._work_since, self._offered = threading.Lock(), 0, [(-1.0, -1.0)]
        self._begun: list[tuple[str, Search]] = []

    def run(self, searches: Searches, stall: Stall, patience: float) -> None:
        """On all workers. They are threads, since the kernels release the interpreter's lock."""
        run, self._most_idle_work = self._run, partial(stall.most_idle_work, patience=patience)
        run.bound(0)
        self._hand_in()
        with ThreadPoolExecutor(run.workers) as pool:
            rngs = [np.random.default_rng([run.seed, number]) for number in range(1, run.workers)]
            others = [pool.submit(self._work, searches, rng, False) for rng in rngs]
            self._work(searches, run.rng, True)
        for other in others:
            other.result()
        total = sum(search.work for _, search in self._begun) or 1
        for name in searches:
            own = [search for begun, search in self._begun if begun == name]
            run.log(**{f"{name}_work_pct": 100 * sum(it.work for it in own) / total})
            run.log(**{f"{name}_improvements": sum(it.improvements for it in own)})
        self._hand_in()

    def _work(self, searches: Searches, rng: np.random.Generator, is_first: bool) -> None:
        try:
            contexts = [Context(each, self._deadline, rng, is_first) for each in self._components]
            for context in contexts:
                context.searches = {n: it for n, make in searches.items() if (it := make(context))}
                self._begun += context.searches.items()
            while contexts and not self._deadline.expired():
                context = min(contexts, key=_idleness)
                if (name := self._next_search(context)) is None:
                    contexts.remove(context)
                else:
                    self._step(context, name)
        except BaseException:
            self._deadline.is_called_off = True
            raise

    def _next_search(self, context: Context) -> str | None:
        """None at a proof, or on stalling if there is no budget. Ties go to the first."""
        best, searches = context.incumbent, context.searches
        most = self._most_idle_work(best, improved_at=context.improved_at)
        context.has_stalled = context.work - context.improved_at >= most
        if best.proven:
            return None
        ratios = {name: ratio for name in searches if (ratio := searches[name].ratio())}
        if context.has_stalled and not self._run.is_limited and URGENT not in ratios.values():
            return None
        return min(ratios, key=lambda name: searches[name].idle_work / ratios[name], default=None)

    def _step(self, context: Context, name: str) -> None:
        search, best = context.searches[name], context.incumbent
        cost = best.cost
        if (work := next(search.steps, None)) is None:
            del context.searches[name]
        work, has_improved = max(work or 0, 1), best.cost < cost
        search.work += work
        search.improvements += has_improved
        search.idle_work = work + search.idle_work * (not has_improved)
        context.work += work * search.counts_for_stall
        if best.cost < context.cost:  # Perhaps by another worker.
            context.cost, context.improved_at = best.cost, context.work
        self._work_since += work
        if self._work_since >= _WORK_BETWEEN_OFFERS * self._run.problem.n_rows:
            self._hand_in()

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


def _idleness(context: Context) -> float:
    """The least gets the next step. A large or a hard component may idle for longer."""
    entries = context.component.entries
    hardness = max(context.improved_at, _EASY_WORK * entries)
    return (context.work - context.improved_at) / math.sqrt(entries * hardness)
