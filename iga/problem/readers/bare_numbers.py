"""Files of numbers alone. No word names their layout, so each is tried, and one place decides."""

import math
import re
from collections.abc import Callable

import numpy as np

from iga.common.errors import InputError
from iga.problem.problem import Problem
from iga.problem.readers import orlib, row_lines, set_lines
from iga.problem.readers.evidence import CLEAR, SURE, UNTENABLE, MisfitError, Reading, scores
from iga.problem.readers.graphs import refuse_graph
from iga.problem.readers.row_lines import STEINER_SYSTEM_BITS
from iga.problem.readers.source import Advice, AmbiguousError, Options, Source, formats
from iga.problem.readers.text import line_of
from iga.problem.readers.tokens import Tokens
from iga.problem.readers.transposing import as_hitting_set, assume_sets, suits

PARSERS: dict[str, Callable[[Tokens, str], Reading]] = {
    **dict.fromkeys(orlib.LAYOUTS, orlib.read),
    **dict.fromkeys(set_lines.LAYOUTS, set_lines.read_sets),
    **dict.fromkeys(("steiner", "row-lines"), row_lines.read_rows),
    **dict.fromkeys(("matrix", "set-matrix"), row_lines.read_flags),
}
# The first line that starts with a number and has no words. Above it is a title.
_START = re.compile(
    r'^(?:[^\S\n]|[;,"|])*+(?:[0-9]++(?:(?:\.\d++)?[eE]\+0\d|\.0++)?|\d*\.\d++(?:e-\d+)?(?=\W+\d))'
    r'(?:[^\S\n]|["])*+(,?)(?![./:-])[^A-DF-Za-df-z\n]*+$',
    re.MULTILINE,
)
_MANY_NUMBERS = 10_000  # So many do not fit an OR-Library layout by chance.
_LEAST_TERMINATORS = 4
# If nothing fits, the fault is sought under these.
_SIZED = ("rows", "columns", "steiner", "sized-lines", "sized-cost-lines")
_COMMON = (*_SIZED, "lines", "cost-lines")


def read(source: Source, as_table: Advice | None = None) -> Problem:
    """`as_table` says how else it might be read, if its title could head a table."""
    if source.options.headings and not as_table:
        raise InputError("the headings need name, and covers or element")
    title, tokens = _numbers(source)
    readings, misfits = _attempts(tokens, source.layout, source.options.transpose)
    if source.layout is None and not as_table and not _is_no_graph(tokens, readings):
        refuse_graph(tokens)
    last = title.strip().rpartition("\n")[2]
    why = f"{last[:40]!r} may be a title, or belong to the data"
    are_numbers = [word.isdigit() for word in re.findall(r'[^\s,;|"]+', last)]
    if as_table:
        best = [name for name in list(scores(readings))[:1] if not readings[name].suspicion]
        raise AmbiguousError(why, {**as_table, **{Options(it): "under a title" for it in best}})
    if source.layout is None:
        source.layout = _decided(source, tokens, readings, misfits)
        is_data = re.search(r"(?m)^[\s,;]*[-+]?\d*\.?\d+([\s,;]+[\d.]+)*$", title)
        if readings[source.layout].bits < CLEAR and (is_data or sum(are_numbers) >= 2):
            raise AmbiguousError(why, {Options(source.layout): "under a title"})
    has_sizes = re.match("rows|columns|steiner|sized", source.layout)
    if not has_sizes and sum(are_numbers) > max(2, len(are_numbers) / 2):
        raise InputError(f"{why}; mend it, or remove it")
    if source.layout not in readings:
        raise InputError(_fault(tokens, misfits))
    source.skip_title(title)
    if source.layout.endswith("matrix") and source.text.startswith("0,1\n"):
        source.notes.append("line 1 is read as flags. If it is the header from pandas, remove it")
    return readings[source.layout].problem


def _is_no_graph(tokens: Tokens, readings: dict[str, Reading]) -> bool:
    is_steiner_system = "steiner" in readings and readings["steiner"].bits > STEINER_SYSTEM_BITS
    return is_steiner_system or _is_settled(tokens, readings)


def _is_settled(tokens: Tokens, readings: dict[str, Reading]) -> bool:
    return len(tokens.values) > _MANY_NUMBERS and not readings.keys().isdisjoint(
        ("rows", "columns")
    )


def _numbers(source: Source) -> tuple[str, Tokens]:
    """The title, and what follows it."""
    text = source.text
    text = re.sub(r"(#|//|%).*", "", text) if any(sign in text for sign in "#/%") else text
    if "[" in text and source.layout in ("matrix", "set-matrix"):  # As JSON or NumPy print one.
        text = re.sub(r"\s+|\[", " ", text).replace("]", "\n")
    start = _START.search(text)
    if start is None:
        raise InputError(
            "no line gives the numbers of rows and columns; nor is this a table with a header "
            "such as name,cost,covers or set,element, a 0/1 matrix, JSON, or a model"
        )
    title, first_line = text[: start.start()], line_of(text, start.start())
    text = text[start.start() :]
    # In `1,5 2 3`, the comma may be that of a cost.
    has_unclear_commas = bool(start[1] and re.search(r"(?m)^ *\d+,\d+[ \t;]+\d", text))
    if start[1]:  # Commas separate, except between quotes.
        text = re.sub(r'("[^"\n]*")|,', r"\1 ", text) if '"' in text else text.replace(",", " ")
    return title, Tokens(text, first_line, has_unclear_commas)


def _attempts(
    tokens: Tokens, named: str | None, transpose: bool
) -> tuple[dict[str, Reading], list[MisfitError]]:
    readings, misfits = dict[str, Reading](), []
    for layout in [named] if named else PARSERS:
        is_settled = _is_settled(tokens, readings)
        is_needless = "from-0" in layout and not named and bool(tokens.values.all())
        # OR-Library's layouts stay in the running, so that such a file is refused for that reason.
        is_needless |= transpose and not (named or suits(layout) or layout in ("rows", "columns"))
        if is_needless or (
            is_settled and layout not in ("columns", "sized-numbered-counted-lines")
        ):
            continue
        try:
            readings[layout] = PARSERS[layout](tokens, layout)
        except MisfitError as misfit:
            if (
                named
                or layout in (_SIZED if tokens.line_lengths[0] <= 2 else _COMMON)
                or (misfit.bits > 0 and layout.endswith("lines"))
            ):
                misfits.append(misfit.with_traceback(None))
    return readings, misfits


class _Ranking:
    """How the readings of one file stand against each other, and against a damaged layout."""

    def __init__(self, readings: dict[str, Reading], misfits: list[MisfitError]) -> None:
        self.scores = scores(readings)
        # The score of the best layout that the file follows only in part.
        self.damaged = max((each.bits for each in misfits if each.bits > 0), default=-math.inf)
        self.top = max([self.damaged, *self.scores.values()])
        self.near = {
            layout: readings[layout]
            for layout, score in self.scores.items()
            if score > self.top - SURE
        }
        self.best = next(iter(self.near.values()), None)
        agreeing = [
            layout
            for layout, reading in self.near.items()
            if self.best and reading.problem.digest == self.best.problem.digest
        ]
        self.sound = [
            layout for layout in readings if layout in agreeing and not readings[layout].suspicion
        ]
        self.rivals = [layout for layout in self.near if layout not in agreeing]

    def clear_winner(self) -> str | None:
        """Give the unsuspected layout that is clearly ahead of all that give another problem."""
        if not self.sound:
            return None
        lead = max(self.scores[layout] for layout in self.sound)
        runner_up = max([self.damaged, *(self.scores[layout] for layout in self.rivals)])
        return self.sound[0] if runner_up <= lead - CLEAR else None

    def advice(self) -> dict[Options, str]:
        """Suggest the flags of the near layouts. Only the best may leave rows uncoverable."""
        return {
            Options(layout): f"suspect: {reading.suspicion}" if reading.suspicion else ""
            for layout, reading in self.near.items()
            if reading is self.best or not len(reading.problem.skipped)
        }

    def advice_for_rivals(self) -> Advice:
        """Suggest the flags of the near layouts that give another problem than the winner."""
        # A header whose sizes come out right is no set.
        rivals = [name for name in self.rivals if self.near[name].suspicion != set_lines.ODD_START]
        return {flags: remark for flags, remark in self.advice().items() if flags.format in rivals}


def _decided(
    source: Source, tokens: Tokens, readings: dict[str, Reading], misfits: list[MisfitError]
) -> str:
    """Choose the layout that clearly wins, or else refuse the file with advice."""
    ranking, is_terminated = _Ranking(readings, misfits), _has_terminators(tokens)
    layout = ranking.clear_winner()
    if layout and not (is_terminated and source.options.transpose):
        source.layout = layout
        _say_what_is_assumed(source, tokens, readings[layout], ranking.advice_for_rivals())
        return layout
    if is_terminated:
        _refuse_terminators(ranking)
    raise AmbiguousError(
        _why_undecided(ranking, tokens, readings, misfits),
        _advice_if_undecided(ranking, tokens, is_terminated),
    )


def _refuse_terminators(ranking: _Ranking) -> None:
    """Blame the zeros that end the lists, unless there is good evidence for some layout."""
    if ranking.damaged <= 0 and not any(each.bits > CLEAR for each in ranking.near.values()):
        raise InputError("each list seems to end with a 0, which no layout has: remove those")


def _why_undecided(
    ranking: _Ranking, tokens: Tokens, readings: dict[str, Reading], misfits: list[MisfitError]
) -> str:
    """Say why no layout wins: several fit, or the likeliest has a fault."""
    has_header = any(reading.suspicion == UNTENABLE for reading in readings.values())
    if has_header and ranking.damaged <= 0 and not ranking.near:
        why = "its first line looks like a header, but no layout fits what follows"
        return f"{why} ({_fault(tokens, misfits)})" if misfits else why
    best = ranking.best
    is_whole = best and ranking.damaged < ranking.top and best.suspicion != set_lines.ODD_START
    if is_whole or not misfits:
        return "the numbers do not settle their layout"
    return _fault(tokens, misfits)


def _advice_if_undecided(ranking: _Ranking, tokens: Tokens, is_terminated: bool) -> Advice:
    """Suggest the near layouts, the best of them as a hitting set, and pairs if lines have two."""
    advice = ranking.advice()
    if advice and not is_terminated:
        advice |= as_hitting_set(str(next(iter(advice)).format))
    if (tokens.line_lengths == 2).all():
        advice |= formats("pairs")
    return advice


def _say_what_is_assumed(source: Source, tokens: Tokens, reading: Reading, others: Advice) -> None:
    """Costs beside counts that come out right confirm a layout. Counts alone fit a hitting set."""
    layout, lengths = str(source.layout), tokens.line_lengths[1:]
    could_be_edges = np.ptp(lengths) == 0 and lengths[0] <= 3 if len(lengths) else True
    is_confirmed = (
        "counted" in layout or ("sized" in layout and not could_be_edges)
        if "cost-" in layout
        else reading.bits > STEINER_SYSTEM_BITS
        or (layout.startswith(("rows", "columns")) and "no-costs" not in layout)
        or (reading.problem.costs != 1).any()
    )
    if is_confirmed:
        source.doubts[f"this is read as {layout}"] = others
    elif "cost-" in layout:
        source.assume("each line is a set, and gives its cost first", others)
    elif suits(layout) and not _has_terminators(tokens):
        assume_sets(source, "line", others)
    else:
        what = "is a set" if suits(layout) else "is an element to cover"
        source.assume(f"each line {what}", others)


def _has_terminators(tokens: Tokens) -> bool:
    """Whether a 0 ends each list, as in DIMACS files: after each line, or on a line of its own."""
    values, lengths = tokens.values, tokens.line_lengths
    ends, zeros = values[tokens.line_starts[1:] - 1], np.flatnonzero(values == 0)
    if len(zeros) < _LEAST_TERMINATORS or values[-1] or (np.diff(zeros) == 1).any():
        return False
    first = ends.argmin()  # The lines above it may hold sizes and costs.
    are_last = np.count_nonzero(ends == 0) == len(zeros)
    return bool(are_last and (not ends[first:].any() or (lengths[first:] == 1).all()))


def _fault(tokens: Tokens, misfits: list[MisfitError]) -> str:
    likeliest = max(misfits, key=lambda misfit: (max(misfit.bits, 0), misfit.reach))
    place = "" if likeliest.index is None else f"line {tokens.line(likeliest.index)}: "
    first = tokens.first_line
    return f"{place}{likeliest}" + f" (line {first} is read as the header)" * (first > 1)
