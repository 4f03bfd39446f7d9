import numpy as np
import pytest
from scipy import stats

from core import AnalysisError, plan_demonstration
from core.planning.check import DEMONSTRATIONS, share_passing
from core.planning.demonstration import pass_warnings
from tests.chance import about


@pytest.mark.parametrize(
    ("reliability", "confidence", "failures", "units"),
    [(0.95, 0.95, 0, 59), (0.9, 0.9, 0, 22), (0.95, 0.95, 1, 93), (0.5, 0.75, 0, 2)],
)
def test_the_tabled_sizes(reliability, confidence, failures, units):
    assert plan_demonstration(reliability, confidence, failures=failures).units == units


@pytest.mark.parametrize("seed", range(8))
def test_each_unknown_is_just_enough_by_the_binomial(seed):
    rng = np.random.default_rng(seed)
    goal = rng.uniform(0.8, 0.999), rng.uniform(0.6, 0.99)
    known = {"life": 100.0, "shape": rng.uniform(0.5, 3)}
    failures, duration = int(rng.integers(4)), rng.uniform(40, 200)

    def risk(units, duration, failures):
        failing = 1 - goal[0] ** ((duration / 100) ** known["shape"])
        return stats.binom.cdf(failures, units, failing)

    units = plan_demonstration(*goal, failures=failures, duration=duration, **known).units
    assert risk(units, duration, failures) <= 1 - goal[1] < risk(units - 1, duration, failures)
    shortest = plan_demonstration(*goal, failures=failures, units=units, **known).duration
    assert risk(units, shortest, failures) == pytest.approx(1 - goal[1])
    most = plan_demonstration(*goal, units=3 * units, duration=duration, **known).failures
    assert risk(3 * units, duration, most) <= 1 - goal[1] < risk(3 * units, duration, most + 1)


def test_with_no_failures_allowed_the_chances_and_the_shape_follow_by_algebra():
    test = plan_demonstration(0.9, 0.9, life=100, duration=200, shape=2)
    assert test.units == 6
    assert test.chance_to_pass(0.99) == pytest.approx(0.99 ** (6 * 4))
    assert test.reliability_passing(0.8) == pytest.approx(0.8 ** (1 / 24))
    assert test.reliability_shown(1) == pytest.approx(0.1 ** (1 / 12))
    assert test.confidence_reached(1) == pytest.approx(1 - 0.9**12)
    assert test.units_for(1) == 11
    assert 100 * share_passing(test, 0.97) == about(100 * 0.97**24, DEMONSTRATIONS)


@pytest.mark.parametrize(("duration", "unsafe"), [(200, 1.2), (50, 3.0)])
def test_the_unsafe_shape_is_the_one_at_which_a_pass_shows_less(duration, unsafe):
    test = plan_demonstration(0.9, 0.9, life=100, duration=duration, shape=2)
    assert test.unsafe_shape((1.2, 3.0)) == unsafe
    assert test.reliability_shown(unsafe) < 0.9 <= test.reliability_shown()


def test_a_good_product_that_would_probably_fail_is_warned_of():
    test = plan_demonstration(0.9, 0.9)
    assert "more likely than not fail" in pass_warnings(test, 0.95)[0]
    assert "does not exceed" in pass_warnings(test, 0.85)[0] and not pass_warnings(test, 0.99)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"reliability": 1.0}, "below 100%"),
        ({"reliability": float("nan")}, "below 100%"),
        ({"confidence": 90}, "as a fraction"),
        ({"failures": -1}, "whole number"),
        ({"units": 10}, "It takes 22 units"),
        ({"duration": 5}, "Give that life"),
        ({"life": 5, "duration": 9}, "Give the shape"),
        ({"life": 5, "shape": 0, "units": 3}, "above 0"),
        ({"life": 5, "shape": 1, "units": 3, "failures": 3}, "fewer failures"),
        ({"life": 5, "shape": 1, "units": 3, "failures": 0, "duration": 9}, "Leave out"),
        ({"life": 1e9, "shape": 9, "duration": 1}, "Test for longer"),
    ],
)
def test_refusals(asked, message):
    with pytest.raises(AnalysisError, match=message):
        plan_demonstration(**{"reliability": 0.9, "confidence": 0.9} | asked)
