"""The tables of which settings mattered, alone and in pairs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from iga.common.wording import counted, listed
from iga.report.analysis.comparisons import MEANS
from iga.report.analysis.effects import Effects
from iga.report.analysis.statistics import DIFFERENCE
from iga.report.naming.names import Names
from iga.report.tables import cells, methods
from iga.report.tables.bold import competing
from iga.report.tables.notes import part_text
from iga.report.tables.table import Column, Table

_METHODS = (methods.DEVIATION, methods.PAIRS, methods.TEST, methods.SETTINGS)


class Move(NamedTuple):
    """What a change of one setting does under one value of another."""

    under: str
    before: float
    after: float


def factors_table(effects: Effects, names: Names) -> Table:
    """Tabulate each value's mean, and its difference from the baseline's value of its setting."""
    lines = value_lines(effects)
    is_reference = lines["outcome"] == ""
    columns = [_blanked(column, is_reference) for column in cells.tested_differences(lines)]
    shown_mean = lines.groupby("setting")[MEANS[0]].transform("first")
    means = cells.hundredths("Mean", lines[MEANS[0]])
    if np.allclose(lines[MEANS[1]].fillna(shown_mean), shown_mean, equal_nan=True):
        means = competing(means)
    else:
        columns.insert(0, _blanked(cells.hundredths("Baseline", lines[MEANS[1]]), is_reference))
    keys = [
        cells.texts("Setting", map(names.of_setting, lines["setting"])),
        cells.texts("Value", lines["value"]),
    ]
    notes = [
        "Mean deviation in %, and its difference in points from the baseline's value (first).",
        *part_notes(effects, names),
        *_test_notes(effects),
    ]
    told = list(_METHODS)
    if lines.loc[~is_reference, "difference"].isna().any():
        notes.append(methods.NO_SIZE_NOTE)
        told.append(methods.NO_SIZE)
    return Table(
        "Which setting mattered",
        keys,
        [means, *columns],
        effects.of_values.reset_index(),
        notes,
        set(np.flatnonzero(is_reference)),
        methods=told,
    )


def value_lines(effects: Effects) -> pd.DataFrame:
    """List each setting's tests against the baseline's value, after a line for that value."""
    lines: list[dict[str, Any]] = []
    for name in effects.of_values.index.unique():
        values, tests = effects.settings[name], effects.against_baseline(name)
        if len(tests):
            # Where the tests have different parts of the sweep, the widest gives this mean.
            widest = min(tests.index, key=lambda value: values.part(value) is not None)
            mean = tests.loc[widest, MEANS[1]]
            reference = {"setting": name, "value": values.reference, MEANS[0]: mean}
            lines.append(reference | {"outcome": "", "doubt": ""})
            lines += tests.reset_index().assign(setting=name).to_dict("records")
    columns = ["setting", "value", "instances", "Holm p", "outcome", "doubt", *MEANS, *DIFFERENCE]
    return pd.DataFrame(lines, columns=columns).astype(dict.fromkeys(MEANS, float))


def interactions_table(effects: Effects, names: Names) -> Table:
    """Tabulate what a change of one setting does under two values of another."""
    shown = effects.of_pairs.dropna(subset="effect")
    changes, moves, notes = [], [], []
    for line in shown.to_dict("records"):
        first, second = names.of_setting(line["first"]), names.of_setting(line["second"])
        old, new, both = moves_of(line, effects)
        changes += [f"{first}: {old} to {new}", ""]
        moves += [move._replace(under=f"{second}={move.under}") for move in both]
        if part := effects.part_of_pair(line["settings"]):
            notes.append(f"{first} and {second} are compared {part_text(part, names)}.")
    twice = shown.loc[shown.index.repeat(2)]
    is_second = twice.index.duplicated()
    keys = [cells.texts("Change", changes), cells.texts("Where", (move.under for move in moves))]
    columns = [
        cells.hundredths("From", [move.before for move in moves]),
        cells.hundredths("To", [move.after for move in moves]),
        cells.signed("Difference", [move.after - move.before for move in moves]),
        _blanked(cells.p_values(twice["Holm p"]), is_second),
        _blanked(cells.verdicts(twice["outcome"], twice["doubt"]), is_second),
    ]
    opening = "Mean deviation in % before and after a change, where its effect differs most."
    notes = [opening, *notes, *_test_notes(effects)]
    rules = range(0, len(moves), 2)
    return Table("Interactions", keys, columns, effects.of_pairs, notes, rules, methods=_METHODS)


def moves_of(line: dict[str, Any], effects: Effects) -> tuple[str, str, list[Move]]:
    """Give an interaction's change and its two moves, from the baseline's value if it has that."""
    moves = [
        Move(line[f"{end} at"], line[f"{end} from %"], line[f"{end} from %"] + line[end])
        for end in ("least", "most")
    ]
    if line["to"] == effects.settings[line["first"]].reference:
        return line["to"], line["from"], [Move(it.under, it.after, it.before) for it in moves]
    return line["from"], line["to"], moves


def _blanked(column: Column, is_blank: Iterable[bool]) -> Column:
    texts = ["" if blank else text for text, blank in zip(column.cells, is_blank, strict=True)]
    return replace(column, cells=texts)


def part_notes(effects: Effects, names: Names) -> Iterator[str]:
    """Say which values are compared on part of the sweep only, and which not at all."""
    for name in effects.of_values.index.unique():
        setting, values = names.of_setting(name), effects.settings[name]
        for text, alike in parts_of_values(effects, name, names).items():
            yield f"{setting}={listed(alike, 8, ',')} is compared {text}."
        compared = [values.reference, *effects.against_baseline(name).index]
        if lone := [it for it in effects.of_values.loc[[name], "value"] if it not in compared]:
            yield (
                f"{setting}={listed(lone, 8, ',')} is left out, since it shares no combination of "
                f"the other settings with {setting}={values.reference}."
            )


def parts_of_values(effects: Effects, name: str, names: Names) -> dict[str, list[str]]:
    """Gather the values of a setting that rest on part of the sweep, under that part's text."""
    by_part = defaultdict(list)
    for value in effects.against_baseline(name).index:
        if part := effects.settings[name].part(value):
            by_part[part_text(part, names)].append(value)
    return by_part


def _test_notes(effects: Effects) -> Iterator[str]:
    if effects.is_over_seeds:
        yield methods.over_seeds_note(counted(effects.instances, "instance"))
