"""Exporting an experiment to a file, and verifying and importing such a file."""
