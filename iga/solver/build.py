"""From resolved settings to a search, and to the fingerprint of the code that it runs."""

import sys
from pathlib import Path
from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import get_object, instantiate

from iga.errors import InputError
from iga.solver import result
from iga.solver.variants import Settings, flattened
from iga.source import fingerprint


def build(settings: Settings, config_dir: Path | None = None) -> Any:
    """Make the objects that the `_target_`s name. A user's modules may lie in `config_dir`."""
    if config_dir is not None:
        sys.path += [
            folder for folder in (str(config_dir), str(Path.cwd())) if folder not in sys.path
        ]
    try:
        return instantiate(settings, _convert_="all")
    except InstantiationException as error:
        cause: BaseException = error
        while cause.__cause__ is not None:
            cause = cause.__cause__
        _, found, key = str(error).rpartition("full_key: ")
        block = f"variant.{key}" if found else "variant"
        if isinstance(cause, InputError):
            raise InputError(f"{block}: {cause}") from None
        what = str(error).splitlines()[0].partition(", set env")[0].rstrip(":")
        raise InputError(f"{block}: {what}: {type(cause).__name__}: {cause}") from None


def source_fingerprint(settings: Settings) -> str:
    """Covers every module that the settings name, a user's own too. Call `build` first."""
    # `path` is how hydra.utils.get_object names a plain function.
    targets = [
        value
        for key, value in flattened(settings)
        if key.endswith(("_target_", ".path")) and isinstance(value, str)
    ]
    return fingerprint([result.__name__, *filter(None, map(_home_of, targets))])


def _home_of(target: str) -> str | None:
    module = target
    while module and module not in sys.modules:
        module = module.rpartition(".")[0]
    if not module or module.startswith("hydra"):
        return None
    # Our packages only gather names, and a variant must not depend on all that they gather.
    return str(get_object(target).__module__) if module.startswith("iga.") else module
