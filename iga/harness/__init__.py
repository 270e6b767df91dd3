"""Running studies, and keeping their records in MLflow."""
