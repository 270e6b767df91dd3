"""MLflow's UI on the store, which is kept up to date while it is open."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.metadata import version
from typing import IO

import psutil

from iga.common.errors import IgaError, InputError
from iga.common.progress import say
from iga.store.location import Location
from iga.store.mlflow_settings import mlflow_settings
from iga.store.store import Store

_HOST, _USUAL_PORT = "127.0.0.1", 5000


def browse(experiment: str | None, port: int | None, follows: bool) -> None:
    """Serve MLflow's UI on the store, print its links, and keep what it shows up to date.

    A tracking server has its own UI. It is updated once, or until Ctrl-C if `follows`.
    """
    store = Store(Location.of())
    name, _ = store.experiment_named(experiment)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if store.location.is_server:
        _update_server(store, name, follows)
    elif port and not _bindable(port):
        raise InputError(f"port {port} is in use; choose another with --port")
    else:
        _serve(store, name, port or _bindable(_USUAL_PORT) or _bindable(0))


def _update_server(store: Store, chosen: str, follows: bool) -> None:
    from iga.browsing.following import Follower
    from iga.browsing.links import Links

    links = Links(store, str(store.location).rstrip("/"), chosen)
    if not follows:
        Follower(store, chosen).catch_up()
        links.print_all()
        say("`iga ui --follow` stays, and keeps the ranks and reports up to date.")
        return
    with suppress(KeyboardInterrupt):
        follower = Follower(store, chosen, links.print_new)
        follower.rank_chosen()
        links.print_all()
        say("Keeping the server's ranks and reports up to date. Ctrl-C stops that.")
        follower.follow(lambda: True)


def _serve(store: Store, chosen: str, port: int) -> None:
    """Run MLflow's server until Ctrl-C, and print the links once it answers."""
    say("Starting the MLflow UI. Ctrl-C stops it.")
    with suppress(KeyboardInterrupt), tempfile.TemporaryFile("w+", errors="replace") as log:
        server = _start(store.location, port, log)
        try:
            # The server takes seconds to start, in which we import pandas and rank the runs.
            from iga.browsing.following import Follower
            from iga.browsing.links import Links

            store.connect()  # That explains a store of another MLflow, which the server refuses.
            links = Links(store, f"http://{_HOST}:{port}", chosen)
            follower = Follower(store, chosen, links.print_new)
            follower.rank_chosen()
            while server.poll() is None and not _answers(port):
                time.sleep(0.1)
            if server.poll() is None:
                links.print_all()
            follower.follow(lambda: server.poll() is None)
            log.seek(0)
            raise IgaError("the MLflow UI stopped:\n" + "".join(log.readlines()[-5:]))
        finally:
            _stop(server)


def _start(location: Location, port: int, log: IO[str]) -> psutil.Popen:
    code = "import sys; from iga.store.tracking import serve; serve(*sys.argv[1:])"
    command = [sys.executable, "-P", "-c", code, location.uri, "--host", _HOST, "--port", str(port)]
    # Before 3.3, MLflow serves Windows through waitress, and refuses this option.
    if sys.platform != "win32" or not re.match(r"3\.[0-2]\.", version("mlflow")):
        command += ["--workers", "1"]
    # The job runner would start a dozen processes that browsing does not need.
    with mlflow_settings():
        environment = {**os.environ, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    return psutil.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT)


def _stop(server: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        processes = [*server.children(recursive=True), server]
        for end in (psutil.Process.terminate, psutil.Process.kill):
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    end(process)
            _, processes = psutil.wait_procs(processes, timeout=2)


def _bindable(port: int) -> int:
    """Give this port if it is free, and else 0. For the port 0, give any free one."""
    with suppress(OSError):
        # macOS lets us bind beside a listener on all addresses, so ask it as well.
        if not (port and _answers(port)):
            with socket.create_server((_HOST, port)) as probe:
                return int(probe.getsockname()[1])
    return 0


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
