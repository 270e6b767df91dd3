"""The instances that a configuration is to run on, each with its reference cost."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from iga.common.errors import IgaError
from iga.library.catalogue import PACE
from iga.library.instances import Instance, key_of, load_instance, named_entry
from iga.problem.problem import Problem
from iga.problem.readers.source import Options
from iga.solver.bound import granularity_of, rounded_up
from iga.store.records import BEST_KNOWN, COMPETITOR, GIVEN, LOWER_BOUND, OWN, InstanceInfo


class Case(NamedTuple):
    """An instance that is to be solved: its description, and where and how to read it.

    It is small enough to send to another machine, which reads the problem for itself.
    """

    instance: InstanceInfo
    source: str
    options: Options

    def problem(self) -> Problem:
        """Read the problem, and refuse it if it has changed since the study was planned."""
        problem = _loaded(self.source, self.options).problem
        if key_of(problem) != self.instance.key:
            raise IgaError(f"{self.source} has changed since the study was planned")
        return problem


def load_case(source: str, options: Options, given_reference: float | None) -> Case:
    """Read an instance, and choose the cost from which its deviations are measured.

    That is the given cost, or else the catalogue's, or else a lower bound.
    """
    problem, entry = _loaded(source, options)
    if entry is None:
        names = Path(source).name, Path(source).name, OWN, OWN
    else:
        names = entry.name, entry.label, entry.set, entry.origin
    if given_reference is not None:
        reference = given_reference, GIVEN
    elif entry is None:
        reference = _bound(problem), LOWER_BOUND
    else:
        reference = entry.best_known, COMPETITOR if entry.origin == PACE else BEST_KNOWN
    instance = InstanceInfo(key_of(problem), *names, problem.n_rows, problem.n_columns, *reference)
    return Case(instance, source, options)


def is_partitioning(source: str, options: Options) -> bool:
    """Tell whether an instance is a partitioning problem. A catalogue's instance is not read."""
    entry = named_entry(source)
    return entry.partition if entry else _loaded(source, options).problem.partition


def forget_instances() -> None:
    """Drop the instances that this process has read.

    A file may have changed since an earlier study read it.
    """
    _loaded.cache_clear()
    _bound.cache_clear()


@cache
def _loaded(source: str, options: Options) -> Instance:
    return load_instance(source, options)


@cache
def _bound(problem: Problem) -> float:
    from iga.methods.bounds.volume import VolumeAlgorithm  # Only a user's instances need it.

    # A test pins this figure, so that it stays the same when the solvers are tuned.
    bound = rounded_up(VolumeAlgorithm()(problem).bound, granularity_of(problem.costs))
    return max(bound, 0.0) + problem.constant
