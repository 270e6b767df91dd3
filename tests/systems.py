"""Giving a command, and all its workers, the behaviour of macOS or Windows."""

import os

from tests.support import command

_MACOS = """
import psutil
from iga.common import system

system.CAN_FORK = system.TIMES_ENDED_CHILDREN = False
cpu_times = psutil.Process.cpu_times
psutil.Process.cpu_times = lambda it: cpu_times(it)._replace(children_user=0, children_system=0)
"""
_WINDOWS = """
import time
from iga.common import processes

system.CPU_TICK_SECONDS, process_time = 1 / 64, time.process_time
time.process_time = lambda: process_time() * 64 // 1 / 64
processes.ended_children_seconds = float
system.CAN_SIGNAL, psutil.Process.terminate = False, psutil.Process.kill
"""
SYSTEMS = {"macOS": _MACOS, "Windows": _MACOS + _WINDOWS}


def command_on(name, folder, *arguments, **options):
    (folder / "system").mkdir(exist_ok=True)
    (folder / "system" / "sitecustomize.py").write_text(SYSTEMS[name])
    path = os.pathsep.join(filter(None, [str(folder / "system"), os.environ.get("PYTHONPATH")]))
    return command(folder, *arguments, env={"PYTHONPATH": path}, **options)
