import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from core.designs import Plan, simulate
from core.errors import AnalysisError
from core.examples import example_sample
from core.intervals import confidence_limits
from core.intervals.bootstrap import _acceleration
from core.intervals.evidence import Confidence, order_statistics
from core.intervals.inference import Inference
from core.intervals.methods import METHODS
from core.models import fit, population
from core.quantities import standard_names
from core.sample import Sample
from tests.samples import INF, mixed, slow_loglik

DROP = stats.chi2.ppf(0.95, 1) / 2


def ends(found, name, **options):
    each = confidence_limits(found, [name], **options)[name]
    return each.lower, each.upper


def test_wald_and_log_wald_for_the_exponential_by_algebra():
    found = fit(Sample.from_times([10, 20, 30, 40], [1, 1, 1, 0]), "exponential")
    scale, reach = 100 / 3, np.array([-1, 1]) * 1.959964 / np.sqrt(3)
    assert_allclose(ends(found, "scale", method="wald"), scale * (1 + reach), rtol=1e-5)
    assert_allclose(ends(found, "scale", method="log-wald"), scale * np.exp(reach), rtol=1e-5)
    wanted = np.exp(-50 / (scale * np.exp(reach)))
    assert_allclose(ends(found, "survival(50)", method="log-wald"), wanted, rtol=1e-5)
    assert_allclose(ends(found, "survival(80|30)", method="log-wald"), wanted, rtol=1e-5)
    assert "outside the possible range" in " ".join(
        confidence_limits(found, ["scale"], method="wald").notes
    )


# The Weibull scale, given the shape and the value of a quantity.
SCALES = {
    "scale": lambda shape, value: value,
    "B10": lambda shape, value: value / (-np.log(0.9)) ** (1 / shape),
    "survival(15)": lambda shape, value: 15 / (-np.log(value)) ** (1 / shape),
    "survival(15|10)": lambda shape, value: (
        ((15**shape - 10**shape) / -np.log(value)) ** (1 / shape)
    ),
    "hazard(15)": lambda shape, value: 15 / (15 * value / shape) ** (1 / shape),
    "mean": lambda shape, value: value / stats.weibull_min(shape).mean(),
}


@pytest.mark.parametrize("name", SCALES)
@pytest.mark.parametrize(
    "sample",
    [mixed(), Sample.from_times([3, 7, 12, 14, 15], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 40])],
)
def test_profile_limits_lose_the_right_likelihood_by_direct_search(sample, name):
    found = fit(sample, "weibull")
    for limit in ends(found, name, method="profile"):

        def loss(shape, limit=limit):
            return -slow_loglik(stats.weibull_min(shape, scale=SCALES[name](shape, limit)), sample)

        best = optimize.minimize_scalar(loss, bounds=(0.3, 5), options={"xatol": 1e-7})
        assert found.loglik + best.fun == pytest.approx(DROP, abs=2e-4)


def test_profile_of_a_share_is_the_binomial_likelihood_interval():
    found = fit(example_sample("mice_type2"), "weibull", causes="common-shape")
    for share in ends(found, "share[sarcoma]", method="profile"):
        assert stats.binom.logpmf(2, 35, 2 / 35) - stats.binom.logpmf(
            2, 35, share
        ) == pytest.approx(DROP, abs=1e-4)


def test_profile_leaves_a_boundary_and_reports_an_unbounded_side():
    sample = example_sample("poisson_50")
    found = fit(sample, "negative-binomial")
    result = confidence_limits(found, ["shape", "mean"])
    assert result["shape"].upper == INF
    best = optimize.minimize_scalar(
        lambda p: -slow_loglik(stats.nbinom(result["shape"].lower, p, loc=1), sample),
        bounds=(0.1, 0.99),
    )
    assert found.loglik + best.fun == pytest.approx(DROP, abs=5e-3)


def test_a_mean_that_may_be_infinite_is_unbounded():
    found = fit(Sample.from_times([2, 9, 30, 70, 200]), "loglogistic")
    assert ends(found, "shape", method="profile")[0] < 1 < found.parameters["shape"]
    result = confidence_limits(found, ["mean"], method="profile")
    assert result["mean"].upper == INF and "unbounded" in " ".join(result.notes)


def test_threshold_profile_by_algebra():
    found = fit(example_sample("carriers"), "exponential-2p")
    for scale in ends(found, "scale", method="profile"):
        ratio = found.parameters["scale"] / scale
        assert 19 * (ratio - 1 - np.log(ratio)) == pytest.approx(DROP, abs=1e-4)
    lower, upper = ends(found, "threshold", method="profile")
    assert 19 * np.log1p((162 - lower) / found.parameters["scale"]) == pytest.approx(
        -np.log(0.05), abs=1e-4
    )
    assert upper == 162


@pytest.mark.parametrize(
    ("level", "wanted"), [(0.95, (0.306927, 0.696797)), (0.99, (0.219771, 0.738703))]
)
def test_chi_square_as_in_fauzy_table_1(level, wanted):
    found = fit(example_sample("carriers"), "exponential-2p")
    assert_allclose(
        ends(found, "survival(700)", method="chi-square", level=level), wanted, atol=1e-6
    )


def test_resampled_failures_as_in_fauzy_table_3():
    found = fit(example_sample("carriers"), "exponential-2p")
    limits = ends(found, "survival(700)", method="resampled-failures", replicates=19_999)
    assert_allclose(limits, (0.362916, 0.664835), atol=0.01)


def test_exponential_limits_are_chi_square_with_two_more_degrees_if_the_clock_stops_the_test():
    by_failure, by_clock = (
        fit(Sample.from_times([10, 20, 30, last], [1, 1, 1, 0]), "exponential") for last in (30, 40)
    )
    exact = 180 / stats.chi2.ppf([0.975, 0.025], 6)
    assert_allclose(ends(by_failure, "scale", method="chi-square"), exact)
    assert_allclose(ends(by_failure, "scale", method="pivotal"), exact)
    assert_allclose(
        ends(by_clock, "scale", method="chi-square"), 200 / stats.chi2.ppf([0.975, 0.025], [8, 6])
    )


def test_lognormal_pivots_give_the_t_and_chi_square_limits():
    times = np.array([12.0, 20, 31, 45, 52, 80, 140])
    found, logs = fit(Sample.from_times(times), "lognormal"), np.log(times)
    result = confidence_limits(found, ["mu", "sigma"], replicates=20_000)
    assert result.method == "pivotal"
    wanted = stats.t.interval(0.95, 6, logs.mean(), stats.sem(logs))
    assert_allclose((result["mu"].lower, result["mu"].upper), wanted, atol=0.03)
    wanted = np.sqrt(7 * logs.var() / stats.chi2.ppf([0.975, 0.025], 6))
    assert_allclose((result["sigma"].lower, result["sigma"].upper), wanted, rtol=0.03)


def test_weibull_pivots_against_lawless_conditional_integral():
    sample = simulate(
        population("weibull", {"shape": 2, "scale": 3}), Plan(design="type-2", units=12, failures=5)
    )
    shapes = np.geomspace(0.01, 60, 20_000)
    total = (sample.count * sample.lower ** shapes[:, None]).sum(axis=1)
    weight = shapes**4 * np.prod(sample.lower[sample.failed]) ** shapes / total**5
    below = [
        weight @ stats.gamma.sf(-np.log(0.9) * total / limit**shapes, 5) / weight.sum()
        for limit in ends(fit(sample, "weibull"), "B10", method="pivotal")
    ]
    assert_allclose(below, [0.025, 0.975], atol=0.002)


def test_bootstraps_of_an_exponential_mean_by_algebra():
    # The refits are the estimate times Gamma(r)/r, so every limit has a closed form.
    found = fit(Sample.from_times([3, 8, 11, 15, 22, 30, 41, 70]), "exponential")
    inference, ratio = (
        Inference(found, ["scale"], replicates=40_000),
        stats.gamma.ppf([0.025, 0.975], 8) / 8,
    )
    wanted = {
        "percentile": 25 * ratio,
        "basic": 25 * (2 - ratio[::-1]),
        "bootstrap-t": 25 / ratio[::-1],
    }
    for method, limits in (wanted | {"bca": wanted["bootstrap-t"]}).items():
        each = inference.intervals(method, Confidence())["scale"]
        assert_allclose(
            (each.lower, each.upper), limits, rtol=0.05 if method in ("bca", "basic") else 0.015
        )
    assert _acceleration(inference.evidence, 0)[0] == pytest.approx(1 / (3 * np.sqrt(8)), rel=0.2)


def test_transistor_percentile_limits():
    found = fit(example_sample("transistors"), "geometric", causes="separate")
    assert_allclose(ends(found, "survival(150)", method="percentile"), (0.603, 0.669), atol=0.003)


def test_redrawn_replicates_are_counted():
    found = fit(example_sample("mice_type2"), "weibull", causes="common-shape")
    (note,) = confidence_limits(found, ["shape"], method="percentile", replicates=9999).notes
    redrawn = int(note.split("cause: ")[1].split(".")[0].replace(",", ""))
    assert redrawn / (redrawn + 9999) == pytest.approx((33 / 35) ** 35, abs=0.012)


def test_order_statistics_are_the_b_plus_one_rule():
    draws = np.random.default_rng(1).permutation(999)[:, None] + 1.0
    assert order_statistics(draws, np.array([0.025, 0.975])).ravel().tolist() == [25, 975]
    draws[draws > 900] = INF
    assert order_statistics(draws, np.array([0.9, 0.9005])).ravel().tolist() == [900, INF]


@pytest.mark.parametrize("method", [name for name in METHODS if name != "chi-square"])
def test_a_one_sided_limit_is_an_end_of_the_wider_two_sided_interval(method):
    found = fit(example_sample("carriers"), "exponential")
    lower, upper = ends(found, "B10", method=method, level=0.9)
    assert ends(found, "B10", method=method, side="lower") == pytest.approx(
        (lower, np.nan), nan_ok=True
    )
    assert ends(found, "B10", method=method, side="upper") == pytest.approx(
        (np.nan, upper), nan_ok=True
    )


@pytest.mark.parametrize(
    "model", ["weibull", "lognormal", "gamma", "exponential", "exponential-2p", "geometric"]
)
@pytest.mark.parametrize(
    "sample",
    [
        Sample.from_times([18, 41, 55, 90], [1, 1, 1, 0], count=[1, 1, 1, 1400]),
        Sample.from_times([1, 40, 90]),
    ],
)
def test_default_limits_stay_in_range(sample, model):
    found = fit(sample, model)
    result = confidence_limits(
        found, standard_names(found.model, ["0.1", "99"], ["0", "5", "20000"]), level=0.99
    )
    for name, each in result.estimates.items():
        assert (
            (-INF if name == "mu" else 0)
            <= each.lower
            <= each.upper
            <= (1 if "survival" in name else INF)
        )


def test_discrete_b_lives_and_their_limits_are_whole():
    each = confidence_limits(fit(example_sample("geometric_50"), "geometric"), ["B90"])["B90"]
    assert (each.estimate, each.lower, each.upper) == (stats.geom.ppf(0.9, 2 / 7), 6, 10)


@pytest.mark.parametrize(
    ("name", "model", "method"),
    [
        ("mice_type2", "weibull", "pivotal"),
        ("carriers", "exponential-2p", "pivotal"),
        ("carriers", "gamma", "adjusted-profile"),
        ("transistors", "exponential-2p", "profile"),
        ("pumps", "weibull", "adjusted-profile"),
    ],
)
def test_recommended_names_its_choice(name, model, method):
    result = confidence_limits(fit(example_sample(name), model), ["B10"])
    assert result.method == method and method in result.notes[0]


def test_the_seed_alone_decides_a_result():
    found = fit(example_sample("pumps"), "weibull")
    shared = Inference(found, ["B10"], seed=5)
    shared.intervals("pivotal", Confidence())
    each = shared.intervals("bca", Confidence())["B10"]
    assert (each.lower, each.upper) == ends(found, "B10", method="bca", seed=5)
    assert (each.lower, each.upper) != ends(found, "B10", method="bca", seed=6)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("B10", {"method": "chi-square"}, "do not apply"),
        ("B10", {"method": "magic"}, "Choose from"),
        ("B10", {"level": 95}, "such as 0.95"),
        ("B10", {"method": "percentile", "level": 0.9999}, "19,999 replicates"),
        ("B10", {"replicates": 10**9}, "limit"),
        ("B100", {}, "below 100"),
        ("survival(-1)", {}, "0 or more"),
        ("survival(5|9)", {}, "less than the age"),
        ("share[seal]", {}, "no cause"),
        ("slope", {}, "not a quantity"),
    ],
)
def test_bad_requests_are_explained(name, options, message):
    with pytest.raises(AnalysisError, match=message):
        confidence_limits(fit(example_sample("pumps"), "weibull"), [name], **options)


def test_cautions_are_specific():
    found = fit(Sample.from_times([18, 41, 55, 90], [1, 1, 1, 0], count=[1, 1, 1, 1400]), "weibull")
    few, weak, far = confidence_limits(found, ["B10", "survival(50)"], method="wald").warnings
    assert "only 3 failures" in few and "wald" in weak and far.endswith(": B10.")
    pumps = fit(example_sample("pumps"), "weibull")
    assert confidence_limits(pumps, ["B10"]).warnings == ()


def test_late_entry_says_nothing_of_a_threshold_before_it():
    found = fit(Sample.from_times([101, 103, 104, 108, 115, 122], entry=100), "exponential-2p")
    assert ends(found, "threshold") == (0, 101)
    with pytest.raises(AnalysisError, match="watched from new"):
        ends(found, "threshold", method="chi-square")


def test_limits_when_every_unit_fails_in_the_first_period():
    found = fit(Sample.from_times([1], count=20), "geometric")
    assert ends(found, "p") == pytest.approx((np.exp(-DROP / 20), 1), rel=1e-3)
    assert ends(found, "survival(1)") == pytest.approx((0, 1 - np.exp(-DROP / 20)), rel=1e-2)
    assert ends(found, "B10") == (1, 1)


@pytest.mark.parametrize("units", range(9, 15))
def test_the_profile_of_a_discrete_b_life_crosses_the_kinks_at_whole_periods(units):
    found = fit(Sample.from_times([1, 2, 3, 4, 5], count=[2, units - 7, 2, 2, 1]), "poisson")
    rates = np.array(ends(found, "rate"))
    for percent in (5, 10, 12, 30, 60):
        wanted = stats.poisson.ppf(percent / 100, rates, loc=1)
        assert ends(found, f"B{percent}") == tuple(wanted)


def test_an_estimate_outside_its_own_limits_is_explained():
    found = fit(Sample.from_times([100, 180, 420, 650]), "exponential-2p")
    limits = confidence_limits(found, ["threshold", "scale"], method="pivotal")
    assert limits["threshold"].upper < limits["threshold"].estimate == 100
    assert [note for note in limits.notes if "outside its limits" in note] == [
        "threshold: the estimate lies outside its limits, as a biased one can."
    ]
