"""The time that a search has used, less what Numba spent compiling or loading kernels."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numba.core import event

OnProgress = Callable[[float, float | None], None]


class Clock(event.Listener):
    """Also the search's line to whoever waits: progress goes out, and Ctrl-C comes in."""

    def __init__(
        self, time_limit: float | None = None, on_progress: OnProgress | None = None
    ) -> None:
        self.time_limit = time_limit
        self.interrupted = False
        self.progress: OnProgress = on_progress or (lambda _cost, _bound: None)
        self._start = self._paused_at = _now()
        self._pauses = 0

    @contextmanager
    def running(self) -> Iterator[None]:
        self._start = _now()
        with event.install_listener("numba:compiler_lock", self):
            yield

    @property
    def wall_seconds(self) -> float:
        return float(time.perf_counter() - self._start[0])

    @property
    def cpu_seconds(self) -> float:
        return float(time.process_time() - self._start[1])

    def expired(self) -> bool:
        return self.interrupted or (
            self.time_limit is not None and self.wall_seconds >= self.time_limit
        )

    def on_start(self, _event: Any) -> None:
        if self._pauses == 0:
            self._paused_at = _now()
        self._pauses += 1

    def on_end(self, _event: Any) -> None:
        self._pauses -= 1
        if self._pauses == 0:
            self._start = self._start + (_now() - self._paused_at)


def _now() -> np.ndarray:
    return np.array([time.perf_counter(), time.process_time()])
