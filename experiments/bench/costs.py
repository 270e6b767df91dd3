"""Writes the costs that ship with a release, from the store's `paper` and `paper-demo`."""

import pandas as pd

import iga
from iga.common.errors import IgaError
from iga.library.published import EXACT, LADDER, SHIPPED_COSTS
from iga.report.data.configurations import configurations_in

# Not iga_plus, which may get better, nor pycft, whose version is the user's choice.
_VARIANTS, _SEEDS = [*LADDER, *EXACT.values(), "bech"], list(range(10))


def update() -> None:
    tables = []
    for experiment in ("paper", "paper-demo"):
        runs = iga.load_runs(experiment)
        plain = [label for label, each in configurations_in(runs).items() if each.is_plain]
        runs = runs[runs["label"].isin(plain)]
        costs = runs.pivot(index=["variant", "instance"], columns="seed", values="cost")
        wanted = pd.MultiIndex.from_product(
            [_VARIANTS, runs["instance"].unique()], names=costs.index.names
        )
        tables.append(costs.reindex(index=wanted, columns=_SEEDS))
        if tables[-1].isna().any(axis=None):
            raise IgaError(f"runs are missing in {experiment}: run `make paper demo`")
    pd.concat(tables).to_csv(SHIPPED_COSTS, float_format="%.15g", lineterminator="\n")
