"""Reading a user's tables of results, with a line for each instance, and knowing their columns.

A file may be CSV with any usual delimiter, Markdown or a workbook, and may hold several tables.
"""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from iga.common.errors import InputError
from iga.library.names import InstanceNames
from iga.problem.readers import workbook
from iga.problem.readers.numbers import SpellingError, read_numbers
from iga.problem.readers.packing import read_bytes
from iga.problem.readers.text import decoded

# Each role's headings, in order of preference, as `_words_of` spells them but without spaces.
INSTANCE = "instances?(name)?", "problems?(name)?", "file(name)?", "name"
METHOD = "method", "algorithm", "solver", "variant", "heuristic"
COST = "cost", "best(cost|value)", "best", "objective", "value"
UPPER_BOUND = ("ub|upperbound",)
BEST_KNOWN = (
    "z?(bestknown|bks|bkv)(solution)?(cost|value|objective|ub|upperbound)?",
    "z?opt(imum|imal)?(solution)?(cost|value|objective)?",
    "reference(cost|value)?",
)
SECONDS = "(cpu)?seconds", "times?", "cpus?", "runtime"
_TIME = re.compile(r"\b(times?|seconds?|secs?|cpu|runtime)\b")
_OTHER_UNIT = re.compile(r"\b(ms|msecs?|milliseconds?|[un]s|mins?|minutes?|h|hrs?|hours?|days?)\b")
_DESCRIPTION = re.compile(
    r"%|\b(gap|dev(iation)?|rpd|sd|std\w*|iter\w*|best known)\b|"
    r"^#|^(z )?(m|n|rows|col(umn)?s|elements|sets?|size|density|seeds?|runs?|hits|mean|avg|average|"
    r"worst|lb|lower bound)$"
)
_DELIMITERS = ";\t,| "
_BLANK = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "?", "na", "n/a", "n.a.", "nan", "none")
_NUMBER = re.compile(r"\W{0,2}\d[\d.,'\s]*(e[-+]?\d+)?\W?", re.IGNORECASE)
_RULE = re.compile(r"[-:=+]{3,}")
_MARKDOWN_LINK = re.compile(r"\[(.*)\]\(.*\)")


class ResultTable(NamedTuple):
    header: list[str]  # Empty if it has none.
    lines: list[list[str]]
    delimiter: str
    instance: int = 0  # The place of the instances' names.

    def places(self, headings: tuple[str, ...]) -> list[int]:
        """Find the columns that have one of these headings, the preferred one first."""
        # `#Opt` is a count and `Opt %` a gap, but a header may begin with the # of a comment.
        plain = [re.sub(r"[^\w%#]", "", _words_of(heading)) for heading in self.header]
        plain[:1] = [heading.removeprefix("#") for heading in plain[:1]]
        return [
            place
            for pattern in headings
            for place, heading in enumerate(plain)
            if re.fullmatch(pattern, heading)
        ]

    def cells(self, place: int) -> list[str]:
        """Give a column's cells. One that says that there is no value is empty."""
        cells = (line[place] if place < len(line) else "" for line in self.lines)
        return ["" if cell.casefold() in _BLANK else cell for cell in cells]

    def numbers(self, words: Collection[str]) -> dict[str, float]:
        """Give the value of each of these cells. A table with semicolons may use either mark."""
        return read_numbers([*filter(None, words)], None if self.delimiter == ";" else ".")

    def columns_of_numbers(self) -> list[int]:
        width = max(map(len, [self.header, *self.lines]))
        return [
            place
            for place in range(width)
            if place != self.instance and any(map(_NUMBER.fullmatch, self.cells(place)))
        ]

    def columns_of_seconds(self) -> list[int]:
        words = list(map(_words_of, self.header))
        return [
            place
            for place, heading in enumerate(words)
            if _TIME.search(heading) and not _OTHER_UNIT.search(heading)
        ]

    def describes(self, place: int) -> bool:
        """Say whether the column is about an instance or a run, and so is no method's cost."""
        words = _words_of(self.header[place])
        is_reference = place in self.places(BEST_KNOWN)
        return is_reference or bool(_TIME.search(words) or _DESCRIPTION.search(words))

    def check_widths(self) -> None:
        """Refuse lines whose cells may not stand under their headings."""
        for line in self.lines:
            is_long = any(line[len(self.header) :])
            # A space within a heading, or an empty cell, shifts all that follow.
            is_short = self.delimiter == " " and 1 < len(line) < len(self.header)
            if is_long or is_short:
                raise InputError(
                    f"the line {self.delimiter.join(line)!r} is "
                    f"{'longer' if is_long else 'shorter'} than the header"
                )


@contextmanager
def faults_named(source: object) -> Iterator[None]:
    """Begin the message of any fault in a table with its `source`."""
    try:
        yield
    except (InputError, SpellingError, csv.Error) as error:
        raise InputError(f"{source}: {error}") from None


def read_tables(file: Path, instances: InstanceNames) -> list[ResultTable]:
    """Read all of a file's tables. The `instances` that are looked for settle any doubt."""
    data = read_bytes(file.expanduser())
    is_workbook = data.startswith(workbook.MAGIC)
    texts = workbook.sheets_as_text(data).values() if is_workbook else [decoded(data, notes=[])]
    tables = []
    for text in texts:
        readings = (
            [_with_instance(table, instances) for table in _tables(text, delimiter)]
            for delimiter in _DELIMITERS
        )
        tables += max(readings, key=lambda reading: _fit(reading, instances))
    return tables


def _tables(text: str, delimiter: str) -> list[ResultTable]:
    """Begin a new table at each header. Titles, comments and rules are left out."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = [list(map(_without_markup, line)) for line in reader]
    if delimiter == "|":
        lines = [line[1:] if line[:1] == [""] else line for line in lines]
    tables = [ResultTable([], [], delimiter)]
    for line, following in zip(lines, [*lines[1:], []], strict=False):
        if sum(map(bool, line)) < 2 or _is_rule(line):
            continue
        table = ResultTable(line, [], delimiter)
        if table.places(INSTANCE) or (delimiter == "|" and _is_rule(following)):
            tables.append(table)
        elif not line[0].startswith("#"):
            tables[-1].lines.append(line)
    return [_aligned(table) for table in tables if table.lines]


def _aligned(table: ResultTable) -> ResultTable:
    """Mend a header that spaces have cut up, where only one reading is possible."""
    if table.delimiter != " " or not table.header:
        return table
    header = [heading for heading in table.header if heading not in ("", "#")]
    lines = [[cell for cell in line if cell] for line in table.lines]
    if max(map(len, lines)) == 2:
        header = [header[0], " ".join(header[1:])]
    return ResultTable(header, lines, table.delimiter)


def _with_instance(table: ResultTable, instances: InstanceNames) -> ResultTable:
    places = table.places(INSTANCE) or [0]
    fitting = [at for at in places if any(cell in instances for cell in table.cells(at))]
    return table._replace(instance=(fitting or places)[0])


def _fit(tables: list[ResultTable], instances: InstanceNames) -> tuple[int, int, int]:
    """Count the signs that these tables were cut at the right delimiter."""
    known = under_a_header = numbered = 0
    for table in tables:
        for name, line in zip(table.cells(table.instance), table.lines, strict=True):
            has_number = any(_NUMBER.fullmatch(cell) for cell in line if cell != name)
            known += name in instances
            under_a_header += has_number and bool(table.places(INSTANCE))
            numbered += has_number
    return known, under_a_header, 0 if known or under_a_header else numbered


def _is_rule(line: list[str]) -> bool:
    return any(line) and all(_RULE.fullmatch(cell) or cell in ("", ":-", "-:") for cell in line)


def _without_markup(cell: str) -> str:
    """Take off Markdown's links, code and bold, and the star or dagger of a footnote."""
    return _MARKDOWN_LINK.sub(r"\1", cell).strip().strip("`*\N{DAGGER}").strip()


def _words_of(heading: str) -> str:
    """Spell a heading as lower-case words, so that `RunTime_Avg` becomes `run time avg`."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return re.sub(r"[^\w%#]+|_", " ", apart.casefold()).strip()
