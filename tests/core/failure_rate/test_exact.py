"""Moments and distributions, against enumeration in exact arithmetic and against the thesis."""

from collections import defaultdict
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations, product
from math import comb, prod

import numpy as np
import pytest
from scipy.stats import binom

from core import empirical_rate, population
from core.distributions import distribution_named
from core.errors import AnalysisError
from core.failure_rate.exact import extremes, rate_distribution
from core.failure_rate.moments import (
    approximate_sds,
    mean_inverse,
    moments_given_last,
    sd_given_at_risk,
)
from core.failure_rate.transforms import transformed


def geometric(p, periods):
    return np.arange(periods + 1) * np.log1p(-p)


def every_sample(units, masses, period, last):
    """The rate's distribution over all samples in which some unit reaches `last`."""
    chances = defaultdict(Fraction)
    for lives in product(range(1, len(masses) + 1), repeat=units):
        if max(lives) >= last:
            rate = Fraction(lives.count(period), sum(life >= period for life in lives))
            chances[rate] += prod(masses[life - 1] for life in lives)
    total = sum(chances.values())
    return {float(rate): float(chances[rate] / total) for rate in sorted(chances)}


def mean_and_sd(chances):
    mean = sum(x * p for x, p in chances.items())
    return mean, sum((x - mean) ** 2 * p for x, p in chances.items()) ** 0.5


@pytest.mark.parametrize("tail", [10**-1, 10**-4, 10**-5, 10**-30])
@pytest.mark.parametrize("units", [1, 4])
def test_everything_agrees_with_a_list_of_all_samples(units, tail):
    tail = Fraction(tail)
    masses = [Fraction(1, 5), Fraction(1, 2), Fraction(3, 10) - tail, tail / 3, 2 * tail / 3]
    log_survival = np.log([float(sum(masses[k:])) for k in range(5)])
    sd, ends = sd_given_at_risk(units, log_survival), extremes(units, log_survival)
    mean2, sd2 = moments_given_last(units, log_survival)
    for k in (1, 2, 3):
        first, second = every_sample(units, masses, k, k), every_sample(units, masses, k, 4)
        assert sd[k - 1] == pytest.approx(mean_and_sd(first)[1], abs=1e-7)
        assert (mean2[k - 1], sd2[k - 1]) == pytest.approx(mean_and_sd(second), abs=1e-6)
        assert (ends.zero[k - 1], ends.one[k - 1]) == pytest.approx((first[0], first[1]))
        assert ends.peak[k - 1] == pytest.approx(mean_and_sd(first)[0] / (1 - first[0]))
        for last, wanted in ((None, first), (4, second)):
            found = dict(zip(*rate_distribution(units, log_survival, k, last), strict=True))
            assert {x: found.get(x, 0) for x in wanted} == pytest.approx(wanted, abs=1e-12)


def test_example_2_1_and_table_2_3():
    for period, wanted in ((1, 0.211), (2, 0.146)):
        values, chances = rate_distribution(4, geometric(0.25, 2), period)
        assert chances[values == 0.5] == pytest.approx([wanted], abs=5e-4)
    log_survival = geometric(50 / 175, 9)
    mean, sd = moments_given_last(50, log_survival)
    assert sd_given_at_risk(50, log_survival)[[0, 4, 8]] == pytest.approx(
        [0.06389, 0.12932, 0.28022], abs=5e-6
    )
    assert mean[[0, 4, 7]] == pytest.approx([0.28507, 0.28261, 0.26871], abs=5e-6)
    assert sd[[0, 4, 7]] == pytest.approx([0.06374, 0.12705, 0.20898], abs=5e-6)
    assert np.isnan(mean[8])


@pytest.mark.parametrize("units", [1, 59, 61, 200, 10**6])
def test_mean_inverse_agrees_with_the_whole_sum(units):
    chances = np.minimum(np.array([1e-9, 0.3, 5, 59.9, 60.1, 3000, units]) / units, 1)
    n = np.arange(1, units + 1)
    wanted = [binom.pmf(n, units, p) @ (1 / n) / binom.sf(0, units, p) for p in chances]
    assert mean_inverse(units, chances) == pytest.approx(wanted, rel=1e-11)


@pytest.mark.parametrize("last", [1000, 1400])
def test_a_million_units_agree_with_a_sum_in_fifty_digits(last):
    units, p, k = 10**6, Decimal("0.0165"), 850
    with localcontext(prec=50):
        reached, onward = (1 - p) ** (k - 1), (1 - p) ** (last - 1 - k)
        sums = [Decimal(0)] * 3
        for n, d in ((b, a) for a, b in combinations(range(40), 2)):
            weight = comb(units, n) * reached**n * (1 - reached) ** (units - n)
            weight *= comb(n, d) * p**d * (1 - p) ** (n - d) * (1 - (1 - onward) ** (n - d))
            rate = Decimal(d) / n
            sums = [sums[0] + weight, sums[1] + weight * rate, sums[2] + weight * rate * rate]
        mean = sums[1] / sums[0]
        wanted = float(mean), float((sums[2] / sums[0] - mean * mean).sqrt())
    found = moments_given_last(units, geometric(float(p), last))
    assert (found[0][k - 1], found[1][k - 1]) == pytest.approx(wanted, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("geometric", {"p": 0.9}),
        ("negative-binomial", {"p": 0.25, "shape": 0.2}),
        ("poisson", {"rate": 2}),
        ("poisson", {"rate": 900}),
        ("discrete-weibull-1", {"q": 0.99, "shape": 3}),
        ("discrete-weibull-3", {"eta": 0.2, "shape": -2}),
        ("s-distribution", {"p": 0.3, "alpha": 0.8}),
    ],
)
@pytest.mark.parametrize("units", [1, 50, 10**12])
@pytest.mark.parametrize("last", [12, 1000])
def test_moments_are_finite_and_conditioning_lowers_the_mean(name, parameters, units, last):
    model = distribution_named(name)
    with np.errstate(all="ignore"):
        log_survival = model.log_survival(np.arange(last + 1.0), *model.link(parameters))
    rate = -np.expm1(np.diff(log_survival))
    mean, sd = (each[:-1] for each in moments_given_last(units, log_survival))
    assert np.all(mean <= rate[:-1] + 1e-9) and np.all(sd <= 0.5 + 1e-9)  # proposition 2.6
    assert np.all(sd_given_at_risk(units, log_survival) <= np.sqrt(rate * (1 - rate)) + 1e-12)


def test_the_approximations_are_right_only_at_both_ends():
    exact = sd_given_at_risk(50, geometric(0.25, 2000))
    first, second = approximate_sds(50, 0.25, np.arange(1.0, 2001))
    assert exact[-1] == pytest.approx(np.sqrt(0.25 * 0.75))  # proposition 2.3
    assert first[[0, -1]] == pytest.approx(exact[[0, -1]], rel=2e-3)
    assert second[[0, 29, -1]] == pytest.approx(exact[[0, 29, -1]], rel=1e-4)
    assert first[1] > 2 * exact[1] > 1000 * second[1]


def test_transforms_by_hand():
    rate, odds, logit, arcsine = transformed(np.array([0, 1 / 3, 1]), np.full(3, 3.0)).values()
    assert rate == pytest.approx([0, np.log(1.5), np.inf])
    assert odds == pytest.approx([0, 0.5, np.inf])
    assert logit == pytest.approx([-np.inf, -np.log(2), np.inf])
    assert np.degrees(arcsine) == pytest.approx([15, 37.5, 75])


def test_a_distribution_too_long_to_list_is_refused():
    with pytest.raises(AnalysisError, match="over the limit"):
        rate_distribution(10**6, geometric(0.1, 3), 2)


def test_the_public_distribution_is_binomial_in_the_first_period_and_unbiased_later():
    life = population("geometric", {"p": 0.25})
    first = empirical_rate(life, 2, 1)
    assert first.values.tolist() == [0, 0.5, 1]
    assert first.chances == pytest.approx([9 / 16, 6 / 16, 1 / 16])
    assert first.sd == pytest.approx((0.25 * 0.75 / 2) ** 0.5)
    assert empirical_rate(life, 10, 6).mean == pytest.approx(0.25)
    assert empirical_rate(life, 10, 6, last=9).mean < 0.25
    for units, period in ((0, 1), (5, 0), (5, 1.5), (5, 10**9)):
        with pytest.raises(AnalysisError):
            empirical_rate(life, units, period)
    with pytest.raises(AnalysisError, match="discrete"):
        empirical_rate(population("exponential", {"scale": 4}), 5, 1)
