"""Writing results without harm: whole files only, and text that stays text."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from iga.common.errors import IgaError


def replace_files(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Write all the files, or leave the folder as it was. None removes a file; others stay."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".iga-", dir=folder) as scratch:
            for name, content in files.items():
                if (folder / name).is_dir():
                    raise IgaError(f"{folder / name} is a folder, so nothing was written")
                if content is not None:
                    Path(scratch, name).write_bytes(content)
            _swap_in(folder, Path(scratch), list(files))
    except OSError as error:
        raise IgaError(
            f"cannot write to {folder}, so nothing was changed: {error.strerror}"
        ) from None


def _swap_in(folder: Path, scratch: Path, names: list[str]) -> None:
    """Only renames, which need no space and can be undone."""
    moves = [(folder / name, scratch / f"{name}.old") for name in names]
    moves += [(scratch / name, folder / name) for name in names]
    done = []
    try:
        for source, target in moves:
            if source.exists():
                done.append((source, target))
                source.replace(target)
    except BaseException:
        for source, target in reversed(done):
            if target.exists() and not source.exists():
                target.replace(source)
        raise


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
