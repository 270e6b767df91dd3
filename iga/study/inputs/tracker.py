"""Working out, from outside a worker, which files each of its runs has used."""

import json
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from iga.common import processes
from iga.common.source import is_code
from iga.store.records import WRITTEN
from iga.study.inputs.audit import COMMAND, READ, WRITE
from iga.study.inputs.files import is_input, name_of, stamp_of, state_of
from iga.study.inputs.mentions import mentioned
from iga.study.planning.settings import JobSettings

_FIRST_LOOK_SECONDS, _LONGEST_LOOK_SECONDS = 0.02, 1.0
_COARSE_NS = 50_000_000  # A file's time may lag the clock by this much.


class InputTracker:
    """A watch on one worker, which finds the files that each of its runs reads and writes."""

    def __init__(self, log: Path, run_pid: Callable[[], int]) -> None:
        """Follow the `log` that the worker's `Audit` writes.

        The log's folder holds only the study's own files. `run_pid` gives the id of the process
        that does the run, which may change during it.
        """
        self._log, self._offset, self._run_pid = log, 0, run_pid
        self._kept: dict[str, str] = {}  # What the worker has read, it may use in later runs.
        self._is_over = threading.Event()

    def begin(self, settings: JobSettings) -> None:
        """Note the files that the settings name, and start watching the run's programs."""
        self._settings, self._began = settings, time.time_ns()
        self._before = {file: stamp_of(file) for file in self._named_in_settings()}
        self._seen: dict[str, set[Path]] = {READ: set(), WRITE: set()}
        self._is_over = threading.Event()
        self._sampler = threading.Thread(target=self._sample, args=[self._is_over], daemon=True)
        self._sampler.start()

    def stop(self) -> None:
        """Stop watching the run's programs."""
        self._is_over.set()

    def inputs(self) -> dict[str, str]:
        """Give a checksum of each file that the run used, by name, or `WRITTEN` if it wrote it.

        Call it after the run.
        """
        self.stop()
        self._sampler.join()
        homes, named = self._settings.variant.homes, self._named_in_settings()
        opened, written, started = self._audited()
        opened |= set(filter(is_input, _mapped(self._run_pid())))
        started |= mentioned([str(file) for file in opened if _is_binary(file)], homes)
        written |= self._seen[WRITE] | (named - self._before.keys())
        read = (opened | started | named | self._seen[READ]) - {*self._settings.code.files}
        states = {file: WRITTEN for file in written if self._counts(file)}
        for file in filter(self._counts, read - written):
            if not self._was_modified(file):
                states[file] = state_of(name_of(file, homes), homes)
        kept = (opened - named) & states.keys()
        self._kept |= {name_of(file, homes): states[file] for file in kept}
        return self._kept | {name_of(file, homes): states[file] for file in sorted(states)}

    def _named_in_settings(self) -> set[Path]:
        variant = self._settings.variant
        words = [text for key, text in variant.texts() if not key.endswith("_target_")]
        return mentioned(words, variant.homes)

    def _audited(self) -> tuple[set[Path], set[Path], set[Path]]:
        """Read from the log which files Python has read, written, and named in a command."""
        files: dict[str, set[Path]] = {READ: set(), WRITE: set(), COMMAND: set()}
        with suppress(FileNotFoundError), self._log.open("rb") as log:
            log.seek(self._offset)
            for line in filter(lambda line: line.endswith(b"\n"), log):
                self._offset += len(line)
                kind, place, *words = json.loads(line)
                folders = [Path(place), *self._settings.variant.homes]
                files[kind] |= mentioned(words, folders) if words else {Path(place).resolve()}
        return set(filter(is_input, files[READ])), files[WRITE], files[COMMAND]

    def _counts(self, file: Path) -> bool:
        is_scratch = file.is_relative_to(self._log.parent)
        return not is_scratch and is_input(file) and stamp_of(file) is not None

    def _was_modified(self, file: Path) -> bool:
        stamp = stamp_of(file) or (0,)
        if file in self._before:
            return stamp != self._before[file]
        return self._began - _COARSE_NS <= stamp[0] <= time.time_ns() + _COARSE_NS

    def _sample(self, is_over: threading.Event) -> None:
        """Note, until the run is over, the files that its programs have loaded or hold open.

        This finds files that no setting, command or script names.
        """
        wait = _FIRST_LOOK_SECONDS
        while not is_over.wait(wait):
            wait = min(1.5 * wait, _LONGEST_LOOK_SECONDS)
            for process in processes.tree_of(self._run_pid())[1:]:
                with suppress(psutil.Error, OSError):
                    self._seen[READ] |= {Path(process.exe()), *_mapped(process.pid)}
                    for file in process.open_files():
                        writes = getattr(file, "mode", "r") not in ("r", "r+")  # Only Linux tells.
                        self._seen[WRITE if writes else READ].add(Path(file.path))


def _mapped(pid: int) -> set[Path]:
    """List the files that a process has mapped into memory, on Linux only.

    psutil's own list takes a hundred times as long.
    """
    with suppress(OSError):
        lines = Path(f"/proc/{pid}/maps").read_text(errors="replace").splitlines()
        return {Path(name) for name in {line[line.find("/") :] for line in lines if "/" in line}}
    return set()


def _is_binary(file: Path) -> bool:
    return file.suffix != ".py" and stamp_of(file) is not None and is_code(file)
