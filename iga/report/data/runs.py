"""Recorded runs as a DataFrame."""

import os
import warnings
from collections.abc import Callable, Collection
from dataclasses import replace

import pandas as pd

from iga.common.columns import ASKED_LAST, CODE_MARK, CONFIGURATION_KEY, LABEL_SETTINGS, OWN_COLUMNS
from iga.common.errors import InputError
from iga.common.released import released_names
from iga.library.catalogue import catalogue
from iga.report.naming.labels import Label, labelling
from iga.report.naming.settings import value_of, varied_settings
from iga.store.aggregate import deviations, runs_frame
from iga.store.children import Records
from iga.store.doubts import doubts
from iga.store.edits import is_edited
from iga.store.experiment import Experiment
from iga.store.location import Location
from iga.store.records import BEST_KNOWN, GIVEN, OURS, OWN, Configuration, Record
from iga.store.scoring import marked
from iga.store.store import Store
from iga.store.stored import nothing_recorded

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
    "cpu_seconds_to_best",
    "evaluations_to_best",
    "below_best_known",
    "outcome",
    "error",
]


def load_runs(experiment: str | None = None, store: StorePlace = None) -> pd.DataFrame:
    """Read the scored runs of an experiment.

    Parameters
    ----------
    experiment
        Its name. By default the one that ran last.
    store
        A tracking URI or an SQLite file. By default MLFLOW_TRACKING_URI, or else
        `mlflow.db`.

    Returns
    -------
    DataFrame
        A row for each run that has ended, solved or not. docs/python.md lists the columns.

    Raises
    ------
    InputError
        If there is no such store or experiment.
    IgaError
        If the store cannot be read.
    """
    runs = runs_of(Experiment.open(Store(Location.of(store)), experiment))
    for doubt in doubts(runs):
        warnings.warn(doubt, stacklevel=2)
    return runs


def checked_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Check runs that a caller has given, which may be part of a frame or several joined."""
    if not isinstance(runs, pd.DataFrame) or "trace" not in runs or runs.empty:
        raise InputError("expected some runs, as from iga.run or iga.load_runs")
    if len(twice := runs[runs.duplicated(["label", "instance", "seed"])]):
        raise InputError(
            f"{twice['label'].iloc[0]} has the same run twice: give each its own label"
        )
    return runs.reset_index(drop=True)


def runs_of(
    experiment: Experiment, wanted: Callable[[Configuration], bool] = lambda _: True
) -> pd.DataFrame:
    """Read the runs of an experiment's wanted configurations, and refuse if there are none."""
    runs = runs_if_any(experiment, wanted)
    if runs is None:
        raise nothing_recorded(f"the experiment {experiment.name} of {experiment.store.location}")
    return runs


def runs_if_any(
    experiment: Experiment, wanted: Callable[[Configuration], bool]
) -> pd.DataFrame | None:
    """Read the runs of an experiment's wanted configurations. None if there are none."""
    return frame_of(experiment, experiment.records(wanted))


def frame_of(experiment: Experiment, records_by_key: dict[str, Records]) -> pd.DataFrame | None:
    """Turn an experiment's records into the frame that `load_runs` gives. None if it is empty."""
    records_by_key = reported(experiment, records_by_key)
    if not records_by_key:
        return None
    configurations = {it.configuration.key: it.configuration for it in experiment.by_asking()}
    current = {parent.configuration.key for parent in experiment.current()}
    asked_last = _keys_asked_last(experiment)
    labels = labels_by_key(experiment, records_by_key)
    varied = varied_settings(it for it in configurations.values() if it.key in records_by_key)
    columns = _setting_columns(varied, records_by_key)
    rows = []
    for position, key in enumerate(records_by_key):
        configuration = configurations[key]
        facts = {
            "experiment": experiment.name,
            "label": labels[key].text,
            "variant": configuration.variant,
            "source": configuration.source,
            "author": configuration.author,
            "shipped": configuration.shipped,
            "current": key in current,
            LABEL_SETTINGS: labels[key].settings,
            CODE_MARK: labels[key].mark,
            CONFIGURATION_KEY: key,
            ASKED_LAST: key in asked_last,
            "position": position,
            "settings": configuration.settings,
            "changed": configuration.changed,
            "varied": columns,
            **_setting_values(configuration, columns),
        }
        rows.append(pd.DataFrame({name: [fact] for name, fact in facts.items()}))
    counts = [len(records) for records in records_by_key.values()]
    of_configurations = pd.concat(rows, ignore_index=True)
    of_configurations = of_configurations.loc[of_configurations.index.repeat(counts)]
    every_record = (record for records in records_by_key.values() for record in records.values())
    runs = runs_frame(map(_unlike_the_catalogue, every_record))
    return _finished(runs.assign(**dict(of_configurations.reset_index(drop=True).items())))


def _keys_asked_last(experiment: Experiment) -> set[str]:
    """Give the keys that the last command asked for. An import counts only if nothing was run."""
    parents = experiment.parents.values()
    last = max(parents, key=lambda parent: (not parent.configuration.lineage, parent.asked))
    return {parent.configuration.key for parent in parents if parent.asked == last.asked}


def _setting_columns(varied: list[str], records_by_key: dict[str, Records]) -> dict[str, str]:
    """Name the column of each varied setting, so that it hides none of the runs' figures."""
    taken = set(OWN_COLUMNS)
    for records in records_by_key.values():
        taken.update(name for record in records.values() for name in record.logged)
    return {name: f"variant.{name}" if name in taken else name for name in varied}


def _setting_values(configuration: Configuration, columns: dict[str, str]) -> dict[str, object]:
    """Give a configuration's value for each column, also under a setting's released names."""
    values = {column: value_of(name, configuration.settings) for name, column in columns.items()}
    if configuration.author == OURS:
        for name, column in columns.items():
            values |= dict.fromkeys(released_names(name), values[column])
    return values


def reported(experiment: Experiment, records_by_key: dict[str, Records]) -> dict[str, Records]:
    """Leave out the records of code that only ever crashed, and that has been edited since."""
    current = {each.configuration.key for each in experiment.current()}
    return {
        key: records
        for key, records in records_by_key.items()
        if key in current or not all(record.failed for record in records.values())
    }


def labels_by_key(experiment: Experiment, keys: Collection[str]) -> dict[str, Label]:
    """Label the configurations with these keys.

    Edited code that has no run yet is labelled too, since it makes the code before it older.
    """
    configurations = {each.configuration.key: each.configuration for each in experiment.by_asking()}
    return labelling(
        [it for it in configurations.values() if it.key in keys or _replaces(experiment, it)]
    )


def _replaces(experiment: Experiment, configuration: Configuration) -> bool:
    """Say whether a configuration is another version of the code of one in the experiment."""
    others = (each.configuration for each in experiment.parents.values())
    return any(
        is_edited(other, configuration) or other.label() == configuration.label()
        for other in others
        if other.variant == configuration.variant and other.source != configuration.source
    )


def _unlike_the_catalogue(record: Record) -> Record:
    """Mark a user's instance that has a catalogue name, so that the two are not confused."""
    is_unclear = record.instance.origin == OWN and record.instance.name in catalogue()
    return replace(record, instance=marked(record.instance)) if is_unclear else record


def with_deviations(runs: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that follow from each run's cost and reference cost."""
    best_known = runs["reference"].where(runs["reference_kind"].isin([BEST_KNOWN, GIVEN]))
    return runs.assign(
        feasible=runs["cost"].notna(),
        best_known=best_known,
        deviation_pct=deviations(runs),
        below_best_known=runs["cost"] < best_known - 1e-9 * runs["cost"].abs(),
    )


def untimed(runs: pd.DataFrame) -> list[str]:
    """List the labels of programs that print a cover only when their time is up."""
    is_untold = runs["trace"].map(bool) & runs["cpu_seconds_to_best"].isna()
    return list(runs.loc[is_untold, "label"].unique())


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    """Add the deviations, and put the rows and the columns in order."""
    runs = with_deviations(runs)
    runs["place"] = runs["instance"].map({name: place for place, name in enumerate(catalogue())})
    runs = runs.sort_values(["position", "place", "instance", "seed"], ignore_index=True)
    others = [name for name in runs if name not in (*CSV_COLUMNS, "position", "place")]
    return runs[CSV_COLUMNS + others]
