"""Every registered distribution gets every property test, with parameters from its own `start`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from scipy.special import logsumexp

from core.designs import Plan, simulate
from core.distributions import DISTRIBUTIONS
from core.distributions.base import Anchor
from core.errors import AnalysisError
from core.models import Population, fit, population
from core.models.choice import build_model
from core.quantities import values_of
from core.scales import POSITIVE, REAL
from tests.samples import prentice

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # logs of 0 at the ends

DISCRETE = [name for name, each in DISTRIBUTIONS.items() if each.discrete]
CONTINUOUS = [name for name in DISTRIBUTIONS if name not in DISCRETE]
# Typical life, and the log-log slope of the cumulative hazard there.
SHAPES = [(8.0, 1.6), (300.0, 0.8), (3e6, 1.7)]


def typical(name, life, slope):
    anchor = Anchor(np.array([life]), np.array([0.7]), np.array([slope]))
    theta = np.concatenate(DISTRIBUTIONS[name].start(anchor))
    return Population(build_model(name, "pooled", ()), theta)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", CONTINUOUS)
def test_density_integrates_to_one_and_is_the_slope_of_survival(name, shape):
    truth = typical(name, *shape)
    ever = 1 - truth.survival(np.inf)
    times = truth.quantile(ever * np.array([1e-12, 0.01, 0.3, 0.7, 0.99, 1 - 1e-12]))

    def density(t):
        return np.exp(truth.model.log_density(truth.theta, np.atleast_1d(t)))

    axis = REAL if times[0] <= 0 else POSITIVE
    cuts = axis.link(times)
    area = integrate.quad(
        lambda x: density(axis.natural(x))[0] * axis.slope(x), cuts[0], cuts[-1], points=cuts[1:-1]
    )
    assert area[0] == pytest.approx(ever, abs=1e-7)
    inner = times[1:-1]
    slope = (truth.survival(inner * (1 - 1e-5)) - truth.survival(inner * (1 + 1e-5))) / (
        2e-5 * inner
    )
    assert_allclose(density(inner), slope, rtol=1e-6)
    assert_allclose(truth.hazard(inner), slope / truth.survival(inner), rtol=1e-6)


@pytest.mark.parametrize("shape", SHAPES[:2])
@pytest.mark.parametrize("name", DISCRETE)
def test_masses_add_up_to_one_and_to_the_survival(name, shape):
    truth = typical(name, *shape)
    periods = np.arange(1, truth.quantile(1 - 1e-11) + 1)
    masses = np.exp(truth.model.log_density(truth.theta, periods))
    assert masses.sum() == pytest.approx(1, abs=1e-7)
    assert_allclose(1 - np.cumsum(masses), truth.survival(periods), atol=1e-7)
    assert values_of(truth, ["mean"])["mean"] == pytest.approx(masses @ periods, rel=1e-6)
    second_rate = DISTRIBUTIONS[name].second_rate(periods, *truth.theta)
    assert_allclose(truth.second_rate(periods), second_rate, rtol=1e-3)
    assert_allclose(-np.expm1(-second_rate), truth.hazard(periods), rtol=1e-6, atol=1e-200)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_quantile_inverts_survival(name, shape):
    truth, fractions = typical(name, *shape), np.array([1e-9, 0.001, 0.1, 0.5, 0.9, 1 - 1e-9])
    fractions *= 1 - truth.survival(np.inf)
    times, hazards = truth.quantile(fractions), -np.log1p(-fractions)
    if name in DISCRETE:
        assert np.all(truth.cumulative_hazard(times - 1) < hazards)
        assert np.all(hazards <= truth.cumulative_hazard(times) * (1 + 1e-12))
    else:
        assert_allclose(truth.cumulative_hazard(times), hazards, rtol=1e-7)


@pytest.mark.parametrize("shape", [SHAPES[0], SHAPES[2]])
@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_parameters_and_mean_are_recovered_from_simulated_data(name, shape):
    truth = typical(name, *shape)
    endless = DISTRIBUTIONS[name].endless
    plan = Plan(design="type-1", units=3000, end=9 * shape[0]) if endless else Plan(units=3000)
    sample = simulate(truth, plan, seed=4)
    found = fit(sample, name)
    assert 0 <= found.loglik - truth.model.loglik(truth.theta[None], found.batch)[0] < 6
    assert_allclose(found.quantile([0.2, 0.8]), truth.quantile([0.2, 0.8]), rtol=0.06, atol=1)
    if endless:
        assert values_of(truth, ["mean"])["mean"] == np.inf
    elif name != "loglogistic" and sample.exact.all():  # its sample mean settles too slowly
        mean = sample.count @ sample.lower / sample.units
        assert values_of(truth, ["mean"])["mean"] == pytest.approx(mean, rel=0.06)


@pytest.mark.parametrize(
    ("name", "parameters", "reference"),
    [
        ("exponential", {"scale": 7}, stats.expon(scale=7)),
        ("exponential-2p", {"threshold": 0.5, "scale": 7}, stats.expon(0.5, 7)),
        ("weibull", {"shape": 1.7, "scale": 9}, stats.weibull_min(1.7, scale=9)),
        ("lognormal", {"mu": 2, "sigma": 0.6}, stats.lognorm(0.6, scale=np.exp(2))),
        ("loglogistic", {"shape": 2.5, "scale": 9}, stats.fisk(2.5, scale=9)),
        ("gamma", {"shape": 2.5, "scale": 4}, stats.gamma(2.5, scale=4)),
        ("gamma", {"shape": 900, "scale": 0.01}, stats.gamma(900, scale=0.01)),
        ("normal", {"mu": 6, "sigma": 4}, stats.norm(6, 4)),
        ("smallest-extreme-value", {"mu": 6, "sigma": 4}, stats.gumbel_l(6, 4)),
        ("weibull-3p", {"threshold": 1.5, "shape": 2, "scale": 9}, stats.weibull_min(2, 1.5, 9)),
        ("weibull-3p", {"threshold": -3, "shape": 4, "scale": 12}, stats.weibull_min(4, -3, 12)),
        *(
            ("generalized-gamma", {"mu": 2, "sigma": 0.3, "q": q}, prentice(2, 0.3, q))
            for q in (-2, -0.4, -0.05, 0, 0.05, 1, 4)
        ),
        ("geometric", {"p": 0.2}, stats.geom(0.2)),
        ("negative-binomial", {"p": 0.3, "shape": 2.4}, stats.nbinom(2.4, 0.3, loc=1)),
        ("negative-binomial", {"p": 0.9999, "shape": 5e4}, stats.nbinom(5e4, 0.9999, loc=1)),
        ("poisson", {"rate": 6}, stats.poisson(6, loc=1)),
    ],
)
def test_agrees_with_scipy(name, parameters, reference):
    truth, times = population(name, parameters), np.array([1.0, 2, 5, 9, 10, 14])
    density = reference.logpmf if name in DISCRETE else reference.logpdf
    assert_allclose(truth.model.log_density(truth.theta, times), density(times), rtol=1e-8)
    times = np.r_[times, -1, 2.5]  # before the start, and between two periods
    assert_allclose(truth.density(times), np.exp(density(times)), rtol=1e-8)
    assert_allclose(truth.survival(times), reference.sf(times), rtol=1e-8)
    assert values_of(truth, ["mean"])["mean"] == pytest.approx(reference.mean())


@pytest.mark.parametrize(
    ("name", "parameters", "hazard"),
    [
        (
            "discrete-weibull-1",
            {"q": 0.99999, "shape": 0.9},
            lambda k: 1 - 0.99999 ** (k**0.9 - (k - 1) ** 0.9),
        ),
        ("discrete-weibull-3", {"eta": 1e-15, "shape": 1.5}, lambda k: -np.expm1(-1e-15 * k**1.5)),
        ("discrete-weibull-3", {"eta": 0.05, "shape": -1.0}, lambda k: -np.expm1(-0.05 / k)),
        ("discrete-weibull-3", {"eta": 0.2, "shape": -2.0}, lambda k: -np.expm1(-0.2 / k**2)),
        (
            "s-distribution",
            {"p": 2e-6, "alpha": 1 - 2**-20},
            lambda k: 2e-6 * (1 - (1 - 2**-20) ** k),
        ),
        ("s-distribution", {"p": 0.9, "alpha": 0.98}, lambda k: 0.9 * (1 - 0.98**k)),
    ],
)
def test_survival_over_millions_of_cycles_is_the_product_of_the_hazards(name, parameters, hazard):
    slow = -np.cumsum(np.log1p(-hazard(np.arange(1.0, 2_000_001))))
    periods = np.array([1, 2, 63, 64, 65, 66, 500, 10_000, 2_000_000])
    assert_allclose(
        population(name, parameters).cumulative_hazard(periods), slow[periods - 1], rtol=1e-7
    )


@pytest.mark.parametrize(
    ("name", "parameters", "reference"),
    [
        ("poisson", {"rate": 3}, stats.poisson(3, loc=1)),
        ("negative-binomial", {"p": 0.4, "shape": 2.5}, stats.nbinom(2.5, 0.4, loc=1)),
    ],
)
def test_discrete_tails_hold_far_past_underflow(name, parameters, reference):
    slow = logsumexp(reference.logpmf(np.arange(5001, 6000)))
    assert slow < -2000
    assert population(name, parameters).cumulative_hazard(5000) == pytest.approx(-slow, rel=1e-11)


def test_gamma_tail_holds_far_past_underflow():
    # With shape 2, S(t) = (1 + t) exp(−t).
    found = population("gamma", {"shape": 2, "scale": 1}).cumulative_hazard(5000)
    assert found == pytest.approx(5000 - np.log(5001), rel=1e-13)


def test_endless_lives_have_an_infinite_mean():
    never = population("discrete-weibull-3", {"eta": 0.2, "shape": -2})
    assert values_of(never, ["mean", "B50"]) == {"mean": np.inf, "B50": np.inf}
    assert (
        values_of(population("loglogistic", {"shape": 0.9, "scale": 1}), ["mean"])["mean"] == np.inf
    )


@pytest.mark.parametrize("parameters", [{"p": 1.5}, {"p": 0}, {"q": 0.5}, {"p": np.nan}])
def test_impossible_parameters_are_refused(parameters):
    with pytest.raises(AnalysisError, match="parameter"):
        population("geometric", parameters)
