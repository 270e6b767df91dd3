"""Recorded runs as a DataFrame."""

import os
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from iga.library.catalogue import catalogue
from iga.store.aggregate import deviations, runs_frame
from iga.store.labels import labels_of
from iga.store.ledger import Ledger, Parent, RunKey
from iga.store.location import Location
from iga.store.records import Configuration, Record
from iga.store.tracking import Store, nothing_recorded

StorePlace = str | os.PathLike[str] | None
CSV_COLUMNS = [
    "variant",
    "instance",
    "seed",
    "cost",
    "best_known",
    "deviation_pct",
    "cpu_seconds",
    "decstation_seconds",
    "generations",
    "evaluations",
    "label",
    "set",
    "feasible",
    "reference",
    "reference_kind",
    "lower_bound",
    "proven_optimal",
    "decstation_factor",
    "source",
]


def load_runs(experiment: str | None = None, store: StorePlace = None) -> pd.DataFrame:
    """A line for each finished run of an experiment, by default the one that ran last.

    `store` is a tracking URI or an SQLite file. docs/python.md lists the columns.
    """
    return Experiment.open(Store(Location.of(store)), experiment).runs()


@dataclass
class Experiment:
    name: str
    store: Store
    ledger: Ledger
    parents: dict[str, Parent]

    @staticmethod
    def open(store: Store, name: str | None) -> "Experiment":
        name, identity = store.experiment_named(name)
        ledger = Ledger(store, identity)
        return Experiment(name, store, ledger, ledger.parents())

    def runs(self) -> pd.DataFrame:
        runs = self.runs_if_any(lambda _: True)
        if runs is None:
            raise nothing_recorded(f"the experiment {self.name} of {self.store.location}")
        return runs

    def runs_if_any(self, wanted: Callable[[Configuration], bool]) -> pd.DataFrame | None:
        found: dict[str, tuple[Configuration, dict[RunKey, Record]]] = {}
        for parent, (configuration, _, _) in self.parents.items():
            if wanted(configuration) and (records := self.ledger.records(parent)):
                found.setdefault(configuration.key, (configuration, {}))[1].update(records)
        if not found:
            return None
        labels = labels_of([configuration for configuration, _ in found.values()])
        frames = [
            runs_frame(records.values()).assign(
                label=labels[key],
                variant=configuration.variant,
                source=configuration.source,
                position=position,
                settings=[configuration.settings] * len(records),
                changed=[configuration.changed] * len(records),
            )
            for position, (key, (configuration, records)) in enumerate(found.items())
        ]
        return _finished(pd.concat(frames, ignore_index=True))


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    # One instance has one name and one reference, even if its file was renamed in between.
    naming = ["instance", "problem", "reference", "reference_kind"]
    preferred = runs.sort_values("reference_kind", key=lambda kind: kind == "given", kind="stable")
    runs[naming] = preferred.groupby("instance_key")[naming].transform("last")
    shares_name = runs.groupby("instance")["instance_key"].transform("nunique") > 1
    unclear = (runs["origin"] == "own") & (shares_name | runs["instance"].isin(list(catalogue())))
    for column in ("instance", "problem"):
        runs.loc[unclear, column] += " (" + runs.loc[unclear, "instance_key"].str[:6] + ")"

    runs["feasible"] = runs["cost"].notna()
    runs["best_known"] = runs["reference"].where(runs["reference_kind"] != "lower bound")
    runs["deviation_pct"] = deviations(runs)
    runs["place"] = runs["instance"].map({name: place for place, name in enumerate(catalogue())})
    runs = runs.sort_values(["position", "place", "instance", "seed"], ignore_index=True)
    others = [name for name in runs if name not in (*CSV_COLUMNS, "position", "place")]
    return runs[CSV_COLUMNS + others]
