"""Which instances a job asks for: names and paths. Nothing is read yet."""

import glob
import os
import re
import warnings
from pathlib import Path
from typing import Any

from iga.common import checks
from iga.common.errors import InputError
from iga.library.catalogue import catalogue_entry, suites
from iga.library.instances import named_entry

_NO_INSTANCE = re.compile(r"(readme|licen[cs]e)(\..*)?|mlflow\.db.*|thumbs\.db|desktop\.ini", re.I)


def sources_of(suite: Any, instances: Any, best_known: Any = None) -> list[str]:
    """List the catalogue names and paths of the instances, or of the suites if none is given.

    Folders and globs are expanded, without the table that `best_known` names.
    """
    if instances is None:
        known = {name.lower(): name for name in suites()}
        sources = []
        for name in suite if isinstance(suite, list) else [suite]:
            name = known.get(str(name).lower(), str(name))
            checks.one_of("suite", name, suites())
            sources += suites()[name]
    else:
        given = instances if isinstance(instances, list) else [instances]
        sources = [source for entry in given for source in _expanded(entry, best_known)]
    if not sources:
        raise InputError("no instances are given")
    return list(dict.fromkeys(sources))


def parts_of(sources: list[str], split: str | None) -> dict[str, int]:
    """Divide instances into numbered groups that run as separate jobs, and give each its number.

    `sources` are their names or paths. `split` makes a group of each set or of each instance, and
    None makes one group of all.
    """
    if split is None:
        return dict.fromkeys(sources, 0)
    checks.one_of("split", split, ("set", "instance"))
    numbers: dict[str, int] = {}
    entries = {source: named_entry(source) if split == "set" else None for source in sources}
    return {
        source: numbers.setdefault(entry.set if entry else source, len(numbers))
        for source, entry in entries.items()
    }


def _expanded(source: Any, best_known: Any) -> list[str]:
    if not isinstance(source, str):
        raise InputError(
            f"instances: {source!r} is not a name. Write scp41 or scp410, "
            "since 4.1 and 4.10 are the same number"
        )
    path = source if os.path.exists(source) else os.path.expanduser(source)
    if os.path.isdir(path) and catalogue_entry(source) is None:
        pattern = os.path.join(glob.escape(path), "*")
    elif not os.path.exists(path) and re.search(r"[*?\[]", path):
        pattern = path
    else:
        named_entry(path)
        return [path]
    costs_table = Path(best_known).expanduser().resolve() if isinstance(best_known, str) else None
    matches = [
        match
        for match in sorted(glob.glob(pattern, recursive=True))
        if Path(match).resolve() != costs_table
    ]
    files = [
        match
        for match in matches
        if os.path.isfile(match) and not _NO_INSTANCE.fullmatch(Path(match).name)
    ]
    if not files:
        raise InputError(f"instances: no file is found at {source}")
    if others := [Path(match).name for match in matches if match not in set(files)]:
        warnings.warn(
            f"in {source}, these are not instances: {', '.join(others[:9])}", stacklevel=2
        )
    return files
