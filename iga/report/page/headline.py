"""The answer: what the page, the terminal and MLflow's UI all show. It needs no plotting."""

from iga.report.analysis.analysis import Analysis
from iga.report.answers.opening import answer
from iga.report.answers.remarks import remarks
from iga.report.data.choices import Chosen
from iga.report.page.caveats import Caveats, superseded_note
from iga.report.tables.configurations import ranking_table
from iga.report.tables.layout import Layout
from iga.store.experiment import Experiment


class Headline:
    """The ranking of some runs, the answer in words, and the caveats."""

    def __init__(self, chosen: Chosen, experiment: Experiment | None) -> None:
        """Rank and test the chosen results. `experiment` is where they are from, if known."""
        self.analysis = analysis = Analysis(chosen.results)
        self.caveats = Caveats(chosen, experiment if chosen.is_everything else None)
        self.layout = Layout(chosen.results, [chosen.results.baseline, *analysis.ranking.index])
        self.table = ranking_table(analysis, self.layout)
        self.answer = answer(analysis, chosen.unfiltered["seed"].nunique())
        self.remarks = remarks(analysis)
        if chosen.n_superseded:
            self.remarks.append(superseded_note(chosen.n_superseded))
