"""In a worker: noting each file that Python opens, and each command that it starts."""

import json
import os
import sys
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

READ, WRITE, COMMAND = "read", "write", "command"
_WRITING = os.O_WRONLY | os.O_APPEND | os.O_CREAT | os.O_TRUNC  # Data may be opened as r+.
# The place of the command among each event's arguments.
_STARTS = {"subprocess.Popen": 1, "os.system": 0, "os.exec": 1, "os.posix_spawn": 1, "os.spawn": 2}
_FILE_EVENTS = ("open", "ctypes.dlopen", "sqlite3.connect")


class Audit:
    """A log of the files that this process opens and the commands that it starts.

    It is a file with lines of JSON, which a kill does not lose and a forked child shares.
    """

    def __init__(self, log: Path) -> None:
        self._log = os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        self._noted: set[tuple[str, ...]] = set()
        sys.addaudithook(self._hear)

    def begin_run(self) -> None:
        """Forget what was logged, so that the next run's files are logged again."""
        self._noted.clear()

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in _FILE_EVENTS and event not in _STARTS:
            return
        with suppress(OSError, TypeError, ValueError):  # Such as a descriptor, for a name.
            if event in _STARTS:
                command = arguments[_STARTS[event]]
                words = [command] if isinstance(command, str | bytes) else command
                folder = arguments[2] if event == "subprocess.Popen" else None
                self._note(COMMAND, os.path.abspath(folder or "."), *map(os.fsdecode, words))
            elif not (name := os.fsdecode(arguments[0])).startswith("/proc/"):
                writes = event == "open" and arguments[2] & _WRITING
                name = source_from_cache(name) if name.endswith(".pyc") else name
                self._note(WRITE if writes else READ, os.path.abspath(name))

    def _note(self, *line: str) -> None:
        if line not in self._noted:
            self._noted.add(line)
            os.write(self._log, f"{json.dumps(line)}\n".encode())
