"""What every solver shares: the protocol, a run's budget, clock and trace, and the result."""

from typing import TYPE_CHECKING

from iga.common.exports import lazily

if TYPE_CHECKING:
    from iga.methods.paper.indirect import IndirectSearch
    from iga.methods.plus.search import PricedSearch

__all__ = ["IndirectSearch", "PricedSearch"]
__getattr__ = lazily(
    __name__,
    {"IndirectSearch": "iga.methods.paper.indirect", "PricedSearch": "iga.methods.plus.search"},
)
