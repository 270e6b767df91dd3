"""The paper's eight claims, each with the configurations that it needs and its checks."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import pandas as pd

from iga.report.comparisons import beats, differs_little, is_quicker
from iga.report.histories import PROGRESS, instance_means, over_progress, series_names
from iga.report.statistics import Check

Arms = Mapping[str, pd.DataFrame]
_EARLY, _LATE = (PROGRESS > 0) & (PROGRESS <= 0.25), PROGRESS >= 0.75
_CROSSOVERS = ("one_point", "pux", "pmx")
_LADDER = ("basic", "new_cost", "four_criteria", "iga")


class Arm(NamedTuple):
    """A shipped variant with exactly these changes."""

    variant: str
    changes: Mapping[str, Any] = {}

    def matches(self, other: Any) -> bool:
        """`other` is a configuration, or a line of the runs."""
        return (other.variant, {name: other.settings.get(name) for name in other.changed}) == self


class Claim(NamedTuple):
    text: str
    study: str
    arms: Mapping[str, Arm]
    checks: Callable[[Arms], Iterator[Check]]


def _ladder(arms: Arms) -> Iterator[Check]:
    for earlier, later in pairwise(_LADDER):
        yield beats(f"{later} beats {earlier}", arms[later], arms[earlier])


def _first_beats_second(arms: Arms) -> Iterator[Check]:
    yield beats(" beats ".join(arms), *arms.values())


def _crossovers(arms: Arms) -> Iterator[Check]:
    for first, second in combinations(_CROSSOVERS, 2):
        yield differs_little(f"{first} and {second} differ little", arms[first], arms[second])
    for alone in _CROSSOVERS:
        yield beats(f"gene beats {alone}", arms["gene"], arms[alone])
    for alone in _CROSSOVERS:
        yield is_quicker(f"gene is quicker than {alone}", arms["gene"], arms[alone])


def _crossover_shares(arms: Arms) -> Iterator[Check]:
    runs, unit = arms["iga"], "points of share"
    one_point = 100 * over_progress(runs, "share.one_point")
    early = instance_means(runs, 100 - one_point[:, _EARLY].mean(axis=1)) - 200 / 3
    late = instance_means(runs, one_point[:, _LATE].mean(axis=1)) - 50
    yield Check("early, PMX and PUX hold more than their two thirds", early, "above", unit)
    yield Check("late, one-point holds more than half", late, "above", unit)


def _weight_shares(arms: Arms) -> Iterator[Check]:
    runs, unit = arms["iga"], "points of share"
    total = sum(over_progress(runs, f"weight.{name}") for name in series_names(runs, "weight"))
    cost = 100 * over_progress(runs, "weight.cost") / total
    start, early, late = cost[:, 0], cost[:, _EARLY].mean(axis=1), cost[:, _LATE].mean(axis=1)
    yield Check("early, the cover weights gain", instance_means(runs, start - early), "above", unit)
    yield Check("late, the cost weight gains", instance_means(runs, late - early), "above", unit)


def _convergence(arms: Arms) -> Iterator[Check]:
    yield is_quicker(" is quicker than ".join(arms), *arms.values())


_IGA = Arm("iga")
CLAIMS = (
    Claim(
        "Each variant improves on the one before it.",
        "ladder",
        {name: Arm(name) for name in _LADDER},
        _ladder,
    ),
    Claim(
        "Evolving weights beat fixed ones.",
        "fixed_weights",
        {"evolving": _IGA, "fixed": Arm("iga", {"fixed_weights": True})},
        _first_beats_second,
    ),
    Claim(
        "Decoder and hill-climber beat the decoder alone.",
        "hill_climber",
        {"with": _IGA, "without": Arm("iga", {"decoder.hill_climber": False})},
        _first_beats_second,
    ),
    Claim(
        "The crossovers alone differ little; a gene that chooses is better and quicker.",
        "crossovers",
        {"gene": _IGA} | {name: Arm("iga", {"genetic.crossover": name}) for name in _CROSSOVERS},
        _crossovers,
    ),
    Claim(
        "PMX and PUX dominate early, one-point late.", "ladder", {"iga": _IGA}, _crossover_shares
    ),
    Claim(
        "The cover weights matter early, the cost weight late.",
        "ladder",
        {"iga": _IGA},
        _weight_shares,
    ),
    Claim(
        "4 Criteria converges sooner than New Cost.",
        "ladder",
        {name: Arm(name) for name in ("four_criteria", "new_cost")},
        _convergence,
    ),
    Claim(
        "Generational replacement beats steady-state.",
        "replacement",
        {
            "generational": _IGA,
            "steady-state": Arm("iga", {"genetic.replacement.scheme": "steady_state"}),
        },
        _first_beats_second,
    ),
)
