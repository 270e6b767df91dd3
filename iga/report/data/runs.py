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
    """A caller's runs, which may be some lines of one frame, or several frames joined."""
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
    runs = runs_if_any(experiment, wanted)
    if runs is None:
        raise nothing_recorded(f"the experiment {experiment.name} of {experiment.store.location}")
    return runs


def runs_if_any(
    experiment: Experiment, wanted: Callable[[Configuration], bool]
) -> pd.DataFrame | None:
    return frame_of(experiment, experiment.records(wanted))


def frame_of(experiment: Experiment, records_by_key: dict[str, Records]) -> pd.DataFrame | None:
    """The runs of `records`, as `load_runs` gives them. None if there are none."""
    current = {each.configuration.key for each in experiment.current()}
    if not (found := reported(experiment, records_by_key)):
        return None
    asked = {each.configuration.key: each.configuration for each in experiment.by_asking()}
    labels = labels_by_key(experiment, found)
    varied = varied_settings(each for each in asked.values() if each.key in found)
    logged = {name for own in found.values() for each in own.values() for name in each.logged}
    last = max(
        experiment.parents.values(), key=lambda it: (not it.configuration.lineage, it.asked)
    ).asked
    asked_last = {it.configuration.key for it in experiment.parents.values() if it.asked == last}
    frames = []
    for position, (key, records) in enumerate(found.items()):
        configuration, count = asked[key], len(records)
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
            "varied": varied,
        }
        frame = runs_frame(map(_unlike_the_catalogue, records.values()))
        taken = OWN_COLUMNS | logged
        columns = {name: f"variant.{name}" if name in taken else name for name in varied}
        facts["varied"] = columns
        facts |= {
            column: value_of(name, configuration.settings) for name, column in columns.items()
        }
        if configuration.author == OURS:
            aliases = {old: name for name in varied for old in released_names(name)}
            facts |= {old: facts[columns[name]] for old, name in aliases.items()}
        frames.append(frame.assign(**{name: [fact] * count for name, fact in facts.items()}))
    return _finished(pd.concat(frames, ignore_index=True))


def reported(experiment: Experiment, found: dict[str, Records]) -> dict[str, Records]:
    """Code that only ever crashed, and has been edited since, has nothing to show."""
    current = {each.configuration.key for each in experiment.current()}
    return {
        key: records
        for key, records in found.items()
        if key in current or not all(record.failed for record in records.values())
    }


def labels_by_key(experiment: Experiment, keys: Collection[str]) -> dict[str, Label]:
    """By key. One that has no run yet still makes the code before it older."""
    asked = {each.configuration.key: each.configuration for each in experiment.by_asking()}
    return labelling([it for it in asked.values() if it.key in keys or _replaces(experiment, it)])


def _replaces(experiment: Experiment, configuration: Configuration) -> bool:
    others = (each.configuration for each in experiment.parents.values())
    return any(
        is_edited(other, configuration) or other.label() == configuration.label()
        for other in others
        if other.variant == configuration.variant and other.source != configuration.source
    )


def _unlike_the_catalogue(record: Record) -> Record:
    """A user's file must not be taken for the instance whose name it has."""
    is_unclear = record.instance.origin == OWN and record.instance.name in catalogue()
    return replace(record, instance=marked(record.instance)) if is_unclear else record


def with_deviations(runs: pd.DataFrame) -> pd.DataFrame:
    """With the columns that follow from each run's cost and reference."""
    best_known = runs["reference"].where(runs["reference_kind"].isin([BEST_KNOWN, GIVEN]))
    return runs.assign(
        feasible=runs["cost"].notna(),
        best_known=best_known,
        deviation_pct=deviations(runs),
        below_best_known=runs["cost"] < best_known - 1e-9 * runs["cost"].abs(),
    )


def untimed(runs: pd.DataFrame) -> list[str]:
    """The labels of programs that print a cover only when their time is up."""
    is_untold = runs["trace"].map(bool) & runs["cpu_seconds_to_best"].isna()
    return list(runs.loc[is_untold, "label"].unique())


def _finished(runs: pd.DataFrame) -> pd.DataFrame:
    runs = with_deviations(runs)
    runs["place"] = runs["instance"].map({name: place for place, name in enumerate(catalogue())})
    runs = runs.sort_values(["position", "place", "instance", "seed"], ignore_index=True)
    others = [name for name in runs if name not in (*CSV_COLUMNS, "position", "place")]
    return runs[CSV_COLUMNS + others]
