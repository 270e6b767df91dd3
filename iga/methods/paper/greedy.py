"""The paper's decoder: for each row still uncovered, take the column with the highest score."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from iga.common import checks
from iga.common.arrays import Floats, Indices, Integers
from iga.common.compiled import kernel
from iga.common.errors import InputError
from iga.genetic.decoder import as_ranges
from iga.methods.paper.bits import unite
from iga.methods.paper.checked import has_failed
from iga.methods.paper.criteria import Weights, best_column
from iga.methods.paper.hill_climber import total_cost, trim
from iga.methods.paper.partial import PartialCover, add, clear, empty_cover
from iga.methods.paper.redundancy import Redundancy, empty_redundancy, forget_choices, note_choice
from iga.methods.paper.rule import Rule, Score, best_by_rule, compiled_bound
from iga.methods.paper.scaling import typical_per_row
from iga.methods.paper.tables import RANK_TIES, Tables, prepare, without_ranks
from iga.problem.problem import Problem

_C4 = "redundant_cost"
_PLACES = {name: place for place, name in enumerate(Weights._fields)} | {_C4: 3}


@dataclass(frozen=True)
class Greedy:
    """The decoder of Aickelin (2002). docs/algorithm.md gives its score and our choices.

    Parameters
    ----------
    weights
        The range of each weight, or one number to hold it fixed: `cost`, `newly_covered`, `size`,
        and for the fourth criterion `already_covered` or, if it is exact, `redundant_cost`.
    scale
        `instance` fits the ranges of `cost` and `redundant_cost` to the instance's costs, and
        `fixed` leaves them.
    cost_term
        `cost` for C1, or `ranks` for C1a + C1b.
    rank_ties
        How columns of equal cost are ranked: `lowest`, `dense`, `mean` or `column`.
    exact_c4
        Whether the fourth criterion is C4 itself, and not its stand-in C4a.
    hill_climber, hill_climber_ties
        Whether redundant columns are dropped, and whether the `earlier` or the `later` goes
        first among equals.
    rule
        A score of your own, or None.
    pruning
        False scores every candidate, which gives the same covers more slowly.
    without
        A criterion to leave out of the score, or a list of them, by the paper's names, such as
        `C1a`. None keeps them all.
    """

    weights: Mapping[str, Sequence[float] | float]
    scale: str
    cost_term: str
    rank_ties: str
    exact_c4: bool
    hill_climber: bool
    hill_climber_ties: str
    rule: Rule | None
    # Variant files say null for on, so that a custom decoder need not accept this argument.
    pruning: bool | None = None
    without: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        checks.ranges("weights", self.weights, or_number=True)
        checks.one_of("scale", self.scale, ("fixed", "instance"))
        checks.one_of("cost_term", self.cost_term, ("cost", "ranks"))
        checks.one_of("rank_ties", self.rank_ties, RANK_TIES)
        checks.flag("exact_c4", self.exact_c4)
        checks.flag("hill_climber", self.hill_climber)
        checks.one_of("hill_climber_ties", self.hill_climber_ties, ("earlier", "later"))
        checks.flag("pruning", self.pruning is None or self.pruning)
        self._check_left_out()
        if self.rule is None:
            for name in self.weights:
                checks.one_of("a weight's name", name, list(_PLACES))
            if _C4 in self.weights and (not self.exact_c4 or "already_covered" in self.weights):
                raise InputError(f"the weight {_C4} needs exact_c4, and replaces already_covered")
        elif not isinstance(self.rule, Rule):
            raise InputError(f"rule must be an iga.covering.Rule, not {self.rule!r}")
        elif self.rule.reads_exact_c4 and not self.exact_c4:
            raise InputError("the rule reads redundant_cost, which needs exact_c4: true")
        elif self.rule.lacks_weights(_weights_passed(self)):
            raise InputError(f"the rule reads a weight that there is not. {_list_weights(self)}")
        elif self.exact_c4 and not self.rule.reads_exact_c4:
            warnings.warn(
                "the variant has the exact C4, but its rule does not read column.redundant_cost, "
                "and so ignores it",
                stacklevel=1,
            )

    @property
    def left_out(self) -> list[str]:
        """The paper's names of the criteria that `without` names."""
        if isinstance(self.without, Sequence) and not isinstance(self.without, str):
            return list(self.without)
        return [] if self.without is None else [self.without]

    @property
    def criteria(self) -> dict[str, str]:
        """The name of the weight of each criterion that the whole score has."""
        of_cost = ["C1a", "C1b"] if self.cost_term == "ranks" else ["C1"]
        weights = dict.fromkeys(of_cost, "cost") | {"C2": "newly_covered", "C3": "size"}
        weights["C4" if self.exact_c4 else "C4a"] = (
            _C4 if _C4 in self.weights else "already_covered"
        )
        return {criterion: name for criterion, name in weights.items() if name in self.weights}

    def _check_left_out(self) -> None:
        if self.left_out and self.rule is not None:
            raise InputError("without leaves a criterion out of the paper's score, not of a rule")
        for criterion in self.left_out:
            if not isinstance(criterion, str) or criterion not in self.criteria:
                raise InputError(
                    f"without: this variant has no criterion {criterion!r}. "
                    f"It has {', '.join(self.criteria)}"
                )

    def __call__(self, problem: Problem) -> "GreedyDecoder":
        """A decoder for this problem."""
        return GreedyDecoder(problem, self)


def _weights_passed(settings: Greedy) -> int:
    """Count the weights that a score gets. The paper's last ones are 0 if a variant lacks them."""
    names = list(settings.weights)
    begins_as_the_papers = all(_PLACES.get(name) == place for place, name in enumerate(names))
    if settings.rule is None or begins_as_the_papers:
        return len(Weights._fields)
    return len(names)


def _idle_weights(settings: Greedy) -> set[str]:
    """Name the weights all of whose criteria are left out."""
    kept = {name for it, name in settings.criteria.items() if it not in settings.left_out}
    return set(settings.criteria.values()) - kept


def _list_weights(settings: Greedy) -> str:
    named = ", ".join(f"w[{place}] is {name}" for place, name in enumerate(settings.weights))
    return f"In decoder.weights, {named or 'there are none'}"


class Switches(NamedTuple):
    """The settings that the kernel reads."""

    by_rank: bool
    prunes: bool
    hill_climber: bool
    later_first: bool


class GreedyDecoder:
    """The decoder, with its tables for one problem."""

    def __init__(self, problem: Problem, settings: Greedy) -> None:
        by_rank = settings.cost_term == "ranks"
        prunes = settings.pruning is not False
        whole_tables = prepare(problem, by_rank, settings.rank_ties)
        tables = without_ranks(whole_tables, problem.n_rows, settings.left_out)
        later_first = settings.hill_climber_ties == "later"
        self.cover = empty_cover(problem.n_rows, problem.n_rows)
        self.arguments = (  # Of `decode_all`.
            Switches(by_rank, prunes, settings.hill_climber, later_first),
            tables,
            self.cover,
            empty_redundancy(problem) if settings.exact_c4 else None,
        )
        self._rule: tuple[Any, Any, Any] = None, None, None
        if rule := settings.rule:
            bound = rule.bound if prunes else compiled_bound(None).pointer
            self._rule = rule.score, bound, rule.values_for(problem)

        names = list(settings.weights)
        self.order_length = problem.n_rows
        self.weight_ranges = as_ranges(settings.weights)
        # The ranges are those of the whole score, so that leaving a criterion out is one change.
        cost_terms = {"cost": whole_tables.least_cost_term}
        cost_terms |= {_C4: problem.costs} if not rule or rule.reads_exact_c4 else {}
        for name in cost_terms.keys() & names if settings.scale == "instance" else ():
            unit = typical_per_row(problem, cost_terms[name])
            self.weight_ranges[name] = [end / unit for end in self.weight_ranges[name]]
        idle = _idle_weights(settings)
        self.weight_ranges |= dict.fromkeys(idle, (0, 0))
        self._idle_places = [_PLACES[name] for name in idle]
        self._places = [names.index(name) if rule else _PLACES[name] for name in names]
        self._settings, self._weight_count = settings, _weights_passed(settings)

    def costs(self, orders: Indices, weights: Floats) -> Floats:
        """See `Decoder`."""
        return self._decode(orders, weights)[0]

    def columns(self, order: Indices, weights: Floats) -> Integers:
        """The cover of one individual."""
        _, count = self._decode(order[None], weights[None])
        return self.cover.chosen[:count].astype(np.int64)

    def placed(self, weights: Floats) -> Floats:
        """As `decode_all` takes them: a criterion that the variant lacks has the weight 0."""
        placed = np.zeros((len(weights), self._weight_count))
        placed[:, self._places] = weights
        placed[:, self._idle_places] = 0
        return placed

    def _decode(self, orders: Indices, weights: Floats) -> tuple[Floats, int]:
        placed = self.placed(weights)
        decoded = decode_all(orders, placed, *self.arguments, *self._rule)
        if self._settings.rule and has_failed(placed):
            raise InputError(
                "the rule read past the end of an array, or raised another error. "
                + _list_weights(self._settings)
            )
        return decoded


@kernel
def decode_all(
    orders: Indices,
    weights: Floats,
    switches: Switches,
    tables: Tables,
    cover: PartialCover,
    redundancy: Redundancy | None,
    score: Score | None,
    bound: Any,
    values: Any,
) -> tuple[Floats, int]:
    """Gives each individual's cost, and how many columns the last one left in `cover`."""
    costs, spare, count = np.empty(len(orders)), np.empty_like(cover.chosen), 0
    by_rank, prunes = switches.by_rank, switches.prunes
    for individual in range(len(orders)):
        genes = weights[individual]
        clear(cover)
        if redundancy is not None:
            forget_choices(redundancy)
        count = 0
        for position in range(orders.shape[1]):
            row = orders[individual, position]
            if cover.times_covered[row]:
                continue
            if score is None:
                named = Weights(genes[0], genes[1], genes[2], genes[3])
                column = best_column(row, named, by_rank, prunes, tables, cover, redundancy)
            else:
                column = best_by_rule(row, genes, score, bound, values, tables, cover, redundancy)
            add(cover, count, column, tables.rows_of)
            unite(tables.bits, column, cover.covered_bits)
            if redundancy is not None:
                note_choice(redundancy, cover, count, tables)
            count += 1
        if switches.hill_climber:
            count = trim(cover, count, tables.rows_of, tables.costs, switches.later_first, spare)
        costs[individual] = total_cost(cover, count, tables.costs)
    return costs, count
