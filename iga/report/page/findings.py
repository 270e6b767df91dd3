"""Which settings of a sweep mattered, in words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from iga.common.wording import counted, listed
from iga.report.analysis.comparisons import BETTER, UNTESTED, WORSE
from iga.report.analysis.effects import INTERACT, Effects
from iga.report.naming.names import Names

_MOST_INTERACTIONS = 3


def findings(effects: Effects, names: Names) -> list[str]:
    """Say which settings and pairs of settings mattered. Nothing, if none could be tested."""
    tested = effects.of_values[effects.of_values["outcome"] != UNTESTED]
    if tested.empty:
        return []
    mattered = tested.index[tested["outcome"].isin([BETTER, WORSE])].unique()
    sentences = [_of_setting(names.of_setting(name), tested.loc[[name]]) for name in mattered]
    pairs = effects.of_pairs[effects.of_pairs["outcome"] == INTERACT]
    sentences += _of_pairs(pairs.to_dict("records"), names)
    if others := [names.of_setting(it) for it in tested.index.unique() if it not in mattered]:
        alone = " on average" if len(pairs) else ""
        sentences.append(f"No significant effect{alone}: {listed(others, 12)}.")
    if effects.is_over_seeds:
        instances = counted(effects.instances, "instance")
        sentences[-1] += f" These tests are over seeds, and hold for {instances} only."
    return sentences


def _of_setting(name: str, values: pd.DataFrame) -> str:
    clear = values[values["outcome"].isin([BETTER, WORSE])].sort_values("effect", kind="stable")
    best, worst = clear.iloc[[0, -1]].to_dict("records")
    return (
        f"{name} mattered (p = {best['Holm p']:.2g}): {best['value']} is best, "
        f"{worst['effect'] - best['effect']:.2f} points of deviation below {worst['value']}."
    )


def _of_pairs(pairs: list[dict[str, Any]], names: Names) -> Iterator[str]:
    for pair in pairs[:_MOST_INTERACTIONS]:
        first, second = names.of_setting(pair["first"]), names.of_setting(pair["second"])
        yield (
            f"The effect of {first} depends on {second}: from {pair['from']} to {pair['to']}, the "
            f"deviation moves by {pair['least']:+.2f} points with {second}={pair['least at']}, and "
            f"by {pair['most']:+.2f} with {pair['most at']} (p = {pair['Holm p']:.2g})."
        )
    if more := len(pairs[_MOST_INTERACTIONS:]):
        yield f"The table of interactions has {more} more."
