"""When the search must stop, given that some of its steps cannot be cut short."""

import math
from dataclasses import dataclass

from iga.common.parameters import Amount, Parameters
from iga.solver.run import Run

_MARGIN = 1.5  # The same step takes longer at times.


@dataclass(frozen=True)
class Reserves(Parameters):
    """A step that cannot be cut short is skipped unless enough time is left for it.

    Parameters
    ----------
    presolve, bound, cores, propagation, evolution, local_search, symmetry
        The time that each step needs, in multiples of the time that the greedy cover took.
    """

    presolve: Amount = 12
    bound: Amount = 2
    cores: Amount = 25
    propagation: Amount = 6
    evolution: Amount = 25
    local_search: Amount = 1.5
    symmetry: Amount = 12


@dataclass(frozen=True)
class PartitionReserves(Parameters):
    """The time that must be left for a step of `partition`. HiGHS cannot be stopped in its set-up.

    Parameters
    ----------
    relaxation, sub_mip, evolution, enumeration, local_search
        The time that each step needs, in multiples of the time of one pass over the matrix.
        `relaxation` holds for the bound and for diving.
    """

    relaxation: Amount = 250
    sub_mip: Amount = 2000
    evolution: Amount = 150
    enumeration: Amount = 60
    local_search: Amount = 40


class SearchDeadline:
    """The run's limit, less the time to end a slice of search and to hand in the best solution."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.unit_seconds = 0.0  # Reserves are multiples of this.
        self.hand_in_seconds = self.slice_seconds = 0.0  # That the last of each took.
        self.is_called_off = False  # Another worker has failed.

    @property
    def seconds_left(self) -> float:
        """For searching."""
        return self.run.seconds_left - _MARGIN * (self.hand_in_seconds + self.slice_seconds)

    @property
    def is_timed(self) -> bool:
        """Whether the run has a limit in seconds."""
        return self.run.time_limit is not None or self.run.budget.seconds is not None

    def expired(self) -> bool:
        """Whether to stop."""
        return self.is_called_off or self.run.expired() or self.seconds_left <= 0

    def affords(self, reserve: float) -> bool:
        """Whether the time for one of the `Reserves` is left."""
        return not self.expired() and self.seconds_left > reserve * self.unit_seconds

    def share(self, share: float, most_looks: float = math.inf) -> "TimeShare":
        """This share of the time left, which is also over after so many looks at it."""
        ends_at = self.seconds_left * (1 - share) if self.is_timed else 0.0
        return TimeShare(self, ends_at, most_looks)


@dataclass
class TimeShare:
    """The time that one step may take. Calling it tells whether that is over."""

    deadline: SearchDeadline
    ends_at: float  # In seconds before the deadline.
    looks_left: float

    @property
    def seconds_left(self) -> float:
        """For a library that takes a time limit."""
        return max(self.deadline.seconds_left - self.ends_at, 0.0)

    def __call__(self) -> bool:
        """Whether to stop."""
        self.looks_left -= 1
        return self.looks_left < 0 or self.deadline.expired() or self.seconds_left <= 0
