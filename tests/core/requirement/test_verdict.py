import numpy as np
import pytest
from scipy import stats

import core
from core import AnalysisError, Requirement, Sample, check_requirement, fit
from core.requirement.further import MoreAlike, SuccessRun, more_alike
from tests.core.goodness.lives import two_populations

# 1,000 hours over 4 failures, stopped at the fourth: twice that over the mean is χ²(8).
FOUR = Sample.from_times([50, 100, 150, 350, 350], [1, 1, 1, 1, 0])
LOWER, UPPER = -np.log(0.9) * 2000 / stats.chi2.ppf([0.9, 0.1], 8)


def unfailed(units, age):
    return Sample.from_times([age], [0], count=[units])


@pytest.mark.parametrize("as_b_life", [True, False])
@pytest.mark.parametrize(
    ("life", "verdict"),
    [
        (0.999 * LOWER, "shown"),
        (1.001 * LOWER, "undecided"),
        (0.999 * UPPER, "undecided"),
        (1.001 * UPPER, "refuted"),
    ],
)
def test_the_verdict_turns_at_the_exact_one_sided_limits(life, verdict, as_b_life):
    found = check_requirement(fit(FOUR, "exponential"), Requirement(0.9, life, 0.9, as_b_life))
    assert found.verdict == verdict and (found.further is None) == (verdict != "undecided")
    limit = UPPER if verdict == "refuted" else LOWER
    margin = limit / life - 1 if as_b_life else 0.9 ** (life / limit) - 0.9
    assert found.margin == pytest.approx(margin, abs=1e-6)


def test_automatic_is_judged_on_its_envelope():
    sample = core.example_sample("pumps")
    named, automatic = (
        check_requirement(fit(sample, model), "B10 >= 4350") for model in ("weibull", "auto")
    )
    assert (named.verdict, automatic.verdict) == ("shown", "undecided")
    limits = core.confidence_limits(fit(sample), ["B10"], side="lower")
    assert automatic.lower == limits["B10"].lower


def test_with_no_model_it_is_the_binomial_rule_and_survivors_count():
    lives = np.r_[np.linspace(10, 11, 15), np.linspace(100, 101, 15), np.linspace(1000, 1001, 15)]
    chosen = fit(Sample.from_times(lives))
    assert check_requirement(chosen, "90% survive 5").lower == pytest.approx(0.05 ** (1 / 45))
    found = check_requirement(chosen, "95% survive 5")
    assert found.model_free and not found.doubts and found.further == SuccessRun(59 - 45)


def test_doubts_stand_beside_the_verdict(tmp_path):
    (file := tmp_path / "t.csv").write_text(two_populations())
    misfit = check_requirement(fit(core.read_sample(file), "weibull"), "B10 >= 50")
    assert [each.brief for each in misfit.doubts] == ["the model does not fit"]
    steady = fit(FOUR, "exponential")
    (far,) = check_requirement(steady, "50% survive 1400").doubts
    (early,) = check_requirement(steady, "B1 >= 1").doubts
    assert "4 times the longest seen" in far.detail and "among 5 units" in early.detail
    assert not check_requirement(steady, "50% survive 300").doubts


def test_a_line_without_limits_gives_no_verdict():
    line = fit(core.example_sample("pumps"), "weibull", estimator="rank-x")
    with pytest.raises(AnalysisError, match="needs limits"):
        check_requirement(line, "B10 >= 100")


def test_with_no_failures_it_is_the_success_run_for_any_shape():
    passed, short = (
        check_requirement(unfailed(units, 100), "95% survive 100", assumed_shape=3)
        for units in (59, 50)
    )
    assert passed.verdict == "shown" and not passed.doubts
    assert short.verdict == "undecided" and short.further.units == 9


def test_a_verdict_that_needs_the_shape_says_which_shapes():
    # 10 × 2^shape must reach ln 0.05 / ln 0.95 = 58.4, so the shape 2.55.
    (doubt,) = check_requirement(unfailed(10, 200), "B5 >= 100", assumed_shape=3).doubts
    assert doubt.detail == "It takes a shape of at least 2.6."


def test_the_advice_for_an_assumed_shape_is_just_enough():
    def judged(ages, counts):
        sample = Sample.from_times([30, *ages], [1] + [0] * len(ages), count=[1, *counts])
        return check_requirement(sample, "B10 >= 100", assumed_shape=2)

    run = judged([40, 80], [5, 7]).further
    more = [judged([40, 80, 100], [5, 7, units]).verdict for units in (run.units - 1, run.units)]
    longer = [judged(np.add([40, 80], run.longer * f), [5, 7]).verdict for f in (0.999, 1.001)]
    assert more == longer == ["undecided", "shown"] and run.running == 12


def test_an_assumed_shape_can_refute():
    found = check_requirement(FOUR, "B10 >= 100", assumed_shape=1, confidence=0.9)
    assert found.verdict == "refuted" and found.upper == pytest.approx(UPPER)


@pytest.mark.parametrize("mean", [0.75, 1.25])
def test_the_advised_units_settle_it_as_often_as_stated(mean):
    """Exponential lives, whose limits are exact: the total of n is Gamma(n)."""
    units, requirement = 20, Requirement(np.exp(-1), 1.0)
    limit = units * mean / stats.gamma.ppf(0.95 if mean > 1 else 0.05, units)
    advice = more_alike(requirement, unfailed(units, 1), np.exp(-1 / mean), np.exp(-1 / limit))
    enough = stats.gamma.ppf(0.95 if advice.show else 0.05, units + advice.units)
    above = stats.gamma.sf(enough - units * mean, advice.units, scale=mean)
    assert advice.show == (mean > 1)
    assert (above if advice.show else 1 - above) == pytest.approx(advice.chance, abs=0.07)


def test_an_estimate_on_the_requirement_cannot_be_settled():
    assert more_alike(Requirement(0.9, 1.0), FOUR, 0.9001, 0.8) == MoreAlike(None, True)
