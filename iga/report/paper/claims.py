"""The paper's nine claims, each with the configurations that it needs and its checks."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import pandas as pd

from iga.common.trace import TWO_TICKS_SECONDS
from iga.library.published import EXACT, LADDER
from iga.report.analysis.comparisons import beats, differs_little, halves, is_quicker, rivals
from iga.report.analysis.histories import PROGRESS, instance_means, over_progress, series_names
from iga.report.analysis.statistics import Check
from iga.store.records import Configuration

Arms = Mapping[str, pd.DataFrame]
_EARLY, _LATE = (PROGRESS > 0) & (PROGRESS <= 0.25), PROGRESS >= 0.75
_CROSSOVERS = ("one_point", "pux", "pmx")
_ANY, _BUDGET, _GRACE = object(), "budget.seconds", "budget.grace"


class Arm(NamedTuple):
    """One side of a claim's comparison: a shipped variant with exactly these changes."""

    variant: str
    changes: Mapping[str, Any] = {}

    def matches(self, configuration: Configuration) -> bool:
        """Say whether a configuration is this arm."""
        changed, settings = set(configuration.changed), configuration.settings
        if settings.get(_GRACE) == TWO_TICKS_SECONDS:  # The default on Windows.
            changed.discard(_GRACE)
        return (
            configuration.shipped
            and configuration.variant == self.variant
            and changed == set(self.changes)
            and all(value in (_ANY, settings.get(name)) for name, value in self.changes.items())
        )


class Claim(NamedTuple):
    """A claim of the paper, the study that tests it, and how to make its checks."""

    number: int  # A claim that is judged in two ways has two entries.
    text: str
    study: str
    arms: Mapping[str, Arm]
    checks: Callable[[Arms], Iterator[Check]]

    def with_exact_c4(self) -> "Claim":
        """Restate the claim for the variants that read the fourth criterion exactly."""
        arms = {
            name: arm._replace(variant=EXACT.get(arm.variant, arm.variant))
            for name, arm in self.arms.items()
        }
        variants = ",".join(dict.fromkeys(arm.variant for arm in arms.values()))
        return self._replace(study=f"{self.study} variant={variants}", arms=arms)


def _ladder(arms: Arms) -> Iterator[Check]:
    for earlier, later in pairwise(LADDER):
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


def _with_history(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["cost"].notna() & runs["history"].map(bool)]


def _crossover_shares(arms: Arms) -> Iterator[Check]:
    runs, unit = _with_history(arms["iga"]), "points of share"
    if runs.empty:
        return
    one_point = 100 * over_progress(runs, "share.one_point")
    early = instance_means(runs, 100 - one_point[:, _EARLY].mean(axis=1)) - 200 / 3
    late = instance_means(runs, one_point[:, _LATE].mean(axis=1)) - 50
    yield Check("early, PMX and PUX hold more than their two thirds", early, "above", unit)
    yield Check("late, one-point holds more than half", late, "above", unit)


def _weight_shares(arms: Arms) -> Iterator[Check]:
    runs, unit = _with_history(arms["iga"]), "points of share"
    if runs.empty:
        return
    total = sum(over_progress(runs, f"weight.{name}") for name in series_names(runs, "weight"))
    cost = 100 * over_progress(runs, "weight.cost") / total
    start, early, late = cost[:, 0], cost[:, _EARLY].mean(axis=1), cost[:, _LATE].mean(axis=1)
    yield Check("early, the cover weights gain", instance_means(runs, start - early), "above", unit)
    yield Check("late, the cost weight gains", instance_means(runs, late - early), "above", unit)


def _convergence(arms: Arms) -> Iterator[Check]:
    yield is_quicker(" is quicker than ".join(arms), *arms.values())


def _own_stops(arms: Arms) -> Iterator[Check]:
    both = arms["iga"], arms["bech"]
    yield rivals("iga rivals bech", *both)
    yield halves("iga takes under half of bech's time", *both, "cpu_seconds")
    yield halves("the same until the best cover", *both, "cpu_seconds_to_best")


def _equal_budgets(arms: Arms) -> Iterator[Check]:
    ours, theirs = (
        dict(list(arms[name].groupby([each[_BUDGET] for each in arms[name]["settings"]])))
        for name in ("iga", "bech")
    )
    for budget in sorted(ours.keys() & theirs.keys()):
        yield rivals(f"iga rivals bech at {budget:g} CPU s", ours[budget], theirs[budget])


_IGA = Arm("iga")
CLAIMS = (
    Claim(
        1,
        "Each variant improves on the one before it.",
        "ladder",
        {name: Arm(name) for name in LADDER},
        _ladder,
    ),
    Claim(
        2,
        "Evolving weights beat fixed ones.",
        "fixed_weights",
        {"evolving": _IGA, "fixed": Arm("iga", {"fixed_weights": True})},
        _first_beats_second,
    ),
    Claim(
        3,
        "Decoder and hill-climber beat the decoder alone.",
        "hill_climber",
        {"with": _IGA, "without": Arm("iga", {"decoder.hill_climber": False})},
        _first_beats_second,
    ),
    Claim(
        4,
        "The crossovers alone differ little; a gene that chooses is better and quicker.",
        "crossovers",
        {"gene": _IGA} | {name: Arm("iga", {"genetic.crossover": name}) for name in _CROSSOVERS},
        _crossovers,
    ),
    Claim(
        5, "PMX and PUX dominate early, one-point late.", "ladder", {"iga": _IGA}, _crossover_shares
    ),
    Claim(
        6,
        "The cover weights matter early, the cost weight late.",
        "ladder",
        {"iga": _IGA},
        _weight_shares,
    ),
    Claim(
        7,
        "4 Criteria converges sooner than New Cost.",
        "ladder",
        {name: Arm(name) for name in ("four_criteria", "new_cost")},
        _convergence,
    ),
    Claim(
        8,
        "Generational replacement beats steady-state.",
        "replacement",
        {
            "generational": _IGA,
            "steady-state": Arm("iga", {"genetic.replacement.scheme": "steady_state"}),
        },
        _first_beats_second,
    ),
    Claim(
        9,
        "IGA rivals BeCh in quality, in much less time.",
        "rivals",
        {name: Arm(name) for name in ("iga", "bech")},
        _own_stops,
    ),
    Claim(
        9,
        "IGA rivals BeCh at equal CPU budgets.",
        "equal_time",
        {name: Arm(name, {_BUDGET: _ANY}) for name in ("iga", "bech")},
        _equal_budgets,
    ),
)
EXACT_CLAIMS = tuple(claim.with_exact_c4() for claim in CLAIMS)
