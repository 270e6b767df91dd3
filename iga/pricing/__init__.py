"""Lagrangian prices of the rows, the lower bound that they give, and the core."""

from iga.pricing.subgradient import Subgradient

__all__ = ["Subgradient"]
