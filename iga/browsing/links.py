"""The links into MLflow's UI that `iga ui` prints."""

from iga.browsing import view
from iga.browsing.report_run import ReportRun
from iga.store.store import Store


class Links:
    """The printer of the links to a store's experiments and reports, each of them once."""

    def __init__(self, store: Store, address: str, chosen: str) -> None:
        """Prepare the links into the UI at `address`. The experiment `chosen` comes first."""
        self._store, self._address, self._chosen = store, address, chosen
        self._printed: set[str] = set()

    def print_all(self) -> None:
        """Print the bare link to the chosen experiment, one to its report, and one for each."""
        experiments = self._store.experiments()
        self._print(f"{self._address}/{view.link(experiments[self._chosen])}")
        self._print_report(self._chosen, experiments[self._chosen])
        for name, experiment in experiments.items():
            self._print_ranking(name, experiment)

    def print_new(self, name: str) -> None:
        """Print those links to an experiment and to its report that were not yet printed."""
        if experiment := self._store.experiments().get(name):
            self._print_ranking(name, experiment)
            self._print_report(name, experiment)

    def _print_ranking(self, name: str, experiment: str) -> None:
        self._print(f"Experiment {name}: {self._address}/{view.link(experiment)}")

    def _print_report(self, name: str, experiment: str) -> None:
        if (report := ReportRun(self._store, experiment)).has_files():
            self._print(f"The report of {name}: {self._address}/{report.link}")

    def _print(self, line: str) -> None:
        if line not in self._printed:
            self._printed.add(line)
            print(line, flush=True)
