"""Adjusted profile limits, against exact ones and against Skovgaard's formula done the slow way."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from core import AnalysisError, Plan, Sample, confidence_limits, fit, population, simulate
from core.designs.inspected import OneInspection
from core.designs.time_censored import TimeCensored
from core.examples import example_sample
from core.intervals.adjusted import ADJUSTED_PROFILE
from core.intervals.evidence import Confidence, Evidence
from core.intervals.methods import limits_by, recommend
from core.quantities import quantity, standard_names
from tests.chance import about
from tests.samples import INF, mixed, rescaled

Z = stats.norm.ppf(0.975)
WEIBULL = population("weibull", {"shape": 2, "scale": 20})
CAUSES = population("weibull", {"shape[a]": 1, "scale[a]": 30, "shape[b]": 3, "scale[b]": 20})
CYCLES = population("discrete-weibull-1", {"q": 0.98, "shape": 1.6})
AGES = np.linspace(2, 16, 50)
ONES = np.ones(50, dtype=int)


def ends(found, name, **options):
    each = confidence_limits(found, [name], method="adjusted-profile", **options)[name]
    return each.lower, each.upper


def evidence_of(truth, design, names, samples=1, seed=3):
    batch = design.simulate(truth, samples, np.random.default_rng(seed))
    estimates, quantities = truth.model.estimate(batch), [quantity(truth.model, n) for n in names]
    return Evidence(truth.model, design, batch, estimates, quantities, 1, 1, in_study=True)


@pytest.mark.parametrize("level", [0.5, 0.51, 0.53, 0.6, 0.975, 0.9995])
@pytest.mark.parametrize("running", [0, 30])
def test_an_exponential_mean_gets_its_chi_square_limits_even_beside_the_estimate(running, level):
    times = [10, 20, 30, 45] + [45] * running
    found = fit(Sample.from_times(times, [1] * 4 + [0] * running), "exponential")
    lower = ends(found, "scale", level=level, side="lower")[0]
    upper = ends(found, "scale", level=level, side="upper")[1]
    reached = stats.norm.ppf(stats.gamma.cdf(sum(times) / np.array([lower, upper]), 4))
    assert_allclose(reached, stats.norm.ppf([level, 1 - level]), atol=0.015)


@pytest.mark.parametrize(("model", "scale"), [("lognormal", np.exp), ("normal", np.positive)])
def test_a_normal_sample_gets_nearly_its_exact_limits(model, scale):
    y = np.array([0.3, 2.9, 3.4, 3.8, 4.0, 4.4, 6.9, 9.1])
    found, root_n = fit(Sample.from_times(scale(y)), model), np.sqrt(8)
    b10 = ends(found, "B10")
    tails = [
        stats.t.cdf((y.mean() - np.array(ends(found, "mu"))) / stats.sem(y), 7),
        stats.chi2.cdf(8 * y.var() / np.square(ends(found, "sigma")), 7),
        stats.nct.cdf(
            (y.mean() - (np.log(b10) if scale is np.exp else np.array(b10))) / stats.sem(y),
            7,
            root_n * stats.norm.ppf(0.9),
        ),
    ]
    assert_allclose(tails, [[0.975, 0.025]] * 3, atol=0.003)


def slow_adjusted_root(evidence, theta_of, estimate, value):
    """`theta_of` takes the quantity first and then the other parameters, whose `estimate` is
    given. The covariances come from simulated samples, and the constrained fit from SciPy."""
    model, size = evidence.model, len(estimate)
    runs = evidence.design.simulate(evidence.population(0), 6000, np.random.default_rng(0))

    def loglik(point, batch=evidence.batch):
        return model.loglik(theta_of(point)[None], batch)

    def score(point, batch=evidence.batch):
        steps = 1e-4 * np.eye(size)
        return np.array([loglik(point + h, batch) - loglik(point - h, batch) for h in steps]) / 2e-4

    def information(point):
        return np.hstack([score(point - h) - score(point + h) for h in 1e-4 * np.eye(size)]) / 2e-4

    others = optimize.minimize(lambda rest: -loglik(np.r_[value, rest])[0], estimate[1:]).x
    tilde = np.r_[value, others]
    root = np.sign(estimate[0] - value) * np.sqrt(2 * (loglik(estimate) - loglik(tilde))[0])
    gain = loglik(estimate, runs) - loglik(tilde, runs)
    covariances = np.cov(np.vstack([score(estimate, runs), score(tilde, runs), gain]))[:size]
    fisher, cross, q = np.split(covariances, [size, 2 * size], axis=1)
    determinant = np.linalg.det
    u = np.linalg.solve(cross, q)[0, 0] * determinant(cross) / determinant(fisher)
    u *= np.sqrt(determinant(information(estimate)) / determinant(information(tilde)[1:, 1:]))
    return root + np.log(u / root) / root


@pytest.mark.parametrize(
    "design",
    [
        Plan(design="type-1", units=25, end=10).build(),
        Plan(design="type-2", units=40, failures=12).build(),
        Plan(design="progressive-type-2", units=25, failures=7, scheme="6, 0*2, 6, 0*2, 6").build(),
        Plan(design="inspection", units=30, times="4, 8, 12, 16", withdrawals="5").build(),
        Plan(
            design="inspection-fractions", units=30, times="4, 8, 12, 16", withdrawals="0.3"
        ).build(),
        Plan(design="inspection", units=14, times=", ".join(map(str, range(1, 41)))).build(),
        OneInspection(2 * AGES, ONES),
        TimeCensored(AGES, ONES),
        TimeCensored(AGES + 4, ONES, entry=AGES / 2),
        TimeCensored(AGES, ONES, gaps=np.array([1.0, 2.0, 3.0])),
    ],
    ids=lambda design: design.describe()[:70],
)
@np.errstate(all="ignore")
def test_a_b_life_under_each_design_against_simulated_covariances(design):
    evidence = evidence_of(WEIBULL, design, ["B10"])
    estimate = np.r_[evidence.values[0], evidence.estimates.theta[0, 0]]

    def theta_of(point):
        return np.array([point[1], point[0] - np.log(-np.log(0.9)) / np.exp(point[1])])

    limits = np.log(limits_by(ADJUSTED_PROFILE, evidence, Confidence())[0, :, 0])
    roots = [slow_adjusted_root(evidence, theta_of, estimate, each) for each in limits]
    assert_allclose(roots, [Z, -Z], atol=0.05)


@pytest.mark.parametrize(
    ("truth", "name", "design"),
    [
        (CAUSES, "shape[b]", TimeCensored(np.array([20.0]), np.array([14]), masked=0.2)),
        (CYCLES, "shape", Plan(units=8).build()),
        (CYCLES, "q", TimeCensored(np.array([3.0, 5.5, 9.0]), np.array([10, 10, 10]))),
    ],
)
@np.errstate(all="ignore")
def test_causes_and_whole_periods_against_simulated_covariances(truth, name, design):
    evidence = evidence_of(truth, design, [name])
    own = list(truth.parameters).index(name)
    estimate = np.roll(evidence.estimates.theta[0], -own)
    limits = limits_by(ADJUSTED_PROFILE, evidence, Confidence())[0, :, 0]
    roots = [
        slow_adjusted_root(evidence, lambda point: np.roll(point, own), estimate, each)
        for each in evidence.quantities[0].scale.link(limits)
    ]
    assert_allclose(roots, [Z, -Z], atol=0.05)


def test_each_side_keeps_its_level_with_five_gamma_lives():
    truth, samples = population("gamma", {"shape": 3, "scale": 3}), 1000
    evidence = evidence_of(truth, Plan(units=5).build(), ["B1"], samples)
    lower, upper = limits_by(recommend(evidence)[0], evidence, Confidence())[..., 0].T
    b1 = stats.gamma.ppf(0.01, 3, scale=3)
    assert 100 * np.mean(lower > b1) == about(2.5, samples)  # the profile's is too high in 9%
    assert 100 * np.mean(upper < b1) == about(2.5, samples)


@pytest.mark.parametrize("model", ["weibull", "gamma", "loglogistic"])
def test_the_limits_of_a_b_life_and_of_the_reliability_there_agree(model):
    found = fit(mixed(units=12), model)
    for side, life in enumerate(ends(found, "B10")):
        assert ends(found, f"survival({life})")[side] == pytest.approx(0.9, abs=3e-4)


@pytest.mark.parametrize("model", ["discrete-weibull-3", "negative-binomial"])
def test_a_discrete_b_life_has_the_periods_that_its_reliabilities_allow(model):
    found = fit(simulate(CYCLES, Plan(units=12), seed=2), model)
    names = [f"survival({period})" for period in range(1, 30)]
    curve = confidence_limits(found, names, method="adjusted-profile").estimates.values()
    band = np.array([(each.lower, each.upper) for each in curve])
    for percent in (10, 30, 50):
        wanted = (band > 1 - percent / 100).sum(axis=0) + 1
        assert ends(found, f"B{percent}") == tuple(wanted)


@pytest.mark.parametrize("model", ["weibull", "normal"])
@pytest.mark.parametrize("factor", [1e-6, 1e8])
def test_the_unit_of_time_makes_no_difference(model, factor):
    sample = mixed(units=15)
    wanted = factor * np.array(ends(fit(sample, model), "B50"))
    assert_allclose(ends(fit(rescaled(sample, factor), model), "B50"), wanted, rtol=1e-3)


def test_a_sample_has_the_same_limits_alone_as_among_others():
    design = TimeCensored(np.ceil(AGES), ONES)
    evidence = evidence_of(CYCLES, design, ["shape", "survival(4)"], samples=5)
    together = limits_by(ADJUSTED_PROFILE, evidence, Confidence())
    for sample in np.arange(5)[:, None]:
        alone = evidence.of_others(sample, evidence.estimates.take(sample))
        assert_allclose(limits_by(ADJUSTED_PROFILE, alone, Confidence()), together[sample], 1e-5)


@pytest.mark.parametrize(
    ("example", "model", "causes"),
    [
        ("pumps", "weibull", "separate"),
        ("transistors", "weibull", "common-shape"),
        ("catheters", "geometric", "separate"),
    ],
)
def test_every_kind_of_quantity_is_adjusted_a_little(example, model, causes):
    sample = example_sample(example)
    found = fit(sample, model, causes=causes)
    names = standard_names(found.model, ["50"], [f"{sample.last_time // 2:.0f}"])
    adjusted, plain = (
        confidence_limits(found, names, method=each) for each in ("adjusted-profile", "profile")
    )
    for name in set(names) - {"B50"}:  # a whole number may stay as it is
        ours, theirs = (np.array([e[name].lower, e[name].upper]) for e in (adjusted, plain))
        assert 0 < np.abs(ours - theirs).max() < 0.25 * np.ptp(theirs), name


def test_limits_that_the_data_do_not_bound_stay_unbounded():
    found = fit(Sample.from_times([2, 9, 30, 70, 200]), "loglogistic")
    lower, upper = ends(found, "mean")
    assert 0 < lower < upper == INF
    assert ends(found, "survival(0)") == (1, 1)


@pytest.mark.parametrize(
    ("example", "model", "why"),
    [
        ("transistors", "exponential-2p", "threshold"),
        ("poisson_50", "negative-binomial", "boundary"),
        ("pumps", "generalized-gamma", "one peak"),
    ],
)
def test_recommended_falls_back_on_the_profile_and_says_why(example, model, why):
    found = fit(example_sample(example), model)
    with pytest.raises(AnalysisError, match=why):
        ends(found, "B10")
    result = confidence_limits(found, ["B10"])
    assert result.method == "profile" and why in result.notes[0]


def test_with_very_many_failures_the_adjustment_is_negligible_and_left_out():
    found = fit(simulate(WEIBULL, Plan(design="field", units=30_000, end=15)), "weibull")
    result = confidence_limits(found, ["B10"])
    each = result["B10"]
    assert result.method == "profile"
    assert_allclose(ends(found, "B10"), (each.lower, each.upper), atol=0.02 * each.se)


TWICE = Sample([0, 10, 20], [10, 20, INF], count=[3, 8, 12])
STOPPED = Sample.from_times([*range(21, 33), 40], [1] * 12 + [0], count=[1] * 12 + [20])


@pytest.mark.parametrize(
    ("sample", "model", "reason"),
    [
        (TWICE, "weibull", "one or two periods"),
        (TWICE, "exponential", None),
        (TWICE.replace(count=10 * TWICE.count), "weibull", None),
        (STOPPED, "exponential-2p", "only approximate"),
        (STOPPED, "weibull", None),
        (example_sample("carriers"), "exponential-2p", None),
        (Sample.from_times([14, 19, 26]), "negative-binomial", "boundary"),
        (example_sample("geometric_50"), "negative-binomial", None),
    ],
)
def test_data_on_which_one_side_misses_too_often_get_a_warning(sample, model, reason):
    warnings = confidence_limits(fit(sample, model), ["B10"]).warnings
    lopsided = [text for text in warnings if "one of the limits" in text]
    assert [reason in text for text in lopsided] == [True] if reason else not lopsided
