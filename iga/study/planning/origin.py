"""Where a study's runs come from: its command line, and the commits of its code."""

import json
import subprocess
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from iga.common.folders import PACKAGE
from iga.solver.variants import Variant
from iga.store.location import without_passwords


def origin_of(command: str, files: Collection[Path], variant: Variant) -> dict[str, str]:
    """Describe where a job's runs come from: the command, and the commits of the code.

    `commit` and `edited` are of iga, and `own_commit` and `own_edited` of the user's solver.
    """
    origin = {"command": without_passwords(command), **_origin_of_iga()}
    user_files = sorted(file for file in files if not file.is_relative_to(PACKAGE))
    if variant.folder is not None and variant.settings and not variant.is_shipped:
        user_files.insert(0, variant.folder / "variant" / f"{variant.name}.yaml")
    # A program's command also names files such as /bin/sh, which are nobody's project.
    for file in user_files:
        if any(map(file.is_relative_to, variant.homes)) and (
            state := _state(file.parent, tuple(user_files))
        ):
            return origin | {f"own_{name}": value for name, value in state.items()}
    return origin


def forget_origins() -> None:
    """Drop what this process knows of git repositories.

    There may be a new commit since an earlier study.
    """
    _state.cache_clear()


@cache
def _origin_of_iga() -> dict[str, str]:
    # An environment often lies inside a repository that is not iga's.
    if _git(PACKAGE, "ls-files", "__init__.py"):
        return _state(PACKAGE, ())
    with suppress(PackageNotFoundError, KeyError):
        installed = json.loads(distribution("iga-setcover").read_text("direct_url.json") or "{}")
        return {"commit": installed["vcs_info"]["commit_id"], "edited": "false"}
    return {}


@cache
def _state(folder: Path, used: tuple[Path, ...]) -> dict[str, str]:
    """Give the commit of a folder's repository, if it has one, and whether it was edited since.

    Edited means that a tracked file differs, or that a file in use was never added.
    """
    commit = _git(folder, "rev-parse", "HEAD")
    if not commit:
        return {}
    top = Path(_git(folder, "rev-parse", "--show-toplevel"))
    changes = _git(folder, "status", "--porcelain", "--untracked-files=no")
    if inside := [str(file) for file in used if file.is_relative_to(top)]:
        changes += _git(folder, "ls-files", "--others", "--exclude-standard", "--", *inside)
    return {"commit": commit, "edited": json.dumps(bool(changes))}


def _git(folder: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(folder), *arguments]
    try:
        process = subprocess.run(command, capture_output=True, timeout=20, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return process.stdout.decode(errors="replace").strip()
