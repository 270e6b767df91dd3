"""Choosing runs: by suite, instance and seed, or those of the last command's configurations."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import pandas as pd

from iga.common import checks
from iga.common.columns import ASKED_LAST
from iga.common.errors import InputError
from iga.common.wording import listed_names
from iga.library.catalogue import suites


def of_last_command(runs: pd.DataFrame) -> pd.DataFrame:
    """Keep all runs of the configurations that the last command asked for, whoever did them."""
    last = runs[runs[ASKED_LAST]]
    if last.empty:
        raise InputError("none of these runs is of a configuration that the last command asked for")
    if last["command"].isna().all():
        raise InputError(
            "these runs are of format 1, which does not record what a command asked for. "
            "Choose configurations with --only"
        )
    return last.reset_index(drop=True)


def filtered(
    runs: pd.DataFrame, suite: Sequence[str], instances: Sequence[str], seeds: int | None
) -> pd.DataFrame:
    """Keep the runs that are in any of the suites, match any glob, and have an early seed."""
    facts = runs.drop_duplicates("instance")
    kept = runs
    for names, matching in ((suite, _in_suite), (instances, _matching_glob)):
        if names:
            wanted = [instance for name in names for instance in matching(facts, name)]
            kept = kept[kept["instance"].isin(wanted)]
    if kept.empty:
        raise InputError(
            f"no instance of the suite {listed_names(suite)} matches {listed_names(instances)}"
        )
    if seeds is not None:
        checks.whole("seeds", seeds)
        kept = kept[kept["seed"].isin(sorted(kept["seed"].unique())[:seeds])]
    return kept.reset_index(drop=True)


def _in_suite(facts: pd.DataFrame, name: str) -> list[str]:
    """List the instances of these runs that belong to a suite or a set."""
    members = {suite.casefold(): instances for suite, instances in suites().items()}.get(
        name.casefold(), []
    )
    is_in = facts["instance"].isin(members) | (facts["set"].str.casefold() == name.casefold())
    if not is_in.any():
        sets = listed_names(facts["set"].unique(), 12)
        raise InputError(f"no run is of the suite {name!r}. The runs are of {sets}")
    return list(facts.loc[is_in, "instance"])


def _matching_glob(facts: pd.DataFrame, glob: str) -> list[str]:
    """List the instances whose name fits a glob: ours, as scp41, or the paper's, as 4.1."""
    instances = [
        names[0]
        for names in zip(facts["instance"], facts["problem"], strict=True)
        if glob in names or any(fnmatchcase(name, glob) for name in names)
    ]
    if not instances:
        raise InputError(
            f"no instance matches {glob!r}. There are {listed_names(facts['instance'])}"
        )
    return instances
