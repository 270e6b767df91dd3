"""The solvers: a folder or a file for each."""
