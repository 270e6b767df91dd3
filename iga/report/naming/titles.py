"""The configurations of some runs, and their titles in the paper's tables."""

import pandas as pd

from iga.library.published import EXACT_TITLES, LADDER, TITLES
from iga.store.edits import OLDER
from iga.store.records import OURS

PAPER_TITLES = TITLES | EXACT_TITLES
OURS_MARK = " (ours)"
RENAMED = "renamed"  # Among a frame's attrs: the labels that a user gave.


def configurations(runs: pd.DataFrame) -> pd.DataFrame:
    """A line for each label. `plain` says that it is a shipped variant as it stands today."""
    first = runs.drop_duplicates("label").set_index("label")
    renamed = first.index.isin(runs.attrs.get(RENAMED, ()))
    if "changed" not in first:  # As read from runs.csv.
        current = [f"({OLDER}, " not in label for label in first.index]
        facts = {"author": "", "current": current, "plain": True, "renamed": renamed}
        return pd.DataFrame({"variant": first.index, **facts}, first.index)
    table = first.assign(
        **{name: first.get(name, True) for name in ("shipped", "current")},
        author=first.get("author", ""),
        renamed=renamed,
    )
    return table.assign(plain=table["shipped"] & table["current"] & ~table["changed"].map(bool))


def has_papers_variants(runs: pd.DataFrame) -> bool:
    """Only then does a report have the paper's tables, figure and claims."""
    return bool((runs["shipped"] & runs["variant"].isin([*LADDER, *EXACT_TITLES])).any())


def titles(runs: pd.DataFrame) -> dict[str, str]:
    """By label. Only a plain variant stands under the name that the paper gives it."""
    table = configurations(runs)
    is_papers = table["plain"] & ~table["renamed"] & table["variant"].isin(list(PAPER_TITLES))
    found = table.loc[is_papers, "variant"].map(PAPER_TITLES).to_dict()
    for each in table[~is_papers].itertuples():
        taken = found.values() if each.renamed else PAPER_TITLES.values()
        mark = OURS_MARK * (each.author == OURS and not each.renamed)
        found[each.Index] = each.Index + (" (yours)" if each.Index in taken else mark)
    return {label: found[label] for label in table.index}
