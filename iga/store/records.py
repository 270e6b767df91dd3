"""What is recorded about a configuration and about a run."""

import hashlib
import json
import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Configuration:
    variant: str
    settings: dict[str, Any]  # Resolved, under dotted names.
    changed: list[str]  # The settings that differ from the shipped variant of that name.
    source: str  # A fingerprint of the solver's code.

    @property
    def key(self) -> str:
        # 1 and 1.0 are one setting. The order of weights and of crossovers matters, and stays.
        settings = json.loads(json.dumps(self.settings), parse_int=float)
        identity = json.dumps([self.variant, self.source, settings])
        return hashlib.sha256(identity.encode()).hexdigest()[:16]

    def label(self, shown: list[str] | None = None) -> str:
        """The variant with the given settings, by default those that were changed."""
        names = self.changed if shown is None else shown
        return " ".join(
            [
                self.variant,
                *(f"{self._short(name)}={spelled(self.settings.get(name))}" for name in names),
            ]
        )

    def _short(self, name: str) -> str:
        """The shortest ending that no other setting has, and that says something."""
        parts = name.split(".")
        for start in reversed(range(len(parts))):
            ending = ".".join(parts[start:])
            rivals = [
                key for key in self.settings if key != name and f".{key}".endswith(f".{ending}")
            ]
            if not rivals and not ending.startswith("_") and parts[start - 1] not in _TELLING:
                return ending
        return name


_TELLING = ("weights", "mutation", "stop")


@dataclass(frozen=True)
class Subject:
    """An instance as records know it."""

    key: str  # Of its content, and of whether it is partitioned.
    name: str
    label: str
    set: str
    origin: str  # OR-Library, generated or own.
    rows: int
    columns: int
    reference: float  # What deviation is measured from.
    reference_kind: str  # best known, given or lower bound.


@dataclass(frozen=True)
class Record:
    subject: Subject
    seed: int
    # Those of runs.csv. A run that found no solution has no cost.
    figures: dict[str, float]
    columns: list[int]  # From 0.
    history: dict[str, list[float | None]]  # Thinned; the series `generation` says to what.
    machine: str


def deviation_pct(cost: float, reference: float) -> float:
    if reference == 0:
        return 0.0 if cost == 0 else math.nan
    return 100 * (cost - reference) / reference


def spelled(value: object) -> str:
    """As one would write it in an override."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
