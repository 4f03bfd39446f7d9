"""The richer models, against likelihoods written with SciPy's distributions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

from core import (
    AnalysisError,
    Plan,
    Sample,
    batch,
    confidence_limits,
    fit,
    population,
    rank,
    simulate,
)
from core.designs.replication import replicate
from core.distributions import DISTRIBUTIONS
from core.examples import example_sample
from core.intervals.evidence import Confidence
from core.intervals.inference import Inference
from core.models.base import Model
from core.models.existence import NoEstimate
from core.studies.coverage import CoverageStudy
from tests.samples import INF, LAWS, every_kind, limits_of, mixed, rescaled, slow_loglik, usual

RICHER = [name for name, each in DISTRIBUTIONS.items() if each.richer]


@pytest.mark.parametrize("name", RICHER)
def test_every_kind_of_row_gives_the_peak_and_errors_of_a_slow_likelihood(name):
    found = fit(every_kind(name), name)
    values = np.array(list(found.parameters.values()))
    estimates = limits_of(found, found.parameters, "wald").estimates.values()
    errors = np.array([each.se for each in estimates])

    def loss(move):
        return -slow_loglik(LAWS[name](*values + errors * move), found.sample)

    assert found.loglik == pytest.approx(-loss(0), abs=1e-8)
    assert_allclose(optimize.approx_fprime(0 * values, loss, 1e-6), 0, atol=1e-3)
    covariance = np.linalg.inv(approx_hess(0 * values, loss, 1e-3))
    assert_allclose(np.diag(covariance), 1, rtol=3e-3)


@pytest.mark.parametrize("name", RICHER)
def test_no_result_depends_on_the_time_unit(name):
    def results(unit):
        inference = Inference(fit(rescaled(every_kind(name), unit), name), ["B10"], replicates=39)
        limits = (
            inference.intervals(method, Confidence())["B10"]
            for method in ("wald", "profile", "percentile")
        )
        return np.array([(e.estimate, e.se, e.lower, e.upper) for e in limits]) / unit

    assert_allclose(results(1e-8), results(1e7), rtol=3e-4)


@pytest.mark.parametrize("name", RICHER)
def test_condensed_rows_keep_the_fit(name, monkeypatch):
    monkeypatch.setattr(batch, "CONDENSE_ABOVE", 1000)
    monkeypatch.setattr(batch, "CONDENSED_BINS", 150)
    sample = simulate(usual(name), Plan(design="field", units=6000, end=250))
    found = fit(sample, name)
    assert found.batch.width < batch.batch_of(sample).width / 2
    assert found.loglik == pytest.approx(
        slow_loglik(LAWS[name](*found.parameters.values()), sample), abs=1e-3
    )
    whole = Model.climb(found.model, batch.batch_of(sample), found.theta[None])
    assert whole.loglik[0] == pytest.approx(found.loglik, abs=1e-3)


@pytest.mark.parametrize("name", ["lognormal", "loglogistic", "normal", "smallest-extreme-value"])
def test_analytic_derivatives_agree_with_the_general_search(name, monkeypatch):
    found = fit(mixed(), name)
    general = Model.climb(found.model, found.batch, found.model.start(found.batch))
    monkeypatch.delattr(Model, "climb")  # so that the quick way cannot fall back on it
    quick = found.model.estimate(found.batch)
    assert_allclose(quick.theta, general.theta, rtol=1e-6)
    assert_allclose(quick.covariance, general.covariance, rtol=1e-3)
    assert_allclose(quick.loglik, general.loglik)


def test_a_complete_normal_sample_gives_its_mean_and_student_limits():
    times = 1e4 + np.array([3.0, -8, 11, 0.5, 6, -2, 9, -5])
    found = fit(Sample.from_times(times), "normal")
    assert found.parameters == pytest.approx({"mu": times.mean(), "sigma": times.std()}, rel=1e-9)
    mu = confidence_limits(found, ["mu"], replicates=19_999)
    exact = stats.t.interval(0.95, 7, times.mean(), stats.sem(times))
    assert mu.method == "pivotal"
    assert (mu["mu"].lower, mu["mu"].upper) == pytest.approx(exact, abs=0.1 * stats.sem(times))


def test_the_generalized_gamma_is_smooth_through_the_lognormal():
    times = np.exp([-5.0, -1, 0, 2, 6])
    for q in (-0.0099, -0.004, 0.004, 0.0099):  # where a series stands in for SciPy's function
        truth = population("generalized-gamma", {"mu": 0, "sigma": 1, "q": q})
        tail = stats.gamma(q**-2).sf if q > 0 else stats.gamma(q**-2).cdf
        assert_allclose(truth.survival(times), tail(times**q / q**2), rtol=1e-8)
        assert_allclose(truth.quantile(1 - truth.survival(times)), times, rtol=1e-6)


def test_a_mixture_finds_a_peak_at_least_as_high_as_many_plain_searches():
    truth = {"weight": 0.6, "shape1": 4, "scale1": 60, "shape2": 3, "scale2": 110}
    sample = simulate(population("weibull-mixture", truth), Plan(units=60), seed=2)
    times, rng = sample.lower, np.random.default_rng(0)

    def loss(x):
        first, second = (
            shape / times * (times / scale) ** shape * np.exp(-((times / scale) ** shape))
            for shape, scale in np.exp(x[1:]).reshape(2, 2)
        )
        return -np.log((first + np.exp(x[0]) * second) / (1 + np.exp(x[0]))).sum()

    with np.errstate(all="ignore"):
        starts = rng.normal([0, 1.5, 4, 1.5, 4.5], [1, 0.7, 0.4, 0.7, 0.4], (12, 5))
        ends = [optimize.minimize(loss, start) for start in starts]
    best = min(each.fun for each in ends if np.exp(each.x[1::2]).max() < 100)
    found = fit(sample, "weibull-mixture")
    assert found.loglik > -best - 1e-6
    assert found.parameters["scale1"] < found.parameters["scale2"]


def test_a_mixture_of_one_population_warns_of_its_other_peaks_and_spikes():
    warnings = " ".join(fit(example_sample("carriers"), "weibull-mixture").warnings)
    assert "second peak" in warnings and "spike" in warnings


def test_a_limited_population_seen_to_the_end_has_a_binomial_fraction():
    times = stats.weibull_min(2, scale=10).ppf(np.linspace(0.05, 0.95, 12))
    sample = Sample.from_times([*times, 1e4], [1] * 12 + [0], count=[1] * 12 + [88])
    found = fit(sample, "weibull-limited")
    alone = fit(Sample.from_times(times), "weibull").parameters
    assert found.parameters == pytest.approx({"fraction": 0.12} | alone, rel=1e-5)
    limits = limits_of(found, ["fraction", "B10", "B15", "B30", "mean"])
    for end in (limits["fraction"].lower, limits["fraction"].upper):
        fall = stats.binom.logpmf(12, 100, 0.12) - stats.binom.logpmf(12, 100, end)
        assert 2 * fall == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)
    # The fraction lies between 6.6% and 19%.
    assert limits["B10"].estimate < limits["B10"].upper == INF
    assert limits["B15"].lower < limits["B15"].estimate == INF
    assert limits["B30"].lower == limits["mean"].lower == INF


def test_a_limited_population_in_which_all_can_fail_is_the_weibull():
    found, plain = (fit(example_sample("pumps"), name) for name in ("weibull-limited", "weibull"))
    assert found.parameters == pytest.approx({"fraction": 1} | plain.parameters, rel=1e-5)
    assert "boundary" in found.warnings[0]
    ours, theirs = (limits_of(each, ["mean"])["mean"] for each in (found, plain))
    assert (ours.estimate, ours.lower) == pytest.approx((theirs.estimate, theirs.lower), rel=1e-3)
    assert ours.upper == INF


@pytest.mark.parametrize(
    ("name", "sample", "why"),
    [
        ("weibull-3p", example_sample("carriers"), "nears the first failure"),
        ("weibull-3p", Sample.from_times(100 - np.geomspace(0.1, 60, 20)), "further below 0"),
        ("generalized-gamma", Sample.from_times(np.arange(1.0, 13)), "q beyond"),
        ("weibull-mixture", example_sample("flawed_boards"), "limited population"),
        ("weibull-limited", Sample.from_times([5, 5, 90], [1, 1, 0]), "at one time"),
        *((name, Sample.from_times([5, 5, 5]), "at one time") for name in RICHER),
    ],
)
def test_no_estimate_is_explained(name, sample, why):
    with pytest.raises(NoEstimate, match=why):
        fit(sample, name)


def test_they_are_ranked_only_on_request():
    sample = example_sample("weak_capacitors")
    plain, richer = rank(sample), rank(sample, richer=True)
    assert {*richer.fits, *richer.refusals} - {*plain.fits, *plain.refusals} == set(RICHER)
    assert next(iter(richer.fits)) == "weibull-mixture"


@pytest.mark.parametrize("name", RICHER)
def test_they_are_not_fitted_by_cause(name):
    with pytest.raises(AnalysisError, match="pooled causes only"):
        fit(example_sample("pumps"), name, causes="separate")


def test_negative_lives_are_left_censored_in_a_sample_and_kept_in_refits():
    truth = population("normal", {"mu": 10, "sigma": 10})
    sample = simulate(truth, Plan(units=4000))
    early = sample.count[sample.lower == 0].sum()
    assert early / 4000 == pytest.approx(stats.norm.cdf(-1), abs=0.018)
    assert f"before time 0: {early}" in sample.notes[0]
    found = fit(sample, "normal")
    assert found.parameters == pytest.approx(truth.parameters, abs=0.5)
    assert "before time 0" in found.warnings[0]


@pytest.mark.parametrize(
    "plan",
    [
        Plan(units=400),
        Plan(design="field", units=400, end=30),
        Plan(design="inspection", units=400, times="5, 10, 20"),
        Plan(design="one-inspection", units=400, times="5, 10, 20"),
    ],
    ids=lambda plan: plan.design,
)
def test_no_design_truncates_lives_at_zero(plan):
    truth = population("normal", {"mu": 10, "sigma": 10})
    refits = replicate(truth, plan.build(), 200, np.random.default_rng(1))[0].theta
    assert np.all(abs(refits.mean(axis=0) - truth.theta) < 0.35 * refits.std(axis=0))


def test_a_test_cannot_wait_for_failures_that_may_never_come():
    with pytest.raises(AnalysisError, match="might never end"):
        simulate(usual("weibull-limited"), Plan(design="type-2", units=30, failures=10))


@pytest.mark.parametrize("name", RICHER)
def test_each_can_be_studied(name):
    plan = Plan(design="type-1", units=200, end=130)
    study = CoverageStudy(
        model=name, parameters=usual(name).parameters, designs=(plan,), quantities=("B10",)
    )
    trial = study.trials()[0]
    scores = trial.score([trial.run(3, np.random.default_rng(1))])
    assert scores.coverage()["No interval %"][0] == 0
    assert scores.estimates()["Mean"][0] == pytest.approx(scores.truth["B10"], rel=0.3)
