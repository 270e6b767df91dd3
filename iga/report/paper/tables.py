"""The paper's Tables 2 and 3, with each measured figure beside the published one.

Columns have three levels: the method, `published` or `measured`, and the figure.
"""

import pandas as pd

from iga.library.catalogue import PAPER_SETS, suites
from iga.library.published import TITLES, published_instances, published_sets
from iga.report.analysis.sets import OVERALL, members_of_sets, set_figures, set_order, with_overall
from iga.report.data.results import Results
from iga.store.aggregate import by_instance, by_set

DEVIATION, TIME, TIME_TO_BEST, COST = "deviation %", "DECstation s", "DEC until best s", "cost"
_UNTIL_BEST = "decstation_seconds_to_best"
_FIGURES = {
    "deviation_pct": DEVIATION,
    "cost": COST,
    "decstation_seconds": TIME,
    _UNTIL_BEST: TIME_TO_BEST,
}


def by_set_frame(results: Results) -> pd.DataFrame:
    """Work out the figures of Table 2. `iga.table2` describes the frame."""
    members = members_of_sets(results.runs)
    table = _side_by_side(
        _published(members), set_figures(results), "set", "deviation_pct", results.titles
    )
    return table.reindex(pd.Index([*members.index, OVERALL], name="set"))


def by_instance_frame(results: Results) -> pd.DataFrame:
    """Work out the figures of Table 3. `iga.table3` describes the frame."""
    facts = instances_in_order(results.runs)
    published = published_instances()
    published = published[published["instance"].isin(facts["instance"])]
    table = _side_by_side(
        published, by_instance(results.same_seeds), "instance", "cost", results.titles
    )
    facts = facts.set_index("instance")
    heading = {
        ("rows", "", ""): facts["n_rows"],
        ("columns", "", ""): facts["n_columns"],
        ("reference", "", "cost"): facts["reference"],
        ("reference", "", "kind"): facts["reference_kind"],
    }
    table = pd.concat([pd.DataFrame(heading), table.reindex(facts.index)], axis=1)
    return table.set_axis(pd.Index(facts["problem"], name="problem"))


def instances_in_order(runs: pd.DataFrame) -> pd.DataFrame:
    """Pick one run of each instance, in the order of Table 3."""
    firsts = runs.drop_duplicates("instance")
    return firsts.sort_values("set", key=lambda sets: sets.map(set_order), kind="stable")


def _published(members: pd.Series) -> pd.DataFrame:
    """Give the published figures of these sets of instances.

    Those of a whole set are as printed. For part of a set, they are worked out from Table 3 where
    they can be.
    """
    printed = published_sets().reset_index().rename(columns={"method": "label"})
    whole = [name for name in PAPER_SETS if members.get(name) == set(suites()[name])]
    if len(whole) == len(PAPER_SETS) == len(members):
        return printed
    detailed = published_instances()
    partial = set().union(*members.drop(whole))
    detailed = detailed[detailed["instance"].isin(partial)]
    parts = [by_set(by_instance(detailed))] if len(detailed) else []
    sets = pd.concat([printed[printed["set"].isin(whole)], *parts], ignore_index=True)
    return with_overall(sets, len(members))


def _side_by_side(
    published: pd.DataFrame, measured: pd.DataFrame, line: str, figure: str, titles: dict[str, str]
) -> pd.DataFrame:
    """Join published and measured figures, with a row for each `line` and a time by each."""
    sources = {
        "published": published,
        "measured": measured.assign(label=measured["label"].map(titles)),
    }
    indexed = {origin: table.set_index(line) for origin, table in sources.items()}
    places = {origin: table.groupby("label").indices for origin, table in sources.items()}
    columns = {}
    for method in dict.fromkeys([*TITLES.values(), *titles.values()]):
        for origin, table in indexed.items():
            if method in (places[origin] if origin == "published" else titles.values()):
                of_method = table.take(places[origin].get(method, []))
                shown = [figure, "decstation_seconds"]
                if _UNTIL_BEST in of_method and of_method[_UNTIL_BEST].notna().any():
                    shown.append(_UNTIL_BEST)
                for name in shown:
                    columns[method, origin, _FIGURES[name]] = of_method[name].astype(float)
    return pd.DataFrame(columns)
