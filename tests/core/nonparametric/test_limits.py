"""Model-free limits, against order statistics, simulated products and a direct search."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from core.confidence import Confidence
from core.errors import AnalysisError
from core.nonparametric import curve
from core.sample import Sample
from tests.samples import INF, mixed, rows


@pytest.mark.parametrize(("units", "percent"), [(20, 50), (20, 10), (700, 1), (45, 90), (9, 99)])
def test_without_censoring_a_b_lifes_limits_are_the_binomial_order_statistics(units, percent):
    times = np.sort(np.random.default_rng(units).weibull(2, units))
    failed = stats.binom(units, percent / 100)
    ranked = np.r_[0, times, INF]
    found = curve(Sample.from_times(times)).b_life(percent)
    assert found.estimate == found.since == np.quantile(times, percent / 100, method="inverted_cdf")
    assert found.lower == ranked[int(failed.ppf(0.025))]
    assert found.upper == ranked[int(failed.ppf(0.975)) + 1]


def test_with_censoring_the_limits_are_quantiles_of_the_product_of_betas():
    sample = Sample.from_times([1, 2, 3, 3, 4, 5, 6, 7, 8, 9], [1, 0, 1, 1, 0, 1, 0, 1, 0, 0])
    rng = np.random.default_rng(1)
    product = np.prod([rng.beta(n, 1, 200_000) for n in (10, 8, 7, 5)], axis=0)
    lower, upper = curve(sample).sure_limits(6.5, Confidence())
    assert upper == pytest.approx(np.quantile(product, 0.975), abs=0.01)
    one_more = product * rng.beta(3, 1, 200_000)
    assert lower == pytest.approx(np.quantile(one_more, 0.025), abs=0.01)


def test_a_share_that_is_not_reached_has_only_a_lower_limit():
    found = curve(Sample.from_times([5, 8, 10], [1, 1, 0], count=[1, 1, 198])).b_life(10)
    assert not found.reached and (found.lower, found.upper) == (10, INF)
    none_failed = curve(Sample.from_times([10], [0], count=[29]))
    # 0.9²⁹ is just under 5%: the success run of every handbook.
    assert none_failed.b_life(10, side="lower").lower == 10
    assert none_failed.b_life(9, side="lower").lower == 0
    assert np.isnan(none_failed.b_life(10, side="lower").upper)


def test_a_life_table_places_a_b_life_between_inspections():
    sample = Sample([0, 10, 20, 30], [10, 20, 30, INF], count=[20, 130, 150, 700])
    found = curve(sample).b_life(10)
    assert (found.since, found.estimate, found.lower, found.upper) == (10, 20, 10, 20)
    exact = stats.binomtest(850, 1000).proportion_ci()
    assert_allclose(curve(sample).sure_limits(20, Confidence()), exact)
    assert curve(sample).sure_limits(15, Confidence())[0] == pytest.approx(exact.low)


def test_a_percentage_must_lie_inside_its_range():
    with pytest.raises(AnalysisError, match="above 0 and below 100"):
        curve(Sample.from_times([1, 2])).b_life(100)


def searched_deviance(sample, age, survival, down):
    """By a general optimiser, over hazards on a grid of half periods."""
    grid = np.arange(0.5, sample.last_time + 1, 0.5)
    lower, upper = np.array([row[:2] for row in rows(sample)]).T
    before = grid <= np.where(lower == upper, lower - 0.5, lower)[:, None]
    within = ((grid <= upper[:, None]) & ~before)[sample.failed]
    exposure = sample.count @ (before & (grid > sample.entry[:, None]))
    passed = (grid <= age) & (grid > sample.entry.min())
    if down:
        within, count = np.vstack([within, passed]), np.r_[sample.count[sample.failed], 0.5]
    else:
        exposure, count = exposure + 0.5 * passed, sample.count[sample.failed]

    def loglik(h):
        return count @ np.log(-np.expm1(-(within @ h))) - exposure @ h

    def gradient(h):
        return count / np.expm1(within @ h) @ within - exposure

    options = {"bounds": [(1e-9, 20)] * len(grid), "method": "SLSQP", "options": {"maxiter": 500}}
    start = np.full(len(grid), 0.05)
    top = optimize.minimize(lambda h: -loglik(h), start, jac=lambda h: -gradient(h), **options)
    held = optimize.LinearConstraint(1.0 * passed, -np.log(survival), -np.log(survival))
    end = optimize.minimize(
        lambda h: -loglik(h), top.x, jac=lambda h: -gradient(h), constraints=held, **options
    )
    return 2 * (end.fun - top.fun)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.thorough
def test_turnbulls_limits_agree_with_a_direct_search(seed):
    sample = mixed(seed, units=25, whole=True)
    ages = np.round(np.quantile(sample.upper[sample.failed], [0.2, 0.6]))
    found = curve(sample)
    assert found.method == "Turnbull"
    for down, limits in zip((True, False), found.limits(ages), strict=True):
        for age, limit in zip(ages, limits, strict=True):
            assert searched_deviance(sample, age, limit, down) == pytest.approx(3.84, abs=0.03)


def test_turnbulls_b_life_ends_where_the_limits_of_the_curve_cross():
    rng = np.random.default_rng(5)
    seen = rng.uniform(0.1, 3, 150)
    failed = rng.exponential(size=150) < seen
    found = curve(Sample(np.where(failed, 0, seen), np.where(failed, seen, INF)))
    life = found.b_life(50)
    assert life.lower < np.log(2) < life.upper and life.lower <= life.estimate <= life.upper
    lower = found.limits([life.lower - 1e-9, life.lower + 1e-9])[0]
    upper = found.limits([life.upper - 1e-9, life.upper])[1]
    assert lower[0] > 0.5 >= lower[1] and upper[0] > 0.5 >= upper[1]
