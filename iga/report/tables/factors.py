"""The table of which setting mattered."""

import numpy as np
import pandas as pd

from iga.report.scoring.names import Names
from iga.report.scoring.titles import listed
from iga.report.tables import cells
from iga.report.tables.table import Table


def factors_table(effects: pd.DataFrame, names: Names) -> Table:
    """`effects` is from `factor_effects`."""
    shown = effects.dropna(subset="effect")
    settings = cells.texts("Setting", map(names.of_setting, shown.index))
    columns = [
        cells.hundredths("Mean", shown["mean %"]),
        cells.hundredths("Effect", shown["effect"]),
        cells.seconds("CPU s", shown["CPU s"]),
    ]
    notes = [
        "The mean deviation in % under each value of each setting. The setting that matters most "
        "comes first.",
        "The effect is that mean less the mean over all the setting's values: negative is better. "
        "Both are averaged over the combinations of the other settings in which all its values "
        "have a mean.",
    ]
    if unknown := list(effects.index[effects["effect"].isna()].unique()):
        notes.append(
            f"There is no such combination for {listed([*map(names.of_setting, unknown)])}."
        )
    keys, rules = [settings, cells.texts("Value", shown["value"])], ~shown.index.duplicated()
    frame = effects.reset_index()
    return Table("Which setting mattered", keys, columns, frame, notes, set(np.flatnonzero(rules)))
