"""What is recorded of configurations and runs, and the MLflow store that holds it."""
