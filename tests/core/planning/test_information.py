"""Expected information against algebra, slow obvious sums and simulation."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from core import Plan, population
from core.planning.information import Looks, Withdrawals, of_a_unit, stopped_at_a_failure

WEIBULL = population("weibull", {"shape": 1.7, "scale": 40})
CAUSES = population("weibull", {"shape[A]": 1, "scale[A]": 90, "shape[B]": 3, "scale[B]": 60})


def outer_scores(u, shape=1.7):
    """Of the Weibull's log failure rate at cumulative hazard u, in log shape and log scale."""
    score = np.array([1 + np.log(u), -shape])
    return np.outer(score, score)


def test_a_complete_lognormal_unit():
    truth = population("lognormal", {"mu": 3, "sigma": 0.5})
    assert of_a_unit(truth, np.array(np.inf)) == pytest.approx(np.diag([4, 2]), abs=1e-5)


def test_a_type_1_weibull_unit():
    slow = integrate.quad_vec(lambda u: outer_scores(u) * np.exp(-u), 0, 0.3)[0]
    assert of_a_unit(WEIBULL, np.array(0.3)) == pytest.approx(slow, rel=1e-6)


@pytest.mark.parametrize("scheme", [(0, 0, 6, 0), (6, 0, 0, 0), (1, 3, 0, 2), (0, 0, 0, 6)])
def test_a_scheme_against_the_densities_of_its_failures(scheme):
    rates = np.cumsum(np.add(scheme, 1)[::-1])[::-1]

    def density(u, rates):
        """Of a sum of exponentials with distinct rates."""
        return sum(
            r * np.exp(-r * u) * np.prod([s / (s - r) for s in rates if s != r]) for r in rates
        )

    slow = integrate.quad_vec(
        lambda u: outer_scores(u) * sum(density(u, rates[:i]) for i in range(1, 5)), 0, 60
    )[0]
    lasting = integrate.quad(lambda u: 40 * u ** (1 / 1.7) * density(u, rates), 0, 60)[0]
    information, duration = Withdrawals(WEIBULL, 10).rate(np.array([scheme]))
    assert information[0] == pytest.approx(slow, rel=1e-5)
    assert duration[0] == pytest.approx(lasting, rel=1e-6)


def test_a_large_exponential_scheme_has_one_for_each_failure_and_the_sum_of_its_spacings():
    scheme = np.random.default_rng(1).multinomial(200, np.full(100, 0.01))
    truth = population("exponential", {"scale": 7})
    information, duration = Withdrawals(truth, 300).rate(scheme[None])
    assert information.item() == pytest.approx(100)
    assert duration.item() == pytest.approx(7 * np.sum(1 / np.cumsum(scheme[::-1] + 1)))


def test_type_2_is_the_scheme_that_withdraws_last():
    as_scheme = Withdrawals(CAUSES, 12).rate(np.array([[0, 0, 0, 0, 7]]))
    information, duration = stopped_at_a_failure(CAUSES, 12, 5)
    assert information == pytest.approx(as_scheme[0][0], abs=1e-4)
    assert duration == pytest.approx(as_scheme[1][0])


def test_a_duration_with_no_mean_is_infinite():
    truth = population("loglogistic", {"shape": 0.8, "scale": 1})
    durations = Withdrawals(truth, 6).rate(np.array([[3, 0, 0], [0, 0, 3]]))[1]
    assert np.isinf(durations).tolist() == [True, False]


def test_inspected_geometric_causes_against_every_cell_of_the_multinomial():
    """Gadhvi and Bhimani's model: a cause's share is in proportion to its odds."""
    times = np.array([0.0, 20, 50, 90])

    def cells(logits):
        odds = np.exp(logits)
        survival = np.prod(1 + odds) ** -times
        spans = [(a - b) * odds / odds.sum() for a, b in pairwise(survival)]
        return np.r_[np.ravel(spans), survival[-1]]

    truth = population("geometric", {"p[A]": 0.01, "p[B]": 0.004})
    slopes = np.array([cells(truth.theta + h) - cells(truth.theta - h) for h in 1e-6 * np.eye(2)])
    slow = slopes / cells(truth.theta) @ slopes.T / 2e-6**2
    information, failures = Looks(truth, times[1:]).rate(np.arange(3), np.arange(1, 4), np.ones(3))
    assert information == pytest.approx(slow, rel=1e-5)
    assert failures == pytest.approx(1 - (0.99 * 0.996) ** 90)


def test_many_inspections_tell_nearly_as_much_as_exact_times():
    spans = np.arange(400)
    inspected = Looks(CAUSES, np.geomspace(1e-3, 70, 400)).rate(spans, spans + 1, np.ones(400))[0]
    assert inspected == pytest.approx(of_a_unit(CAUSES, CAUSES.cumulative_hazard(70)), abs=0.01)


def test_times_that_nearly_coincide_leave_the_later_ones_unharmed():
    truth = population("gamma", {"shape[A]": 2, "scale[A]": 50, "shape[B]": 2, "scale[B]": 50})
    times = np.union1d(ages := np.arange(10.0, 90), np.nextafter(ages, 99))
    assert Looks(truth, times).chances[1:, 0] == pytest.approx((1 - truth.survival(times)) / 2)


def test_with_causes_it_is_the_covariance_of_the_simulated_scores():
    scheme, tests = [2, 0, 3, 0, 0, 1], 20_000
    plan = Plan(design="progressive-type-2", units=12, scheme=str(scheme)[1:-1])
    batch = plan.build().simulate(CAUSES, tests, np.random.default_rng(3))

    def loglik(move):
        return CAUSES.model.loglik(np.tile(CAUSES.theta + move, (tests, 1)), batch)

    scores = np.array([(loglik(h) - loglik(-h)) / 2e-5 for h in 1e-5 * np.eye(4)])
    products = scores[:, None] * scores
    expected = Withdrawals(CAUSES, 12).rate(np.array([scheme]))[0][0]
    assert np.all(np.abs(products.mean(axis=-1) - expected) < 3 * stats.sem(products, axis=-1))
