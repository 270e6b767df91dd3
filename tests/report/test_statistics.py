"""The tests and intervals, against enumeration and in seeded simulations."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from iga.report.analysis import statistics
from iga.report.analysis.statistics import mean_and_interval, wilcoxon


@pytest.mark.parametrize("seed", range(30))
def test_wilcoxons_test_agrees_with_trying_all_signs(seed):
    rng = np.random.default_rng(seed)
    sample = rng.integers(-3, 6, rng.integers(0, 17)).astype(float)
    own = sample[sample != 0]
    ranks = stats.rankdata(np.abs(own))
    sums = np.array(list(product((0, 1), repeat=len(own)))) @ ranks
    less, greater = np.mean(sums <= ranks[own > 0].sum()), np.mean(sums >= ranks[own > 0].sum())
    found = [wilcoxon(sample, side) for side in ("less", "greater", "two-sided")]
    assert found == pytest.approx([less, greater, min(1, 2 * min(less, greater))])


def test_eleven_wins_and_three_losses_of_one_size():
    assert wilcoxon(np.array([-1.0] * 11 + [1.0] * 3)) == pytest.approx(2 * 470 / 2**14)


def test_the_approximation_for_many_pairs_is_close(monkeypatch):
    sample = np.random.default_rng(0).normal(0.08, 1, 800).round(1)
    approximate = wilcoxon(sample)
    monkeypatch.setattr(statistics, "_MOST_EXACT_PAIRS", 800)
    assert 0.001 < wilcoxon(sample) == pytest.approx(approximate, rel=0.02)


@pytest.mark.parametrize("instances", [6, 10, 20])
@pytest.mark.parametrize("noise", ["normal", "heavy tails", "ties", "unequal sets"])
def test_intervals_cover_the_true_effect(instances, noise):
    rng, size = np.random.default_rng(instances), (2000, instances)
    samples = {
        "heavy tails": rng.standard_t(3, size),
        "ties": rng.poisson(2, size) - rng.poisson(2, size),
    }.get(noise, rng.normal(size=size))
    weights = 1 + (np.arange(instances) % 3 == 0) if noise == "unequal sets" else None
    ends = np.array([mean_and_interval(0.3 + sample, weights)[1:] for sample in samples])
    assert 0.93 <= np.mean((ends[:, 0] <= 0.3) & (ends[:, 1] >= 0.3)) < 0.98
