"""Set covering: criteria, decoders and hill-climbers."""

from iga.covering.greedy import Greedy
from iga.covering.local_search import RowWeighting
from iga.covering.priced import Priced
from iga.covering.refinement import Refinement
from iga.covering.rule import Candidate, Rule

__all__ = ["Candidate", "Greedy", "Priced", "Refinement", "RowWeighting", "Rule"]
