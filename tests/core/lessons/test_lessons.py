"""The lessons' numbers, against algebra, SciPy and figures from independent prototypes."""

from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from core.failure_rate.published import published_tests
from core.lessons.censoring import stopped_test
from core.lessons.coverage import carrier_intervals, hundred_intervals
from core.lessons.inspection import spacing_loss, withdrawal_loss
from core.lessons.rejections import shared_delay, steady_charts
from core.lessons.schemes import scheme_trade
from core.lessons.shapes import life_curves
from core.periods import life_table
from core.simulated_rate import SimulatedRate
from tests.chance import about


def near(rate, percent):
    return 100 * rate.share == about(percent, rate.samples)


def test_a_count_is_judged_by_the_binomial():
    fewest, most = stats.binom(100, 0.9).interval(0.99)
    assert SimulatedRate(0, 100).by_chance(0.9) == (fewest, most)
    counts = (fewest - 1, fewest, most, most + 1)
    assert [SimulatedRate(int(each), 100).against(0.9) for each in counts] == [-1, 0, 0, 1]
    assert SimulatedRate(50, 100).error == pytest.approx(0.05)


def test_the_three_treatments_of_survivors_are_scipys_fits():
    test = stopped_test(800, 40, 2, seed=1)
    times, failed = test.sample.lower, test.sample.failed
    times, failed = (np.repeat(each, test.sample.count) for each in (times, failed))
    data = {
        "censored": stats.CensoredData.right_censored(times, ~failed),
        "failed": times,
        "dropped": times[failed],
    }
    for name, each in data.items():
        median = stats.weibull_min(*stats.weibull_min.fit(each, floc=0)).median()
        assert test.treatments[name].median == pytest.approx(median, rel=1e-4)
    assert test.median == pytest.approx(1000 * np.log(2) ** 0.5)
    assert near(test.treatments["censored"].too_low, 50)
    assert test.treatments["dropped"].too_low.share == 1  # every time it sees is below the median


def test_a_longer_test_watches_the_same_units():
    short, long = (stopped_test(end, 20, 2, seed=3).sample for end in (600, 1200))
    assert set(short.lower[short.failed]) < set(long.lower[long.failed])


@pytest.mark.parametrize(
    ("model", "parameters", "law", "moves"),
    [
        ("weibull", {"shape": 0.5, "scale": 100}, stats.weibull_min(0.5, scale=100), (-1,)),
        ("gamma", {"shape": 1, "scale": 40}, stats.expon(scale=40), ()),
        ("lognormal", {"mu": 4, "sigma": 0.8}, stats.lognorm(0.8, scale=np.exp(4)), (1, -1)),
        ("negative-binomial", {"p": 0.25, "shape": 2}, stats.nbinom(2, 0.25, loc=1), (1,)),
        ("discrete-weibull-1", {"q": 0.8, "shape": 1}, stats.geom(0.2), ()),
    ],
)
def test_shapes_are_scipys(model, parameters, law, moves):
    curves = life_curves(model, parameters)
    density = law.pmf if curves.truth.model.discrete else law.pdf
    assert curves.density == pytest.approx(density(curves.times))
    assert curves.survival == pytest.approx(law.sf(curves.times))
    assert (curves.median, curves.mean) == pytest.approx((law.median(), law.mean()), rel=1e-5)
    assert curves.moves == moves


def test_a_life_that_may_never_end_has_no_median_on_the_chart_and_no_mean():
    curves = life_curves("discrete-weibull-3", {"eta": 0.02, "shape": -2})
    assert np.isnan(curves.median) and curves.mean == np.inf


def test_exact_intervals_keep_their_level_and_wald_intervals_do_not():
    found = hundred_intervals(0.8, 5, "pivotal", seed=1)
    assert found.truth == pytest.approx(1000 * (-np.log(0.9)) ** 0.5)
    assert near(found.coverage, 80)
    assert found.too_high.sum() + found.too_low.sum() + found.coverage.count == 100
    assert not found.contain[found.worst]
    assert hundred_intervals(0.95, 5, "wald", seed=1).coverage.against(0.95) == -1


@pytest.mark.parametrize(("failures", "resampled"), [(12, 58), (19, 91)])
def test_the_bootstrap_of_fauzy_misses_as_a_prototype_measured(failures, resampled):
    found = carrier_intervals(failures, 700, 0.95, seed=1)
    assert found["pivotal"].truth == pytest.approx(np.exp(-(700 - 162) / 836.158))
    assert near(found["resampled-failures"].coverage, resampled)
    assert near(found["chi-square"].coverage, 98) and near(found["pivotal"].coverage, 95)


@pytest.mark.parametrize("inspections", [1, 4, 20])
def test_the_information_in_equal_inspections_has_a_closed_form(inspections):
    loss = spacing_loss(200, inspections, 50)
    x = loss.spacings / 1000
    exact, each = -np.expm1(-inspections * x), np.outer(x, np.arange(1, inspections + 1))
    assert loss.exact == pytest.approx(exact, rel=1e-5)
    assert loss.inspected == pytest.approx(exact * (x / 2 / np.sinh(x / 2)) ** 2, rel=1e-5)
    assert loss.once == pytest.approx((each**2 / np.expm1(each)).mean(axis=1), rel=1e-5)
    assert loss.rated.variance == pytest.approx(1 / (50 * loss.inspected[loss.chosen]))


def test_the_answers_for_the_class_on_guo():
    once, short = spacing_loss(1600, 1, 50), spacing_loss(200, 4, 50)
    assert (once.best_spacing, round(once.inspected.max(), 2)) == (1590, 0.65)
    assert (round(short.lost_by_grouping, 3), round(short.lost_by_ending, 2)) == (0.002, 0.45)


def test_withdrawals_cost_what_a_binomial_for_each_inspection_says():
    loss = withdrawal_loss(12, 0.1, 370, compared=[3])
    rate = -np.log(loss.reliability) / 150
    passing = np.exp(-50 * rate)
    at_risk = 370 * (0.9 * passing) ** np.arange(12)
    variance = (1 - passing) / (passing * 50**2 * at_risk.sum())  # of the rate
    assert loss.reliability == pytest.approx(0.637, abs=5e-4)
    assert loss.error == pytest.approx(loss.reliability * 150 * variance**0.5, rel=1e-4)
    assert loss.freed == pytest.approx(0.1 * passing * at_risk[:-1].sum())
    assert loss.leaving[0] > loss.leaving[1] and loss.staying[0] < loss.staying[1] < 1


def test_the_plan_of_gadhvi_and_bhimani_gives_the_width_of_their_interval():
    """Simulated rightly, their percentile interval is (0.603, 0.669). About 1% left each time."""
    assert 2 * 1.96 * withdrawal_loss(12, 0.01, 370).error == pytest.approx(0.066, abs=0.002)


def test_schemes_match_a_prototype_and_the_order_statistics():
    trade = scheme_trade(4, 6, "B10")
    variances = (np.log(trade.factors) / stats.norm.ppf(0.975)) ** 2 * 2**2
    assert variances[[0, 2]] == pytest.approx([0.8003, 0.6575], abs=1e-4)
    life = stats.weibull_min(2, scale=(3000**-2 + 5000**-2) ** -0.5)
    fourth = stats.beta(4, 7).expect(life.ppf)
    assert trade.quickest.duration == pytest.approx(fourth) == trade.durations.min()


def test_the_answer_for_the_class_on_schemes():
    assert [each.name for each in scheme_trade(20, 30, "shape").most_precise] == ["C3"]
    named = scheme_trade(20, 30, "B10").named
    assert max(named, key=lambda each: each.factor).name == "C3"
    assert named[2].duration > 2 * named[3].duration


def test_raw_charts_reject_a_constant_rate_and_the_calibrated_test_keeps_its_level():
    alarms = steady_charts(0.25, 50, seed=1).alarms
    assert min(alarms["frcc1"].share, alarms["frcc2"].share) >= 0.7
    assert near(alarms["recommended"], 5) and near(alarms["frcc2s"], 2)
    assert alarms["frcc2"].error < 0.02 and alarms["recommended"].samples == 80


def test_the_chart_that_is_shown_is_that_of_the_sample_handed_over():
    found = steady_charts(0.15, 25, seed=3)
    for name, chart in published_tests(life_table(found.sample, 1)).charts.items():
        np.testing.assert_array_equal(astuple(found.charts[name]), astuple(chart))


def test_size_and_power_against_a_shared_delay_are_as_a_prototype_measured():
    dependent, rare = shared_delay(3, 0.25, 50, seed=1), shared_delay(0, 0.01, 200, seed=1)
    assert not dependent.independent and rare.independent
    assert near(dependent.rejections["recommended"], 60)
    assert near(dependent.rejections["modified-crowder"], 9)
    assert near(rare.rejections["recommended"], 5)
    assert rare.rejections["modified-crowder"].share >= 0.94
    assert dependent.ties.sum() == dependent.sample.count[dependent.sample.cause == 3].sum()
    assert shared_delay(1, 0.25, 25, seed=1).rejections["recommended"].share < 0.5
