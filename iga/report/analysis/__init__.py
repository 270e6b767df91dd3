"""Ranking, differences, effort and statistics. These modules find; others tell and show."""
