"""Which configuration won: the ranking."""

import numpy as np
import pandas as pd


def instance_ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Rank the configurations on each instance, by their failures and then their mean cost."""
    grouped = runs.assign(missing=runs["cost"].isna()).groupby(["instance", "label"])
    # Rounded, so that the order of a sum does not break a tie.
    means = grouped["cost"].mean().fillna(np.inf).map(lambda mean: float(f"{mean:.12g}"))
    scores = pd.DataFrame({"missing": grouped["missing"].mean(), "mean": means})
    return scores.groupby(["missing", "mean"]).ngroup().unstack().rank(axis=1)


def ranked(groups: list[pd.DataFrame], figures: pd.DataFrame) -> pd.DataFrame:
    """Rank the configurations of each group. `iga.ranking` describes the table."""
    tables = [_ranked(runs, figures[figures.index.isin(runs["label"].unique())]) for runs in groups]
    if len(tables) == 1:
        return tables[0]
    unranked = dict.fromkeys(["mean rank", "wins", "ties", "losses"], np.nan)
    return pd.concat(
        table.assign(group=number, **({} if len(table) > 1 else unranked))
        for number, table in enumerate(tables, 1)
    )


def _ranked(runs: pd.DataFrame, figures: pd.DataFrame) -> pd.DataFrame:
    ranks = instance_ranks(runs)
    leads = ranks.eq(ranks.min(axis=1), axis=0)
    alone = leads.sum(axis=1) == 1
    table = figures[["mean %", "best seed %"]].assign(
        **{
            "mean rank": ranks.mean(),
            "wins": leads[alone].sum(),
            "ties": leads[~alone].sum(),
            "losses": (~leads & ranks.notna()).sum(),
            "CPU s": figures["CPU s"],
        }
    )
    keys = sorting_keys(table.assign(failures=figures.get("failures", 0)))
    return table.loc[keys.sort_values([*keys, "configuration"]).index]


def sorting_keys(table: pd.DataFrame) -> pd.DataFrame:
    """Pick the columns by which one group's ranking is sorted, failures among them."""
    criteria = ["mean rank", "failures", "mean %"] if is_by_rank(table) else ["mean %", "mean rank"]
    return table[criteria].round(9)


def ranks_to_test(runs: pd.DataFrame) -> pd.DataFrame | None:
    """Rank the configurations on each instance. None if too few for Friedman's test."""
    ranks = instance_ranks(runs)
    is_enough = ranks.shape[1] >= 3 and len(ranks) >= 2 and ranks.notna().all(axis=None)
    return ranks if is_enough else None


def is_by_rank(table: pd.DataFrame) -> bool:
    """Say whether a ranking goes by mean rank, as it does if some mean deviation is missing."""
    return bool(table["mean %"].isna().any())
