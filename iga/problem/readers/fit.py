"""How well a file of bare numbers fits a layout."""

from enum import IntEnum
from typing import NamedTuple

from iga.problem.problem import Problem


class Weight(IntEnum):
    """The weightiest fits count, and they must all give one problem."""

    LAST_RESORT = 0
    PLAUSIBLE = 1
    CERTAIN = 2


class Fit(NamedTuple):
    layout: str
    problem: Problem
    weight: Weight = Weight.PLAUSIBLE
    note: str = ""


class MisfitError(Exception):
    """Why the numbers do not follow a layout. The more `reach`, the likelier that it was meant."""

    def __init__(self, message: str, reach: int, index: int | None = None) -> None:
        super().__init__(message)
        self.reach, self.index = reach, index
