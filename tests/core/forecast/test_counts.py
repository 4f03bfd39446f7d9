"""The distribution of a count, against exact convolutions."""

from functools import reduce

import numpy as np
import pytest
from scipy import stats

from core.forecast.counts import ShiftedBinomial, power_sums, predictive_quantiles


def sums_of(count, chance):
    return power_sums(np.array(count, float), np.array(chance, float)[:, None])


@pytest.mark.parametrize(
    ("count", "chance", "error"),
    [
        ([40], [0.3], 1e-9),
        ([7], [1.0], 1e-9),
        ([7], [0.0], 1e-9),
        ([5, 1000], [1.0, 0.001], 1e-6),
        ([3000, 2000], [1e-4, 1e-3], 1e-4),
        ([10, 20, 30], [0.05, 0.3, 0.6], 0.004),
        ([6, 30], [0.95, 0.1], 0.01),
    ],
)
def test_a_sum_of_binomials(count, chance, error):
    masses = [stats.binom.pmf(np.arange(n + 1), n, p) for n, p in zip(count, chance, strict=True)]
    exact = np.cumsum(reduce(np.convolve, masses))
    found = 1 - ShiftedBinomial.matching(sums_of(count, chance)).above(np.arange(len(exact)))
    assert found == pytest.approx(exact, abs=error)


def test_with_a_known_chance_the_limits_are_the_binomials():
    sums = np.repeat(sums_of([200], [0.1])[:, None], 20, axis=1)
    levels = np.array([0.025, 0.5, 0.975])
    assert predictive_quantiles(sums, levels)[:, 0].tolist() == list(
        stats.binom.ppf(levels, 200, 0.1)
    )


def test_a_gamma_mixture_of_poissons_is_a_negative_binomial():
    means = np.r_[stats.gamma.median(8), stats.gamma.ppf(np.arange(1, 2000) / 2000, 8)] * 5
    sums = power_sums(np.array([1e7]), means[:, None, None] / 1e7)
    levels = np.array([0.025, 0.5, 0.975])
    wanted = stats.nbinom.ppf(levels, 8, 1 / 6)
    assert predictive_quantiles(sums, levels)[:, 0] == pytest.approx(wanted, abs=1)
