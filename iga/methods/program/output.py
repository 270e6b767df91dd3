"""The conventions in which programs print their solutions."""

import math
import re
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from iga.common.errors import IgaError
from iga.common.trace import Improvement
from iga.problem.cover import verified
from iga.solver.bound import granularity_of
from iga.solver.run import Run

_NUMBER = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
_COLUMNS = re.compile(rb"[\s,]*+\d[\d\s,]*+")
_COST = re.compile(rb"\s*o\s+(%b)(?:\s+(%b)s?)?(?:\s.*)?" % (_NUMBER, _NUMBER))
_VALUES = re.compile(rb"\s*v(\s.*)?")
NO_SOLUTION = 20  # An exit status.


class OutputError(IgaError):
    """What the program printed is no solution in its convention."""


class Output:
    """Takes a program's lines as they come, each with the CPU seconds at which it counts."""

    good_statuses: tuple[int, ...] = (0,)  # The exit statuses that are no crash.

    def __init__(self, run: Run, unit: float = 1) -> None:
        """`unit` is the cost that the program sees as 1."""
        self._run, self._unit = run, unit

    def take(self, lines: list[bytes], seconds: float, is_flushed: bool) -> None:
        """`is_flushed` says that what has come so far ends with a whole line."""

    def finish(self, is_cut_off: bool) -> None:
        """After the last line. `is_cut_off` says that the program did not end by itself."""

    def _offer(self, columns: list[int], seconds: float, where: str) -> None:
        try:
            with self._run.clock.showing(seconds):
                self._run.offer(columns)
        except IgaError as error:
            raise OutputError(f"{error}, {where}") from None


class Lines(Output):
    """Each line of column numbers, from 1, is an offer."""

    def take(self, lines: list[bytes], seconds: float, is_flushed: bool) -> None:
        """See `Output`."""
        for line in filter(_COLUMNS.fullmatch, dict.fromkeys(lines)):
            columns = [int(word[:20]) - 1 for word in line.replace(b",", b" ").split()]
            self._offer(columns, seconds, f"in the line {quoted(line)}. Columns count from 1")


class Pace(Output):
    """The number of columns, and then one to a line. Lines that begin with c are comments."""

    _count: int | None = None

    def take(self, lines: list[bytes], seconds: float, is_flushed: bool) -> None:
        """See `Output`."""
        for line in filter(None, map(bytes.strip, lines)):
            if line.startswith(b"c"):
                continue
            if not line.isdigit():
                raise OutputError(f"the line {quoted(line)} is neither a number nor a comment")
            if self._count is None:
                self._count, self._columns = int(line[:20]), list[int]()
            else:
                self._columns.append(int(line[:20]) - 1)
            if len(self._columns) == self._count:
                self._count = None
                self._offer(self._columns, seconds, "in its list of columns, which count from 1")

    def finish(self, is_cut_off: bool) -> None:
        """See `Output`."""
        if self._count is not None and not is_cut_off:
            raise OutputError(f"it announced {self._count} columns, and gave {len(self._columns)}")


class _Claim(NamedTuple):
    cost: Decimal
    arrived: float
    own_seconds: float | None


class CostsAndValues(Output):
    """As in MaxSAT: `o COST` at each improvement, and at the end `v` and a 0 or 1 for each column.

    The `o` lines count once the verified `v` line has borne out the last.
    """

    good_statuses = (0, 10, NO_SOLUTION, 30)  # The MaxSAT Evaluation's: 10 a solution, 30 optimal.

    def __init__(self, run: Run, unit: float = 1) -> None:
        super().__init__(run, unit)
        self._claims: list[_Claim] = []
        self._values, self._is_live, self._values_arrived = b"", False, math.nan

    def take(self, lines: list[bytes], seconds: float, is_flushed: bool) -> None:
        """See `Output`."""
        for line in lines:
            if claim := _COST.fullmatch(line):
                own = max(float(claim[2]), 0.0) if claim[2] else None
                self._claims.append(_Claim(Decimal(claim[1].decode()), seconds, own))
            elif values := _VALUES.fullmatch(line):
                # A long assignment may go on in further lines, and a whole one may be replaced.
                is_whole = len(self._values) >= self._run.problem.n_columns
                self._values = self._values * (not is_whole) + b"".join((values[1] or b"").split())
                self._values_arrived = seconds
        self._is_live |= is_flushed and bool(self._claims) and not self._values

    def finish(self, is_cut_off: bool) -> None:
        """See `Output`."""
        run, count = self._run, self._run.problem.n_columns
        if is_cut_off and len(self._values) < count:
            return
        if not self._values:
            raise OutputError("it printed no v line")
        if len(self._values) != count or set(self._values) - set(b"01"):
            raise OutputError(f"its v line must hold a 0 or 1 for each of the {count} columns")
        columns = [column for column, value in enumerate(self._values) if value == ord("1")]
        try:
            cost = verified(run.problem, columns).cost - run.problem.constant
        except IgaError as error:
            raise OutputError(f"{error}, in its v line") from None
        self._check_claims(cost)
        steps, found_at = self._improvements(cost)
        self._offer(columns, found_at, "in its v line")
        run.trace[:0] = steps

    def _check_claims(self, cost: float) -> None:
        for claim in self._claims[-1:] + sorted(self._claims, key=lambda each: each.cost)[:1]:
            if abs(float(claim.cost) * self._unit - cost) >= self._rounding(claim) + 1e-12 * cost:
                raise OutputError(
                    f"its o line claims the cost {claim.cost}, but its v line costs "
                    f"{cost / self._unit:.15g}"
                )

    def _improvements(self, cost: float) -> tuple[list[Improvement], float]:
        """The steps before the cover of this cost, and when that cover was found.

        A rounded line shows only that some cover cost no more than the most that rounds to it.
        """
        steps, seconds = list[Improvement](), self._values_arrived
        rounding = min(map(self._rounding, self._claims), default=0.0)
        granularity = granularity_of(self._run.problem.costs)
        for claim, seconds in zip(self._claims, accumulate(self._times(), max), strict=True):
            claimed = float(claim.cost) * self._unit
            most = claimed + rounding
            if granularity:
                most = max(claimed, round(granularity * math.floor(most / granularity + 1e-9), 6))
            if most <= cost * (1 + 1e-12) or claim is self._claims[-1]:
                break
            if not steps or most < steps[-1].cost:
                steps.append(Improvement(seconds, 0, most))
        return steps, seconds

    def _rounding(self, claim: _Claim) -> float:
        """Half a unit of the last digit that it shows."""
        return 0.5 * 10.0 ** int(claim.cost.as_tuple().exponent) * self._unit

    def _times(self) -> list[float]:
        """When each claim arrived. If the program holds its output back, by its own seconds.

        Its own clock may leave out reading the instance, so what it ran over the budget is added.
        """
        overrun = max(self._values_arrived - (self._run.budget.seconds or math.inf), 0.0)
        return [
            arrived if self._is_live or own is None else min(arrived, own + overrun)
            for _, arrived, own in self._claims
        ]


CONVENTIONS: dict[str, type[Output]] = {"line": Lines, "pace": Pace, "ov": CostsAndValues}


def fitting_convention(run: Run, printed: bytes, unit: float) -> str | None:
    """One under which this output gives a solution, or else one that it looks like."""
    for name, convention in CONVENTIONS.items():
        output = convention(trial := Run(run.problem, 0), unit)
        try:
            output.take(printed.split(b"\n"), 0.0, False)
            output.finish(False)
        except OutputError:
            continue
        if trial.columns is not None:
            return name
    return "ov" if any(map(_COST.fullmatch, printed.split(b"\n"))) else None


def quoted(text: bytes) -> str:
    """The start of it, on one line."""
    return repr(text.strip()[:60].decode(errors="replace"))
