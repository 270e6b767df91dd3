"""Records, their formats, and the MLflow store that holds them."""
