"""Each configuration's figures by instance, and by set of instances."""

import pandas as pd

from iga.library.catalogue import PAPER_SETS
from iga.report.data.results import Results
from iga.store.aggregate import by_instance, by_set, overall

OVERALL = "Overall"


def set_order(name: str) -> tuple[int, str]:
    """Give a sorting key that puts the paper's sets first, in its order."""
    return PAPER_SETS.index(name) if name in PAPER_SETS else len(PAPER_SETS), name


def members_of_sets(runs: pd.DataFrame) -> pd.Series:
    """List the instances of each set that were run. The paper's sets come first."""
    members = runs.groupby("set", sort=False)["instance"].agg(set)
    return members[sorted(members.index, key=set_order)]


def set_figures(results: Results) -> pd.DataFrame:
    """Average each configuration's figures over each set of which it has all instances."""
    sets, members = by_set(by_instance(results.same_seeds)), members_of_sets(results.runs)
    return with_overall(sets[sets["instances"] == sets["set"].map(members.map(len))], len(members))


def with_overall(sets: pd.DataFrame, n_sets: int) -> pd.DataFrame:
    """Add a line with the mean of the sets, for each configuration that has them all."""
    complete = sets[sets.groupby("label")["set"].transform("size") == n_sets]
    return pd.concat([sets, overall(complete).assign(set=OVERALL)]) if len(complete) else sets


def instance_figures(results: Results, expected: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each configuration's costs and CPU seconds by instance, beside the references.

    `expected` holds the expected times, which become one more column.
    """
    grouped = results.same_seeds.groupby(["label", "instance"], sort=False)
    figures = grouped.agg(
        **{
            "best": ("cost", "min"),
            "mean": ("cost", "mean"),
            "CPU s": ("cpu_seconds", "mean"),
        }
    )
    figures["mean"] = figures["mean"].map(_rounded).where(grouped["cost"].count() == grouped.size())
    figures["expected s"] = expected.set_index(["configuration", "instance"])["expected s"]
    facts = results.runs.drop_duplicates("instance").set_index("instance")
    columns = {
        ("reference", "cost"): facts["reference"],
        ("reference", "kind"): facts["reference_kind"],
    }
    for label in figures.index.unique("label"):
        columns |= {(label, name): values for name, values in figures.loc[label].items()}
    # These come last, so that the columns of earlier releases keep their places.
    spreads = grouped["cost"].std().map(_rounded).where(figures["mean"].notna())
    columns |= {(label, "s.d."): spreads[label] for label in figures.index.unique("label")}
    return pd.DataFrame(columns).reindex(facts.index)


def _rounded(mean: float) -> float:
    return round(mean, 2) if abs(mean) >= 10 else float(f"{mean:.4g}")
