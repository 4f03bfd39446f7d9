"""Covariance, joint regions, the bootstrap's bias, and q beside p."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import chi2

from core import (
    AnalysisError,
    Sample,
    bootstrap_bias,
    confidence_limits,
    covariance,
    example_sample,
    fit,
    joint_region,
)


def mice():
    return fit(example_sample("mice_type2"), "weibull", causes="common-shape")


def test_the_covariance_is_rettigantis_for_scheme_c4():
    found = covariance(mice())
    order = np.r_[0, 1 + np.argsort(-found.estimates[1:])]
    printed = [
        [0.09768, -242.6721, -15.08662],
        [-242.6721, 1403600.7307, 37481.8504],
        [-15.08662, 37481.8504, 5025.23995],
    ]
    assert found.matrix[np.ix_(order, order)] == pytest.approx(np.array(printed), rel=2e-4)
    assert found.correlation[order[1], order[2]] == pytest.approx(0.44629, abs=1e-4)


def test_the_covariance_and_q_are_gadhvi_and_bhimanis():
    """Their estimates are a little off the maximum, which moves the second variance by 1%."""
    fitted = fit(example_sample("transistors"), "geometric", causes="separate")
    found = covariance(fitted)
    assert np.diag(found.matrix) == pytest.approx([2.05478e-8, 1.00332e-8], rel=0.02)
    assert found.matrix[0, 1] == pytest.approx(2.15179e-11, rel=0.05)
    p = found.names[0]
    q = "q" + p[1:]
    limits = confidence_limits(fitted, [p, q], method="wald")
    assert [limits[q].lower, limits[q].upper] == pytest.approx([0.9977059, 0.9982678], abs=3e-6)
    limits = confidence_limits(fitted, [p, q])
    assert [limits[q].lower, limits[q].upper] == pytest.approx(
        [1 - limits[p].upper, 1 - limits[p].lower], abs=1e-8
    )


def test_the_contour_has_the_chi_square_deviance_by_a_slow_profile():
    fitted = mice()
    sample, names = fitted.sample, list(fitted.parameters)

    def loglik(shape, *scales):
        total = 0
        for bit, scale in enumerate(scales):
            z, own = sample.lower / scale, sample.cause == 1 << bit
            total += sample.count @ (own * np.log(shape / scale * z ** (shape - 1)) - z**shape)
        return total

    region = joint_region(fitted, *names[:2], level=0.9)
    for shape, scale in region.likelihood[::7]:
        best = minimize_scalar(lambda x, a=shape, b=scale: -loglik(a, b, np.exp(x)), (6, 7))
        assert 2 * (fitted.loglik + best.fun) == pytest.approx(chi2.ppf(0.9, 2), abs=2e-3)
    gaps = region.wald - region.estimate
    inverse = np.linalg.inv(covariance(fitted).matrix[:2, :2])
    assert np.einsum("pi,ij,pj->p", gaps, inverse, gaps) == pytest.approx(chi2.ppf(0.9, 2))
    assert "impossible values" in joint_region(fitted, *names[1:]).warnings[0]


@pytest.mark.parametrize(("model", "unit"), [("weibull", 1e-6), ("normal", 1e7), ("gamma", 1)])
def test_with_many_failures_the_two_regions_agree_in_any_unit(model, unit):
    times = unit * (2 + np.random.default_rng(1).weibull(3, 5000))
    fitted = fit(Sample.from_times(times), model)
    region = joint_region(fitted, *fitted.parameters)
    assert not region.warnings
    assert np.all(np.abs(region.likelihood - region.wald) < 0.04 * np.ptp(region.wald, axis=0))


def test_a_region_that_the_data_leave_open_says_so():
    sample = Sample([0, 1, 0, 2], [1, np.inf, 2, np.inf], count=[2, 4, 3, 3])
    region = joint_region(fit(sample, "weibull"), "shape", "scale")
    assert np.isnan(region.likelihood).any() and "is open" in region.warnings[0]


def test_what_has_no_region_or_no_replicates_is_refused():
    with pytest.raises(AnalysisError, match="two different parameters"):
        joint_region(mice(), "shape", "shape")
    with pytest.raises(AnalysisError, match="threshold"):
        joint_region(fit(example_sample("carriers"), "exponential-2p"), "threshold", "scale")
    with pytest.raises(AnalysisError, match="no bootstrap"):
        bootstrap_bias(mice(), "shape", method="wald")


def test_the_bias_of_the_two_parameter_exponential_is_known_exactly():
    """The scale is low by one part in n, and the threshold high by the scale over n."""
    fitted = fit(example_sample("carriers"), "exponential-2p")
    found, step = bootstrap_bias(fitted, fitted.parameters), fitted.parameters["scale"] / 19
    assert found["scale"].bias == pytest.approx(-step, abs=3 * found["scale"].chance)
    assert found["threshold"].bias == pytest.approx(step, abs=3 * found["threshold"].chance)
    assert found["threshold"].chance == pytest.approx(step / 1999**0.5, rel=0.1)


@pytest.mark.parametrize(
    "asked",
    [covariance, lambda f: joint_region(f, "shape", "scale"), lambda f: bootstrap_bias(f, "shape")],
)
def test_a_rank_regression_is_not_swapped_for_the_likelihood(asked):
    with pytest.raises(AnalysisError, match="rank regression has no"):
        asked(fit(example_sample("pumps"), "weibull", estimator="rank-x"))
