"""How far a job has got, and the line that is printed when it ends."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from iga.common.progress import say
from iga.store.ledger import Ledger
from iga.store.records import UNSOLVED, Record, is_below
from iga.store.stored import StoreError
from iga.study.planning.cases import Case
from iga.study.planning.job import Job

_SECONDS_BETWEEN_UPDATES = 2.0


@dataclass(eq=False)
class Progress:
    """The runs that are asked of a job, and how far they have got.

    Several jobs share one if they differ only in their instances and seeds.
    """

    job: Job
    ledger: Ledger
    parent: str
    runs: dict[tuple[Case, int], None] = field(default_factory=dict)
    waiting: int = 0
    new: int = 0
    failed: int = 0
    late: int = 0
    factor: float = math.nan
    is_deleted: bool = False
    # By the monotonic clock. The start is dated back by the time that earlier commands took.
    started: float = 0.0
    shown_at: float = -math.inf

    def show_in_ui(self) -> None:
        """Write into the store how many runs are done, unless that was done a moment ago."""
        now = time.monotonic()
        if now < self.shown_at + _SECONDS_BETWEEN_UPDATES or self.is_deleted:
            return
        self.shown_at = now
        text = f"running, {len(self.runs) - self.waiting} of {len(self.runs)}"
        parts = set(self.job.cases.values())
        if self.job.settings.instances.split and len(parts) == 1:  # Other jobs have the rest.
            text += " in one part"
        with self.unless_deleted():
            self.ledger.show_running(self.parent, text, now - self.started)

    def notice_deletion(self) -> bool:
        """Ask the store whether a user has deleted the configuration, and say so once."""
        if not self.is_deleted and self.ledger.is_deleted(self.parent):
            self.is_deleted = True
            say(f"{self.job.configuration.label()} was deleted, so its other runs are left out")
        return self.is_deleted

    @contextmanager
    def unless_deleted(self) -> Iterator[None]:
        """Pass over MLflow's refusal to write to a configuration that was deleted."""
        try:
            yield
        except StoreError:
            if not self.notice_deletion():
                raise


def closing_line(progress: Progress, summary: dict[str, float], records: list[Record]) -> str:
    already_recorded = len(progress.runs) - progress.new - progress.failed
    label = progress.job.configuration.label()
    line = f"{label}: {progress.new} runs done, {already_recorded} already recorded"
    if progress.failed:
        line += f", {progress.failed} failed"
    if summary.get(UNSOLVED):
        line += f"; {summary[UNSOLVED]:.0f} found no solution in time"
    if progress.late:
        line += f"; {progress.late} overran the budget, and count as they stood then"
    if math.isfinite(summary.get("deviation_pct", math.nan)):
        mean = summary["mean_deviation_pct"]
        line += f"; deviation {summary['deviation_pct']:.2f}% for the best seed, "
        line += "and no mean" if math.isnan(mean) else f"{mean:.2f}% on average"
    below = {
        record.instance.name
        for record in records
        if is_below(record.figures.get("cost", math.nan), record.instance)
    }
    if below:
        line += f"; below the best known on {', '.join(sorted(below))}"
    return line
