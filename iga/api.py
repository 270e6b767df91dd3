"""Reading, solving and decoding from Python."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from iga.common import checks
from iga.common.errors import InputError
from iga.common.progress import solving_status
from iga.genetic.algorithm import Evolution
from iga.genetic.decoder import Decoder
from iga.library.instances import load_instance
from iga.problem.constraints import Columns, Constrained
from iga.problem.cover import Cover, verified
from iga.problem.problem import Problem
from iga.problem.readers.headings import given_roles
from iga.problem.readers.source import Options
from iga.solver.build import build
from iga.solver.constrained import result_of_whole
from iga.solver.protocol import Solver, Traits
from iga.solver.result import Result, perform
from iga.solver.run import Run
from iga.solver.variants import default_variant, load_variant

FilePath = str | os.PathLike[str]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best solution so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def read(
    source: FilePath,
    *,
    format: str | None = None,
    headings: str | Mapping[str, str | list[str]] | None = None,
    partition: bool = False,
    skip_uncoverable: bool = False,
    transpose: bool = False,
) -> Problem:
    """Read a problem from a file, or from the catalogue by its name.

    Parameters
    ----------
    source
        A path, or a name such as `scp41`. A catalogue instance is downloaded if need be.
    format
        A layout of docs/inputs.md, such as `rows`. By default it is told from the content.
    headings
        Which of a table's columns is which, as in `{"name": "camera", "covers": "zones"}`.
        The roles are `name`, `cost`, and `covers` or, for a table of pairs, `element`.
    partition
        Whether each row is to be covered exactly once.
    skip_uncoverable
        Whether to leave out rows that no column covers. A result lists them.
    transpose
        Whether the file's lines are the elements to cover, as in a hitting-set list.

    Returns
    -------
    Problem
        The validated problem.

    Raises
    ------
    InputError
        If the file is missing, malformed, ambiguous or too large, or a row has no column.
    IgaError
        If a download fails.
    """
    return load_instance(
        source,
        Options(format, given_roles(headings), bool(partition), skip_uncoverable, bool(transpose)),
    ).problem


def solve(
    problem: Problem,
    variant: str | Solver | None = None,
    seed: int = 0,
    *,
    time_limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
    config_dir: FilePath | None = None,
    progress: bool | None = None,
    workers: int = 1,
    require: Columns = (),
    forbid: Columns = (),
    skip_uncoverable: bool = False,
) -> Result:
    """Find a cheap cover or partition, and verify it.

    Parameters
    ----------
    problem
        From `iga.read`, `Problem.from_sets` or `Problem.from_matrix`.
    variant
        The solver. By default `iga_plus`, or `partition` for a partitioning problem. The
        paper's are `basic`, `new_cost`, `four_criteria` and `iga`; `iga run --help` lists all.
        It may also be your own function of (problem, run).
    seed
        With one worker and no time limit, the same seed gives the same result.
    time_limit
        Wall-clock seconds. Our solvers then search until the limit or a proof. Without
        one, each solver stops by its own rule.
    settings
        Changes to the variant, by dotted name, as in `{"patience": 1e6}`. `iga run
        variant=NAME --cfg job` lists them, and `help(iga.solver.IgaPlus)` explains ours.
    config_dir
        A folder with variants of your own, in `variant/NAME.yaml`.
    progress
        Whether to show the best cost so far. By default, if standard error is a terminal.
    workers
        How many threads search. Only `iga_plus` and `partition` can use several.
    require, forbid
        Columns that the solution must and must not have: by name, or by number from 0.
        Bounds and proofs are then of the problem as constrained.
    skip_uncoverable
        Whether to leave out rows that only forbidden columns cover. `skipped` lists them.

    Returns
    -------
    Result
        With `cost`, `columns` (from 0), `names`, `lower_bound`, `gap_pct`, `proven_optimal`
        and the effort. If no partition was found, `feasible` is false.

    Raises
    ------
    InputError
        If an argument or a setting is refused.
    IgaError
        If the solver offers a non-solution, or ends without a cover.
    Interrupted
        On Ctrl-C. Its `result` is the best so far.
    """
    _check_problem(problem)
    checks.whole("seed", seed, least=0)
    if time_limit is not None:
        checks.positive("the time limit", time_limit)
    checks.whole("workers", workers, most=1024)
    variant = variant or default_variant(problem.partition)
    if settings and not isinstance(variant, str):
        raise InputError("settings are a variant's; give a function its own with functools.partial")
    solver = variant if callable(variant) else _solver(variant, settings, config_dir)
    if workers > 1 and not Traits.of(solver).uses_workers:
        raise InputError(f"{variant} searches on one core only; iga_plus and partition use more")
    checks.flag("skip_uncoverable", skip_uncoverable)
    constrained = Constrained(problem, require, forbid, skip_uncoverable)
    if constrained.rest is None:
        return result_of_whole(constrained, None)
    with solving_status(sys.stderr.isatty() if progress is None else progress) as show:
        run = Run(constrained.rest, seed, time_limit=time_limit, workers=workers, progress=show)
        with _ctrl_c_stops(run):
            result = result_of_whole(constrained, perform(solver, run))
    if run.interrupted:
        raise Interrupted(result)
    return result


def decode(
    problem: Problem,
    order: ArrayLike,
    weights: ArrayLike,
    variant: str = "iga",
    *,
    settings: Mapping[str, Any] | None = None,
    config_dir: FilePath | None = None,
) -> Cover:
    """Decode one individual with the paper's decoder, and drop redundant columns.

    Parameters
    ----------
    problem
        A covering problem.
    order
        A permutation of the rows, from 0.
    weights
        One number for each of the variant's `decoder.weights`, in their order.
    variant
        The variant whose decoder is used, such as one of the paper's four.
    settings
        Changes to the variant, by dotted name, as in `{"genetic.population": 100}`.
    config_dir
        A folder with variants of your own, in `variant/NAME.yaml`.

    Returns
    -------
    Cover
        The verified columns and their cost.

    Raises
    ------
    InputError
        If an argument or a setting is refused.
    """
    _check_problem(problem)
    from iga.methods.paper.indirect import IndirectSearch  # Solving does not wait for it.

    search = _solver(variant, settings, config_dir)
    if not isinstance(search, IndirectSearch):
        raise InputError(f"{variant} has no decoder of whole problems; use one of the paper's")
    Traits.of(search).check_suits(problem)
    decoder = search.decoder(problem)
    rows, genes = np.asarray(order), np.asarray(weights)
    if rows.ndim != 1 or not np.array_equal(np.sort(rows), np.arange(decoder.order_length)):
        raise InputError(f"the order must hold each of 0 to {decoder.order_length - 1} once")
    if genes.shape != (len(decoder.weight_ranges),):
        raise InputError(f"{variant} takes the weights {', '.join(decoder.weight_ranges)}")
    for weight in genes.tolist():
        checks.between("each weight", weight, -checks.LARGEST_NUMBER, checks.LARGEST_NUMBER)
    return verified(problem, decoder.columns(rows.astype(np.uint32), genes.astype(np.float64)))


def evolve(
    decoder: Decoder,
    variant: str = "iga",
    seed: int = 0,
    *,
    settings: Mapping[str, Any] | None = None,
    config_dir: FilePath | None = None,
) -> Evolution:
    """Run a variant's genetic algorithm on a decoder for any permutation problem.

    Parameters
    ----------
    decoder
        An object with `order_length`, `weight_ranges` and `costs`; see
        `iga.genetic.Decoder`.
    variant
        The variant whose `genetic` settings are used.
    seed
        The same seed gives the same result.
    settings
        Changes to the variant, by dotted name, as in `{"genetic.population": 100}`.
    config_dir
        A folder with variants of your own, in `variant/NAME.yaml`.

    Returns
    -------
    Evolution
        The best individual, the last population and the history.

    Raises
    ------
    InputError
        If an argument or a setting is refused.
    IgaError
        If the decoder does not give one number for each individual.
    """
    checks.whole("seed", seed, least=0)
    checks.whole("order_length", decoder.order_length)
    checks.ranges("weight_ranges", decoder.weight_ranges)
    genetic = getattr(_solver(variant, settings, config_dir), "genetic", None)
    if genetic is None:
        raise InputError(f"{variant} has no genetic algorithm")
    evolution: Evolution = genetic.run(decoder, np.random.default_rng(seed))
    return evolution


def _solver(variant: str, settings: Mapping[str, Any] | None, config_dir: FilePath | None) -> Any:
    folder = None if config_dir is None else Path(config_dir).resolve()
    are_plain = all(type(it) in (int, float, bool, type(None)) for it in (settings or {}).values())
    if folder is None and are_plain and variant in ("iga_plus", "partition"):
        return _own_solver(variant, **{str(key): it for key, it in (settings or {}).items()})
    return build(load_variant(variant, settings, folder))


@lru_cache(maxsize=64, typed=True)
def _own_solver(variant: str, /, **settings: float | None) -> Any:
    """Building one takes longer than a small search. They keep no state between runs."""
    return build(load_variant(variant, settings))


def _check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, as from iga.read, not {type(problem).__name__}")


@contextmanager
def _ctrl_c_stops(run: Run) -> Iterator[None]:
    """The first Ctrl-C asks the search to finish. A second one acts as usual."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return

    def interrupt(*_: object) -> None:
        run.interrupted = True
        signal.signal(signal.SIGINT, usual)

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
