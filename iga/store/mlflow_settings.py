"""The settings under which iga uses MLflow. A caller's own use of MLflow is left alone."""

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
    """Switch off MLflow's telemetry, long retries and logging for the length of a `with` block.

    Variables that the user has set, such as MLFLOW_LOGGING_LEVEL, are respected.
    """
    logger = logging.getLogger("mlflow")
    level = logger.level or logging.INFO  # Importing MLflow sets this.
    user_chose_level = "MLFLOW_LOGGING_LEVEL" in os.environ
    with environment_defaults(_VARIABLES | {"MLFLOW_LOGGING_LEVEL": "CRITICAL"}):
        if not user_chose_level:
            logger.setLevel(logging.CRITICAL)
        try:
            yield
        finally:
            if not user_chose_level:
                logger.setLevel(level)
