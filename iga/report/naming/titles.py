"""What configurations and instances are called in the paper's tables."""

from collections.abc import Collection

import pandas as pd

from iga.library.published import EXACT_TITLES, LADDER, TITLES
from iga.report.naming.labels import Labelled
from iga.store.records import OURS

PAPER_TITLES = TITLES | EXACT_TITLES
OURS_MARK = " (ours)"


def has_papers_variants(configurations: Collection[Labelled]) -> bool:
    """Say whether any is a variant of the paper. Only then are its tables and claims shown."""
    variants = {each.variant for each in configurations if each.configuration.shipped}
    return not variants.isdisjoint([*LADDER, *EXACT_TITLES])


def titles(configurations: Collection[Labelled]) -> dict[str, str]:
    """Give each label its heading in Tables 2 and 3.

    Only an unchanged variant of the paper stands under the name that the paper gives it.
    """
    by_label = {
        each.label: PAPER_TITLES[each.variant]
        for each in configurations
        if each.is_plain and each.renamed_from is None and each.variant in PAPER_TITLES
    }
    for labelled in configurations:
        label, is_renamed = labelled.label, labelled.renamed_from is not None
        if label in by_label:
            continue
        if label in (by_label.values() if is_renamed else PAPER_TITLES.values()):
            by_label[label] = f"{label} (yours)"
        elif labelled.configuration.author == OURS and not is_renamed:
            by_label[label] = label + OURS_MARK
        else:
            by_label[label] = label
    return {each.label: by_label[each.label] for each in configurations}


def instance_names(runs: pd.DataFrame, is_of_paper: bool) -> dict[str, str]:
    """Name the instances. Beside the paper's variants they have its names, as 4.1 for scp41."""
    facts = runs.drop_duplicates("instance")
    has_papers_names = is_of_paper and "problem" in facts and facts["problem"].is_unique
    names = facts["problem" if has_papers_names else "instance"]
    return dict(zip(facts["instance"], names, strict=True))
