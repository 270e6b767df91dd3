import numpy as np
import pandas as pd
import pytest
from scipy import stats

import iga
from iga.report.analysis import effort
from iga.report.analysis.analysis import Analysis
from iga.report.analysis.statistics import friedman
from iga.report.answers.opening import answer
from iga.report.answers.remarks import groups_note, remarks
from iga.report.data.results import Results
from iga.report.plots.ranks import groups
from iga.store.aggregate import deviations
from tests.report.made_up import made_up_runs, without_solution


def with_deviations(**deviations):
    return pd.concat(
        [
            made_up_runs(label, instances=len(own), seeds=1).assign(
                deviation_pct=own, cost=100 + np.array(own, float)
            )
            for label, own in deviations.items()
        ],
        ignore_index=True,
    )


def said(runs):
    analysis = Analysis(Results.of(runs))
    return " ".join([*answer(analysis), *remarks(analysis)])


def test_the_ranking():
    runs = with_deviations(a=[3, 0, 2, 3], b=[1, 0, 1, 2, 99], c=[2, 5, 1, 1], d=[0, 9, 9, np.nan])
    table = iga.ranking(runs)
    assert list(table.index) == ["b", "c", "a", "d"]
    assert table["mean %"].tolist()[:3] == [1, 2.25, 2]
    assert table["mean rank"].tolist() == [1.75, 2.125, 2.875, 3.25]
    assert table[["wins", "ties", "losses"]].to_numpy().tolist() == [
        [0, 2, 2], [1, 1, 2], [0, 1, 3], [1, 0, 3],
    ]  # fmt: skip
    assert "the ranking is by mean rank, since there is no mean deviation for d" in said(runs)
    assert list(iga.ranking(runs[runs["label"] != "d"]).index) == ["b", "a", "c"]


@pytest.mark.parametrize("instances", [1, 8])
def test_a_solver_is_not_ranked_on_its_one_good_seed(instances):
    lucky = made_up_runs("lucky", shift=-2, instances=instances, seeds=16)
    steady = made_up_runs("iga", instances=instances, seeds=16)
    runs = pd.concat([steady, without_solution(lucky, lucky["seed"] % 4 > 0)])
    assert list(iga.ranking(runs).index) == ["iga", "lucky"]
    (test,) = iga.compare(runs).itertuples()
    assert (test.outcome, np.isnan(test.effect)) == ("worse", True)


@pytest.mark.parametrize("costs", [(0, 0, 3, 3), (0, 1, 0, 9), (1, 2, 2, 3)])
def test_an_optimum_of_zero_is_compared_by_cost(costs):
    runs = pd.concat(made_up_runs(label, instances=8, seeds=2) for label in ("z", "iga"))
    runs = runs.assign(reference=0.0, cost=[*costs[:2] * 8, *costs[2:] * 8]).reset_index(drop=True)
    runs["deviation_pct"] = deviations(runs)
    (test,) = iga.compare(runs).itertuples()
    assert (test.outcome, test.instances, test.over) == ("better", 8, "instances")
    assert iga.ranking(runs)["wins"].to_dict() == {"z": 8, "iga": 0}
    assert said(runs).startswith("z has the lowest mean rank")


def test_seeds_that_only_one_has_are_left_out():
    early, late = made_up_runs("a", seeds=2, noise=0), made_up_runs("b", shift=1, noise=0)
    late.loc[late["seed"] > 1, ["cost", "deviation_pct"]] -= 50
    runs = pd.concat([early, late])
    assert iga.ranking(runs)["mean %"].to_dict() == {"a": 28.5, "b": 29.5}
    assert "rests on 40 runs of each configuration, since a has few" in said(runs)
    assert "no comparison" in said(pd.concat([early, late[late["seed"] > 1]]))


def test_the_answer_names_the_trials_that_shrink_the_comparison():
    trials = [
        made_up_runs("iga rate=[0,1]", instances=1, seeds=2),
        made_up_runs("small", instances=2, seeds=2),
    ]
    runs = pd.concat([made_up_runs("iga"), *trials, made_up_runs("nearly")[1:]])
    (remark,) = remarks(Analysis(Results.of(runs)))
    assert remark.endswith("The rest have 99. For those, use --hide small --hide 'iga rate=[0,1]'")


def test_those_that_share_runs_are_ranked_among_themselves():
    def elsewhere(label, prefix, shift):
        runs = made_up_runs(label, shift=shift, instances=10)
        return runs.assign(instance=prefix + runs["instance"])

    main = [made_up_runs(label, shift=shift) for shift, label in enumerate("abc")]
    others = [elsewhere("iga", "x", -9), elsewhere("e", "y", 1), elsewhere("d", "y", 0)]
    runs = pd.concat([*others, *main])
    table = iga.ranking(runs)
    assert table["group"].to_dict() == {"a": 1, "b": 1, "c": 1, "d": 2, "e": 2, "iga": 3}
    assert table["wins"].tolist() == pytest.approx([20, 0, 0, 10, 0, np.nan], nan_ok=True)
    tests, alone = iga.compare(runs).set_index("configuration"), iga.compare(pd.concat(main))
    assert tests.loc[["b", "c"], "Holm p"].tolist() == alone["Holm p"].tolist()
    text = said(runs)
    assert text.startswith("a has the lowest mean deviation")
    assert "In another group, d has the lowest" in text
    assert "d is better than e." in text
    results = Results.of(runs)
    assert groups_note(results.groups, results.names).endswith("so not ranked: IGA.")


def test_the_answer_says_whom_the_leader_beats_and_who_is_level():
    shifts = {"iga": 0, "twin": -1, "good": -1, "fair": -0.5}
    runs = pd.concat(made_up_runs(name, shift=shifts[name], noise=0) for name in shifts)
    assert said(runs) == (
        "good and twin share the lowest mean deviation, 27.50% on 20 instances. "
        "good is better than fair and IGA, and is not told apart from twin."
    )
    chosen = answer(Analysis(Results.of(runs).with_baseline("iga")))
    assert chosen[-1] == "The baseline, IGA, is also beaten by twin and fair."


@pytest.mark.parametrize(
    ("seeds", "outcome", "caveat"),
    [(10, "IGA is better than ext", "these instances only"), (3, "too few", "add either")],
)
def test_one_instance_is_tested_over_seeds(seeds, outcome, caveat):
    size = {"instances": 1, "seeds": seeds}
    text = said(pd.concat([made_up_runs("iga", **size), made_up_runs("ext", shift=30, **size)]))
    assert outcome in text
    assert caveat in text


def test_a_baseline_may_be_named_without_its_defaults():
    runs = pd.concat(
        made_up_runs(label, variant="iga", changes=changes)
        for label, changes in {"iga a=2 b=1": {"a": 2}, "iga a=1 b=1": {}}.items()
    )
    assert (
        Results.of(runs).baseline == Results.of(runs).with_baseline("iga").baseline == "iga a=1 b=1"
    )
    assert Results.of(runs).with_baseline("iga a=2").baseline == "iga a=2 b=1"


@pytest.mark.parametrize("seed", range(5))
def test_the_statistics_agree_with_scipys(seed):
    costs = np.random.default_rng(seed).integers(4, size=(15, 5)) + np.arange(5) // 2
    ours, theirs = friedman(stats.rankdata(costs, axis=1)), stats.friedmanchisquare(*costs.T)
    assert ours[:2] == pytest.approx((theirs.statistic, theirs.pvalue))
    assert ours.critical_difference == pytest.approx(2.728 * (5 * 6 / 6 / 15) ** 0.5, rel=1e-3)

    first, second = np.random.default_rng(seed).random((2, 15))
    (line,) = iga.compare(with_deviations(iga=first, other=second)).to_dict("records")
    interval = stats.ttest_rel(second, first).confidence_interval()
    assert line["Holm p"] == pytest.approx(stats.wilcoxon(second, first).pvalue)
    assert (line["low"], line["high"]) == pytest.approx(interval)


def test_bars_join_the_longest_stretches():
    assert groups(np.array([1, 1.5, 2, 2.6, 5]), 1) == [(0, 2), (2, 3)]


def test_expected_time_counts_the_runs_that_never_get_there():
    traces = [[(1, 5, 110), (2, 9, 100)], [(1, 5, 101)], [(4, 7, 100)], *[[(3, 1, 104)]] * 3]
    runs = made_up_runs("a", instances=2, seeds=3).assign(trace=traces, cpu_seconds=10.0)
    table = effort.expected_times(runs)
    assert table["expected s"].tolist() == [(2 + 10 + 4) / 2, np.inf]
    assert table["reached"].tolist() == [2, 0]
    assert effort.seconds_to(effort.traced(runs), 1).tolist()[:4] == [2, 1, 4, np.inf]
    crashed = without_solution(runs, runs.index == 1).assign(cpu_seconds=[9, 0, 12, 1, 1, 1])
    summed = effort.expected_summary(pd.concat([runs, runs.assign(instance="x", best_known=1)]))
    assert np.isfinite(summed["expected s"].iloc[0])  # Although x is out of reach.
    assert effort.expected_times(crashed)["expected s"][0] == (2 + 12 + 4) / 2
    curves = effort.seed_curves(runs, effort.SECONDS, np.array([2.0, 3, 4]))
    np.testing.assert_equal(curves, [[np.nan, 2, 2], [np.nan, 2.5, 2.5], [np.nan, np.nan, 2]])


def test_a_difference_is_that_of_the_rankings_means_where_sets_differ_in_size():
    runs = with_deviations(iga=[1] * 12, other=[0.5] * 2 + [1.3] * 10)
    runs["set"] = np.where(runs["instance"].isin(["i0", "i1"]), "small", "large")
    means, (line,) = iga.ranking(runs)["mean %"], iga.compare(runs).to_dict("records")
    assert [line["difference"], means["other"] - means["iga"]] == pytest.approx([-0.1, -0.1])
    assert line["effect"] == pytest.approx(1 / 6)


def test_a_test_and_an_interval_that_point_opposite_ways_give_no_verdict():
    runs = with_deviations(iga=[9] * 80, other=[8] * 12 + [9.01] * 68)
    runs["set"] = np.where(runs["instance"].str[1:].astype(int) < 12, "small", "large")
    (line,) = iga.compare(runs).to_dict("records")
    assert max(line["Holm p"] - 0.05, line["difference high"]) < 0
    assert line["outcome"] == "not told apart"
    assert line["doubt"] == "test and interval point opposite ways"
