"""What MLflow's UI shows: the same scored runs and ranking as the report."""
