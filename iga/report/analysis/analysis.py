"""All that is worked out from one set of results, each part once and only when it is needed."""

from functools import cached_property

import pandas as pd

from iga.report.analysis.comparisons import against_baseline
from iga.report.analysis.effects import Effects
from iga.report.analysis.effort import expected_times
from iga.report.analysis.ranking import ranked, ranks_to_test
from iga.report.analysis.sets import instance_figures
from iga.report.analysis.summary import summary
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
        return Effects(self.results, self.figures)

    @cached_property
    def expected_times(self) -> pd.DataFrame:
        """Each configuration's expected time to the best-known cost of each instance."""
        return expected_times(self.results.same_seeds)

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """Each configuration's costs and times on each instance."""
        return instance_figures(self.results, self.expected_times)
