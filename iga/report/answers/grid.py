"""Which settings of a sweep mattered, alone and in pairs."""

import pandas as pd

from iga.common.wording import listed
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.comparisons import BETTER, LEVEL, UNTESTED, WORSE
from iga.report.analysis.effects import Effects
from iga.report.analysis.interactions import INTERACT
from iga.report.analysis.statistics import ALPHA
from iga.report.answers.comparison import MOST_SENTENCES, leader
from iga.report.naming.names import Names
from iga.report.tables.cells import signed_text
from iga.report.tables.factors import moves_of, parts_of_values
from iga.report.tables.notes import p_text, part_text

_MOST_SIZES = 3


def sentences(analysis: Analysis) -> list[str]:
    """Say which settings mattered and by how much, which depend on each other, and who leads."""
    effects, names = analysis.effects, analysis.results.names
    first = f"{leader(analysis, analysis.results.groups[0])}."
    if not effects.can_test:
        return ["There are too few instances and seeds to test the settings: add either.", first]
    values = effects.of_values
    mattered = list(values.index[values["outcome"] == WORSE].unique())
    ending = [*_interactions(effects, names), *_others(effects, mattered, names), first]
    clauses = [_of_setting(effects, name, names) for name in mattered]
    last = MOST_SENTENCES - len(ending) - 1
    if len(clauses) > last:
        clauses[last:] = ["; ".join(clauses[last:])]
    return [*(f"{clause}." for clause in clauses), *ending]


def _of_setting(effects: Effects, name: str, names: Names) -> str:
    """Say which values of a setting that mattered are ahead, and by how much."""
    lines = effects.of_values.loc[[name]]
    outcomes = dict(zip(lines["value"], lines["outcome"], strict=True))
    best, level, worse, untested = (
        [value for value, outcome in outcomes.items() if outcome == it]
        for it in (BETTER, LEVEL, WORSE, UNTESTED)
    )
    phrases = []
    if best:
        phrases.append(f"{best[0]} is best")
    elif level:
        phrases.append(f"{listed(level, 8, ' and ')} {'are level' if level[1:] else 'is unbeaten'}")
    behind = f"and {listed(worse, 8, ' and ')} {'are' if worse[1:] else 'is'} worse"
    phrases.append(_sizes(effects, name, best) or behind)
    if untested:
        phrases.append(f"and {listed(untested)} could not be compared")
    on_average = " on average" if name in _interacting(effects) else ""
    opening = f"{names.of_setting(name)} mattered{on_average} ({p_text(lines['Holm p'].iloc[0])})"
    return f"{opening}: {', '.join(phrases)}{_parts(effects, name, names)}"


def _sizes(effects: Effects, name: str, best: list[str]) -> str:
    """Give the clear differences from the baseline's value: the best's, and then the largest."""
    reference, tests = effects.settings[name].reference, effects.against_baseline(name)
    clear = tests[tests["outcome"].isin([BETTER, WORSE])]
    clear = clear.sort_values("difference", key=lambda sizes: -sizes.abs(), kind="stable")
    clear = pd.concat([clear[clear.index.isin(best)], clear[~clear.index.isin(best)]])
    phrases, unit = [], " points"
    for value, size, outcome in zip(
        clear.index, clear["difference"], clear["outcome"], strict=True
    ):
        side = "below" if outcome == BETTER else "above"
        if pd.isna(size):
            gap = f"{outcome} than {reference} (no size, as a mean is missing)"
        else:
            other = "it" if [reference] == best else reference
            gap, unit = f"{abs(size):.2f}{unit} {side} {other}", ""
        phrases.append(gap if [value] == best else f"{value} is {gap}")
    if not phrases or set(best) & set(clear.index):
        return listed(phrases, _MOST_SIZES, ", and ")
    return f"and {listed(phrases, _MOST_SIZES, ', and ')}"


def _parts(effects: Effects, name: str, names: Names) -> str:
    """Name in brackets the parts of the sweep on which a setting's values are compared."""
    parts = parts_of_values(effects, name, names)
    if not parts:
        return ""
    if [len(values) for values in parts.values()] == [len(effects.against_baseline(name))]:
        return f" (compared {next(iter(parts))})"
    texts = (f"{listed(values, 8, ',')} is compared {text}" for text, values in parts.items())
    return f" ({listed(texts, _MOST_SIZES, '; ')})"


def _interacting(effects: Effects) -> set[str]:
    pairs = effects.of_pairs[effects.of_pairs["outcome"] == INTERACT]
    return {*pairs["first"], *pairs["second"]}


def _interactions(effects: Effects, names: Names) -> list[str]:
    """Describe the clearest interaction, and name any others."""
    lines = effects.of_pairs[effects.of_pairs["outcome"] == INTERACT].to_dict("records")
    if not lines:
        return []
    line, *others = lines
    first, second = names.of_setting(line["first"]), names.of_setting(line["second"])
    old, new, (one, two) = moves_of(line, effects)
    sentence = (
        f"The effect of {first} depends on {second} ({p_text(line['Holm p'])}): from {old} to "
        f"{new}, the deviation moves by {signed_text(one.after - one.before)} points where "
        f"{second}={one.under}, and by {signed_text(two.after - two.before)} where "
        f"{second}={two.under}"
    )
    if part := effects.part_of_pair(line["settings"]):
        sentence += f" (compared {part_text(part, names)})"
    if others:
        pairs = (
            f"{names.of_setting(it['first'])} and {names.of_setting(it['second'])}" for it in others
        )
        sentence += f"; also interacting: {listed(pairs, _MOST_SIZES)}"
    return [f"{sentence}."]


def _others(effects: Effects, mattered: list[str], names: Names) -> list[str]:
    """Name the settings without a clear effect, by the reason that they have none."""
    groups: dict[str, list[str]] = {}
    for name in effects.of_values.index.unique().drop(mattered):
        lines, text = effects.of_values.loc[[name]], names.of_setting(name)
        untested = list(lines.loc[lines["outcome"] == UNTESTED, "value"])
        if len(untested) == len(lines):
            reason = "not tested, since no two values were run with the same other settings"
        elif lines["Holm p"].iloc[0] < ALPHA:
            reason = "inconclusive, since no two values are told apart despite a small p"
        else:
            reason = "no significant effect"
            if name in _interacting(effects):
                reason += " on average"
        text += _parts(effects, name, names)
        if 0 < len(untested) < len(lines):
            text += f" ({listed(untested)} could not be compared)"
        groups.setdefault(reason, []).append(text)
    sentence = "; ".join(f"{reason}: {listed(texts, 12)}" for reason, texts in groups.items())
    return [f"{sentence[0].upper()}{sentence[1:]}."] if groups else []
