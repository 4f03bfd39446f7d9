"""Automatic's choice and limits, against the named models and the curve that they are made of."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import core
from core.automatic.candidates import Simulated
from core.automatic.fits import automatic_selection
from core.automatic.procedure import select
from core.batch import batch_of
from core.confidence import Confidence
from core.designs.time_censored import TimeCensored
from core.sample import Sample

NAMES = ["B1", "B10", "survival(40)", "hazard(40)"]


def ends(found, names=NAMES):
    return np.array([(found[name].lower, found[name].upper) for name in names])


def lognormal(seed, units=20):
    return Sample.from_times(np.random.default_rng(seed).lognormal(4.4, 0.6, units))


def weak_quarter(seed=1, units=150):
    rng = np.random.default_rng(seed)
    weak, strong = 60 * rng.weibull(1.5, units), 1000 * rng.weibull(4, units)
    return Sample.from_times(np.where(rng.random(units) < 0.25, weak, strong))


def three_clusters():
    rng = np.random.default_rng(2)
    lives = np.repeat([10, 100, 1000], 50) * rng.weibull(9, 150)
    return Sample.from_times(np.r_[lives, 1500], np.r_[[1] * 150, 0], count=np.r_[[1] * 150, 30])


def test_the_limits_are_the_outermost_of_the_models_within_six_and_say_whose_they_are():
    sample = lognormal(1)
    fitted = core.fit(sample)
    found = core.confidence_limits(fitted, [*NAMES, *fitted.parameters])
    fits = [core.fit(sample, name) for name in ("weibull", "lognormal", "loglogistic", "gamma")]
    close = [each for each in fits if each.aicc <= min(e.aicc for e in fits) + 6]
    own = np.array([ends(core.confidence_limits(each, NAMES)) for each in close])
    labels = np.array([each.model.label for each in close])
    assert len(close) > 2 and set(found.allowance.models) == set(labels)
    assert_allclose(ends(found).T, [own[..., 0].min(axis=0), own[..., 1].max(axis=0)])
    setters = zip(labels[own[..., 0].argmin(0)], labels[own[..., 1].argmax(0)], strict=True)
    assert found.allowance.set_by == dict(zip(NAMES, setters, strict=True))

    named = core.fit(sample, fitted.model.distributions[0].name)
    alone = core.confidence_limits(named, [*NAMES, *fitted.parameters])
    assert alone.allowance is None and np.ptp(ends(alone)[0]) < np.ptp(ends(found)[0])
    assert all(found[name].estimate == alone[name].estimate for name in NAMES)
    assert all(found[name] == alone[name] for name in fitted.parameters)


def test_a_named_method_keeps_its_numbers_and_says_that_it_takes_the_model_as_known():
    fitted = core.fit(sample := lognormal(1))
    found, named = (
        core.confidence_limits(each, NAMES, method="profile")
        for each in (fitted, core.fit(sample, fitted.model.distributions[0].name))
    )
    assert found.estimates == named.estimates and "as known" in " ".join(found.notes)


def test_a_one_sided_limit_is_that_side_of_the_interval_with_the_same_tail():
    fitted = core.fit(lognormal(2))
    one = core.confidence_limits(fitted, NAMES, side="lower")
    assert_allclose(ends(one)[:, 0], ends(core.confidence_limits(fitted, NAMES, level=0.9))[:, 0])
    assert np.isnan(ends(one)[:, 1]).all() and one.allowance.set_by["B1"][1] == ""


def test_few_units_do_not_leave_the_limits_to_the_exponential_alone():
    fitted = core.fit(Sample.from_times([12.0, 50, 81, 230]))
    assert fitted.model.label == "Exponential" and len(fitted.rivals) == 3


def test_the_choice_is_free_of_the_unit_of_time():
    sample = lognormal(3, 60)
    scaled = Sample.from_times(sample.lower * 1e6)
    assert automatic_selection(sample, "auto", "pooled", None) == automatic_selection(
        scaled, "auto", "pooled", None
    )


def test_a_weak_quarter_gets_the_mixture_with_limits_that_span_the_curves():
    sample = weak_quarter()
    found = core.confidence_limits(fitted := core.fit(sample), ["B10"])
    assert "weight" in fitted.parameters and not found.goodness.rejected
    assert "moved to Mixture" in found.warnings[0]
    observed = core.curve(sample).b_life(10)
    assert found["B10"].lower <= observed.lower < 38.3 < observed.upper <= found["B10"].upper


def test_lives_that_start_late_get_a_threshold():
    lives = 400 + 500 * np.random.default_rng(1).weibull(1.3, 150)
    fitted = core.fit(Sample.from_times(lives))
    found = core.confidence_limits(fitted, ["B1"])["B1"]
    assert not all(each.model.regular for each in (fitted, *fitted.rivals))
    assert found.lower < 400 + 500 * 0.01005 ** (1 / 1.3) < found.upper


def test_where_nothing_fits_lives_and_reliabilities_assume_no_model():
    sample = three_clusters()
    found = core.confidence_limits(core.fit(sample), ["B10", "B90", "survival(50)", "mean"])
    curve = core.curve(sample)
    life = curve.b_life(10)
    assert found.allowance.model_free == ("B10", "B90", "survival(50)")
    assert (found["B10"].estimate, *ends(found, ["B10"])[0]) == (
        life.estimate,
        life.lower,
        life.upper,
    )
    assert found["survival(50)"].estimate == pytest.approx(130 / 180)
    assert_allclose(ends(found, ["survival(50)"])[0], curve.sure_limits(50, Confidence()))
    assert np.isnan(found["B90"].estimate) and "B90: not reached" in " ".join(found.notes)
    assert found.goodness.rejected and "still rest on" in found.warnings[1]


def test_a_batch_makes_the_choices_that_its_samples_make_alone():
    """Only the replicates of the test of fit differ, so only a p-value near 5% can."""
    truth, rng = core.population("lognormal", {"mu": 4, "sigma": 1}), np.random.default_rng(1)
    design = core.Plan(design="type-1", units=60, end=150).build()
    candidates = Simulated(design.simulate(truth, 8, rng), design, truth.model, rng)
    alone = [automatic_selection(candidates.sample(i), "auto", "pooled", None) for i in range(8)]
    assert select(candidates) == alone and len(set(alone)) > 2


def test_a_simulated_sample_keeps_its_late_entries():
    truth, rng = core.population("weibull", {"shape": 2, "scale": 9}), np.random.default_rng(1)
    design = TimeCensored(np.array([6.0, 9, 20]), np.array([5, 9, 7]), np.array([0.0, 5, 2]))
    batch = design.simulate(truth, 1, rng)
    again = batch_of(sample := batch.sample())
    assert sample.units == 21 and again.entered.total() == 16
    assert_allclose(truth.model.loglik(truth.theta, again), truth.model.loglik(truth.theta, batch))
