import math

import numpy as np
import pytest

from core import (
    AnalysisError,
    Sample,
    assess_independence,
    cause_tables,
    confidence_limits,
    example_sample,
    fit,
    removal_gains,
)
from tests.core.models.test_common_shock import raced


def test_the_bounds_for_exponential_causes_follow_from_algebra():
    sample = Sample.from_times([1, 2, 3, 4, 10], cause=[*"AAAAB"])
    found = removal_gains(
        fit(sample, "exponential", causes="separate"), ["B10", "B30", "survival(3)"]
    )
    best = {(each.cause, each.quantity): each.at_best for each in found.gains}
    assert found.independence.verdict == "untestable"
    assert best["A", "B10"] == pytest.approx(-4 * math.log(1 - 0.1 / 0.2), rel=1e-6)
    assert best["B", "B30"] == pytest.approx(-4 * math.log(1 - 0.3 / 0.8), rel=1e-6)
    assert best["A", "B30"] == math.inf
    assert best["A", "survival(3)"] == pytest.approx(1 - 0.2 * (1 - math.exp(-3 / 4)))


def test_dependent_causes_with_the_same_records_reach_both_bounds():
    rng = np.random.default_rng(1)
    lives = np.array([5 * rng.weibull(1.5, 20_000), 8 * rng.weibull(3, 20_000)])
    found = fit(raced(lives, (1, 2)), "weibull", causes="separate")
    b_life, _, survival, _ = removal_gains(found, ["B10", "survival(5)"]).gains
    first, by_a = lives.min(axis=0), lives[0] < lives[1]
    worlds = {"now": first + 1e-9, "without": lives[1], "at_best": np.where(by_a, 1e9, first)}
    for name, life_of_b in worlds.items():
        assert getattr(b_life, name) == pytest.approx(np.quantile(life_of_b, 0.1), rel=0.04)
        assert getattr(survival, name) == pytest.approx(np.mean(life_of_b > 5), abs=0.01)


def test_under_a_shock_independence_is_rejected_and_the_shock_gives_the_true_gain():
    lives = np.random.default_rng(2).geometric([[0.03], [0.01], [0.02]], (3, 20_000))
    found = removal_gains(
        fit(raced(lives, (1, 2, 3), 30), "geometric", causes="separate"), ["survival(10)", "B20"]
    )
    gain, left = found.largest, lives[1:].min(axis=0)
    assert found.refuted and math.isnan(found.gains[0].at_best) and gain.cause == "A"
    assert (gain.now, gain.without) == pytest.approx(
        [np.mean(lives.min(axis=0) > 10), np.mean(left > 10)], abs=0.01
    )
    at_best = np.where(lives[0] < left, 10**6, left)
    assert found.with_shock[2].at_best == np.quantile(at_best, 0.2, method="inverted_cdf")


def test_too_few_ties_reject_independence_and_leave_no_gain_to_state():
    sample = Sample.from_times(
        [1] * 4, [1, 1, 1, 0], count=[40, 40, 1, 40], cause=["A", "B", "A+B", None]
    )
    found = removal_gains(fit(sample, "geometric", causes="separate"))
    assert found.refuted and found.shock is None and found.largest is None


def test_a_shock_model_that_does_not_fit_gives_way_to_one_that_does():
    lives = np.ceil([[9], [12], [10]] * np.random.default_rng(3).weibull(3, (3, 400)))
    found = removal_gains(fit(raced(lives, (1, 2, 3)), "geometric", causes="separate"))
    assert found.refuted and not found.shock.model.distributions[0].memoryless
    assert found.largest.without == pytest.approx(np.quantile(lives[1:].min(axis=0), 0.1), abs=1)


@pytest.mark.parametrize(("name", "rejected"), [("catheters", True), ("two_risks_35", False)])
def test_the_verdict_of_the_independence_page_goes_with_the_limits(name, rejected):
    sample = example_sample(name)
    found = fit(sample, "geometric", causes="separate")
    verdict = assess_independence(cause_tables(sample)).verdict
    assert removal_gains(found).independence.p_value == verdict.p_value
    warnings = confidence_limits(found, "B10", method="wald").warnings
    assert any("the data reject that" in each for each in warnings) == rejected


def test_it_needs_causes_and_a_quantity_that_has_bounds():
    sample = example_sample("mice")
    with pytest.raises(AnalysisError, match="two or more"):
        removal_gains(fit(sample, "weibull"))
    with pytest.raises(AnalysisError, match="no bounds for 'mean'"):
        removal_gains(fit(sample, "weibull", causes="separate"), "mean")


def test_the_bound_counts_no_failure_past_the_end_of_the_data():
    rng = np.random.default_rng(7)
    lives = np.array([900 * rng.weibull(1.5, 400), 1500 * rng.weibull(2, 400)])
    found = fit(raced(lives, (1, 2), 300), "weibull", causes="separate")
    b_life, _, at_the_end, _, later, _ = removal_gains(
        found, ["B10", "survival(300)", "survival(900)"]
    ).gains
    assert np.mean((lives[1] < lives[0]) & (lives[1] < 300)) < 0.1
    assert b_life.at_best == math.inf and b_life.extrapolated and not at_the_end.extrapolated
    assert later.at_best == at_the_end.at_best and later.extrapolated


def test_after_a_misfit_the_gain_is_read_from_the_curves():
    rng = np.random.default_rng(5)
    weak = np.where(rng.random(4000) < 0.15, 60 * rng.weibull(1.5, 4000), 1e6)
    lives = np.array([weak, 1500 * rng.weibull(3, 4000)])
    found = fit(raced(lives, (1, 2), 1200), "weibull", causes="separate")
    removal = removal_gains(found, ["B10", "survival(900)"])
    assert removal.misfit and math.isnan(removal.gains[0].at_best)
    first, by_a = lives.min(axis=0), lives[0] < lives[1]
    worlds = {"now": first, "without": lives[1], "at_best": np.where(by_a, 1e9, first)}
    for name, life in worlds.items():
        assert getattr(removal.largest, name) == pytest.approx(np.quantile(life, 0.1), rel=0.03)
        assert getattr(removal.observed[2], name) == pytest.approx(np.mean(life > 900), abs=0.01)
