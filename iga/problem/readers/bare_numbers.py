"""Files of numbers alone. No word names their layout, so each is tried, and the fits weighed."""

import re

from iga.common.errors import InputError
from iga.problem.problem import Problem
from iga.problem.readers import first_numbers, orlib
from iga.problem.readers.fit import Fit, MisfitError, Weight
from iga.problem.readers.lines import Lines, is_steiner_system
from iga.problem.readers.source import Source, ambiguous
from iga.problem.readers.text import line_of
from iga.problem.readers.tokens import Tokens

LAYOUTS = ("rows", "columns", "steiner", "sized-lines", "sized-cost-lines", "lines", "cost-lines")
# The first line that starts with a number and has no words. Above it is a title.
_START = re.compile(
    r'^(?:[^\S\n]|[;,"|])*+(?:[0-9]++(?:\.0++(?:e\+0\d)?|\.\d++e\+0\d)?|\d*\.\d++(?:e-\d+)?(?=\W+\d))'
    r'(?:[^\S\n]|["])*+(,?)(?![./:-])[^A-DF-Za-df-z\n]*+$',
    re.MULTILINE,
)
_MANY_NUMBERS = 10_000  # So many do not fit an OR-Library layout by chance.
_UNSIZED = ("lines", "cost-lines")


def read(source: Source) -> Problem:
    attempts = _Attempts(source)
    if source.layout is not None:
        fits = [fit] if (fit := attempts.fit(source.layout)) else []
    else:
        fits = attempts.weightiest()
    if not fits:
        raise attempts.refusal()
    if len({fit.problem.digest for fit in fits}) > 1:
        layouts = [fit.layout for fit in fits]
        raise ambiguous("the numbers fit several layouts, as different problems", layouts)
    if not source.is_named:
        attempts.check_title(fits[0].layout)
    source.skip_title(attempts.title)
    source.layout = fits[0].layout
    source.notes += filter(None, [fits[0].note])
    return fits[0].problem


class _Attempts:
    def __init__(self, source: Source) -> None:
        text = source.text
        text = re.sub(r"(#|//|%).*", "", text) if any(sign in text for sign in "#/%") else text
        start = _START.search(text)
        if start is None:
            raise InputError(
                "no line gives the numbers of rows and columns; nor is this a table with a header "
                "such as name,cost,covers or set,element, a 0/1 matrix, JSON, or a model"
            )
        self.title, first_line = text[: start.start()], line_of(text, start.start())
        text = text[start.start() :]
        # In `1,5 2 3`, the comma may be that of a cost.
        self._has_unclear_commas = bool(start[1] and re.search(r"(?m)^ *\d+,\d+[ \t;]+\d", text))
        if start[1]:  # Commas separate, except between quotes.
            text = re.sub(r'("[^"\n]*")|,', r"\1 ", text) if '"' in text else text.replace(",", " ")
        self._tokens, self._partition = Tokens(text, first_line), source.partition
        self._misfits: list[MisfitError] = []
        self._crosses_lines = False
        self._set_aside: list[str] = []  # Layouts that fit, but so might a damaged file.

    def fit(self, layout: str) -> Fit | None:
        try:
            if layout in ("rows", "columns"):
                problem, keeps_to_lines = orlib.read(
                    self._tokens, layout == "rows", self._partition
                )
                self._crosses_lines |= not keeps_to_lines
                return Fit(layout, problem)
            if self._has_unclear_commas:
                raise MisfitError("commas and spaces are mixed; write decimals with a point", 0, 0)
            lines = Lines(self._tokens, has_header=layout not in _UNSIZED)
            if layout == "steiner":
                return Fit(layout, lines.as_triples(self._partition))
            return Fit(layout, lines.as_sets("cost" in layout, self._partition))
        except MisfitError as misfit:
            self._misfits.append(misfit.with_traceback(None))
            return None

    def weightiest(self) -> list[Fit]:
        fits = [fit for fit in map(self.fit, ("rows", "columns")) if fit]
        if fits and len(self._tokens.values) > _MANY_NUMBERS:
            return fits
        fits += self._sized(beside_orlib=bool(fits) and not self._crosses_lines)
        if not fits or len(self._tokens.values) <= _MANY_NUMBERS:
            fits += self._unsized_fits(has_rivals=bool(fits))
        most = max((fit.weight for fit in fits), default=None)
        return [fit for fit in fits if fit.weight == most]

    def refusal(self) -> InputError:
        likeliest = max(self._misfits, key=lambda misfit: misfit.reach)
        place = "" if likeliest.index is None else f"line {self._tokens.line(likeliest.index)}: "
        first = self._tokens.first_line
        message = f"{place}{likeliest}" + f" (line {first} is read as the header)" * (first > 1)
        if self._set_aside:
            return ambiguous(f"{message}. The file may have another layout", self._set_aside)
        return InputError(message)

    def check_title(self, layout: str) -> None:
        """What looks like a title may be the header of a table, or of a layout that we lack."""
        last = self.title.strip().rpartition("\n")[2]
        words, lines = re.findall(r'[^\s,;|"]+', last), Lines(self._tokens, has_header=False)
        cells = re.findall(r"[^\t,;|]+", last)
        heads_a_table = any((lines.lengths == len(each)).all() for each in (words, cells))
        is_weak = layout in _UNSIZED or self._crosses_lines
        is_data = is_weak and re.search(r"(?m)^[\s,;]*[-+]?\d*\.?\d+([\s,;]+[\d.]+)*$", self.title)
        is_sized = is_weak and sum(map(str.isdigit, words)) >= 2
        if (heads_a_table and len(words) > 1 and layout != "steiner") or is_data or is_sized:
            others = ["pairs"] * bool(lines.lengths.max() <= 3)
            raise ambiguous(
                f"{last[:40]!r} may be a title, or belong to the data", [layout, *others]
            )

    def _sized(self, beside_orlib: bool) -> list[Fit]:
        lines, triples = Lines(self._tokens, has_header=True), self.fit("steiner")
        if triples and is_steiner_system(triples.problem):
            return [triples._replace(weight=Weight.CERTAIN)]
        fits = first_numbers.plausible(lines, self.fit("sized-lines"), self.fit("sized-cost-lines"))
        fits += filter(None, [triples])
        self._set_aside += [fit.layout for fit in fits]
        has_counts = bool(fits) and first_numbers.have_counts(lines)
        if has_counts and not beside_orlib and not self._crosses_lines:
            del self._misfits[2:]  # Those of the OR-Library layouts stay.
            return []
        # Counts and costs, taken for elements, soon repeat one or break their order.
        return [
            fit
            for fit in fits
            if not lines.repeats(fit.problem, "cost" in fit.layout)
            and (not beside_orlib or first_numbers.ascend(lines, "cost" in fit.layout))
        ]

    def _unsized_fits(self, has_rivals: bool) -> list[Fit]:
        lines, misfits = Lines(self._tokens, has_header=False), len(self._misfits)
        fits = first_numbers.plausible(lines, self.fit("lines"), self.fit("cost-lines"))
        fits = first_numbers.without_header(lines, fits, self._crosses_lines)
        if not first_numbers.may_have_header(lines) and not self._set_aside:
            self._set_aside += _UNSIZED
            return fits
        del self._misfits[misfits:]
        self._set_aside += [*_UNSIZED, *["pairs"] * bool((lines.lengths == 2).all())] * bool(fits)
        return [fit for fit in fits if fit.weight > Weight.LAST_RESORT and has_rivals]
