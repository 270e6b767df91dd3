"""How the user wants a report's files to look."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from iga.report.tables.bold import with_best_in_bold
from iga.report.tables.table import Table

OneStyle = str | PathLike[str] | Mapping[str, Any]
Styles = OneStyle | Sequence[OneStyle]


@dataclass(frozen=True)
class Presentation:
    """The flags that change how a report looks, but no figure. `iga.write_report` explains each."""

    files: Sequence[str] = ()
    no_notes: bool = False
    bold: bool = False
    style: Styles = ()
    width: str | None = None

    @property
    def wanted(self) -> list[str]:
        """The names of the tables and plots that `files` asks for. With none, all are written."""
        names = (name.strip() for listed in self.files for name in listed.split(","))
        return list(dict.fromkeys(names))

    def dressed(self, table: Table) -> Table:
        """Give a table its bold figures and take away its notes, as far as that is wanted."""
        if self.bold:
            table = with_best_in_bold(table)
        return replace(table, notes=()) if self.no_notes else table
