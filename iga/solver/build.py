"""From a variant's settings to the solver that they describe."""

import inspect
import sys
from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import get_object, instantiate

from iga.common.checks import near_matches
from iga.common.errors import InputError
from iga.common.folders import OWN_FOLDER
from iga.solver.variants import FILES, Variant


def build(variant: Variant) -> Any:
    """Make the objects that the `_target_`s name. A user's modules may lie in their folder."""
    if variant.folder is not None and str(variant.folder) not in sys.path:
        sys.path.append(str(variant.folder))
    if variant.function is not None:
        return variant.function.load()
    if "_target_" not in variant.settings:
        raise InputError("the variant has no _target_; name a function, or use `defaults: [iga]`")
    OWN_FOLDER.set(variant.folder)
    solver = _instantiated(variant)
    if not callable(solver):
        raise InputError("the variant's _target_ must give something to call with (problem, run)")
    return solver


def _instantiated(variant: Variant) -> Any:
    settings = {key: value for key, value in variant.settings.items() if key != FILES}
    try:
        return instantiate(_fitted(settings, "variant"), _convert_="all")
    except SystemExit:
        raise InputError("variant: its module exits when it is imported") from None
    except InstantiationException as error:
        cause: BaseException = error
        while cause.__cause__ is not None:
            cause = cause.__cause__
        _, found, key = str(error).rpartition("full_key: ")
        block = f"variant.{key}" if found else "variant"
        if isinstance(cause, InputError):
            raise InputError(f"{block}: {cause}") from None
        what = str(error).splitlines()[0].partition(", set env")[0].rstrip(":")
        hint = ". A function needs `_partial_: true`" * ("required positional" in str(cause))
        raise InputError(f"{block}: {what}: {type(cause).__name__}: {cause}{hint}") from None


def _fitted(block: Any, name: str) -> Any:
    """Refuse settings that a target does not take, unless they are null.

    Hydra cannot delete what a variant inherits, so a null that the part does not take is dropped.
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
