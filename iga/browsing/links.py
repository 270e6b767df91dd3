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
        self.print_new_report(self._chosen)
        for name, experiment in experiments.items():
            self._print(f"Experiment {name}: {self._address}/{view.link(experiment)}")

    def print_new_report(self, name: str) -> None:
        """Print the link to an experiment's report, if it has one."""
        report = ReportRun(self._store, self._store.experiment_named(name)[1])
        if report.has_files():
            self._print(f"The report of {name}: {self._address}/{report.link}")

    def _print(self, line: str) -> None:
        if line not in self._printed:
            self._printed.add(line)
            print(line, flush=True)
