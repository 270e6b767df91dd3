"""Where the store is."""

import hashlib
import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

_SQLITE = "sqlite:///"


@dataclass(frozen=True)
class Location:
    uri: str

    @staticmethod
    def of(given: str | os.PathLike[str] | None = None) -> "Location":
        """The given URI or SQLite file; else MLFLOW_TRACKING_URI; else mlflow.db, here."""
        uri = str(given or os.environ.get("MLFLOW_TRACKING_URI") or "mlflow.db")
        if uri.startswith(_SQLITE):
            uri = unquote(uri.removeprefix(_SQLITE))
        elif re.match(r"[a-z][a-z0-9+]+:|databricks$", uri):
            return Location(uri)
        file = Path(uri).expanduser().resolve()
        file = file / "mlflow.db" if file.is_dir() else file
        # Only what would end the path is escaped: MLflow also makes a folder of it as it stands.
        return Location(_SQLITE + re.sub(r"[?]|%(?=[0-9a-fA-F]{2})", _escape, file.as_posix()))

    @property
    def file(self) -> Path | None:
        is_sqlite = self.uri.startswith(_SQLITE)
        return Path(unquote(self.uri.removeprefix(_SQLITE))) if is_sqlite else None

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    @property
    def lock_file(self) -> Path:
        if self.file is not None:
            return self.file.with_name(f"{self.file.name}.lock")
        name = hashlib.sha256(f"{Path.home()} {self.uri}".encode()).hexdigest()[:16]
        return Path(tempfile.gettempdir(), f"iga-{name}.lock")

    def __str__(self) -> str:
        return str(self.file or without_passwords(self.uri))


def without_passwords(text: str) -> str:
    return re.sub(r"(?<=://)[^/@\s]*@", "", text)


def _escape(match: re.Match[str]) -> str:
    return quote(match[0])
