from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from core.distributions import DISTRIBUTIONS
from core.errors import AnalysisError
from core.examples import example_sample
from core.intervals import confidence_limits
from core.models import fit, population
from core.models.base import Model
from core.quantities import outcome_names, values_of
from core.sample import Sample
from tests.samples import INF, mixed, rows

CAUSES = ("seal", "shaft", "rotor")


def test_transistors_reach_the_exact_maximum():
    found = fit(example_sample("transistors"), "geometric", causes="separate")
    # Gadhvi and Bhimani print 0.9979869 and 0.9990180, which is not the maximum.
    assert [1 - p for p in found.parameters.values()] == pytest.approx(
        [0.9979884, 0.9990085], abs=1e-7
    )
    values = values_of(found, ["survival(150)", "share[degradation]"])
    assert list(values.values()) == pytest.approx([0.637089, 197 / 294], abs=1e-6)


def test_mice_as_in_rettiganti_table_5_5():
    found = fit(example_sample("mice_type2"), "weibull", causes="common-shape")
    limits = confidence_limits(found, found.parameters, method="wald")
    published = {
        "shape": (1.93957, 1.32702, 2.55212),
        "scale[sarcoma]": (2454.446, 132.4054, 4776.487),
        "scale[other]": (578.4216, 439.4819, 717.3614),
    }
    for name, wanted in published.items():
        assert (limits[name].estimate, limits[name].lower, limits[name].upper) == pytest.approx(
            wanted, rel=1e-3
        )


def test_recorded_ties_make_each_geometric_cause_a_simple_ratio():
    sample = example_sample("catheters")
    found, periods = fit(sample, "geometric", causes="separate"), sample.count @ sample.lower
    wanted = [sample.failures_from(cause) / periods for cause in sample.causes]
    assert list(found.parameters.values()) == pytest.approx(wanted)
    with pytest.raises(AnalysisError, match="several causes at once"):
        fit(sample, "geometric", causes="separate", ties_recorded=False)
    with pytest.raises(AnalysisError, match="discrete model"):
        fit(sample, "weibull", causes="separate")


def assert_at_peak(found):
    steps = 1e-3 * np.vstack([np.eye(len(found.theta)), -np.eye(len(found.theta))])
    with np.errstate(all="ignore"):
        assert np.all(
            found.model.loglik((found.theta + steps)[:, None], found.batch) < found.loglik
        )


def test_continuous_causes_with_intervals_and_masking_against_quadrature():
    sample = mixed(1, units=45, causes=CAUSES, masked=0.2)
    found = fit(
        sample, {"seal": "weibull", "shaft": "lognormal", "rotor": "gamma"}, causes="separate"
    )
    a, b, mu, sigma, c, d = found.parameters.values()
    laws = [
        stats.weibull_min(a, scale=b),
        stats.lognorm(sigma, scale=np.exp(mu)),
        stats.gamma(c, scale=d),
    ]

    def survival(t):
        return np.prod([law.sf(t) for law in laws], axis=0)

    def density(t, mask):
        return sum(
            law.pdf(t) / law.sf(t) for j, law in enumerate(laws) if mask in (0, 1 << j)
        ) * survival(t)

    total = 0
    for lower, upper, entry, count, mask in rows(sample):
        if upper == INF:
            chance = survival(lower)
        elif lower == upper:
            chance = density(lower, mask)
        else:
            chance = integrate.tanhsinh(
                lambda t, mask=mask: density(t, mask), lower, upper
            ).integral
        total += count * np.log(chance / survival(entry))
    assert found.loglik == pytest.approx(total, abs=1e-6)
    assert_at_peak(found)


@pytest.mark.parametrize("ties", [False, True])
def test_discrete_causes_with_intervals_and_masking_against_a_sum_over_periods(ties):
    sample = mixed(2, causes=CAUSES[:2], whole=True, masked=0.2)
    found = fit(sample, "discrete-weibull-1", causes="separate", ties_recorded=ties)
    q1, b1, q2, b2 = found.parameters.values()

    def survival(k):
        return q1 ** (k**b1) * q2 ** (k**b2)

    def mass(k, mask):
        h1, h2 = (1 - q ** (k**b - (k - 1) ** b) for q, b in ((q1, b1), (q2, b2)))
        alone, either = {1: h1 * (1 - h2), 2: h2 * (1 - h1)}, 1 - (1 - h1) * (1 - h2)
        if not mask:
            return survival(k - 1) * either
        return survival(k - 1) * alone[mask] * (1 if ties else either / sum(alone.values()))

    total = 0
    for lower, upper, entry, count, mask in rows(sample):
        periods = [] if upper == INF else np.arange(min(lower + 1, upper), upper + 1)
        chance = sum(mass(k, mask) for k in periods) or survival(lower)
        total += count * np.log(chance / survival(entry))
    assert found.loglik == pytest.approx(total, abs=1e-7)
    assert_at_peak(found)


@pytest.mark.parametrize(
    ("sample", "sharing"),
    [(mixed(4, causes=CAUSES, masked=0.2), "common-shape"), (example_sample("mice"), "separate")],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_factorised_fits_agree_with_a_search_over_all_parameters(sample, sharing):
    found = fit(sample, "weibull", causes=sharing)
    general = Model.solve(found.model, found.batch, found.theta + 0.1)
    assert_allclose(found.estimates.theta, general.theta, atol=1e-4)
    assert_allclose(found.estimates.covariance, general.covariance, rtol=0.01, atol=1e-5)
    assert_allclose(found.loglik, general.loglik)


MODELS = [(name, "separate", False) for name, each in DISTRIBUTIONS.items() if each.by_cause]
MODELS += [(name, "separate", True) for name, each in DISTRIBUTIONS.items() if each.discrete]


@pytest.mark.parametrize(("name", "sharing", "ties"), [*MODELS, ("weibull", "common-shape", False)])
@pytest.mark.thorough
def test_incidences_add_up_to_the_failure_probability(name, sharing, ties):
    found = fit(
        mixed(6, units=90, causes=CAUSES, whole=True), name, causes=sharing, ties_recorded=ties
    )
    outcomes = outcome_names(found.model)
    curves = [
        np.array(list(values_of(found, [f"incidence[{each}]({t})" for each in outcomes]).values()))
        for t in (0, 3, 15, 40)
    ]
    assert_allclose(np.sum(curves, axis=1), 1 - found.survival([0, 3, 15, 40]), atol=1e-12)
    assert all(np.all(later >= earlier) for earlier, later in pairwise(curves))
    assert sum(values_of(found, [f"share[{each}]" for each in outcomes]).values()) == pytest.approx(
        1
    )


@pytest.mark.parametrize("shapes", [(0.4, 9.0), (1.0, 2.0), (25.0, 0.8)])
def test_shares_and_mean_of_unlike_causes_against_quadrature(shapes):
    truth = population(
        "weibull", {"shape[A]": shapes[0], "scale[A]": 50, "shape[B]": shapes[1], "scale[B]": 30}
    )
    a, b = stats.weibull_min(shapes[0], scale=50), stats.weibull_min(shapes[1], scale=30)

    def area(function, end):
        return sum(integrate.quad(function, x, y)[0] for x, y in pairwise(np.linspace(0, end, 12)))

    found = values_of(truth, ["share[A]", "incidence[A](20)", "mean", "B10"])
    assert found["share[A]"] == pytest.approx(area(lambda t: a.pdf(t) * b.sf(t), 150), rel=1e-6)
    assert found["incidence[A](20)"] == pytest.approx(
        area(lambda t: a.pdf(t) * b.sf(t), 20), rel=1e-6
    )
    assert found["mean"] == pytest.approx(area(lambda t: a.sf(t) * b.sf(t), 150), rel=1e-6)
    assert a.sf(found["B10"]) * b.sf(found["B10"]) == pytest.approx(0.9, rel=1e-12)


def test_shares_of_long_discrete_lives_against_a_full_sum():
    truth = population(
        "discrete-weibull-3", {"eta[A]": 1e-4, "shape[A]": 0, "eta[B]": 1e-11, "shape[B]": 2}
    )
    k = np.arange(1.0, 60_000)
    odds = np.expm1([1e-4 + 0 * k, 1e-11 * k**2])
    masses = -np.diff(np.exp(-np.cumsum(np.r_[0, 1e-4 + 1e-11 * k**2])))
    found = values_of(truth, ["share[A]", "mean"])
    assert found == pytest.approx(
        {"share[A]": masses @ (odds[0] / odds.sum(axis=0)), "mean": masses @ k}
    )


def test_removing_a_cause_leaves_the_other_as_fitted_alone():
    sample = example_sample("pumps")
    first, second = sample.causes
    found = fit(sample, "weibull", causes="separate")
    alone = fit(Sample.from_times(sample.lower, sample.cause == 2), "weibull")
    without = confidence_limits(found, [f"B10 without {first}"], method="profile")[
        f"B10 without {first}"
    ]
    wanted = confidence_limits(alone, ["B10"], method="profile")["B10"]
    assert found.parameters[f"shape[{second}]"] == pytest.approx(alone.parameters["shape"])
    assert vars(without) == pytest.approx(vars(wanted), rel=1e-4)


def test_a_cause_with_no_failures_is_explained_and_stops_nothing():
    sample = Sample.from_times([3, 5, 8, 9, 12], cause=[1, 4, 1, 4, 1], causes=CAUSES)
    found = fit(sample, "exponential", causes="separate")
    assert found.parameters == pytest.approx({"scale[seal]": 37 / 3, "scale[rotor]": 37 / 2})
    assert "'shaft'" in found.notes[0]


def test_a_cause_with_no_estimate_is_named_and_a_simpler_model_mends_it():
    sample = Sample.from_times([3, 5, 8, 12], cause=[1, 1, 1, 2], causes=CAUSES[:2])
    with pytest.raises(AnalysisError, match="for the cause 'shaft'"):
        fit(sample, "weibull", causes="separate")
    mended = fit(sample, {"seal": "weibull", "shaft": "exponential"}, causes="separate")
    assert mended.parameters["scale[shaft]"] == pytest.approx(28)


def test_merging_causes_joins_their_combinations():
    sample = Sample.from_times([1, 2, 3], cause=[0b011, 0b110, 0b100], causes=CAUSES)
    merged = sample.rename_causes({"shaft": "seal"})
    assert [merged.cause_name(mask) for mask in merged.cause] == ["seal", "seal+rotor", "rotor"]


def test_masked_causes_reach_the_higher_of_two_peaks():
    unknown = [2, 100, 16, 114, 23, 1, 107, 90, 21, 45, 73, 1, 50, 106, 109, 39, 41]
    sample = Sample.from_times(
        [30, 43, 64, *unknown], cause=[1, 1, 2] + [0] * 17, causes=("A", "B")
    )
    found = fit(sample, "weibull", causes="separate")
    # From a separate likelihood written with SciPy. The lower peak, −99.376, swaps the causes.
    assert found.loglik == pytest.approx(-96.517, abs=1e-3)
    assert [found.parameters[f"shape[{c}]"] for c in "AB"] == pytest.approx([0.735, 7.83], rel=1e-3)
    assert "second peak" in found.warnings[0] and "shape[A] 2.4" in found.warnings[0]


def test_masked_late_failures_do_not_hide_an_estimate():
    lower, upper = [0, 0, 10, 20, 30, 40], [10, 10, 20, 30, 40, INF]
    counts, masks = [15, 2, 21, 30, 24, 8], [1, 2, 0, 0, 0, 0]
    sample = Sample(lower, upper, count=counts, cause=masks, causes=("A", "B"))
    assert fit(sample, "weibull", causes="separate").loglik >= -159.6506  # SciPy, with quadrature


def test_a_remembered_fit_is_not_taken_for_one_with_another_rule_for_ties():
    sample = Sample.from_times([1, 1, 2, 2, 3, 6], cause=[*"ababba"])
    logliks = [
        fit(sample, "geometric", causes="separate", ties_recorded=each).loglik
        for each in (False, True)
    ]
    assert logliks[1] == pytest.approx(2 * (3 * np.log(0.2) + 12 * np.log(0.8)))
    assert logliks[0] == pytest.approx(6 * np.log(0.2) + 9 * np.log(0.6))


def test_times_that_differ_only_by_rounding_have_one_incidence():
    lives = {"shape[a]": 1.5, "scale[a]": 200, "shape[b]": 3, "scale[b]": 100}
    truth, times = population("gamma", lives), np.linspace(5, 400, 200)
    names = [f"incidence[a]({time!r})" for time in times.tolist()]
    twins = [f"incidence[a]({time!r})" for time in np.nextafter(times, 200).tolist()]
    together = list(values_of(truth, names + twins).values())
    assert_allclose(together, 2 * list(values_of(truth, names).values()), rtol=1e-9)
