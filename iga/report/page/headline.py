"""Who won: what the page, the terminal and MLflow's UI all show. It needs no plotting."""

from collections.abc import Sequence

import pandas as pd

from iga.report.analysis.comparisons import compare
from iga.report.analysis.effects import Effects
from iga.report.analysis.ranking import ranking
from iga.report.naming.names import Names
from iga.report.page.answer import answer
from iga.report.page.caveats import Caveats, selection_notes
from iga.report.page.findings import findings
from iga.report.tables.configurations import ranking_table
from iga.report.tables.layout import Layout
from iga.store.experiment import Experiment


class Headline:
    """The ranking of some runs, the answer in words, and the caveats."""

    def __init__(
        self,
        runs: pd.DataFrame,
        baseline: str,
        experiment: Experiment | None,
        unfiltered: pd.DataFrame | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        """`experiment` is given if these are all its runs; `unfiltered` if they are a choice."""
        self.names = names = Names(runs)
        shown = names.shown(runs)
        of_choice = [*notes, *selection_notes(runs if unfiltered is None else unfiltered, shown)]
        self.caveats = Caveats(shown, names, of_choice, experiment)
        self.tests, self.ranking = compare(runs, baseline), ranking(runs)
        self.layout = Layout(runs, names, [baseline, *self.ranking.index])
        self.effects = Effects(runs)
        self.table = ranking_table(runs, self.ranking, self.layout)
        self.answer = answer(
            shown,
            self.ranking.rename(index=names.of),
            names.of[baseline],
            self.tests.assign(configuration=self.tests["configuration"].map(names.of)),
            findings(self.effects, names),
        )
