"""All that is worked out from one set of results, each part once and only when it is needed."""

from functools import cached_property

import pandas as pd

from iga.report.analysis.comparisons import BETTER, WORSE, against_baseline
from iga.report.analysis.effects import Effects
from iga.report.analysis.effort import expected_times
from iga.report.analysis.ranking import ranked, ranks_to_test
from iga.report.analysis.sets import instance_figures
from iga.report.analysis.summary import summary
from iga.report.analysis.sweep import Sweep
from iga.report.data.results import Results


class Analysis:
    """The means, ranks and tests of some results. Tables, plots and sentences only show them."""

    def __init__(self, results: Results) -> None:
        self.results = results

    @cached_property
    def figures(self) -> pd.DataFrame:
        """Each configuration's means, over the runs that its group shares."""
        return summary(pd.concat(self.results.groups))

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The configurations of each group, best first."""
        return ranked(self.results.groups, self.figures)

    @cached_property
    def ranks(self) -> pd.DataFrame | None:
        """Each configuration's rank on each instance, if there are enough for Friedman's test."""
        return ranks_to_test(self.results.compared)

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        """The test of each other configuration against the baseline."""
        return against_baseline(self.results)

    @cached_property
    def effects(self) -> Effects:
        """The effects of a sweep's settings, alone and in pairs."""
        results, rounds = self.results, {}
        if results.changes and results.design.loc[results.baseline].notna().all():
            rounds[results.baseline] = self.comparisons
            if self.leads_the_baseline:
                rounds[self.ranking.index[0]] = self.against_leader(results.groups[0])
        return Effects(Sweep(results, self.figures), rounds)

    @property
    def leads_the_baseline(self) -> bool:
        """Whether the first of the ranking is told apart from the baseline, and better."""
        outcomes = self.comparisons.set_index("configuration")["outcome"]
        return bool(outcomes.get(self.ranking.index[0]) == BETTER)

    def ranking_of(self, group: pd.DataFrame) -> pd.DataFrame:
        """Pick the lines of the ranking that belong to one group."""
        return self.ranking[self.ranking.index.isin(group["label"].unique())]

    def against_leader(self, group: pd.DataFrame) -> pd.DataFrame:
        """Test the other configurations of a group against the first of its ranking.

        The baseline keeps the verdict that `comparisons` has, so that no pair has two.
        """
        ranked, baseline = self.ranking_of(group).index, self.results.baseline
        if ranked[0] == baseline:
            return self.comparisons[self.comparisons["configuration"].isin(ranked)]
        members = self.results.narrowed(group).with_baseline(ranked[0])
        tests = against_baseline(members, is_picked=True)
        if baseline in ranked:
            known = self.comparisons.set_index("configuration").loc[ranked[0]]
            outcome = {BETTER: WORSE, WORSE: BETTER}.get(known["outcome"], known["outcome"])
            is_baseline = tests["configuration"] == baseline
            tests.loc[is_baseline, ["outcome", "doubt"]] = outcome, known["doubt"]
        return tests

    @cached_property
    def expected_times(self) -> pd.DataFrame:
        """Each configuration's expected time to the best-known cost of each instance."""
        return expected_times(self.results.same_seeds)

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """Each configuration's costs and times on each instance."""
        return instance_figures(self.results, self.expected_times)
