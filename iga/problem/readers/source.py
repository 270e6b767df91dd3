"""What every reader is given, and how it asks for a flag."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from iga.common.errors import InputError
from iga.common.wording import listed


class Options(NamedTuple):
    """How a user asks for a file to be read."""

    format: str | None = None
    headings: tuple[tuple[str, str], ...] = ()  # Roles, and the headings that have them.
    partition: bool = False
    skip_uncoverable: bool = False
    transpose: bool = False

    @property
    def roles(self) -> str:
        return ",".join(f"{role}={heading}" for role, heading in self.headings)

    def flags(self) -> str:
        words = ["--format", self.format] if self.format else []
        words += ["--transpose"] * self.transpose
        return shlex.join(words + ["--headings", self.roles] * bool(self.roles))


Advice = Mapping[Options, str]  # Further options that may be right, each with a remark or none.


class AmbiguousError(InputError):
    """Its advice is tried before it is printed."""

    def __init__(self, why: str, advice: Advice) -> None:
        super().__init__(why)
        self.advice = advice


def formats(*layouts: str) -> dict[Options, str]:
    return {Options(layout): "" for layout in layouts}


@dataclass
class Source:
    text: str
    layout: str | None  # A reader that settles between related layouts puts its choice here.
    options: Options
    notes: list[str] = field(default_factory=list)  # On whatever is not used.
    doubts: dict[str, Advice] = field(default_factory=dict)  # On what could be meant otherwise.
    assumption: str = ""  # What its lines were taken for, if nothing in the file confirms that.

    @property
    def is_named(self) -> bool:
        """By the user, so that no other reading is to be considered."""
        return bool(self.options.format or {"covers", "element"} & set(dict(self.options.headings)))

    def assume(self, what: str, others: Advice) -> None:
        """Unless the user has named the layout. `others` are further readings."""
        if not self.is_named:
            self.assumption, self.doubts[what] = what, others

    def skip_title(self, title: str) -> None:
        """Name the lines above a header, other than comments."""
        lines = [line.strip(' \t,;|+-="') for line in title.split("\n")]
        named = [
            f"line {number} ({line[:40]!r})"
            for number, line in enumerate(lines, start=1)
            if line not in ("", "sep") and not line.startswith(("sep=", "#", "\\", "*"))
        ]
        if named:
            self.notes.append(f"taken for a title, and not used: {listed(named)}")
