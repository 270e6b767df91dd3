"""How MLflow is to behave while we use it. A caller's own use of it is left alone."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

from iga.common.processes import environment_defaults

# MLflow's own defaults call home, and retry a lost server for four minutes.
_VARIABLES = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
}


@contextmanager
def mlflow_settings() -> Iterator[None]:
    """Also keeps it from logging at length, unless MLFLOW_LOGGING_LEVEL asks for that."""
    logger = logging.getLogger("mlflow")
    level = logger.level or logging.INFO  # Importing MLflow sets this.
    is_asked = "MLFLOW_LOGGING_LEVEL" in os.environ
    with environment_defaults(_VARIABLES | {"MLFLOW_LOGGING_LEVEL": "CRITICAL"}):
        if not is_asked:
            logger.setLevel(logging.CRITICAL)
        try:
            yield
        finally:
            if not is_asked:
                logger.setLevel(level)
