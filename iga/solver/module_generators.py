"""Random generators that a user's module makes on import. Every run gets a copy of them."""

import random
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from hydra.utils import get_object

from iga.common.wording import listed
from iga.solver.module_values import GENERATORS, ModuleValues
from iga.solver.variants import Variant

# The generators behind `random.random` and `np.random.rand`, which each run seeds.
_SEEDED = getattr(random.random, "__self__", None), getattr(np.random.rand, "__self__", None)
_LARGEST_SEARCHED = 100  # A longer collection is data, which would take long to look through.


def warn_of_copied_generators(variant: Variant) -> None:
    """Warn if the variant's code uses a generator that a run's seed does not reach."""
    if names := _copied_generators(variant):
        warnings.warn(
            f"the solver {variant.name} uses a random generator that is made before its runs "
            f"begin, in {listed(names)}. Every run starts with a copy of it, so all seeds can "
            "draw the same numbers. Draw from run.rng instead",
            stacklevel=1,
        )


def _copied_generators(variant: Variant) -> list[str]:
    with suppress(Exception):  # Whatever an object's own pickling raises.
        return _Search(_users_code(variant)).names()
    return []


def _users_code(variant: Variant) -> list[object]:
    if variant.function is not None:
        return [variant.function.load()]
    targets = [text for key, text in variant.texts() if key.endswith("_target_")]
    return [get_object(name) for name in targets if not name.startswith(("iga.", "hydra."))]


class _Search(ModuleValues):
    """Goes through the values that code uses, and notes those that hold a generator."""

    def __init__(self, code: object) -> None:
        self._holders: set[str] = set()
        self._has_met_one = False
        super().__init__(code)

    def names(self) -> list[str]:
        """Name the variables with a generator that the code neither seeds nor replaces."""
        in_script = {name for name, value in self.sent.items() if _is_unseeded(value)}
        renewed = self.written_names()
        return sorted(
            name for name in self._holders | in_script if name.split(".")[-1] not in renewed
        )

    def _digest_at(self, place: tuple[str, str], value: Any) -> str:
        self._has_met_one = False
        digest = self.digest(value)
        if self._has_met_one:
            self._holders.add(".".join(place))
        return digest

    def _parts(self, value: Any) -> Any:
        if isinstance(value, GENERATORS):
            self._has_met_one = self._has_met_one or _is_unseeded(value)
            return []
        is_long = isinstance(value, list | tuple | set | dict) and len(value) > _LARGEST_SEARCHED
        if is_long or isinstance(value, np.ndarray):
            return []
        return super()._parts(value)


def _is_unseeded(value: object) -> bool:
    if isinstance(value, random.SystemRandom) or any(value is seeded for seeded in _SEEDED):
        return False
    return isinstance(value, GENERATORS)
