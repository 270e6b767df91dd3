"""From resolved settings to a search, and to the fingerprint of the code that it runs."""

import inspect
import sys
from pathlib import Path
from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import get_object, instantiate

from iga.common.checks import near_matches
from iga.common.errors import InputError
from iga.common.source import fingerprint
from iga.solver import result
from iga.solver.variants import Settings, flattened


def build(settings: Settings, config_dir: Path | None = None) -> Any:
    """Make the objects that the `_target_`s name. A user's modules may lie in `config_dir`."""
    if config_dir is not None and str(config_dir) not in sys.path:
        sys.path.append(str(config_dir))
    try:
        return instantiate(_fitted(settings, "variant"), _convert_="all")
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


def _fitted(block: Any, name: str) -> Any:
    """Refuse settings that a target does not take, unless they are null.

    Hydra cannot delete what a variant inherits, so null is how a replaced part sheds it.
    """
    if not isinstance(block, dict):
        return block
    fitted = {key: _fitted(value, f"{name}.{key}") for key, value in block.items()}
    if "_target_" not in block:
        return fitted
    try:
        parameters = inspect.signature(get_object(block["_target_"])).parameters
    except Exception:  # Hydra says what is wrong with the target.
        return fitted
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return fitted
    for key in [key for key in block if key not in parameters and not key.startswith("_")]:
        if fitted.pop(key) is not None:
            raise InputError(
                f"{name}: {block['_target_']} takes no setting {key}."
                + (near_matches(key, parameters) or " If it is inherited, set it to null.")
            )
    return fitted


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
