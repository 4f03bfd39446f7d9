"""The best age to replace, against a plain minimisation of the cost."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import core
from core import AnalysisError, Sample, replacement_age

LIVES = np.random.default_rng(1).exponential(size=60)


@pytest.mark.parametrize(("model", "scale"), [("weibull", 1e-3), ("weibull", 1e6), ("gamma", 1)])
def test_the_age_and_the_saving(model, scale):
    sample = Sample.from_times(scale * LIVES ** (1 / 3))
    fit = core.fit(sample, model)

    def survival(t):
        return float(fit.survival(t * scale))

    def cost(age):
        return (10 - 9 * survival(age)) / quad(survival, 0, age)[0] / scale

    best = minimize_scalar(cost, bounds=(0.05, 2), method="bounded")
    found = replacement_age(sample, model, planned=1, unplanned=10, replicates=99)
    assert found.age.estimate == pytest.approx(best.x * scale, rel=1e-3)
    assert [found.cost, found.at_failure] == pytest.approx([best.fun, cost(12)], rel=1e-5)
    assert found.saving.estimate == pytest.approx(1 - best.fun / cost(12), rel=1e-4)
    assert 0 < found.saving.lower < found.saving.estimate < found.saving.upper
    assert 0.5 < found.age.lower / found.age.estimate < 1 < found.age.upper / found.age.estimate < 2


def test_whole_periods():
    sample = Sample.from_times(np.ceil(20 * LIVES ** (1 / 3)))
    survival = core.fit(sample, "discrete-weibull-1").survival(np.arange(100))
    costs = (10 - 9 * survival[1:]) / np.cumsum(survival[:-1])
    found = replacement_age(sample, "discrete-weibull-1", planned=1, unplanned=10, replicates=39)
    assert found.age.estimate == costs.argmin() + 1
    assert [found.cost, found.at_failure] == pytest.approx([costs.min(), costs[-1]])


@pytest.mark.parametrize(
    ("power", "model", "planned"),
    [(1, "exponential", 1), (2, "weibull", 1), (1 / 3, "weibull", 10)],
)
def test_it_does_not_pay_without_wear_out_or_a_cheaper_plan(power, model, planned):
    sample = Sample.from_times(LIVES**power)
    found = replacement_age(sample, model, planned=planned, unplanned=10, replicates=39)
    assert not found.pays and found.saving.estimate == 0 and not found.warnings


def test_a_saving_that_the_data_do_not_establish_is_warned_of():
    found = replacement_age(
        Sample.from_times(LIVES[:10] ** 0.6), "weibull", planned=1, unplanned=20
    )
    assert found.pays and "do not establish a saving" in " ".join(found.warnings)


def test_costs_must_be_positive():
    with pytest.raises(AnalysisError, match="planned replacement cannot be 0"):
        replacement_age(Sample.from_times(LIVES), planned=0, unplanned=1)
