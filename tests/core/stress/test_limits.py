import numpy as np
import pytest
from scipy import stats

import core
from core.confidence import Confidence
from core.intervals.methods import METHODS
from core.stress.effects import allowed_stresses, effects
from core.studies.scoring import Trial
from tests.chance import about
from tests.core.stress.ovens import (
    HEAT,
    LAWS,
    arrhenius,
    column,
    highest,
    obvious_loglik,
    oven_test,
)

USE = {"celsius": 40}


def test_the_profile_limit_of_a_life_in_use_is_where_the_deviance_says():
    sample = oven_test()
    fit = core.fit(sample, "weibull", stresses=HEAT, use=USE)
    found = core.confidence_limits(fit, "B10", method="profile")["B10"]
    x, law = arrhenius(column(sample, "celsius")) - arrhenius(40), LAWS["weibull"]
    for life in (found.lower, found.upper):

        def loglik(p, life=life):
            mu = np.log(life) - np.exp(p[1]) * law.ppf(0.1) + p[0] * x
            return obvious_loglik(sample, law, mu, np.exp(p[1]))

        assert 2 * (fit.loglik - highest(loglik, [0.7, -0.5])[1]) == pytest.approx(3.8415, abs=2e-3)


@pytest.mark.parametrize("ovens", [(85, 105, 125), np.linspace(85, 125, 12)], ids=["few", "many"])
def test_complete_lognormal_lives_get_the_t_limits_of_least_squares(ovens):
    sample = oven_test(units=12 // len(ovens), ovens=ovens, end=np.inf)
    line = stats.linregress(arrhenius(column(sample, "celsius")), np.log(sample.lower))
    reach = stats.t.ppf(0.975, 10) * line.stderr
    fit = core.fit(sample, "lognormal", stresses=HEAT, use=USE)

    def reaches(method):
        found = core.confidence_limits(fit, "slope[celsius]", method=method, replicates=9999)
        return [
            line.slope - found["slope[celsius]"].lower,
            found["slope[celsius]"].upper - line.slope,
        ]

    assert reaches("recommended") == pytest.approx([reach] * 2, rel=0.04)
    assert reaches("adjusted-profile") == pytest.approx([reach] * 2, rel=0.03)
    assert max(reaches("profile")) < 0.9 * reach


def test_recommended_limits_keep_their_level_on_each_side():
    fit = core.fit(oven_test(units=8, end=1200), "weibull", stresses=HEAT, use=USE)
    trial = Trial(fit, core.infer_design(fit.sample), ["B10"], ["recommended"], Confidence(0.8), 1)
    rates = trial.score([trial.run(800, np.random.default_rng(0))]).coverage().iloc[0]
    assert rates["Truth below %"] == about(10, 800) and rates["Truth above %"] == about(10, 800)


def test_every_method_agrees_on_many_failures_or_says_why_it_does_not_apply():
    fit = core.fit(oven_test(units=100), "weibull", stresses=HEAT, use={"celsius": 85})
    wanted, refused = core.confidence_limits(fit, "B10")["B10"], []
    for name in METHODS:
        try:
            found = core.confidence_limits(fit, "B10", method=name, replicates=999)["B10"]
        except core.AnalysisError:
            refused.append(name)
        else:
            assert (found.lower, found.upper) == pytest.approx((wanted.lower, wanted.upper), 0.04)
    assert refused == ["pivotal", "chi-square", "resampled-failures"]


def test_automatic_spans_the_limits_of_the_models_that_it_cannot_tell_apart():
    fits = {name: core.fit(oven_test(), name, stresses=HEAT, use=USE) for name in ("auto", *LAWS)}
    found = {name: core.confidence_limits(fit, "B1")["B1"] for name, fit in fits.items()}
    spanned = [found[e.model.distribution.name] for e in (fits["auto"], *fits["auto"].rivals)]
    assert len(spanned) > 1
    assert found["auto"].lower == pytest.approx(min(each.lower for each in spanned))
    assert found["auto"].upper == pytest.approx(max(each.upper for each in spanned))


def test_ten_degrees_hotter_is_the_ratio_of_two_fitted_lives():
    cool, warm = (
        core.fit(oven_test(), "weibull", stresses=HEAT, use={"celsius": t}) for t in (40, 50)
    )
    found = core.confidence_limits(cool, "slope[celsius]")
    (effect,) = effects(cool, found, found.checks)
    assert effect.change == "10 °C hotter"
    assert effect.ratio.estimate == pytest.approx(warm.quantile(0.1) / cool.quantile(0.1))
    step = arrhenius(50) - arrhenius(40)
    assert effect.ratio.lower == pytest.approx(np.exp(found["slope[celsius]"].upper * step))


@pytest.mark.parametrize("sign", [1, -1])
def test_at_the_stress_that_a_life_allows_its_lower_limit_is_that_life(sign):
    sample = oven_test(load=sign * column(oven_test(), "celsius"))

    def at(load):
        return core.fit(sample, "weibull", stresses={"load": "linear"}, use={"load": load})

    def limits_for(name, asked, load=sign * 40):
        return core.confidence_limits(at(load), name, level=asked.level, side=asked.side)

    (found,) = allowed_stresses(
        at(sign * 40), core.check_stresses(at(0)), 0.9, 5000, 0.9, limits_for
    )
    assert found.highest == (sign == 1) and found.tested
    assert at(found.estimate).quantile(0.1) == pytest.approx(5000)
    lower = limits_for("B10", Confidence(0.9, "lower"), found.sure)["B10"].lower
    assert lower == pytest.approx(5000, rel=2e-3)
