"""Files of numbers alone. No word names their layout, so each is tried, and one place decides."""

import math
import re
from collections.abc import Callable

from iga.common.errors import InputError
from iga.problem.problem import Problem
from iga.problem.readers import orlib, row_lines, set_lines
from iga.problem.readers.evidence import CLEAR, SURE, MisfitError, Reading, scores
from iga.problem.readers.graphs import refuse_graph
from iga.problem.readers.row_lines import STEINER_SYSTEM_BITS
from iga.problem.readers.source import Advice, AmbiguousError, Options, Source, formats
from iga.problem.readers.text import line_of
from iga.problem.readers.tokens import Tokens
from iga.problem.readers.transposing import suits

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
# If nothing fits, the fault is sought under these.
_SIZED = ("rows", "columns", "steiner", "sized-lines", "sized-cost-lines")
_COMMON = (*_SIZED, "lines", "cost-lines")


def read(source: Source, as_table: Advice | None = None) -> Problem:
    """`as_table` says how else it might be read, if its title could head a table."""
    if source.options.headings and not as_table:
        raise InputError("the headings need name, and covers or element")
    title, tokens = _numbers(source)
    readings, misfits = _attempts(tokens, source.layout, source.options.transpose)
    if source.layout is None and not as_table and not any(map(_is_sure, readings.items())):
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
    return readings[source.layout].problem


def _is_sure(reading: tuple[str, Reading]) -> bool:
    """By OR-Library's counts, or as a Steiner system. No graph has those by chance."""
    layout, own = reading
    return own.bits > (SURE if layout in orlib.LAYOUTS else STEINER_SYSTEM_BITS)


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
        is_settled = len(tokens.values) > _MANY_NUMBERS and {"rows", "columns"} & set(readings)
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


def _decided(
    source: Source, tokens: Tokens, readings: dict[str, Reading], misfits: list[MisfitError]
) -> str:
    """The layout that is clearly ahead of all that give another problem, and is not suspect."""
    score = scores(readings)
    damaged = max((each.bits for each in misfits if each.bits > 0), default=-math.inf)
    top = max([damaged, *score.values()])
    near = {name: readings[name] for name in score if score[name] > top - SURE}
    best = next(iter(near.values()), None)
    same = [name for name in near if best and near[name].problem.digest == best.problem.digest]
    sound = [name for name in readings if name in same and not near[name].suspicion]
    rivals = [name for name in near if name not in same]
    advice = {
        Options(name): f"suspect: {own.suspicion}" * bool(own.suspicion)
        for name, own in near.items()
        if own is best or not len(own.problem.skipped)
    }
    if (
        sound
        and max([damaged, *(score[name] for name in rivals)])
        <= max(score[it] for it in sound) - CLEAR
    ):
        others = {flags: remark for flags, remark in advice.items() if flags.format in rivals}
        source.doubts[f"this is read as {sound[0]}"] = others
        return sound[0]
    advice |= formats("pairs") if (tokens.line_lengths == 2).all() else {}
    is_whole = near and damaged < top and not (best and best.suspicion == set_lines.LIKE_A_HEADER)
    why = "the numbers do not settle their layout"
    raise AmbiguousError(why if is_whole or not misfits else _fault(tokens, misfits), advice)


def _fault(tokens: Tokens, misfits: list[MisfitError]) -> str:
    likeliest = max(misfits, key=lambda misfit: (max(misfit.bits, 0), misfit.reach))
    place = "" if likeliest.index is None else f"line {tokens.line(likeliest.index)}: "
    first = tokens.first_line
    return f"{place}{likeliest}" + f" (line {first} is read as the header)" * (first > 1)
