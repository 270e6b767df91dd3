"""Who won: what the page, the terminal and MLflow's UI all show. It needs no plotting."""

from iga.report.analysis.comparisons import against_baseline
from iga.report.analysis.effects import Effects
from iga.report.analysis.ranking import ranked
from iga.report.data.choices import Chosen
from iga.report.page.answer import answer
from iga.report.page.caveats import Caveats
from iga.report.page.findings import findings
from iga.report.tables.configurations import ranking_table
from iga.report.tables.layout import Layout
from iga.store.experiment import Experiment


class Headline:
    """The ranking of some runs, the answer in words, and the caveats."""

    def __init__(self, chosen: Chosen, experiment: Experiment | None) -> None:
        """`experiment` is where the runs are from, if that is known."""
        self.results = results = chosen.results
        self.caveats = Caveats(chosen, experiment if chosen.is_everything else None)
        self.tests, self.ranking = against_baseline(results), ranked(results)
        self.layout = Layout(results, [results.baseline, *self.ranking.index])
        self.effects = Effects(results)
        self.table = ranking_table(results, self.ranking, self.layout)
        self.answer = answer(
            results, self.ranking, self.tests, findings(self.effects, results.names)
        )
