"""Advice on flags. Each is tried, and printed only with the problem that it gives."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from iga.common.errors import InputError
from iga.common.wording import counted, listed
from iga.problem.problem import Problem
from iga.problem.readers.source import Advice, AmbiguousError, Options

Reader = Callable[[Options], Problem]


def advised(advice: Advice, given: Options, read: Reader) -> str:
    """A line for each problem, each after a line break."""
    found: dict[tuple[str, int], tuple[list[str], Problem, str]] = {}
    for options, problem, remark in _tried(advice, given, read, further=2):
        key = problem.digest, len(problem.skipped)
        flags = options.flags() + " --skip-uncoverable" * bool(len(problem.skipped))
        found.setdefault(key, ([], problem, remark))[0].append(flags)
    return "".join(
        f"\n  {' or '.join(dict.fromkeys(flags))}  gives {_described(problem)}"
        + f" ({remark})" * bool(remark)
        for flags, problem, remark in found.values()
    )


def assumption_note(assumption: str, problem: Problem) -> str:
    """In terms that a user can hold against the file."""
    rows = problem.rows_of.items[: problem.rows_of.starts[1]].astype(int)
    first = f"set {problem.column_names[0]!r}" if problem.column_names else "first set"
    elements = listed(map(str, problem.row_labels(rows)), 8) or "nothing"
    cost = f"costs {problem.costs[0]:g} and " * bool((problem.costs != 1).any())
    return (
        f"nothing in the file confirms its layout, so it is assumed that {assumption}. That gives "
        f"{counted(problem.n_columns, 'set')} and {counted(problem.n_rows, 'element')}, and the "
        f"{first} {cost}covers {elements}. If that is right, --format {problem.layout} says so"
    )


def _tried(
    advice: Advice, given: Options, read: Reader, further: int
) -> Iterator[tuple[Options, Problem, str]]:
    for more, remark in advice.items():
        headings = tuple(dict.fromkeys(given.headings + more.headings))
        options = given._replace(format=more.format or given.format, headings=headings)
        options = options._replace(transpose=given.transpose or more.transpose)
        with suppress(InputError):
            try:
                yield options, read(options), remark
            except AmbiguousError as error:
                yield from _tried(error.advice, options, read, further - 1) if further else ()


def _described(problem: Problem) -> str:
    least, most = problem.costs.min(), problem.costs.max()
    costs = f"cost {least:g}" if least == most else f"costs from {least:g} to {most:g}"
    return f"{counted(problem.n_rows, 'element')} in {counted(problem.n_columns, 'set')} of {costs}"
