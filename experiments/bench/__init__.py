"""Benchmarks, and the command that writes current figures into the docs."""
