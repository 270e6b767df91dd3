"""Public names of the parts for set covering. The code is in iga/methods."""

from iga.methods.paper.greedy import Greedy
from iga.methods.paper.rule import Candidate, Rule
from iga.methods.plus.decoder import Priced
from iga.methods.plus.local_search import RowWeighting
from iga.methods.plus.refinement import Refinement

__all__ = ["Candidate", "Greedy", "Priced", "Refinement", "RowWeighting", "Rule"]
