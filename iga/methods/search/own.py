"""A user's own search, which takes its turns beside ours."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from inspect import isgeneratorfunction
from typing import Annotated

import numpy as np

from iga.common import checks
from iga.common.errors import InputError
from iga.methods.engine.context import Context, Search, Searches
from iga.problem.cover import checked_columns
from iga.problem.problem import Problem

_LEAST_WORK = 300_000  # About a millisecond. Python does little in less.


class Best:
    """The best solution so far of the problem that a search is given."""

    def __init__(self, context: Context) -> None:
        self._context = context

    @property
    def columns(self) -> list[int]:
        """From 0. It is empty until there is a solution."""
        found = self._context.incumbent.columns
        return [] if found is None else sorted(found.tolist())

    def offer(self, columns: Iterable[int]) -> bool:
        """Verify a solution, and keep it if it is no dearer. Gives whether it is cheaper."""
        return self._context.incumbent.offer(checked_columns(self._context.problem, columns))


OwnSearch = Callable[[Problem, Best, np.random.Generator], Iterator[float | None]]


def _check(name: str, searches: object) -> None:
    if not (isinstance(searches, Mapping) and all(map(callable, searches.values()))):
        raise InputError(f"each of {name} needs a name, a _target_, and _partial_: true")
    for own, function in searches.items():
        if not isgeneratorfunction(function):  # Its loop would never end.
            raise InputError(f"the search {own} must yield after each step")
        checks.figure_name(f"{own}_improvements")


OwnSearches = Annotated[Mapping[str, OwnSearch], _check]


def own_searches(given: Mapping[str, OwnSearch]) -> Searches:
    """One that has the name of one of ours takes its place."""
    return {name: partial(_search, function) for name, function in given.items()}


def _search(function: OwnSearch, context: Context) -> Search:
    steps = function(context.problem, Best(context), context.rng)
    return Search(max(int(work or 0), _LEAST_WORK) for work in steps)
