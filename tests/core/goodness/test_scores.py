"""The closed-form scores against a tilted likelihood that is integrated numerically."""

import numpy as np
import pytest
from scipy import integrate, stats

import core
from core.batch import batch_of
from core.designs import infer_design
from core.goodness.scores import tilt_scores, tilted_hazard
from core.goodness.stand_in import MOST_AGES, MOST_FAILURES, stand_in
from core.sample import Sample
from tests.samples import mixed, rows


@pytest.mark.parametrize("hazard", [1e-9, 1e-4, 0.0099, 0.0102, 0.5, 30.0])
def test_the_tilted_hazard_is_the_integral_even_far_into_the_lower_tail(hazard):
    wanted = [
        integrate.quad(lambda h, j=j: (-np.expm1(-h)) ** j, 0, hazard, epsabs=0)[0]
        for j in (1, 2, 3)
    ]
    assert tilted_hazard(np.array([hazard]))[:, 0] == pytest.approx(wanted, rel=2e-6, abs=0)


@pytest.mark.parametrize("power", [1, 2, 3])
def test_scores_are_the_slope_of_the_tilted_likelihood_for_every_kind_of_row(power):
    sample = mixed(units=20)
    found = core.fit(sample, "weibull")
    law = stats.weibull_min(found.parameters["shape"], scale=found.parameters["scale"])
    shape, scale = found.parameters.values()

    def loglik(tilt):
        def survival(t):
            def rate(h):
                return np.exp(tilt * (1 - np.exp(-h)) ** power)

            return np.exp(-integrate.quad(rate, 0, (t / scale) ** shape)[0]) if t < np.inf else 0

        total = 0
        for lower, upper, entry, count, _ in rows(sample):
            chance = survival(lower) - survival(upper)
            if lower == upper:
                chance = np.exp(tilt * law.cdf(lower) ** power) * survival(lower)
            total += count * np.log(chance / survival(entry))
        return total

    failed = sample.failed
    middle = (law.cdf(sample.lower[failed]) + law.cdf(sample.upper[failed])) / 2
    unit = np.average(middle, weights=sample.count[failed]) ** power * sample.failures**0.5
    scores = tilt_scores(found.model, found.theta[None], batch_of(sample))[0]
    assert scores[power - 1] * unit == pytest.approx((loglik(1e-4) - loglik(-1e-4)) / 2e-4, 1e-5)


@pytest.mark.parametrize(
    ("model", "parameters", "whole"),
    [
        ("weibull", {"shape[A]": 0.8, "scale[A]": 40, "shape[B]": 3, "scale[B]": 25}, False),
        ("geometric", {"p[A]": 0.03, "p[B]": 0.05}, True),
    ],
)
def test_scores_by_cause_have_a_mean_of_zero_at_the_truth(model, parameters, whole):
    truth = core.population(model, parameters, ties_recorded=whole)
    design = infer_design(mixed(units=400, causes="AB", whole=whole, masked=0.2))
    batch = design.simulate(truth, 100, np.random.default_rng(1))
    scores = tilt_scores(truth.model, truth.theta[None], batch)
    assert scores.shape == (100, 7)
    assert np.all(np.abs(scores.mean(axis=0)) < 3.5 * scores.std(axis=0) / 10)


@pytest.mark.parametrize("kind", ["field", "type-2"])
def test_scores_vary_as_much_on_a_stand_in_as_on_the_large_design(kind):
    rng = np.random.default_rng(2)
    lives = rng.weibull(2, 3000)
    end = rng.uniform(0, 1.5, 3000) if kind == "field" else np.sort(lives)[1200]
    sample = Sample.from_times(np.minimum(lives, end), lives <= end)
    found, design = core.fit(sample, "weibull"), infer_design(sample)
    small = stand_in(design, found)
    assert small.rows(found) <= MOST_AGES + 1.1 * MOST_FAILURES < design.rows(found)
    spreads = []
    for each in (design, small):
        batch = each.simulate(found, 500, rng)
        theta = found.model.estimate(batch, found.theta).theta
        spreads.append(tilt_scores(found.model, theta, batch).std(axis=0))
    assert spreads[1] == pytest.approx(spreads[0], rel=3 / 500**0.5)
