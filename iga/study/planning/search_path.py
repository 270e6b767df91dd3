"""The folders that a user names in `hydra.searchpath`. They serve as `--config-dir` does."""

import io
from importlib.util import find_spec
from pathlib import Path

from omegaconf import ListConfig, OmegaConf

from iga.common.errors import InputError

SEARCH_PATH = "hydra.searchpath"


def searched_folders(given: str | None, primary: Path | None) -> list[Path]:
    """Find the folders that `hydra.searchpath` names.

    `given` is the value of an override. Without one, it is read from `primary`, the user's top YAML
    file.
    """
    if given is not None:
        places = OmegaConf.select(OmegaConf.from_dotlist([f"{SEARCH_PATH}={given}"]), SEARCH_PATH)
    elif primary is not None:
        places = OmegaConf.select(OmegaConf.load(io.BytesIO(primary.read_bytes())), SEARCH_PATH)
    else:
        places = None
    if places is None:
        return []
    if not isinstance(places, ListConfig):
        raise InputError(f"{SEARCH_PATH} must be a list, as in {SEARCH_PATH}=[file://my/conf]")
    return [_folder_of(str(place)) for place in places]


def _folder_of(place: str) -> Path:
    if place.startswith("pkg://"):
        folders = _package_folders(place.removeprefix("pkg://").replace("/", "."))
    else:
        folders = [place.removeprefix("file://")]
    if not folders or not Path(folders[0]).is_dir():
        raise InputError(f"{SEARCH_PATH}: there is no folder at {place}")
    return Path(folders[0]).resolve()


def _package_folders(package: str) -> list[str]:
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return []
    return list(spec.submodule_search_locations or []) if spec else []
