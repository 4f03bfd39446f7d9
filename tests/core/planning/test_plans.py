import math

import numpy as np
import pytest
from scipy import stats

import core
from core import (
    AnalysisError,
    check_plan,
    plan_inspections,
    plan_precision,
    plan_scheme,
    population,
)
from core.planning import schemes
from core.planning.check import check_warnings
from core.planning.start import values_from

EXPONENTIAL = population("exponential", {"scale": 1})
WEIBULL = population("weibull", {"shape": 2, "scale": 100})
GEOMETRIC = population("geometric", {"p[A]": 0.002, "p[B]": 0.001})
Z = stats.norm.ppf(0.975)


def test_an_exponential_life_needs_the_same_failures_however_it_stops():
    failures = (Z / math.log(1.2)) ** 2
    timed = plan_precision(EXPONENTIAL, 1.2, end=0.5)
    assert timed.units == math.ceil(failures / -math.expm1(-0.5))
    counted = plan_precision(EXPONENTIAL, 1.2, design="type-2", failing=0.25).best.plan
    assert counted.failures == math.ceil(failures)
    assert counted.units == 4 * (counted.failures - 1) + 1


def test_guos_equal_inspections_by_algebra():
    """At spacing d, each failure has d² e^−d / (1 − e^−d)² of the information of an exact one."""
    each = 0.5**2 * math.exp(-0.5) / math.expm1(-0.5) ** 2 * -math.expm1(-2)
    found = plan_precision(EXPONENTIAL, 1.1, design="inspection", end=2, inspections=4)
    assert found.units == math.ceil((Z / math.log(1.1)) ** 2 / each)


def test_a_complete_lognormal_sample_by_algebra():
    truth = population("lognormal", {"mu": 5, "sigma": 0.8})
    each = 0.8**2 * (1 + stats.norm.ppf(0.01) ** 2 / 2)
    found = plan_precision(truth, 1.25, aim="B1", design="type-2", failing=1)
    assert found.units == math.ceil(each * (Z / math.log(1.25)) ** 2)


def test_the_best_scheme_depends_on_the_aim():
    found = plan_scheme(WEIBULL, 10, 4)
    assert found.exhaustive and len(found.schemes) == 84 and found.scheme == [0, 0, 6, 0]
    assert 2**2 * found.variances[[0, -1]] == pytest.approx([0.6575, 0.8003], abs=5e-5)
    assert found.schemes[-1].tolist() == plan_scheme(WEIBULL, 10, 4, aim="parameters").scheme
    assert [each.name for each in found.named] == ["C1", "C2", "C3", "C4"]


def test_equally_precise_schemes_go_by_duration():
    assert plan_scheme(EXPONENTIAL, 9, 3).scheme == [0, 0, 6]


@pytest.mark.parametrize("aim", ["B10", "shape", "parameters"])
@pytest.mark.parametrize("longest", [None, 90])
def test_the_search_finds_what_a_full_list_does(aim, longest, monkeypatch):
    listed = plan_scheme(WEIBULL, 19, 6, aim=aim, longest=longest)
    monkeypatch.setattr(schemes, "MOST_LISTED", 5000)
    searched = plan_scheme(WEIBULL, 19, 6, aim=aim, longest=longest)
    assert listed.exhaustive and not searched.exhaustive
    assert searched.best.duration <= (longest or math.inf)
    assert searched.best.variance == pytest.approx(listed.best.variance, rel=0.01)


def test_the_best_inspections_of_an_exponential_life():
    """One inspection is best where t = 2(1 − e^−t); more, by a search of all pairs of times."""
    assert plan_inspections(EXPONENTIAL, 1000, 1).times == [1.59]
    first, gap = np.meshgrid(*[np.arange(0.5, 3, 0.002)] * 2)
    each = first**2 / np.expm1(first) + np.exp(-first) * gap**2 / np.expm1(gap)
    found = plan_inspections(EXPONENTIAL, 1000, 2)
    assert 1 / found.best.variance == pytest.approx(1000 * each.max(), rel=1e-3)
    assert 1 / found.equal.variance == pytest.approx(1000 * each.diagonal().max(), rel=1e-3)


def test_a_discrete_life_is_inspected_in_whole_periods_and_by_the_end():
    found = plan_inspections(GEOMETRIC, 370, 6, end=250.5, own="25, 50, 100")
    assert all(time % 1 == 0 for time in found.times) and found.times[-1] <= 250
    assert found.best.variance <= found.equal.variance < found.named[-1].variance


@pytest.mark.parametrize(
    ("truth", "design", "withdrawals"),
    [
        (GEOMETRIC, "inspection", 40),
        (WEIBULL, "inspection-fractions", 0.3),
        (EXPONENTIAL, "one-inspection", 0),
    ],
)
def test_simulated_inspections_vary_as_planned(truth, design, withdrawals):
    best = plan_inspections(truth, 600, 4, design=design, withdrawals=withdrawals).best
    check = check_plan(truth, best.plan, limits=False)
    assert check.variance == pytest.approx(best.variance, abs=3 * check.error)


def test_two_inspections_leave_enough_units_for_an_estimate():
    best = plan_inspections(WEIBULL, 40, 2).best
    assert check_plan(WEIBULL, best.plan, limits=False).no_estimate < 0.03


def test_the_check_bears_out_a_large_plan_and_warns_of_a_small_one():
    large, small = (plan_precision(WEIBULL, factor).best for factor in (1.25, 3.0))
    checks = [check_plan(WEIBULL, each.plan) for each in (large, small)]
    assert checks[0].factor == pytest.approx(1.25, abs=0.015)
    assert not [*check_warnings([large], checks[:1])]
    assert any("clearly wider" in text for text in check_warnings([small], checks[1:]))


def test_a_threshold_gives_way_to_the_weibull_and_a_misfit_is_said():
    values = values_from(core.fit(core.example_sample("carriers"), "exponential-2p"))
    assert values.truth.model.label == "Weibull" and "threshold" in values.notes[0]
    misfit = values_from(core.fit(core.example_sample("weak_capacitors"), "weibull"))
    assert "does not fit" in misfit.warnings[0]


@pytest.mark.parametrize(
    ("planning", "message"),
    [
        (lambda: plan_precision(WEIBULL, 1.0), "above 1"),
        (lambda: plan_precision(WEIBULL, 1.0001), "would take about"),
        (lambda: plan_precision(WEIBULL, 2, end=-3), "cannot be -3"),
        (lambda: plan_precision(WEIBULL, 2, design="inspection", inspections=1), "could not"),
        (lambda: plan_precision(GEOMETRIC, 2, design="type-2"), "can tie"),
        (lambda: plan_precision(population("geometric", {"p": 0.5}), 2), "first period"),
        (lambda: plan_precision(population("normal", {"mu": 1, "sigma": 5}), 2), "above 0"),
        (lambda: plan_scheme(WEIBULL, 10, 11), "from 2 to 10 failures"),
        (lambda: plan_scheme(WEIBULL, 10, 1), "from 2 to 10 failures"),
        (lambda: plan_scheme(WEIBULL, 5000, 10), "to 1,000 units"),
        (lambda: plan_scheme(WEIBULL, 10, 4, longest=5), "quickest scheme"),
        (lambda: plan_scheme(WEIBULL, 10, 4, own="1, 1, 1, 1"), "agree"),
        (lambda: plan_inspections(WEIBULL, 50, 1), "could not estimate"),
        (lambda: plan_inspections(WEIBULL, 50, 3, withdrawals=0.5), "whole number"),
        (lambda: plan_inspections(WEIBULL, 50, 3, own="9, 3"), "rising order"),
        (lambda: plan_inspections(GEOMETRIC, 50, 5, end=3), "once in a period"),
    ],
)
def test_refusals(planning, message):
    with pytest.raises(AnalysisError, match=message):
        planning()
