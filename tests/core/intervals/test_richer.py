"""Limits under the richer models."""

import numpy as np
import pytest
from scipy import optimize, stats

from core import AnalysisError, Plan, Sample, fit, population, simulate
from core.distributions import DISTRIBUTIONS
from core.examples import example_sample
from core.intervals.evidence import Confidence
from core.intervals.inference import Inference
from core.intervals.methods import METHODS
from tests.samples import INF, every_kind, limits_of

RICHER = [name for name, each in DISTRIBUTIONS.items() if each.richer]
CRITICAL = stats.chi2.ppf(0.95, 1)


@np.errstate(all="ignore")
def least_deviance(found, held, start=None):
    """By SciPy's constrained search, among the parameters at which `held` is 0."""
    start = found.theta if start is None else start
    units = found.model.units(found.theta) / 10

    def deviance(move):
        loglik = found.model.loglik((start + units * move)[None], found.batch)[0]
        return np.nan_to_num(2 * (found.loglik - loglik), nan=1e6, posinf=1e6)

    constraint = {"type": "eq", "fun": lambda move: held(start + units * move)}
    return optimize.minimize(deviance, 0 * start, constraints=constraint).fun


def b10_at(found, time):
    return lambda theta: np.log(found.model.log_survival(theta, np.array([time])) / np.log(0.9))


@pytest.mark.parametrize("name", RICHER)
def test_profile_limits_have_the_right_deviance(name):
    found = fit(every_kind(name), name)
    second = found.model.parameters[1]
    limits = limits_of(found, ["B10", second.name], method="profile")
    for end in (limits["B10"].lower, limits["B10"].upper):
        assert least_deviance(found, b10_at(found, end)) == pytest.approx(CRITICAL, abs=0.02)
    lower = second.scale.link(limits[second.name].lower)
    assert least_deviance(found, lambda theta: theta[1] - lower) == pytest.approx(
        CRITICAL, abs=0.02
    )


@pytest.mark.parametrize("name", RICHER)
def test_every_method_gives_limits_or_says_why_not(name):
    inference, given = Inference(fit(every_kind(name), name), ["B10"], replicates=99), 0
    for method in METHODS:
        try:
            b10 = inference.intervals(method, Confidence())["B10"]
        except AnalysisError as refusal:
            assert "do not apply: " in str(refusal)
            continue
        assert b10.estimate - 5 * b10.se < b10.lower < b10.upper < b10.estimate + 5 * b10.se
        given += 1
    family = DISTRIBUTIONS[name]
    assert given == (5 if not family.regular else 7 if family.several_peaks else 8)


def test_a_threshold_has_no_wald_limits_below_shape_2():
    truth = population("weibull-3p", {"threshold": 50, "shape": 1.4, "scale": 30})
    found = fit(simulate(truth, Plan(units=40)), "weibull-3p")
    assert 1 < found.parameters["shape"] < 2 and "shape of 2 or less" in found.notes[0]
    for method in ("wald", "log-wald"):
        for each in limits_of(found, ["shape", "B10"], method=method).estimates.values():
            assert np.isnan([each.se, each.lower, each.upper]).all() and each.estimate > 0
    threshold = limits_of(found, ["threshold"])["threshold"]
    assert threshold.lower < threshold.estimate < threshold.upper <= found.sample.lower.min()
    law = stats.weibull_min.fit(found.sample.lower, floc=threshold.lower)
    fall = found.loglik - stats.weibull_min.logpdf(found.sample.lower, *law).sum()
    assert 2 * fall == pytest.approx(CRITICAL, abs=1e-3)


def test_a_threshold_has_no_lower_limit_where_the_extreme_value_fits():
    found = fit(example_sample("pumps"), "weibull-3p")
    assert 2 * (found.loglik - fit(found.sample, "smallest-extreme-value").loglik) < CRITICAL
    limits = limits_of(found, found.parameters)
    assert (-limits["threshold"].lower, limits["shape"].upper, limits["scale"].upper) == (INF,) * 3


def test_a_fraction_on_a_level_ridge_keeps_its_lower_limit():
    found = fit(example_sample("mice_type2"), "weibull-limited")
    fraction = limits_of(found, ["fraction"])["fraction"]
    held = stats.logistic.ppf(fraction.lower)
    assert least_deviance(found, lambda theta: theta[0] - held) == pytest.approx(CRITICAL, abs=0.02)
    assert fraction.upper == 1 and "hardly determine fraction" in found.warnings[0]


def test_a_mixture_limit_on_a_second_arm_of_the_region_is_not_missed():
    rng = np.random.default_rng([1, 2, 120])
    life = np.where(rng.random(120) < 0.6, 60 * rng.weibull(4, 120), 110 * rng.weibull(3, 120))
    edges = np.r_[np.arange(0, 181, 15.0), INF]
    after = np.searchsorted(edges, life)
    found = fit(Sample(edges[after - 1], edges[after]), "weibull-mixture")
    upper = limits_of(found, ["B10"])["B10"].upper
    starts = found.theta + np.array([[0, 0, 0, 0, 0], [1.5, -0.8, 0, 0.5, 0.3]])
    nearest, other = (least_deviance(found, b10_at(found, upper), start) for start in starts)
    assert min(nearest, other) == pytest.approx(CRITICAL, abs=0.02)
