"""Starting workers. On Linux they are forked from one process that has done the slow start-up.

That process, called the template, never runs a solver or imports a user's code, so each worker
begins clean. multiprocessing's fork server would run a user's script again in each.
"""

import os
import pickle
import select
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from iga.common import processes, system
from iga.study.planning.settings import JobSettings
from iga.study.running import worker
from iga.study.running.hygiene import warm_up

# Ctrl-C is the parent's to handle. Ignoring it would be inherited by a solver's programs.
_PRELUDE = "import signal, sys; signal.signal(signal.SIGINT, lambda *_: None); sys.path[:] = {!r}; "
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Spawner:
    """The starter of worker processes.

    Each worker has an operating-system session of its own, so that Ctrl-C does not reach it.
    """

    def __init__(self) -> None:
        self._template: subprocess.Popen[bytes] | None = None

    def spawn(self, settings: JobSettings, log: Path) -> Any:
        """Start a worker, and give it as a Popen with pipes for its input and output."""
        if not system.CAN_FORK:
            start = (
                f"from iga.study.running.worker import serve; serve({os.getpid()}, {str(log)!r})"
            )
            return _python(start, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        if self._template is None or self._template.poll() is not None:
            self._connection, template_end = socket.socketpair()
            with template_end:
                self._template = _python(
                    f"from {__name__} import serve; serve()", stdin=template_end
                )
        (its_input, stdin), (stdout, its_output), (news, its_news) = os.pipe(), os.pipe(), os.pipe()
        preloaded = None if settings.code.is_foreign else settings
        request = _Request(os.getpid(), str(log), os.getcwd(), sys.path, _environment(), preloaded)
        with suppress(OSError):  # If the template has just died, then so has this worker.
            socket.send_fds(self._connection, [b"."], [its_input, its_output, 2, its_news])
            self._connection.sendall(pickle.dumps(request))
        for descriptor in (its_input, its_output, its_news):
            os.close(descriptor)
        return _Forked(os.fdopen(stdin, "wb"), os.fdopen(stdout, "rb"), os.fdopen(news, "rb", 0))

    def close(self) -> None:
        """End the template process, from which workers are forked."""
        if self._template is not None:
            self._connection.close()
            self._template.kill()
            self._template.wait()


class _Request(NamedTuple):
    """What the process from which workers are forked needs to know to fork one."""

    parent: int
    log: str
    folder: str
    path: list[str]
    environment: dict[str, str]
    settings: JobSettings | None  # If the solver is our own, it is loaded before the fork.


class _Forked:
    """A forked worker, with as much of Popen's interface as the pool uses.

    `news` is a pipe that gives its process id, and later its exit status.
    """

    def __init__(self, stdin: IO[bytes], stdout: IO[bytes], news: IO[bytes]) -> None:
        self.stdin, self.stdout, self._news = stdin, stdout, news
        self._status: int | None = None
        if not (line := news.readline()):
            raise ChildProcessError("no worker could be started")
        self.pid = int(line)

    def poll(self) -> int | None:
        """Give the worker's exit status, or None if it still runs."""
        is_over = self._status is not None or select.select([self._news], [], [], 0)[0]
        return self.wait() if is_over else None

    def wait(self) -> int:
        """Wait for the worker to end, and give its exit status."""
        if self._status is None:
            with self._news:
                self._status = int(self._news.readline() or -signal.SIGKILL)
        return self._status


def serve() -> None:
    """Do the slow start-up once, and then fork a worker for each request on standard input."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    connection = socket.socket(fileno=0)
    warm_up()
    while descriptors := socket.recv_fds(connection, 1, 4)[1]:
        request = pickle.load(connection.makefile("rb"))  # Nothing follows it until it is answered.
        if request.settings is not None:
            with suppress(Exception):  # The worker will meet the error again, and report it.
                worker.checked_solver(request.settings, set())
        if not os.fork():
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            _keep_worker(request, descriptors)
        for descriptor in descriptors:
            os.close(descriptor)


def _keep_worker(request: _Request, descriptors: list[int]) -> None:
    """Fork the worker, wait for it to end, and send its exit status to the main process."""
    *streams, news = descriptors
    processes.adopt_orphans()
    if not (pid := os.fork()):
        os.setsid()
        for place, descriptor in enumerate(streams):
            os.dup2(descriptor, place)
        os.write(news, b"%d\n" % os.getpid())
    for descriptor in streams if pid else descriptors:
        os.close(descriptor)
    try:
        if pid:
            os.close(0)
            # It is not reaped before the pool has seen its CPU time, and closed the pipe.
            ending = os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
            assert ending is not None
            processes.kill(processes.tree_of(os.getpid())[1:])  # Whatever it has left.
            sign = 1 if ending.si_code == os.CLD_EXITED else -1
            os.write(news, b"%d\n" % (sign * ending.si_status))
            select.select([news], [], [])
            os.waitpid(pid, 0)
        else:
            os.chdir(request.folder)
            sys.path[:] = request.path
            os.environ.clear()
            os.environ.update(request.environment)
            worker.serve(request.parent, request.log)
    finally:
        os._exit(1)


def _python(code: str, **streams: Any) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-P", "-c", _PRELUDE.format(list(map(str, sys.path))) + code]
    apart = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # Windows has no sessions.
    return subprocess.Popen(
        command, env=_environment(), start_new_session=True, creationflags=apart, **streams
    )


def _environment() -> dict[str, str]:
    """Give a worker's environment, in which numerical libraries default to one thread.

    Work is spread over processes, so their threads would only compete.
    """
    return _ONE_THREAD | dict(os.environ)
