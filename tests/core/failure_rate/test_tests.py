"""The calibrated test, the published charts and the target monitor."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import binom, chi2, chisquare

from core.errors import AnalysisError
from core.failure_rate import constant_rate_test, false_alarms, monitor, published_tests
from core.failure_rate.grouping import fit_by_period
from core.failure_rate.scenario import RateScenario
from core.failure_rate.steady import pooled_rate, steady_histories
from core.periods import life_table
from core.sample import Sample
from core.widths import automatic_width

GEOMETRIC, POISSON = [13, 6, 8, 6, 9, 2, 4, 1, 1], [6, 12, 12, 14, 5, 0, 0, 0, 1]


def counts(failed, survivors=0):
    times = [*range(1, len(failed) + 1), len(failed)]
    status = [True] * len(failed) + [False]
    return life_table(Sample.from_times(times, status, count=[*failed, survivors]), 1)


def expected_counts(rates, units):
    alive = units * np.cumprod([1, *(1 - np.array(rates))])
    return counts(np.round(-np.diff(alive)), round(alive[-1]))


def calibrated(table, replicates=399):
    return constant_rate_test(table, seed=np.random.default_rng(1), replicates=replicates)


@pytest.mark.parametrize(
    ("failed", "signals", "grid", "free"),
    [(GEOMETRIC, [1, 1, 0, 0], 0.1, 0.022734211), (POISSON, [7, 6, 2, 2], 0.2, 0.18467)],
)
def test_examples_2_2_to_2_5(failed, signals, grid, free):
    for rule, factor in (("grid", grid), ("free", free)):
        tests = published_tests(counts(failed), rule)
        assert tests.smoothing == pytest.approx(factor, rel=1e-4)
        assert [chart.signals.sum() for chart in tests.charts.values()] == signals
        assert [chart.points for chart in tests.charts.values()] == [9, 8, 9, 8]
        assert [chart.reject for chart in tests.charts.values()] == [n > 0 for n in signals]


def test_a_chosen_factor_gives_its_row_of_table_2_4():
    smooth = published_tests(counts(GEOMETRIC), 0.5).charts["frcc1s"].values
    row = [0.26, 0.211, 0.235, 0.248, 0.389, 0.319, 0.493, 0.496, 0.748]
    assert smooth == pytest.approx(row, abs=6e-4)


def test_chi_squares_by_hand():
    pearson, ratio = published_tests(counts([2, 0, 2])).chi_squares.values()  # expected 2, 1, ½
    assert (pearson.statistic, pearson.df) == (pytest.approx(1 + 1.5**2 / 0.5), 2)
    assert ratio.p_value == pytest.approx(chi2.sf(4 * np.log(4), 2))
    assert published_tests(counts([2, 0, 2], survivors=1)).chi_squares == {}


def test_conditional_samples_are_uniform_over_compositions():
    every = Counter(
        tuple(np.bincount(np.diff([0, *cuts, 9]), minlength=7)[1:])
        for cuts in combinations(range(1, 9), 3)
    )
    (drawn,) = steady_histories(counts([1, 1, 2]), 5600, np.random.default_rng(1), conditional=True)
    found = Counter(map(tuple, drawn.failed))
    assert found.keys() == every.keys()
    assert chisquare([found[key] for key in every], [100 * n for n in every.values()]).pvalue > 0.01


def test_repeats_keep_the_entries_and_withdrawals_of_the_data():
    rng = np.random.default_rng(1)
    design = RateScenario(rates=[0.2], units=20_000, latest_entry=3, withdrawal=0.1, stop=8)
    table = life_table(design.samples(1, rng)[0])
    (drawn,) = steady_histories(table, 1, rng)
    repeat = drawn.table(0, table)
    assert np.array_equal(repeat.entered, table.entered)
    assert repeat.withdrawn == pytest.approx(table.withdrawn, rel=0.2)
    assert repeat.rate == pytest.approx(0.2, abs=0.025)


def type_two(rng):
    lives = np.sort(rng.exponential(4, 60))
    return life_table(Sample.from_times(np.minimum(lives, lives[29]), lives <= lives[29]), 0.5)


def uneven(rng, lives=None):
    edges = np.array([0, 24, 48, 168, 500, 1000, np.inf])
    found = np.searchsorted(edges, rng.exponential(500, 200) if lives is None else lives)
    return life_table(Sample(edges[found - 1], edges[found]))


def watched(**design):
    scenario = RateScenario(**design)
    return lambda rng: life_table(scenario.samples(1, rng)[0], 1)


def rejections(draw, samples):
    rng = np.random.default_rng(7)
    tests = [constant_rate_test(draw(rng), seed=rng, replicates=99) for _ in range(samples)]
    return np.mean([[test.reject, test.limits.signals.any()] for test in tests], axis=0)


@pytest.mark.parametrize(
    "draw",
    [
        watched(rates=[0.4], units=25),
        watched(rates=[0.2], units=50, withdrawal=0.2, latest_entry=3),
        watched(
            rates=[0.4], units=3000, withdrawal=0.4, latest_entry=2, stop=4.3, part_periods=True
        ),
        type_two,
        uneven,
    ],
    ids=["complete", "censored and truncated", "part periods", "type II", "uneven inspections"],
)
@pytest.mark.thorough
def test_false_alarms_are_near_five_percent(draw):
    assert rejections(draw, 500) == pytest.approx(0.05, abs=0.029)  # three standard errors


@pytest.mark.parametrize(("shape", "floor"), [(2, 0.55), (0.2, 0.65)])
@pytest.mark.thorough
def test_power_against_the_negative_binomial(shape, floor):
    def draw(rng):
        return life_table(Sample.from_times(1 + rng.negative_binomial(shape, 0.25, 50)), 1)

    assert rejections(draw, 400)[0] > floor


@pytest.mark.parametrize(
    ("rates", "shape"),
    [
        ([0.1] * 10, "steady"),
        (np.linspace(0.05, 0.2, 10), "rising"),
        ([0.25] + [0.1] * 9, "falling"),
        ([0.2, 0.1, 0.05, 0.05, 0.05, 0.05, 0.1, 0.2], "bathtub"),
        ([0.03, 0.06, 0.12, 0.15, 0.15, 0.12, 0.06, 0.03], "hump"),
        ([0.1] * 5 + [0.25] + [0.1] * 4, "irregular"),
    ],
)
@pytest.mark.parametrize("units", [1000, 10**12])
def test_the_shape_is_named(rates, shape, units):
    test = calibrated(expected_counts(rates, units))
    assert (test.shape, test.reject) == (shape, shape != "steady")


def test_the_stretches_and_signals_say_where():
    step = calibrated(expected_counts([0.05] * 4 + [0.2] * 4, 10_000))
    assert [(s.start, s.end, round(s.rate, 2)) for s in step.stretches] == [
        (0, 4, 0.05),
        (4, 8, 0.2),
    ]
    spike = calibrated(expected_counts([0.1] * 5 + [0.25] + [0.1] * 4, 500))
    assert np.flatnonzero(spike.limits.signals).tolist() == [5]


def test_a_point_signals_exactly_when_it_is_outside_limits_within_zero_and_one():
    rng = np.random.default_rng(3)
    for _ in range(40):
        lives = 1 + rng.negative_binomial(rng.choice([0.5, 3]), 0.3, 40)
        table = life_table(Sample.from_times(lives, rng.random(40) < 0.8), 1)
        limits = calibrated(table, 99).limits
        assert np.all((limits.lower >= 0) & (limits.lower < limits.upper) & (limits.upper <= 1))
        outside = (table.rate < limits.lower) | (table.rate > limits.upper)
        assert np.array_equal(limits.signals, outside)


def test_uneven_inspections_estimate_the_exponential_rate_and_find_wear():
    rng = np.random.default_rng(1)
    table = uneven(rng)
    lengths = table.ends - table.starts

    def cost(force):
        return -binom.logpmf(table.failed, table.at_risk, -np.expm1(-force * lengths)).sum()

    best = minimize_scalar(cost, bounds=(1e-4, 1e-2), options={"xatol": 1e-12}).x
    assert pooled_rate(table) == pytest.approx(-np.expm1(-24 * best), rel=1e-6)
    assert calibrated(uneven(rng, 400 * rng.weibull(1.6, 300))).shape == "rising"


def test_simulated_false_alarms_agree_with_table_2_9():
    lives = np.ceil(np.log(np.linspace(0.01, 0.99, 50)) / np.log(0.6))  # p = 0.4
    found = false_alarms(life_table(Sample.from_times(lives)), rng=np.random.default_rng(1))
    for name, printed in {"frcc2": 0.713, "frcc2s": 0.044, "pearson": 0.152}.items():
        assert found[name].share == pytest.approx(printed, abs=4 * found[name].error)


def test_steady_repeats_of_a_sample_that_wears_out_run_to_their_end():
    table = counts([0] * 19 + [200])
    (drawn,) = steady_histories(table, 50, np.random.default_rng(1))
    assert all(drawn.table(row, table).complete for row in range(50))


def test_the_evidence_against_a_true_target_averages_one():
    # A likelihood ratio has mean 1, which is all that Ville's inequality needs.
    mean = 0
    for first in range(7):
        for second in range(7 - first):
            chance = binom.pmf(first, 6, 0.3) * binom.pmf(second, 6 - first, 0.3)
            watch = monitor(counts([first, second], 6 - first - second), 0.3)
            mean += chance * np.exp([watch.above.log_evidence[-1], watch.below.log_evidence[-1]])
    assert mean == pytest.approx([1, 1])


def test_monitoring_does_not_change_as_periods_are_added():
    failed = [20, 18, 21, 17, 45, 50, 48]
    whole = monitor(counts(failed, 781), 0.02).above
    assert whole.alarm == 4 and np.isnan(whole.limit[5:]).all()
    assert np.array_equal((counts(failed, 781).rate > whole.limit)[:5], [0, 0, 0, 0, 1])
    for seen in range(1, 7):
        early = monitor(counts(failed[:seen], 1000 - sum(failed[:seen])), 0.02).above
        assert early.log_evidence == pytest.approx(whole.log_evidence[:seen])
        assert early.limit == pytest.approx(whole.limit[:seen], nan_ok=True)


def test_a_long_run_without_failures_is_shown_to_beat_the_target():
    watch = monitor(counts([0] * 10, 100), 0.02)
    assert watch.above.alarm is None and watch.below.alarm is not None


@pytest.mark.parametrize(
    ("table", "message"),
    [(counts([0, 0], 5), "No unit has failed"), (counts([4], 5), "one period")],
)
def test_untestable_tables_are_refused(table, message):
    with pytest.raises(AnalysisError, match=message):
        calibrated(table)


def test_sparse_periods_are_grouped_only_for_reading():
    days = Sample.from_times([40, 159, 191, 207, 482, 763])
    assert automatic_width(days, "recorded") is None
    assert automatic_width(days, "auto") == 100
    assert automatic_width(Sample.from_times([0.3, 1.7]), "recorded") == 0.2


def test_failures_found_at_inspections_are_recognised():
    assert life_table(Sample.from_times([24, 48, 168, 500, 1000], count=6)).piled
    assert not life_table(Sample.from_times([1, 2, 3, 4, 9], count=6)).piled


def test_a_geometric_fit_by_period_is_the_pooled_rate():
    for table in (counts(GEOMETRIC), counts(GEOMETRIC, 30)):
        fitted = fit_by_period(table, "geometric")
        assert fitted.parameters["p"] == pytest.approx(50 / table.at_risk.sum())
