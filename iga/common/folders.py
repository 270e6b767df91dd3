"""Where configuration, studies and the cache are."""

import os
import tempfile
from contextvars import ContextVar
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parents[1]
# In the wheel, or beside the package in a checkout.
_HOME = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parent

CONF = _HOME / "conf"
# Searched after a user's own folder, so that a name that we add never hides a variant of theirs.
EXTRA_CONF = CONF / "extra"
EXPERIMENTS = _HOME / "experiments"
# The `--config-dir` of the variant that is being built, for parts that name files.
OWN_FOLDER: ContextVar[Path | None] = ContextVar("own folder", default=None)


def cache_folder() -> Path:
    return Path(os.environ.get("IGA_CACHE_DIR") or platformdirs.user_cache_dir("iga"))


def writable_cache(name: str, preferred: Path | None = None) -> Path | None:
    """A folder of the cache; of the user's usual one, if that which they chose is read-only."""
    usual = Path(platformdirs.user_cache_dir("iga"))
    for folder in (preferred or cache_folder() / name, usual / name):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
