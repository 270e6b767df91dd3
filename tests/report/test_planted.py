"""What a report says, against the truth that was planted in random studies.

IGA_PLANTED_STUDIES sets how many are tried.
"""

import os
import re

import numpy as np
import pytest

from iga.report.analysis.analysis import Analysis
from iga.report.answers.opening import answer
from iga.report.data.kinds import Kind
from iga.report.data.results import Results
from iga.report.tables.configurations import comparisons_table
from iga.report.tables.factors import factors_table, interactions_table
from iga.report.tables.layout import Layout
from tests.report.planted import random_study

STUDIES = int(os.environ.get("IGA_PLANTED_STUDIES", 40))
SIGNS = {"better": -1, "worse": 1}
ROUNDING = 1e-9  # A test rounds its differences to nine decimals, so that ties are exact.


def lines_of(table):
    return [dict(zip(table.flat_headings, line, strict=True)) for line in table.lines]


def check_shown_lines(table):
    """Each difference is that of two shown means, and each verdict fits its p and its interval."""
    for line in lines_of(table):
        if not line["p"]:
            baseline = line["Mean"]
            continue
        if line["Difference"] != "\N{EN DASH}":
            means = float(line["Mean"]) - float(line.get("Baseline", baseline))
            assert float(line["Difference"]) == pytest.approx(means, abs=0.0101)
            if sign := SIGNS.get(line["Verdict"]):
                assert all(sign * float(end) >= 0 for end in line["95% interval"][1:-1].split(","))
        p_value = float(line["p"].lstrip("<"))
        assert line["Verdict"] not in SIGNS or p_value <= 0.05
        assert line["Verdict"] != "not significant" or p_value >= 0.05


def check_comparisons(study, analysis):
    means, baseline = analysis.ranking["mean %"], analysis.results.baseline
    for test in analysis.comparisons.to_dict("records"):
        label = test["configuration"]
        gap = means[label] - means[baseline]
        assert test["difference"] == pytest.approx(gap, abs=ROUNDING, nan_ok=True)
        if not study.crashed & {label, baseline}:
            assert SIGNS.get(test["outcome"], 0) * (study.truth[label] - study.truth[baseline]) >= 0


def matched(study, name, value, other):
    """The pairs of labels that differ only in having these two values of a setting."""
    return [
        (first, second)
        for first, ours in study.settings.items()
        for second, theirs in study.settings.items()
        if str(ours[name]) == value and ours | {name: int(other)} == theirs
    ]


def check_values(study, analysis, notes, opening):
    effects, means = analysis.effects, analysis.ranking["mean %"]
    for name, tests in effects.tests.items():
        combinations = {str(cell | {name: 0}) for cell in study.settings.values()}
        lines = effects.of_values.loc[[name]].set_index("value")
        reference = str(study.settings[analysis.results.baseline][name])
        for value, line in lines.drop(reference).iterrows():
            pairs = matched(study, name, value, reference)
            pairs = [pair for pair in pairs if not set(pair) <= study.crashed] or pairs
            gaps = [means[first] - means[second] for first, second in pairs] or [np.nan]
            assert line["difference"] == pytest.approx(np.mean(gaps), abs=ROUNDING, nan_ok=True)
            if len(pairs) < len(combinations):
                assert re.search(rf"{name}=(\d,)*{value}(,\d)* is (compared|left out)", notes)
                if analysis.results.kind is Kind.GRID and effects.can_test and pairs:
                    assert re.search(r"compared (only|not) where", opening)
        for test in tests.to_dict("records"):
            pairs = matched(study, name, test["value"], test["against"])
            if not study.crashed & {label for pair in pairs for label in pair}:
                truth = np.mean([study.truth[one] - study.truth[other] for one, other in pairs])
                assert SIGNS.get(test["outcome"], 0) * truth >= 0
            if test["outcome"] in SIGNS:
                loser = test["value" if test["outcome"] == "worse" else "against"]
                assert lines.loc[loser, "outcome"] == "worse"
        if "better" in set(lines["outcome"]):
            assert sorted(lines["outcome"]) == ["better", *["worse"] * (len(lines) - 1)]
        if analysis.results.kind is Kind.GRID and effects.can_test:
            assert (f"{name} mattered" in opening) == ("worse" in set(lines["outcome"]))
            assert re.search(rf"\b{name}\b", opening)


def check_an_ablation(study, analysis, opening):
    """The tables of settings and of configurations give each change the same verdict."""
    tests = analysis.comparisons.set_index("configuration")
    for label, name in analysis.results.changes.items():
        value = str(study.settings[label][name])
        line = analysis.effects.against_baseline(name).loc[value]
        assert (line["outcome"], line["Holm p"]) == tuple(tests.loc[label, ["outcome", "Holm p"]])
        assert f"{name}={value} (" in opening or " more" in opening
        if not tests["outcome"].isin(list(SIGNS)).any():
            assert "worse" not in set(analysis.effects.of_values["outcome"])


@pytest.mark.parametrize("seed", range(STUDIES))
def test_a_report_agrees_with_the_truth_and_with_itself(seed):
    study = random_study(seed)
    analysis = Analysis(Results.of(study.runs))
    results, sentences = analysis.results, answer(analysis)
    assert len(sentences) <= 5
    check_comparisons(study, analysis)
    check_shown_lines(comparisons_table(analysis, Layout(results, [])))
    if len(analysis.effects.of_values):
        table = factors_table(analysis.effects, results.names)
        check_shown_lines(table)
        check_values(study, analysis, " ".join(table.notes), " ".join(sentences))
    for line in lines_of(interactions_table(analysis.effects, results.names)):
        means = float(line["To"]) - float(line["From"])
        assert float(line["Difference"]) == pytest.approx(means, abs=0.0101)
    if results.kind is Kind.ABLATION:
        check_an_ablation(study, analysis, " ".join(sentences))


@pytest.mark.slow
def test_without_a_true_effect_few_studies_name_one():
    count = 2 * STUDIES if STUDIES < 500 else STUDIES
    naming = [
        re.search(r"mattered|depends on|[Bb]etter|[Ww]orse|beaten", " ".join(answer(analysis)))
        for analysis in (
            Analysis(Results.of(random_study(seed, has_effects=False).runs))
            for seed in range(count)
        )
    ]
    named = sum(map(bool, naming))
    print(f"{named} of {count} studies name an effect")
    assert named <= 0.05 * count + 2 * (0.05 * count) ** 0.5
