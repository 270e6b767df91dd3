"""Following jobs on Slurm. Hydra's launcher waits for them in silence, and never cancels them."""

import signal
import subprocess
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from iga.common.progress import say

_LOOK_SECONDS, _REMINDER_SECONDS = 0.5, 300


@contextmanager
def slurm_followed() -> Iterator[None]:
    """Say the jobs' ids and states while they are waited for, and cancel them on Ctrl-C."""
    from submitit import AutoExecutor

    executor: Any = AutoExecutor
    submit = executor.map_array

    def submit_and_follow(*arguments: Any) -> list[Any]:
        jobs: list[Any] = []
        try:
            with _ctrl_c_held():
                jobs += submit(*arguments)
            say(f"Submitted {len(jobs)} jobs to Slurm as {_ids(jobs)}. Ctrl-C cancels them.")
            say(f"Their logs are in {jobs[0].paths.folder.parent}")
            _follow(jobs)
        except KeyboardInterrupt:
            if jobs:
                _cancel(jobs)
            raise
        return jobs

    executor.map_array = submit_and_follow
    try:
        yield
    finally:
        del executor.map_array  # It is inherited.


def _follow(jobs: list[Any]) -> None:
    said, said_at = "", 0.0
    while waiting := [job for job in jobs if not job.done()]:
        # Slurm's accounting knows of a new job only after some seconds.
        states = Counter(job.state.lower().replace("unknown", "pending") for job in waiting)
        states["ended"] = len(jobs) - len(waiting)
        line = ", ".join(f"{count} {state}" for state, count in states.items() if count)
        if line != said or time.monotonic() > said_at + _REMINDER_SECONDS:
            say(f"Slurm {_ids(jobs)}: {line}")
            said, said_at = line, time.monotonic()
        time.sleep(_LOOK_SECONDS)


def _cancel(jobs: list[Any]) -> None:
    try:
        subprocess.run(["scancel", *_ids(jobs).split()], check=True, timeout=60)
        say(f"Cancelled the Slurm jobs {_ids(jobs)}.")
    except (OSError, subprocess.SubprocessError) as error:
        say(f"The jobs may still be queued ({error}). Cancel them with: scancel {_ids(jobs)}")


def _ids(jobs: list[Any]) -> str:
    """List the jobs' ids for Slurm's commands. An array's id stands for all its jobs."""
    return " ".join(dict.fromkeys(job.job_id.partition("_")[0] for job in jobs))


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Put Ctrl-C off until the block has ended.

    If sbatch were cut off, it might have queued jobs whose ids we never learn.
    """
    presses: list[object] = []
    usual = signal.signal(signal.SIGINT, lambda *press: presses.append(press))
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # sbatch inherits this.
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, usual)
        if presses:
            signal.raise_signal(signal.SIGINT)
