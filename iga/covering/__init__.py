"""Public names of the parts for set covering. The code is in iga/methods."""

from typing import TYPE_CHECKING

from iga.common.exports import lazily

if TYPE_CHECKING:
    from iga.methods.paper.greedy import Greedy
    from iga.methods.paper.rule import Candidate, Rule
    from iga.methods.plus.decoder import Priced
    from iga.methods.plus.local_search import RowWeighting
    from iga.methods.plus.proof import Proof
    from iga.methods.plus.refinement import Refinement

__all__ = ["Candidate", "Greedy", "Priced", "Proof", "Refinement", "RowWeighting", "Rule"]
__getattr__ = lazily(
    __name__,
    {
        "Candidate": "iga.methods.paper.rule",
        "Greedy": "iga.methods.paper.greedy",
        "Priced": "iga.methods.plus.decoder",
        "Proof": "iga.methods.plus.proof",
        "Refinement": "iga.methods.plus.refinement",
        "RowWeighting": "iga.methods.plus.local_search",
        "Rule": "iga.methods.paper.rule",
    },
)
