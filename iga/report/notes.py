"""What a reader must know to read the tables rightly."""

from collections.abc import Iterator

import pandas as pd

from iga.library.catalogue import suites
from iga.naming import is_ours
from iga.report.runs import Experiment


def reading_notes(runs: pd.DataFrame) -> Iterator[str]:
    seeds, kinds = runs["seed"].nunique(), set(runs["reference_kind"])
    yield (
        f"A measured result is the best cost of {seeds} seed{'s' * (seeds > 1)} and the mean time. "
        "Overall is the mean of the sets, not of the instances."
    )
    yield (
        f"DECstation seconds are CPU seconds times {runs['decstation_factor'].median():.0f}. "
        "This rests on an assumption: by default, that the DECstation 5000/240 ran LINPACK "
        "(n=100) at 5.3 Mflop/s."
    )
    if (runs["origin"] == "generated").any():
        yield "The demo instances are generated, so they have no published figures."
    if "lower bound" in kinds:
        yield f"Deviation is from a lower bound for {_named(runs, 'lower bound')}."
    if "given" in kinds:
        yield f"Deviation is from a value that you gave for {_named(runs, 'given')}."
    if ours := list(filter(is_ours, runs["variant"].unique())):
        yield f"{', '.join(ours)}: ours, not the paper's."
    if runs["instance"].isin(suites()["paper"]).any():
        yield (
            "Published figures are Aickelin's (2002), over the same instances; BeCh and CFT are "
            "quoted there. New Cost and 4 Criteria are as printed, although some of their "
            "deviations (sets A, E and F) cannot come from whole best-of-ten costs."
        )


def shortfalls(experiment: Experiment, runs: pd.DataFrame) -> Iterator[str]:
    instances, seeds = runs["instance"].unique(), range(runs["seed"].max() + 1)
    expected = pd.MultiIndex.from_product([instances, seeds])
    for label, own in runs.groupby("label", sort=False):
        missing = expected.difference(pd.MultiIndex.from_frame(own[["instance", "seed"]]))
        if len(missing):
            yield (
                f"{label} is missing {len(missing)} of {len(expected)} runs, "
                f"on {_listed(list(missing.unique(0)))}."
            )
        if failures := int((~own["feasible"]).sum()):
            yield f"{label} found no solution in {failures} of {len(own)} runs. They have no cost."
    unfinished = [
        each.configuration.label() for each in experiment.parents.values() if not each.finished
    ]
    if unfinished:
        yield f"Not finished, so runs are missing: {_listed(unfinished)}. Repeat the command."
    of_paper = len(set(instances) & set(suites()["paper"]))
    if 0 < of_paper < len(suites()["paper"]):
        yield f"This covers {of_paper} of the paper's {len(suites()['paper'])} instances."


def _named(runs: pd.DataFrame, kind: str) -> str:
    return _listed(list(runs.loc[runs["reference_kind"] == kind, "instance"].unique()))


def _listed(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
