"""The place of the store: an SQLite file, another database or a tracking server."""

import hashlib
import os
import re
import tempfile
import warnings
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote, unquote

from iga.common.errors import InputError

_SQLITE = re.compile(r"sqlite(?:\+pysqlite)?:(?:///?)?(.*)", re.DOTALL)


@dataclass(frozen=True)
class Location:
    """The path or the address of a store."""

    file: Path | None  # None unless the store is an SQLite file.
    address: str  # For an SQLite file, the options of its URI. Otherwise the whole URI.

    @staticmethod
    def of(given: str | os.PathLike[str] | None = None) -> "Location":
        """Work out the store's location from a URI or the path of an SQLite file.

        The default is MLFLOW_TRACKING_URI, or else mlflow.db in the current folder.
        """
        uri, options = str(given or os.environ.get("MLFLOW_TRACKING_URI") or "mlflow.db"), ""
        if sqlite := _SQLITE.match(uri):
            uri, options = _path_and_options(sqlite[1])
        elif re.match(r"[a-z][a-z0-9+]+:|databricks$", uri):
            return Location(None, uri)
        file = Path(uri).expanduser().resolve()
        return Location(file / "mlflow.db" if file.is_dir() else file, options)

    @property
    def uri(self) -> str:
        """The URI under which MLflow opens the store."""
        if self.file is None:
            return self.address
        path = self.file.as_posix()
        if not version("sqlalchemy").startswith("2.0."):
            # Only what would end the path is escaped: MLflow also makes a folder of it as it is.
            path = re.sub(r"[?]|%(?=[0-9a-fA-F]{2})", lambda sign: quote(sign[0]), path)
        elif "?" in path:
            raise InputError(f"a ? in the store's path needs SQLAlchemy 2.1: {self.file}")
        if self.address:
            return f"sqlite:///{path}?{self.address}"
        return f"sqlite:///{path}"

    @property
    def is_database(self) -> bool:
        return self.file is not None or self.address.startswith(("postgresql", "mysql", "mssql"))

    @property
    def is_server(self) -> bool:
        return self.file is None and self.address.startswith(("http://", "https://"))

    @property
    def lock_file(self) -> Path:
        """The file that commands on this machine lock to take turns at the store."""
        if self.file is not None:
            return self.file.with_name(f"{self.file.name}.lock")
        name = hashlib.sha256(f"{Path.home()} {self.uri}".encode()).hexdigest()[:16]
        return Path(tempfile.gettempdir(), f"iga-{name}.lock")

    @property
    def artifacts(self) -> Path:
        """The folder for artifacts beside an SQLite file. Other stores have no such folder."""
        assert self.file is not None
        return self.file.with_name("mlruns")

    def portable(self, path: str) -> str:
        """Return a file's path in the form that the store keeps.

        The path is relative if the file is within the store's folder, so that both can be moved
        together. Otherwise it is absolute.
        """
        file = Path(path).expanduser().resolve()
        if self.file is not None and file.is_relative_to(self.file.parent):
            return file.relative_to(self.file.parent).as_posix()
        return str(file)

    def located(self, portable: str) -> Path:
        """Turn a path that the store has kept (see `portable`) back into the file's full path."""
        return Path(portable) if self.file is None else self.file.parent / portable

    def __str__(self) -> str:
        return str(self.file or without_passwords(self.uri))


def without_passwords(text: str) -> str:
    """Remove `user:password@` and the value of `password=` from the URIs in a text."""
    return re.sub(r"(?<=://)[^/@\s]*@|(?<=password=)[^&\s]*", "", text)


def _path_and_options(rest: str) -> tuple[str, str]:
    """Split what follows `sqlite:///` into the file's path and the URI's options."""
    path, _, options = rest.partition("?")
    if options and os.path.isfile(unquote(rest)):  # Release 1.0 took the options for the name.
        warnings.warn(f"using the file {unquote(rest)!r}; rename it to {path!r}", stacklevel=2)
        return unquote(rest), ""
    if path in ("", ":memory:") or "uri=" in options:
        raise InputError("the store must be a plain file, as in sqlite:///mlflow.db")
    return unquote(path), options
