import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

from core.batch import batch_of, condensed
from core.designs import Plan
from core.distributions import DISTRIBUTIONS
from core.errors import AnalysisError
from core.examples import example_sample
from core.intervals import confidence_limits
from core.models import fit, population
from core.models.assumed_shape import worst_case
from core.models.comparison import rank
from core.models.moments import guo_estimates
from core.quantities import values_of
from core.sample import Sample
from tests.samples import INF, limits_of, mixed, rescaled, rows, slow_loglik, usual

SCIPY = {
    "exponential": lambda scale: stats.expon(scale=scale),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "geometric": stats.geom,
    "negative-binomial": lambda p, shape: stats.nbinom(shape, p, loc=1),
    "poisson": lambda rate: stats.poisson(rate, loc=1),
}
CONTINUOUS = [name for name, each in DISTRIBUTIONS.items() if not (each.discrete or each.richer)]
TWO_PARAMETERS = ["weibull", "lognormal", "loglogistic", "gamma"]


@pytest.mark.parametrize("name", SCIPY)
def test_every_kind_of_row_gives_the_maximum_and_errors_of_a_slow_likelihood(name):
    sample = mixed(whole=DISTRIBUTIONS[name].discrete)
    found = fit(sample, name)
    values = np.array(list(found.parameters.values()))

    def loss(x):
        return -slow_loglik(SCIPY[name](*x), sample)

    best = optimize.minimize(
        loss, 1.03 * values, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9}
    )
    assert_allclose(values, best.x, rtol=1e-5)
    assert found.loglik == pytest.approx(-best.fun, abs=1e-7)
    errors = [each.se for each in limits_of(found, found.parameters, "wald").estimates.values()]
    assert_allclose(errors, np.sqrt(np.diag(np.linalg.inv(approx_hess(values, loss)))), rtol=1e-3)


def test_the_quick_weibull_solver_agrees_with_the_general_search():
    found = fit(example_sample("pumps"), "weibull")
    general = super(type(found.model), found.model).solve(found.batch, None)
    assert_allclose(found.estimates.theta, general.theta, rtol=1e-6)
    assert_allclose(found.estimates.covariance, general.covariance, rtol=1e-4)
    assert_allclose(found.loglik, general.loglik)


@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_many_replicates_at_once_equal_one_at_a_time(name):
    distribution = DISTRIBUTIONS[name]
    truth, plan = usual(name), Plan(design="type-1", units=120, end=120)
    if distribution.discrete:
        truth, plan = fit(mixed(whole=True), name), Plan(design="type-1", units=40, end=22)
    batch = plan.build().simulate(truth, 6, np.random.default_rng(1))
    together = truth.model.estimate(batch, near=truth.theta)
    alone = [fit(batch.take(np.array([i])).sample(), name).loglik for i in range(6)]
    assert_allclose(together.loglik, alone, atol=1e-4)


@pytest.mark.parametrize("factor", [1e-9, 3600.0, 1e12])
@pytest.mark.parametrize("name", CONTINUOUS)
def test_results_do_not_depend_on_the_time_unit(name, factor):
    before, after = (
        limits_of(fit(rescaled(mixed(), each), name), ["B10"])["B10"] for each in (1, factor)
    )
    scaled = np.array([after.estimate, after.lower, after.upper]) / factor
    assert_allclose(scaled, [before.estimate, before.lower, before.upper], rtol=2e-5)


@pytest.mark.parametrize("name", TWO_PARAMETERS)
@pytest.mark.parametrize("spread", [1e-4, 6.0])
def test_very_tight_and_very_wide_lives(name, spread):
    times = 1000 * np.exp(spread * stats.norm.ppf(np.linspace(0.03, 0.97, 25)))
    found = fit(Sample.from_times(times), name)
    values = np.array(list(found.parameters.values()))
    assert found.loglik == pytest.approx(slow_loglik(SCIPY[name](*values), found.sample), abs=1e-4)
    for nudge in np.vstack([np.eye(2), -np.eye(2)]) * 0.01 * min(spread, 1):
        assert slow_loglik(SCIPY[name](*values * (1 + nudge)), found.sample) < found.loglik


@pytest.mark.parametrize("name", TWO_PARAMETERS)
@pytest.mark.parametrize(
    ("sample", "why"),
    [
        (Sample.from_times([200, 500], False), "no unit has failed"),
        (Sample.from_times([940, 310, 805], [1, 0, 0]), "at one time"),
        (Sample.from_times([5, 5, 5]), "at one time"),
        (Sample([20, 24, 27, 30], [70, 65, 80, INF]), "at one time"),
        (Sample([0, 5], [5, 10]), "at one time"),
        (Sample([0, 0], [5, 10]), "first inspection"),
        (Sample([0, 0, 4, 20], [3, 6, INF, INF]), "no more often"),
    ],
)
def test_no_finite_estimate_is_explained(name, sample, why):
    with pytest.raises(AnalysisError, match=f"no finite estimate.*{why}"):
        fit(sample, name)


def test_late_entry_can_leave_no_peak():
    # The observed rate falls faster than 1/t, which no Weibull can follow.
    sample = Sample.from_times([1.01, 1.02, 1.05, 900, 1000], [1, 1, 1, 0, 0], entry=1)
    with pytest.raises(AnalysisError, match="no peak"):
        fit(sample, "weibull")


def test_one_failure_with_a_later_survivor_has_an_estimate():
    shape = fit(Sample.from_times([10, 20], [1, 0]), "weibull").parameters["shape"]
    assert 1 / shape == pytest.approx(np.log(2) * 2**shape / (1 + 2**shape))


def test_carriers_as_in_fauzy():
    found = fit(example_sample("carriers"), "exponential-2p")
    assert found.parameters == pytest.approx({"threshold": 162, "scale": 836.157895})
    assert_allclose(found.survival([700, 1250]), [0.525493, 0.272208], atol=1e-6)


@pytest.mark.parametrize("sample", [example_sample("transistors"), mixed(3)])
def test_threshold_with_intervals_beats_a_fine_grid(sample):
    found = fit(sample, "exponential-2p")
    threshold, scale = found.parameters.values()
    assert found.loglik == pytest.approx(slow_loglik(stats.expon(threshold, scale), sample))
    for other in np.linspace(0, sample.upper.min(), 15, endpoint=False):
        for factor in (0.95, 0.99, 1, 1.01, 1.05):
            assert slow_loglik(stats.expon(other, scale * factor), sample) <= found.loglik + 1e-9


def test_boundaries_are_reported_as_such():
    narrow = fit(example_sample("poisson_50"), "negative-binomial")
    assert narrow.parameters == {"p": 1, "shape": INF}
    assert narrow.loglik == pytest.approx(
        fit(example_sample("poisson_50"), "poisson").loglik, abs=1e-5
    )
    assert "boundary" in narrow.warnings[0]
    with pytest.raises(AnalysisError, match="boundary"):
        confidence_limits(narrow, ["mean"], method="wald")

    falling = fit(Sample.from_times([1, 2, 3, 9, 20], count=[30, 8, 4, 2, 1]), "s-distribution")
    assert falling.parameters == pytest.approx({"p": 45 / 96, "alpha": 0}, abs=1e-5)
    assert fit(Sample.from_times([1], count=8), "geometric").parameters == {"p": 1}


def test_a_flat_likelihood_is_reported_as_such():
    one_look = Sample([0, 10], [10, INF], count=[6, 14])
    assert "flat" in fit(one_look, "negative-binomial").warnings[0]


def test_discrete_models_refuse_fractions():
    with pytest.raises(AnalysisError, match="whole periods"):
        fit(Sample.from_times([1, 2.5]), "geometric")


def test_ranking_keeps_families_apart_and_survives_a_failure():
    ranking = rank(example_sample("geometric_50"), discrete=True)
    assert all(each.model.discrete for each in ranking.fits.values())
    scores = [each.aicc for each in ranking.fits.values()]
    assert scores == sorted(scores) and len(scores) == 6
    geometric = ranking.fits["geometric"]
    assert geometric.loglik == pytest.approx(50 * np.log(2 / 7) + 125 * np.log(5 / 7))
    assert geometric.aicc == pytest.approx(-2 * geometric.loglik + 2 + 4 / 48)
    assert geometric.bic == pytest.approx(-2 * geometric.loglik + np.log(50))

    partial = rank(Sample.from_times([940, 310, 805], [1, 0, 0]))
    assert list(partial.fits) == ["exponential"] and len(partial.refusals) == 5


@pytest.mark.parametrize("name", ["weibull", "lognormal", "gamma"])
def test_condensing_many_rows_keeps_the_likelihood(name):
    rng = np.random.default_rng(2)
    life, end = 100 * rng.weibull(3, 40_000), rng.uniform(1, 200, 40_000)
    time = np.minimum(life, end)
    sample = Sample.from_times(time, life < end, entry=time * rng.uniform(0, 0.5, 40_000))
    found = fit(sample, name)
    assert condensed(batch_of(sample)).width < batch_of(sample).width / 5
    assert found.loglik == pytest.approx(
        slow_loglik(SCIPY[name](**found.parameters), sample), rel=1e-10
    )


def test_bound_with_no_failures_is_the_success_run_formula():
    # n units that all outlast t show R(t) ≥ (1 − level)^(1/n), whatever the shape.
    bound = worst_case(Sample.from_times([500], False, count=22), shape=2.5, level=0.9)
    assert values_of(bound, ["survival(500)"])["survival(500)"] == pytest.approx(0.1 ** (1 / 22))


def test_guo_estimators():
    (closed,) = guo_estimates(example_sample("inspected_every_2"))
    assert closed.mean == pytest.approx(1927.24983)
    assert fit(example_sample("inspected_every_2"), "exponential").parameters[
        "scale"
    ] == pytest.approx(closed.mean)
    once = Sample([0, 0, 30, 80], [20, 70, INF, INF], count=[2, 2, 3, 3])
    assert [each.mean for each in guo_estimates(once, 100)] == pytest.approx(
        [150, 88.789], abs=1e-3
    )
    assert guo_estimates(example_sample("carriers")) == []


def test_counts_equal_repeated_rows():
    sample = mixed(5)
    repeated = np.array([row[:3] for row in rows(sample) for _ in range(row[3])]).T
    expanded = Sample(repeated[0], repeated[1], entry=repeated[2])
    assert fit(expanded, "weibull").parameters == pytest.approx(fit(sample, "weibull").parameters)


def test_a_sample_names_its_first_bad_row():
    with pytest.raises(AnalysisError, match="Row 2: the time is negative"):
        Sample.from_times([1, -2])
    with pytest.raises(AnalysisError, match="True or False"):
        Sample.from_times([1, 2], [1, 2])
    with pytest.raises(AnalysisError, match="exactly these parameters"):
        population("weibull", {"shape": 2})


def test_no_survival_at_all_is_no_estimate_for_a_discrete_model_either():
    with pytest.raises(AnalysisError, match="first inspection"):
        fit(Sample([0, 0], [30, 40], count=5), "geometric")
