import numpy as np
import pytest

import core
from core.stress import ratio_tests
from core.stress.overlooked import overlooked_columns
from core.stress.reach import reaches
from core.stress.thinning import fewer_rows
from tests.chance import about
from tests.core.stress.ovens import HEAT, arrhenius, column, oven_test

MANY = np.linspace(85, 125, 150)


def fitted(sample, use=60, stresses=HEAT):
    return core.fit(sample, "weibull", stresses=stresses, use={"celsius": use})


def warnings(fit):
    return " ".join(core.confidence_limits(fit, "B10", method="log-wald").warnings)


def test_the_statistics_are_those_of_separate_fits():
    sample = oven_test(end=3000)
    celsius, fit = column(sample, "celsius"), fitted(sample)
    free = fitted(sample, 85, {"celsius": "category"}).loglik
    apart = sum(core.fit(sample.take(celsius == each), "weibull").loglik for each in set(celsius))
    found = core.check_stresses(fit)
    tests = (found.slopes["celsius"], found.relationship, found.shape)
    gains = (fit.loglik - core.fit(sample, "weibull").loglik, free - fit.loglik, apart - free)
    assert [each.statistic / 2 for each in tests] == pytest.approx(gains, abs=1e-4)
    assert [each.df for each in tests] == [1, 1, 2]
    assert not warnings(fit)


def test_a_level_that_should_have_had_failures_counts_against_the_relationship():
    sample = oven_test(ovens=(95, 105, 125), factor=(20, 1, 1), units=25)
    warm = sample.take(column(sample, "celsius") > 95)
    assert warm.failures == sample.failures
    fit = fitted(sample)
    found = core.check_stresses(fit).relationship
    assert found.statistic == pytest.approx(2 * (fitted(warm).loglik - fit.loglik), abs=1e-4)
    assert found.reject and "do not follow the relationship" in warnings(fit)


def test_the_checks_keep_their_level_on_small_tests(monkeypatch):
    monkeypatch.setattr(ratio_tests, "REPLICATES", ((19, 1e5),))
    found = [
        core.check_stresses(fitted(oven_test(seed, units=4, end=np.inf)), seed=seed)
        for seed in range(80)
    ]
    for tests in ([each.shape for each in found], [each.relationship for each in found]):
        assert 100 * np.mean([each.p_value <= 0.5 for each in tests]) == about(50, 80)
        assert 100 * np.mean([each.reject for each in tests]) == about(5, 80)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": (4, 4, 1), "end": 4000}, "do not share one shape"),
        ({"factor": (1, 1, 0.3)}, "do not follow the relationship"),
        ({"ovens": MANY, "units": 1, "shape": np.where(MANY > 112, 1, 4)}, "one shape"),
        ({"ovens": MANY, "units": 1, "factor": np.exp(-(((MANY - 105) / 18) ** 2))}, "not follow"),
        ({"factor": (0.01, 1, 100), "end": np.inf}, "Life rises with 'celsius'"),
    ],
)
def test_a_broken_assumption_is_a_warning(changes, message):
    assert message in warnings(fitted(oven_test(**{"units": 25} | changes)))


def test_the_test_of_fit_looks_at_the_lives_carried_to_the_use_condition():
    sample = oven_test(units=40, end=4000)
    weak = np.where(np.arange(120) % 4 == 0, 0.02, 1)
    mixed = sample.replace(
        lower=sample.lower * weak, upper=sample.upper * weak, covariates=sample.covariates
    )
    assert core.goodness_of_fit(fitted(sample)).verdict == "passes"
    assert "carried to the use condition" in core.goodness_of_fit(fitted(mixed)).summary


def test_two_levels_cannot_check_the_relationship():
    found = core.check_stresses(fitted(oven_test(ovens=(105, 125))))
    assert np.isnan(found.relationship.p_value) and "further level" in found.relationship.obstacle


def test_nor_can_failures_at_two_levels_and_silence_at_a_third():
    found = core.check_stresses(fitted(oven_test(ovens=(50, 105, 125))))
    assert "failed at only 2 levels" in found.relationship.obstacle


def test_an_effect_far_larger_than_the_scatter_is_tested():
    assert core.check_stresses(fitted(oven_test(shape=600, end=np.inf))).slopes["celsius"].reject


def test_the_distance_outside_the_test_is_on_the_relationships_axis():
    (found,) = reaches(fitted(oven_test(), 40))
    wanted = (arrhenius(40) - arrhenius(85)) / (arrhenius(85) - arrhenius(125))
    assert (found.nearest, found.in_tested_ranges) == (85, pytest.approx(wanted))
    assert reaches(fitted(oven_test(), 90))[0].in_tested_ranges == 0
    assert "far from the range in which units failed" in warnings(fitted(oven_test(), 10))
    assert "No use value" in warnings(core.fit(oven_test(), "weibull", stresses=HEAT))


def test_a_column_that_explains_the_lives_is_named_until_it_is_used():
    rng = np.random.default_rng(0)
    sample = oven_test(lot=rng.choice(list("AB"), 45), width=rng.random(45))
    (found,) = overlooked_columns(sample)
    assert (found.column, found.looked_at) == ("celsius", 3) and found.ratio > 5
    assert "Stress page" in warnings(core.fit(sample, "weibull"))
    assert "not used" not in warnings(fitted(sample))


def test_a_second_column_is_found_once_the_first_is_allowed_for():
    lot = np.tile(["A", "B"], 30)
    sample = oven_test(
        ovens=np.repeat([85, 105, 125], 20), units=1, factor=1 + 3 * (lot == "B"), lot=lot
    )
    assert "'lot' is not used" in warnings(fitted(sample))


def test_idle_columns_and_records_of_the_outcome_raise_no_hint():
    for seed in range(25):
        rng, sample = np.random.default_rng(seed), oven_test(seed, ovens=[105], units=40, end=800)
        idle = {f"x{n}": rng.integers(2 + n, size=40) for n in range(8)}
        outcome = {"cost": 50.0 * sample.failed, "km": sample.lower * rng.uniform(39, 41, 40)}
        assert not overlooked_columns(sample.replace(covariates=idle | outcome))


def test_fewer_rows_keep_rare_failures_and_stand_for_all_the_units():
    rng = np.random.default_rng(0)
    sample = core.Sample.from_times(rng.random(100_000), np.arange(100_000) < 50)
    small = fewer_rows(sample, 10_000)
    assert len(small.count) <= 10_000 and small.failures == 50
    assert small.units == pytest.approx(100_000, rel=0.05)


def test_a_power_of_degrees_celsius_is_doubted():
    assert "zero is arbitrary" in warnings(fitted(oven_test(), stresses={"celsius": "power"}))
    assert "zero is arbitrary" not in warnings(fitted(oven_test()))
