"""The parameters of the exact methods of `partition`."""

from dataclasses import dataclass
from typing import Annotated

from iga.common.parameters import Amount, Count, Parameters, within
from iga.problem.problem import Problem


@dataclass(frozen=True)
class Branching(Parameters):
    """Enumeration, diving and the sub-MIP, and how they share the work with the local search.

    Parameters
    ----------
    few_rows
        Up to so many rows, enumeration is the main method; beyond, diving is.
    pairs
        The most pairs of rows on which one node of a dive branches.
    failures
        Dead ends, after which the first dive starts again. Each later one gets one more.
    sure_value
        A node branches on a further pair only if the relaxation covers it together this much.
    noise
        Those values are raised by a random share up to this, so that dives differ.
    node_work
        The work that is counted for a node, apart from the simplex method's iterations.
    first_columns_per_row
        Enumeration begins with so many columns for each row, and then doubles them.
    slice_work
        The work of one turn of enumeration.
    head_start
        The work that enumeration gets before the first dive. It settles small problems.
    few_rows_ratio, many_rows_ratio
        The work of enumeration for each unit of diving, up to `few_rows` and beyond.
    local_search_ratio
        The work of the local search for each unit of those two.
    sub_mip_share
        Its most of the time left. It is tried once, when the search stalls or diving is done.
    """

    few_rows: Count = 100
    pairs: Count = 8
    failures: Count = 10
    sure_value: Amount = 0.8
    noise: Amount = 0.1
    node_work: Count = 200_000
    first_columns_per_row: Count = 4
    slice_work: Count = 2_000_000
    head_start: Amount = 5_000_000
    few_rows_ratio: Amount = 10
    many_rows_ratio: Amount = 0.025
    local_search_ratio: Amount = 0.1
    sub_mip_share: Annotated[float, within(0, 0.9)] = 0.4

    def enumeration_share(self, problem: Problem) -> float:
        """Of the work of enumeration and diving together. It is never quite 0."""
        ratio = self.few_rows_ratio if problem.n_rows <= self.few_rows else self.many_rows_ratio
        return max(ratio / (1 + ratio), 1e-9)
