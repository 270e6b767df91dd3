"""What is recorded about a configuration and about a run."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from iga.common.columns import OWN_COLUMNS
from iga.common.trace import Deadline, Improvement

OURS = "ours"  # The author of this project's own solvers.
OWN = "own"  # The set and the origin of an instance that is not in the catalogue.
READING = "reading"  # `reading=N` draws many settings, so a label shows it in their place.
BEST_KNOWN, GIVEN, LOWER_BOUND = "best known", "given", "lower bound"  # Kinds of reference.
COMPETITOR = "a competitor's"  # A competitor's cost, not a best-known value.
WRITTEN = "written"  # In place of the digest of an input.
WALL_TIME = "; charged wall time"  # It ends the machine of a run whose CPU time could not be read.
SOLVED, UNSOLVED, FAILED = "solved", "unsolved", "failed"
BUDGET = ("budget.seconds", "budget.evaluations", "budget.grace")
# Each key takes the other setting's value by default, and need not be shown while it does.
FOLLOWS = {"genetic.redraw_rate": "genetic.mutation.rate"}
# After these parts of a setting's name, the next part says too little by itself.
_NEEDED_PREFIXES = ("weights", "mutation", "stop", "budget")

RunKey = tuple[str, int]  # The instance's key and the seed.


@dataclass(frozen=True)
class Configuration:
    """A solver with all its settings, its budget and a checksum (fingerprint) of its code."""

    variant: str
    settings: dict[str, Any]  # Resolved, under dotted names. The budget is among them.
    changed: list[str]  # The settings that differ from the variant's file.
    source: str  # A fingerprint of the solver's code.
    author: str = ""
    shipped: bool = True  # Whether the variant's file came with iga.
    known_as: str = ""  # Its key, if an export has taken secrets or paths out of its settings.
    # Empty for the store's own. Imports have marks, which sort by age. It is kept apart, in tags.
    lineage: str = field(default="", compare=False)
    # What `iga run` needs beside the variant's name to ask for it, if known. Also kept apart.
    overrides: list[str] = field(default_factory=list, compare=False)
    # A digest of each part of its code and its inputs, if known. See edits.py. Also kept apart.
    parts: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def fields(self) -> dict[str, Any]:
        """The fields that a store or an export holds together as JSON."""
        kept_apart = ("lineage", "overrides", "parts", "key")
        return {name: value for name, value in vars(self).items() if name not in kept_apart}

    @cached_property
    def key(self) -> str:
        """The checksum that identifies a configuration by its variant, code and settings."""
        if self.known_as:
            return self.known_as
        # 1 and 1.0 are one setting. The order of weights and of crossovers matters, and stays.
        settings = json.loads(json.dumps(self.settings), parse_int=float)
        identity = json.dumps([self.variant, self.source, settings])
        return hashlib.sha256(identity.encode()).hexdigest()[:16]

    @property
    def deadline(self) -> Deadline:
        """The most CPU time and evaluations after which a solution still counts."""
        names = "budget.seconds", "budget.evaluations", "budget.grace"
        return Deadline.of(*map(self.settings.get, names))

    def label(self, shown: list[str] | None = None) -> str:
        """Return the variant's name, followed by `name=value` for each setting in `shown`.

        By default, the settings that differ from the variant's file are shown.
        """
        names = self.changed if shown is None else shown
        return " ".join([self.variant, *map(self.assignment, names)])

    def assignment(self, name: str) -> str:
        """Write a setting as `name=value`, with its name shortened by `short_name`."""
        return f"{self.short_name(name)}={spelled(self.settings.get(name))}"

    def short_name(self, name: str) -> str:
        """Shorten a setting's dotted name to the shortest ending that no other setting has.

        The ending must still say something: `mutation.rate` is not cut to `rate`.
        """
        return _short_name(name, tuple(self.settings))


@dataclass(frozen=True)
class InstanceInfo:
    """What a record says about its instance: identity, names, size and reference cost."""

    key: str  # Of its content, and of whether it is partitioned.
    name: str
    label: str
    set: str
    origin: str  # OR-Library, generated or own.
    rows: int
    columns: int
    reference: float  # What deviation is measured from.
    reference_kind: str


@dataclass(frozen=True)
class Record:
    """What is kept of one run, which is one configuration on one instance with one seed."""

    instance: InstanceInfo
    seed: int
    # Named like the columns of runs.csv. A run that found no solution has no cost.
    figures: dict[str, float]
    columns: list[int]  # From 0.
    history: dict[str, list[float | None]]  # For the generations in its series `generation`.
    machine: str
    trace: list[Improvement] = field(default_factory=list)
    origin: dict[str, str] = field(default_factory=dict)  # The command, and its code's commit.
    inputs: dict[str, str] = field(default_factory=dict)  # The digest of each file that it used.
    failed: bool = False
    error: str = ""  # Why it failed, or why it had to be stopped.
    output: str = ""  # The end of what a program has printed.
    traceback: str = ""  # Of the user's own frames.
    failed_before: bool = False  # Whether this is a later attempt at a run that failed.
    # What was offered too late, or by a run that then failed.
    unscored_trace: list[Improvement] = field(default_factory=list)
    unscored_columns: list[int] = field(default_factory=list)
    # When the solver began and ended, in seconds since 1970. Both are 0 if that is unknown.
    started: float = field(default=0.0, compare=False)
    ended: float = field(default=0.0, compare=False)
    user: str = field(default="", compare=False)  # Their login name. It is never exported.
    remarks: dict[str, str] = field(default_factory=dict, compare=False)  # See remarks.py.
    run_id: str = field(default="", compare=False)  # MLflow's, if it was read from a store.

    @property
    def key(self) -> RunKey:
        """The instance's key and the seed, which identify a run within its configuration."""
        return self.instance.key, self.seed

    @property
    def logged(self) -> dict[str, float]:
        """The figures that the solver logged itself, as opposed to iga's standard figures."""
        return {name: value for name, value in self.figures.items() if name not in OWN_COLUMNS}

    @property
    def outcome(self) -> str:
        """How the run ended: `FAILED`, `SOLVED` or `UNSOLVED`."""
        if self.failed:
            return FAILED
        return SOLVED if "cost" in self.figures else UNSOLVED


@lru_cache(1000)
def _short_name(name: str, names: tuple[str, ...]) -> str:
    parts = name.split(".")
    for start in reversed(range(len(parts))):
        ending = ".".join(parts[start:])
        rivals = [key for key in names if key != name and f".{key}".endswith(f".{ending}")]
        is_clear = not ending.startswith("_") and parts[start - 1] not in _NEEDED_PREFIXES
        if is_clear and not rivals:
            return ending
    return name


def deviation_pct(cost: float, reference: float) -> float:
    """Return by how many percent a cost lies above the reference cost.

    For a reference of 0, any cost but 0 gives NaN.
    """
    if reference == 0:
        return 0.0 if cost == 0 else math.nan
    return 100 * (cost - reference) / abs(reference)


def is_below(cost: float, instance: InstanceInfo) -> bool:
    """Say whether a cost beats the instance's best-known cost, or the cost that a user gave.

    Such a cost is either news or a sign of a wrong input.
    """
    has_best_known = instance.reference_kind in (BEST_KNOWN, GIVEN)
    return has_best_known and cost < instance.reference - 1e-9 * abs(cost)


def spelled(value: object) -> str:
    """Write a setting's value as a user would type it on the command line."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
