"""How much a run may use."""

import math
from dataclasses import dataclass

from iga.common import checks

# A solver looks at the clock only now and then, so this much more is no overrun.
_GRACE_SHARE, _GRACE_SECONDS = 0.1, 0.5


@dataclass(frozen=True)
class Budget:
    seconds: float | None = None  # Of CPU time, child processes included.
    evaluations: int | None = None
    idle_seconds: float | None = None  # For this long without using the CPU, a run hangs.

    def __post_init__(self) -> None:
        for name in ("seconds", "idle_seconds"):
            if getattr(self, name) is not None:
                checks.positive(f"budget.{name}", getattr(self, name))
        if self.evaluations is not None:
            checks.whole("budget.evaluations", self.evaluations)

    @property
    def limits(self) -> dict[str, float]:
        """Those that are set, under their names as settings."""
        limits = {"budget.seconds": self.seconds, "budget.evaluations": self.evaluations}
        return {name: value for name, value in limits.items() if value is not None}

    @property
    def most_idle_seconds(self) -> float:
        return self.idle_seconds or (60 if self.seconds is None else 4)

    def most_seconds(self, further_grace: float) -> float:
        if self.seconds is None:
            return math.inf
        return self.seconds * (1 + _GRACE_SHARE) + _GRACE_SECONDS + further_grace

    def overrun(self, used: float) -> str:
        return (
            f"the solver overran its budget of {self.seconds:g} CPU s, and had used {used:.2f}. "
            "It must look at run.expired() more often"
        )
