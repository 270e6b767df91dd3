"""A program's command and conventions, and one run of it."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from iga.common import checks, system
from iga.common.errors import IgaError, InputError
from iga.common.source import is_code
from iga.methods.program.instance_file import instance_file
from iga.methods.program.output import CONVENTIONS, OutputError, fitting_convention, quoted
from iga.methods.program.settings import (
    OF_A_RUN,
    checked_words,
    metric_patterns,
    spelled_parameters,
)
from iga.methods.program.supervisor import Supervisor
from iga.problem.problem import Problem
from iga.problem.writer import WRITERS
from iga.solver.run import Run

_KEPT_BYTES = 1500  # Of the end of each of its two streams.
_SEARCHED_BYTES = 1 << 26  # Of each, for metrics.


class Program:
    """A solver that is an external program, started without a shell. See docs/extending.md.

    Parameters
    ----------
    command
        The program and its arguments, as a list. `{instance}`, `{seed}`, `{seconds}` and the
        parameters' names are filled in.
    parameters
        Values for the command, by name. They are swept and tuned like any setting.
    input
        The layout in which the instance is written: `rows`, `columns`, `hgr`, `lp` or `mps`.
    stdin
        Whether the instance arrives on standard input.
    output
        How the program prints solutions: `line`, `pace` or `ov`.
    stop
        `signal` sends the program SIGTERM when the budget is spent, or on Windows kills it.
        `itself` waits for the program to end.
    metrics
        Regular expressions by name. The last number that each finds in the output is logged.

    Raises
    ------
    InputError
        If the program is not found, or a setting is refused.
    """

    counts_evaluations = False

    def __init__(
        self,
        command: Sequence[object],
        parameters: Mapping[str, object] | None = None,
        input: str = "rows",
        stdin: bool = False,
        output: str = "line",
        stop: str = "signal",
        metrics: Mapping[str, str] | None = None,
    ) -> None:
        checks.one_of("input", input, WRITERS)
        checks.flag("stdin", stdin)
        checks.one_of("output", output, CONVENTIONS)
        checks.one_of("stop", stop, ("signal", "itself"))
        self._input, self._stdin, self._output, self._stop = input, stdin, output, stop
        self._metrics = metric_patterns({} if metrics is None else metrics)
        self._words = checked_words(command)
        self._values = spelled_parameters({} if parameters is None else parameters, self._words)
        name, *arguments = self._command({})
        if (program := shutil.which(name)) is None:
            fault = "is not executable" if os.path.isfile(name) else "is not found"
            raise InputError(f"the program {name} {fault}")
        named = [part for word in arguments for part in (word, word.partition("=")[2])]
        self.files = (Path(program), *filter(is_code, map(Path, filter(os.path.isfile, named))))
        self.needs_equal_costs, self.solves = input == "hgr", "covering" if input == "hgr" else None
        self.needs_seconds = any("{seconds}" in word for word in self._words)
        self.needs_a_signal = stop == "signal" and output != "line"

    def __call__(self, problem: Problem, run: Run) -> None:
        """Offer solutions of `problem` to `run`."""
        with (
            run.clock.paused(wall=False),
            tempfile.TemporaryDirectory(prefix="iga-", dir=run.scratch) as folder,
        ):
            with run.clock.paused():
                instance = instance_file(self._input, problem, run.scratch or Path(folder))
            # Files, since a full pipe would stall the program, and an orphan would hold it open.
            out, err = Path(folder, "out"), Path(folder, "err")
            try:
                self._run(instance, out, err, run)
            finally:
                run.output = "\n".join(
                    filter(None, [_end_of(it, _KEPT_BYTES) for it in (out, err)])
                )
                self._log_metrics([out, err], run)

    def _run(self, instance: Path, out: Path, err: Path, run: Run) -> None:
        seconds = f"{run.budget.seconds or run.time_limit or 0:.15g}"
        command = self._command(
            dict(zip(OF_A_RUN, (str(instance), str(run.seed), seconds), strict=True))
        )
        unit = float(run.problem.costs[0] or 1) if self._input == "hgr" else 1.0
        with (
            open(instance if self._stdin else os.devnull, "rb") as stdin,
            out.open("wb") as stdout,
            err.open("wb") as stderr,
            out.open("rb") as printed,
        ):
            group = 0 if os.name == "posix" else None
            child = subprocess.Popen(
                command, stdin=stdin, stdout=stdout, stderr=stderr, process_group=group
            )
            output = CONVENTIONS[self._output](run, unit)
            try:
                was_stopped = Supervisor(
                    child, printed, output, run, self._stop == "signal"
                ).supervise()
                if run.columns is None:
                    self._check_silence(was_stopped, out, run, unit)
            except OutputError as error:
                # Only a wrong offer after the deadline is no failure.
                is_late = self._output == "line" and run.columns is not None and run.fault is None
                explained = IgaError(self._explained(error, out, run, unit) + _last_words(err))
                run.fault = None if is_late else explained
                raise explained from None
            except IgaError as error:
                raise IgaError(f"{error}{_last_words(err)}") from None

    def _check_silence(self, was_stopped: bool, out: Path, run: Run, unit: float) -> None:
        """Having no solution is a fault if the program chose to end, or was not understood."""
        fitting = fitting_convention(run, _end_of(out, _SEARCHED_BYTES).encode(), unit)
        may_lack = run.problem.partition or run.interrupted or (was_stopped and run.budget.seconds)
        if fitting == self._output == "ov" and self._stop == "signal":
            raise OutputError("it printed no v line. If it dies on a signal, set stop: itself")
        if was_stopped and not (system.CAN_SIGNAL or run.interrupted or run.problem.partition):
            raise OutputError("it had flushed no cover when Windows ended it, with no signal")
        if not may_lack or fitting not in (None, self._output):
            raise OutputError("it printed no cover" + ", or did not flush it" * was_stopped)

    def _explained(self, error: OutputError, out: Path, run: Run, unit: float) -> str:
        printed = _end_of(out, _SEARCHED_BYTES).encode()
        fitting = fitting_convention(run, printed, unit)
        message = f"under output: {self._output}, {error}"
        message += f". Its output begins {quoted(printed)}" * bool(printed)
        if fitting is None and self._output == "line" and "no cover" in message:
            return (
                f"{message}. It must print column numbers on a line, or follow output: pace or ov"
            )
        return message + f". That fits output: {fitting}" * (fitting not in (None, self._output))

    def _command(self, of_the_run: Mapping[str, str]) -> list[str]:
        """In one pass, so that a value is never taken for a name."""
        values = self._values | dict(of_the_run)
        return [
            re.sub(r"\{(\w+)\}", lambda it: values.get(it[1], it[0]), word) for word in self._words
        ]

    def _log_metrics(self, files: list[Path], run: Run) -> None:
        text = "\n".join(_end_of(file, _SEARCHED_BYTES) for file in files) if self._metrics else ""
        for name, pattern in self._metrics.items():
            for found in pattern.findall(text):
                with suppress(ValueError):
                    run.logged[name] = float(found)


def _end_of(file: Path, size: int) -> str:
    with suppress(OSError), file.open("rb") as opened:
        opened.seek(max(file.stat().st_size - size, 0))
        return opened.read().decode(errors="replace").replace("\0", "").strip()
    return ""


def _last_words(err: Path) -> str:
    said = _end_of(err, 300).rpartition("\n")[2].strip()
    return f". It said: {said}" * bool(said)
