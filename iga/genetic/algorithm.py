"""The generation loop."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from iga.common import checks
from iga.common.arrays import Floats, Indices
from iga.common.errors import IgaError, InputError
from iga.genetic.breeding import Breeder
from iga.genetic.crossover import Crossover
from iga.genetic.decoder import Decoder
from iga.genetic.history import History
from iga.genetic.mutation import Mutation
from iga.genetic.population import Genes, Population, Replacement
from iga.genetic.stopping import StoppingRule

_PAPERS_RATE = 0.015


@dataclass(frozen=True)
class Evolution:
    """The best individual that was seen, the last population (fittest first), and the history."""

    cost: float
    order: Indices
    weights: Floats
    final_orders: Indices
    final_weights: Floats
    generations: int
    evaluations: int
    history: dict[str, list[float]]


@dataclass(frozen=True)
class GeneticAlgorithm:
    """The genetic algorithm of Aickelin (2002), on an order and some weights.

    Parameters
    ----------
    population
        The number of individuals.
    replacement
        Which individuals the children replace.
    crossover
        The name of one of `crossovers`, or `gene` to let each individual's crossover gene choose.
    crossovers
        The crossover operators, by name.
    mutation
        The operator that mutates the orders.
    redraw_rate
        The probability that a child's weight, or its crossover gene, is drawn anew. None
        stands for the paper's 0.015, which a mutation that has no `rate` leaves it at.
    stop
        The stopping rule.
    """

    population: int
    replacement: Replacement
    crossover: str
    crossovers: Mapping[str, Crossover]
    mutation: Mutation
    redraw_rate: float | None
    stop: StoppingRule

    def __post_init__(self) -> None:
        checks.whole("population", self.population, least=2, most=1_000_000)
        if self.redraw_rate is not None:
            checks.between("redraw_rate", self.redraw_rate, 0, 1)
        if not isinstance(self.crossovers, Mapping) or not self.crossovers:
            raise InputError("crossovers must name at least one crossover")
        if not isinstance(self.replacement, Replacement):
            raise InputError(f"replacement must be a block of settings, not {self.replacement!r}")
        checks.one_of("crossover", self.crossover, [*self.crossovers, "gene"])
        for name, part in {"stop": self.stop, "mutation": self.mutation, **self.crossovers}.items():
            if not callable(part):
                raise InputError(f"{name} must be a block with a _target_, not {part!r}")

    def run(
        self,
        decoder: Decoder,
        rng: np.random.Generator,
        cut_short: Callable[[], bool] = lambda: False,
    ) -> Evolution:
        """Evolve a random population until the stopping rule holds.

        Parameters
        ----------
        decoder
            Gives the individuals' costs.
        rng
            The generator of all random numbers.
        cut_short
            Asked before each generation whether to end early.

        Returns
        -------
        Evolution
            The best individual, the last population and the history.

        Raises
        ------
        IgaError
            If the decoder gives no costs, or an operator no permutation.
        """
        names = list(self.crossovers) if self.crossover == "gene" else [self.crossover]
        # Copies, so that an operator with state cannot carry it from one run to the next.
        stop, mutation, crossovers = copy.deepcopy(
            (self.stop, self.mutation, [self.crossovers[name] for name in names])
        )
        redraw_rate = _PAPERS_RATE if self.redraw_rate is None else self.redraw_rate
        breeder = Breeder(decoder, crossovers, mutation, redraw_rate, rng)
        judge = _Judge(decoder)
        history = History(decoder.weight_ranges, names)

        founders = breeder.strangers(self.population)
        population = Population(founders, judge(founders), self.replacement)
        history.note(population, judge.best_cost)
        while not stop(history.series["best_cost"]) and not cut_short():
            for brood in self.replacement.broods(self.population):
                children = breeder.children(population, brood)
                population.replace_worst(children, judge(children))
            history.note(population, judge.best_cost)

        return Evolution(
            judge.best_cost,
            *judge.best_genes,
            final_orders=population.genes.orders[population.ranking],
            final_weights=population.genes.weights[population.ranking],
            generations=len(history.series["best_cost"]) - 1,
            evaluations=judge.evaluations,
            history=dict(history.series),
        )


class _Judge:
    """Calls the decoder, counts the calls and remembers the best individual."""

    best_genes: tuple[Indices, Floats]

    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder
        self.best_cost = np.inf
        self.evaluations = 0

    def __call__(self, genes: Genes) -> Floats:
        costs = np.array(self._decoder.costs(genes.orders, genes.weights), np.float64)
        if costs.shape != (len(genes.orders),) or np.isnan(costs).any():
            raise IgaError("the decoder must give one number for each individual")
        best = costs.argmin()
        if costs[best] < self.best_cost or not self.evaluations:
            self.best_cost = float(costs[best])
            self.best_genes = genes.orders[best].copy(), genes.weights[best].copy()
        self.evaluations += len(costs)
        return costs
