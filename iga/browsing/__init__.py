"""What MLflow's UI shows: a second view of the report's scored table."""
