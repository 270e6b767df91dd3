"""The parameters of the exact methods of `partition`."""

from dataclasses import dataclass
from typing import Annotated

from iga.common.parameters import Amount, Count, Parameters, within
from iga.problem.problem import Problem


@dataclass(frozen=True)
class Branching(Parameters):
    """The settings of the exact searches of `partition`: enumeration, diving and the sub-MIP.

    Parameters
    ----------
    few_rows
        Enumeration is the main method up to this many rows, and diving beyond.
    pairs
        The most pairs of rows on which one node of a dive branches.
    failures
        The first dive starts again after this many dead ends. Each later dive gets one more.
    sure_value
        A node branches on a further pair of rows only if the columns that cover both sum to at
        least this value in the linear relaxation.
    noise
        Those sums are raised by a random share up to this value, so that dives differ.
    node_work
        The work that is counted for a node, apart from the simplex method's iterations.
    first_columns_per_row
        Enumeration begins with this many columns for each row, and then doubles them.
    slice_work
        The work of one step of enumeration.
    head_start
        The work that enumeration gets before the first dive, which is enough to solve small
        problems.
    few_rows_ratio
        The work of enumeration for each unit of diving's work, up to `few_rows` rows.
    many_rows_ratio
        The same on a problem with more rows.
    local_search_ratio
        The work of the local search for each unit of enumeration's and diving's work.
    sub_mip_share
        The largest share of the remaining time that the sub-MIP may use. It is tried once, when the
        search has stalled or diving is done.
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
