"""The parts that the indirect searches are built from."""

from typing import Protocol

from iga.common.arrays import Floats, Indices, Integers
from iga.common.errors import InputError
from iga.genetic.decoder import Decoder


class ColumnDecoder(Decoder, Protocol):
    def columns(self, order: Indices, weights: Floats) -> Integers:
        """The solution behind one individual's cost."""


class Walk(Protocol):
    """A hill-climber under way. Its work is counted in matrix entries read, roughly."""

    @property
    def work(self) -> int: ...

    def advance(self, target: float, work: int) -> Integers | None: ...


def check_block(name: str, part: object, method: str = "__call__") -> None:
    if not hasattr(part, method):
        raise InputError(f"{name} must be a block with a _target_, not {part!r}")
