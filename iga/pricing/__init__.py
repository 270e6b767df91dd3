"""Public names of the parts that price the rows. The code is in iga/methods."""

from iga.methods.plus.subgradient import Subgradient

__all__ = ["Subgradient"]
