"""MLflow's UI on the store, and the links to its experiments."""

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

import psutil

from iga.browsing.following import prepare_for_browsing
from iga.browsing.report_run import ReportRun
from iga.browsing.view import link
from iga.common.errors import IgaError, InputError
from iga.common.progress import say
from iga.store.location import Location
from iga.store.mlflow_settings import mlflow_settings
from iga.store.store import Store

_HOST, _USUAL_PORT = "127.0.0.1", 5000


def browse(experiment: str | None, port: int | None) -> None:
    """Prepare the store, serve MLflow's UI on it, and print the links to its experiments."""
    store = Store(Location.of())
    name, _ = store.experiment_named(experiment)
    store.connect()  # MLflow's server would migrate a store of another version.
    if port and not store.location.is_server and not _bindable(port):
        raise InputError(f"port {port} is in use; choose another with --port")
    prepare_for_browsing(store)
    if store.location.is_server:
        print(_links(store, name, str(store.location).rstrip("/")))
    else:
        port = port or _bindable(_USUAL_PORT) or _bindable(0)
        _serve(store.location, port, _links(store, name, f"http://{_HOST}:{port}"))


def _links(store: Store, chosen: str, address: str) -> str:
    """List the links into the UI. The first line is the bare link to the chosen experiment."""
    experiments = store.experiments()
    lines = [f"{address}/{link(experiments[chosen])}"]
    if (report := ReportRun(store, experiments[chosen])).id:
        lines.append(f"The report of {chosen}: {address}/{report.link}")
    lines += [f"Experiment {name}: {address}/{link(it)}" for name, it in experiments.items()]
    return "\n".join(lines)


def _serve(location: Location, port: int, links: str) -> None:
    """Run MLflow's server until Ctrl-C, and print the links once it answers."""
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", location.uri]
    command += ["--host", _HOST, "--port", str(port)]
    # Before 3.3, MLflow serves Windows through waitress, and refuses this option.
    if sys.platform != "win32" or not re.match(r"3\.[0-2]\.", version("mlflow")):
        command += ["--workers", "1"]
    # The job runner would start a dozen processes that browsing does not need.
    with mlflow_settings():
        environment = {**os.environ, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    say("Starting the MLflow UI. Ctrl-C stops it.")
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        server = psutil.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT)
        try:
            while server.poll() is None and not _answers(port):
                time.sleep(0.2)
            if server.poll() is None:
                print(links, flush=True)
            server.wait()
            log.seek(0)
            raise IgaError("the MLflow UI stopped:\n" + "".join(log.readlines()[-5:]))
        except KeyboardInterrupt:
            _stop(server)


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
