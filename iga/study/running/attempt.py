"""What is known of a run from outside its worker, even if the worker does not live to say."""

import math
import time
from dataclasses import dataclass, field

from iga.common.trace import Deadline, Improvement
from iga.solver.result import Result
from iga.study.running.worker import Answer, Offer


@dataclass
class Attempt:
    """One run as it is seen from outside its worker: its offers, its CPU time, and how it ended."""

    deadline: Deadline
    trace: list[Improvement] = field(default_factory=list)
    last: Offer | None = None
    last_in_time: Offer | None = None
    cpu_seconds: float = 0.0  # As last seen.
    is_charged_wall_time: bool = False
    inputs: dict[str, str] = field(default_factory=dict)
    answer: Answer | None = None
    ended: float = 0.0  # When its answer came, in seconds since 1970.

    def note(self, offer: Offer) -> None:
        """Add an offered cover to the trace, and remember the last that came in time."""
        self.trace.append(offer.step)
        self.last = offer
        if self.deadline.admits(offer.step):
            self.last_in_time = offer

    def cut_off(self, cause: str) -> None:
        """End a run whose worker has died or was killed.

        That is no failure if the run was already past its budget and the short grace after it.
        """
        is_late = self.cpu_seconds > self.deadline.seconds or self.last is not self.last_in_time
        self.answer = Answer(None, cause, failed=not is_late)
        self.ended = time.time()

    @property
    def result(self) -> Result:
        """The worker's result, or else one made of all that was offered, in time or not."""
        if self.answer and self.answer.result:
            return self.answer.result
        step = self.trace[-1] if self.trace else Improvement(0.0, None, math.inf)
        return Result(
            cost=step.cost,
            columns=self.last.columns.tolist() if self.last else [],
            names=None,
            lower_bound=None,
            proven_optimal=False,
            cpu_seconds=max(self.cpu_seconds, step.cpu_seconds),
            wall_seconds=math.nan,
            generations=0,
            evaluations=step.evaluations or 0,
            history={},
            trace=self.trace,
            logged=self.last.logged if self.last else {},
        )
