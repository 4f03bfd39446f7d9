"""Limits that are known in closed form, or from the replicates by the textbook's formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit, logit

from core import Sample, confidence_limits, curve, example_sample, fit, run_study
from core.intervals.bootstrap import _acceleration
from core.intervals.evidence import Confidence
from core.intervals.inference import Inference
from core.models.assumed_shape import worst_case
from core.studies.coverage import CoverageStudy
from tests.chance import about

TAILS = np.array([0.025, 0.975])
Z = stats.norm.ppf(TAILS)


def ends(each):
    return each.lower, each.upper


def test_threshold_pivots_are_chi_square_and_f():
    # 4 of 10 fail, and the time on test past the first failure is 10 + 30 + 7 × 60.
    sample = Sample.from_times([500, 510, 530, 560, 560], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 6])
    found = confidence_limits(
        fit(sample, "exponential-2p"), ["scale", "threshold"], method="pivotal"
    )
    assert_allclose(ends(found["scale"]), 920 / stats.chi2.ppf(TAILS[::-1], 6), rtol=1e-6)
    waits = 460 / (10 * 3) * stats.f.ppf(TAILS[::-1], 2, 6)
    assert_allclose(500 - np.array(ends(found["threshold"])), waits, rtol=0.02)


def test_nothing_fails_before_time_0_however_near_the_threshold_is():
    found = fit(Sample.from_times([0.2, 40, 95, 160, 230, 410]), "exponential-2p")
    limits = confidence_limits(found, ["survival(0)", "B1", "threshold", "hazard(0.1)"])
    assert limits.method == "pivotal" and ends(limits["survival(0)"]) == (1, 1)
    scales = 2 * 933.99 / stats.chi2.ppf([1 - 0.0025, 0.025], 10)
    assert_allclose(ends(limits["B1"]), -np.log(0.99) * scales, rtol=1e-4)
    assert limits["threshold"].lower == 0


def test_the_lower_limit_stays_safe_when_the_threshold_is_0():
    """Moving negative thresholds to 0 would make it too high in a sixth of samples."""
    study = CoverageStudy(
        model="exponential-2p",
        parameters={"threshold": 0, "scale": 1},
        designs=[{"units": 6}],
        quantities=["B10", "survival(0.7)"],
        methods=["recommended"],
        samples=3000,
    )
    assert run_study(study).tables["Coverage"]["Truth below %"].tolist() == [about(2.6, 3000)] * 2


def test_loglogistic_pivots_are_the_refits_studentised_by_their_own_shape():
    found = fit(Sample.from_times([12, 20, 31, 45, 52, 140]), "loglogistic")
    inference = Inference(found, ["shape", "scale"], replicates=999)
    (shape, scale), (shapes, scales) = (
        found.parameters.values(),
        inference.replicates("percentile").T,
    )
    limits = inference.intervals("pivotal", Confidence())
    assert_allclose(ends(limits["shape"]), shape**2 / np.sort(shapes)[[974, 24]])
    pivots = np.sort(np.log(scales / scale) * shapes)[[974, 24]]
    assert_allclose(ends(limits["scale"]), scale * np.exp(-pivots / shape))


@pytest.mark.parametrize(
    ("model", "causes"), [("weibull", "common-shape"), ("exponential", "separate")]
)
def test_a_shares_pivotal_limits_are_jeffreys(model, causes):
    found = fit(example_sample("mice_type2"), model, causes=causes)
    share = confidence_limits(found, ["share[sarcoma]"], method="pivotal", replicates=99_999)
    assert_allclose(ends(share["share[sarcoma]"]), stats.beta.ppf(TAILS, 2.5, 33.5), rtol=0.03)


def test_bca_is_efrons_formula():
    inference = Inference(fit(Sample.from_times([3, 8, 11, 15, 22, 70]), "weibull"), ["shape"])
    draws = np.log(inference.replicates("bca")[:, 0])
    bias = stats.norm.ppf(np.mean(draws < inference.fit.theta[0]))
    acceleration = _acceleration(inference.evidence, 0)[0]
    levels = stats.norm.cdf(bias + (bias + Z) / (1 - acceleration * (bias + Z)))
    assert bias < -0.3
    found = inference.intervals("bca", Confidence())["shape"]
    assert_allclose(ends(found), np.exp(np.quantile(draws, levels, method="weibull")))


def test_an_assumed_shape_counts_only_the_time_that_was_watched():
    sample = Sample.from_times([5, 10], [1, 0], entry=[3, 6], count=[1, 2])
    exposure = (25 - 9) + 2 * (100 - 36)
    wanted = np.sqrt(2 * exposure / stats.chi2.ppf(0.9, 4))
    assert worst_case(sample, shape=2, level=0.9).parameters["scale"] == pytest.approx(wanted)


def test_incidence_limits_are_log_log_limits_of_its_complement():
    steps = curve(Sample.from_times(range(1, 11), cause=[*"aabbabbbbb"])).incidence("a")
    value, error = steps.at([6])
    assert (value, error) == pytest.approx((0.3, np.sqrt(0.3 * 0.7 / 10)))
    wanted = 1 - 0.7 ** np.exp(Z * error / (0.7 * -np.log(0.7)))
    assert_allclose(np.ravel(steps.limits(value, error, 0.025)), wanted)


@pytest.mark.parametrize(
    ("name", "causes", "failures"), [("hazard(2)", "pooled", 6), ("hazard[a](2)", "separate", 4)]
)
def test_a_discrete_hazard_is_a_binomial_chance_with_limits_on_its_logit(name, causes, failures):
    sample = Sample.from_times([1, 1, 2, 2, 3, 6], cause=["a", "b", "a+b", "a", "b", "a"])
    found = confidence_limits(fit(sample, "geometric", causes=causes), [name], method="log-wald")
    chance = failures / 15
    assert found[name].estimate == pytest.approx(chance, rel=1e-6)
    wanted = expit(logit(chance) + Z / np.sqrt(15 * chance * (1 - chance)))
    assert_allclose(ends(found[name]), wanted, rtol=1e-5)


@pytest.mark.parametrize(
    ("model", "scales"), [("exponential", {10, 20, 30}), ("exponential-2p", {10})]
)
def test_resampled_failures_take_off_a_threshold_only_where_there_is_one(model, scales):
    inference = Inference(fit(Sample.from_times([10, 30]), model), ["scale"], replicates=99)
    draws = inference.replicates("resampled-failures")
    assert set(draws[np.isfinite(draws)].round(9)) == scales


def test_a_threshold_between_inspections_by_algebra():
    sample = Sample([0, 10, 20, 30], [10, 20, 30, np.inf], count=[3, 9, 4, 5])
    found = fit(sample, "exponential-2p")
    # Past the first period the lives are geometric, and the threshold makes the first fit exactly.
    scale = -10 / np.log(14 / 27)
    wanted = {"threshold": 10 + scale * np.log(18 / 21), "scale": scale}
    assert found.parameters == pytest.approx(wanted, rel=1e-5)


def test_the_warning_of_a_better_model_gives_its_lead():
    sample = example_sample("mice")
    named, best = fit(sample, "exponential"), fit(sample, "generalized-gamma")
    said = f"gamma fits these data clearly better (AICc lower by {named.aicc - best.aicc:.1f})"
    assert said in confidence_limits(named, ["B10"]).warnings[0]
