"""Signs of life on standard error. A pipe gets no animation."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from numba.core import event

OnProgress = Callable[[float, float | None], None]
_Item = TypeVar("_Item")
_MANY, _QUIET_SECONDS = 10, 3.0


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def counted_off(items: Sequence[_Item], title: str) -> Iterator[_Item]:
    """Yield the items, and say every few seconds how many are done. A few get no such lines."""
    last_said = time.monotonic()
    for done, item in enumerate(items):
        if len(items) >= _MANY and time.monotonic() > last_said + _QUIET_SECONDS:
            say(f"{title}: {done:,} of {len(items):,}")
            last_said = time.monotonic()
        yield item


@contextmanager
def solving_status(shown: bool) -> Iterator[OnProgress | None]:
    if not shown:
        yield None
        return
    from rich.console import Console  # Not worth its start-up time in a pipe.

    with Console(stderr=True).status("Preparing") as status:

        def show(cost: float, bound: float | None) -> None:
            below = "" if bound is None else f", lower bound {bound:.10g}"
            status.update(f"Best cost {cost:.10g}{below}. Ctrl-C keeps the best so far.")

        yield show


@contextmanager
def study_bar(total: float) -> Iterator[Callable[[str, float, bool], None]]:
    """Gives a function of a title, an amount, and whether that was worked for or skipped."""
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        "left",
        console=Console(stderr=True),
        disable=not sys.stderr.isatty(),
        transient=True,
        refresh_per_second=2,
        speed_estimate_period=600,
    ) as bar:
        task = bar.add_task("Starting", total=total)

        def advance(title: str, amount: float, worked: bool) -> None:
            nonlocal total
            # Runs that are on record shrink the total, so that they do not count as speed.
            total -= 0 if worked else amount
            bar.update(task, description=title, total=total, advance=amount if worked else 0)

        yield advance


class _CompilingNotice(event.Listener):
    said = False

    def on_start(self, _event: Any) -> None:
        if not self.said:
            self.said = True
            say("Compiling the inner loops. This takes some seconds, and is done only once.")

    def on_end(self, _event: Any) -> None:
        pass


def announce_compiling() -> None:
    event.register("numba:compile", _CompilingNotice())
