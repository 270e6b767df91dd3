"""Beasley and Chu's genetic algorithm, the paper's rival. docs/algorithm.md has its steps."""
