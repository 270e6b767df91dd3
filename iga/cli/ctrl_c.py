"""Ctrl-C that always arrives, although libraries swallow it or turn it into errors of their own."""

import logging
import signal
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_REPEAT_SECONDS = 0.05
# An exception inside an import or LLVM's callbacks can crash the process, so we wait this long.
_MOST_WAIT_SECONDS = 5
_FRAGILE = ("<frozen importlib", "llvmlite")
_CAN_REPEAT = hasattr(signal, "setitimer")


class _CtrlC(KeyboardInterrupt):
    """If a plain one has passed through `exec`, Python ends by the signal, caught or not."""


@contextmanager
def ctrl_c_kept() -> Iterator[None]:
    """After Ctrl-C, raise KeyboardInterrupt again and again until one is being handled."""
    usual, usual_hook, press = signal.getsignal(signal.SIGINT), sys.unraisablehook, _Press()
    if callable(usual):  # A shell's background job ignores Ctrl-C.
        signal.signal(signal.SIGINT, press.note)
    sys.unraisablehook = lambda lost: usual_hook(lost) if press.moment is None else None
    disabled = logging.root.manager.disable
    try:
        yield
        if press.moment is not None and not press.was_raised:
            raise _CtrlC
    except Exception:
        if press.moment is not None:
            raise _CtrlC from None
        raise
    finally:
        if press.moment is not None and _CAN_REPEAT:
            signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGINT, usual)
        sys.unraisablehook = usual_hook
        logging.disable(disabled)


class _Press:
    def __init__(self) -> None:
        self.moment: float | None = None
        self.was_raised = False

    def note(self, number: int, frame: FrameType | None) -> None:
        logging.disable()  # SQLAlchemy, for one, logs the traceback of whatever interrupts it.
        if self.moment is not None or not _CAN_REPEAT:  # A second Ctrl-C waits for nothing.
            raise _CtrlC
        self.moment = time.monotonic()
        signal.signal(signal.SIGALRM, self._insist)
        signal.setitimer(signal.ITIMER_REAL, _REPEAT_SECONDS, _REPEAT_SECONDS)
        self._insist(number, frame)

    def _insist(self, _number: int, frame: FrameType | None) -> None:
        may_wait = time.monotonic() < (self.moment or 0) + _MOST_WAIT_SECONDS
        if not _is_being_handled() and not (may_wait and _is_fragile(frame)):
            self.was_raised = True
            raise _CtrlC


def _is_being_handled() -> bool:
    error = sys.exception()
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _is_fragile(frame: FrameType | None) -> bool:
    files = (each.f_code.co_filename for each, _ in traceback.walk_stack(frame))
    return any(mark in file for file in files for mark in _FRAGILE)
