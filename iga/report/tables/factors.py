"""The tables of which settings mattered, alone and in pairs."""

import numpy as np

from iga.common.wording import counted, listed_names
from iga.report.analysis.comparisons import BETTER
from iga.report.analysis.effects import Effects
from iga.report.analysis.statistics import ALPHA
from iga.report.naming.names import Names
from iga.report.tables import cells
from iga.report.tables.table import Column, Table


def factors_table(effects: Effects, names: Names) -> Table:
    """Tabulate the effect of each value of each setting."""
    values = effects.of_values
    shown = values.dropna(subset="effect")
    is_first = ~shown.index.duplicated()
    is_best = (shown["effect"] == shown.groupby("setting")["effect"].transform("min")).tolist()
    p_values = cells.p_values(shown["Holm p"]).cells
    columns = [
        cells.hundredths("Mean", shown["mean %"]),
        cells.hundredths("Effect", shown["effect"]),
        cells.intervals(shown["low"], shown["high"]),
        Column("p", [text if best else "" for text, best in zip(p_values, is_best, strict=True)]),
        cells.outcomes(shown["outcome"].replace(BETTER, "best")),
    ]
    notes = [
        "The mean deviation in % under each value, and its effect: that mean less the mean of all "
        "the setting's values. Negative is better.",
        "Both are averaged over the combinations of the other settings in which all its values "
        "have a mean.",
        f"A setting mattered if p < {ALPHA}. A value is then worse if the interval of its gap to "
        "the best value excludes zero.",
    ]
    if unknown := list(values.index[values["effect"].isna()].unique()):
        notes.append(
            f"There is no such combination for {listed_names([*map(names.of_setting, unknown)])}."
        )
    keys = [
        cells.texts("Setting", map(names.of_setting, shown.index)),
        cells.texts("Value", shown["value"]),
    ]
    notes += _test_notes(effects)
    return Table(
        "Which setting mattered",
        keys,
        columns,
        values.reset_index(),
        notes,
        set(np.flatnonzero(is_first)),
    )


def interactions_table(effects: Effects, names: Names) -> Table:
    """Tabulate whether the effect of one setting depends on another."""
    shown = effects.of_pairs.dropna(subset="effect")
    changes = zip(shown["first"].map(names.of_setting), shown["from"], shown["to"], strict=True)
    keys = [
        cells.texts("Change", (f"{name}: {old} to {new}" for name, old, new in changes)),
        cells.texts("Under", shown["second"].map(names.of_setting)),
    ]
    columns = [
        cells.hundredths("Least", shown["least"]),
        cells.hundredths("Most", shown["most"]),
        cells.p_values(shown["Holm p"]),
        cells.outcomes(shown["outcome"]),
    ]
    notes = [
        "Whether the effect of one setting depends on another. Least and Most are how far the "
        "change moves the deviation, in points, under the values of the second setting.",
        *_test_notes(effects),
    ]
    return Table("Interactions", keys, columns, effects.of_pairs, notes)


def _test_notes(effects: Effects) -> list[str]:
    instances = counted(effects.instances, "instance")
    return [
        f"With only {instances}, the tests pair runs of the same seed and instance, and hold for "
        "those instances only."
        if effects.is_over_seeds
        else f"The tests pair the configurations over {instances}.",
        "The p-value is from Wilcoxon's test for two values and Friedman's for more, with Holm's "
        f"correction over all settings and pairs. Intervals are Student's, at {1 - ALPHA:.0%}.",
    ]
