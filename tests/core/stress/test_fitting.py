import numpy as np
import pytest

import core
from core.batch import batch_of
from core.designs.replication import replicate
from core.quantities import values_of
from tests.core.stress.ovens import (
    HEAT,
    LAWS,
    arrhenius,
    column,
    highest,
    mixed_rows,
    obvious_loglik,
    oven_test,
)

THREE = {"celsius": "arrhenius", "volts": "power", "lot": "category"}
SLOPES = ["slope[celsius]", "slope[volts]", "slope[lot=A]", "slope[lot=C]"]


@pytest.mark.parametrize("model", LAWS)
def test_every_kind_of_row_agrees_with_an_obvious_likelihood(model):
    sample = mixed_rows()
    fit = core.fit(sample, model, stresses=THREE, use={"celsius": 60, "volts": 12, "lot": "b"})
    lot = column(sample, "lot")
    x = np.array(
        [
            arrhenius(column(sample, "celsius")) - arrhenius(60),
            np.log(column(sample, "volts") / 12),
            lot == "A",
            lot == "C",
        ]
    )

    def loglik(p):
        sigma = np.exp(p[5]) if len(p) > 5 else 1
        return obvious_loglik(sample, LAWS[model], p[0] + p[1:5] @ x, sigma)

    best, height = highest(loglik, [9, 0.5, -1.5, 0, 0, -0.5][: len(fit.theta)])
    assert fit.loglik == pytest.approx(height, abs=1e-6)
    assert [fit.parameters[name] for name in SLOPES] == pytest.approx(best[1:5], abs=1e-4)
    sigma = np.exp(best[5]) if len(best) > 5 else 1
    assert fit.quantile(0.1) == pytest.approx(np.exp(best[0] + sigma * LAWS[model].ppf(0.1)), 1e-3)

    steps = 1e-4 * np.eye(len(best))
    bend = [
        [sum(a * b * loglik(best + a * i + b * j) for a in (1, -1) for b in (1, -1)) for j in steps]
        for i in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(-np.array(bend) / 4e-8)))
    found = core.confidence_limits(fit, SLOPES, method="wald")
    assert [found[name].se for name in SLOPES] == pytest.approx(errors[1:5], rel=2e-3)


def test_two_exponential_levels_have_a_closed_form():
    volts = [10, 10, 10, 20, 20]
    sample = core.Sample.from_times([50, 70, 80, 9, 11], [1, 1, 0, 1, 1], covariates={"v": volts})
    fit = core.fit(sample, "exponential", stresses={"v": "power"}, use={"v": 5})
    wanted = {"slope[v]": -np.log2(10), "mean": 1000, "acceleration[v=20]": 100}
    wanted["limit[v](B50=10)"] = 10 * (100 * np.log(2) / 10) ** (1 / np.log2(10))
    assert values_of(fit, list(wanted)) == pytest.approx(wanted)


def test_the_answer_is_the_same_in_every_unit_of_temperature_and_of_a_linear_stress():
    celsius, found = column(oven_test(), "celsius"), []
    sample = oven_test(degF=celsius * 1.8 + 32, kelvin=celsius + 273.15, pascal=celsius * 1e9)
    for name, use in (("celsius", 40), ("degF", 104), ("kelvin", "40 °C")):
        fit = core.fit(sample, "weibull", stresses={name: "arrhenius"}, use={name: use})
        limits = core.confidence_limits(fit, ["B10", f"slope[{name}]"]).estimates.values()
        found.append([(each.estimate, each.lower, each.upper) for each in limits])
    assert np.allclose(found, found[0], rtol=1e-4)
    small, large = (
        core.confidence_limits(core.fit(sample, "weibull", stresses={e: "linear"}), f"slope[{e}]")
        for e in ("celsius", "pascal")
    )
    assert large["slope[pascal]"].lower * 1e9 == pytest.approx(small["slope[celsius]"].lower, 1e-4)


def test_a_level_with_no_failures_counts():
    sample = oven_test(ovens=(70, 105, 125))
    cool = column(sample, "celsius") == 70
    assert not sample.failed[cool].any()
    whole, rest = (
        core.fit(each, "weibull", stresses=HEAT, use={"celsius": 40})
        for each in (sample, sample.take(~cool))
    )
    assert whole.quantile(0.1) > 1.001 * rest.quantile(0.1)


def test_failures_at_one_middle_level_have_an_estimate_but_at_an_end_they_have_none():
    def failing_at(level):
        celsius = [level] * 4 + [85, 105, 125]
        times, failed = [300, 500, 600, 900, 1000, 1000, 1000], [1] * 4 + [0] * 3
        sample = core.Sample.from_times(times, failed, covariates={"celsius": celsius})
        return core.fit(sample, "lognormal", stresses=HEAT)

    assert abs(failing_at(105).parameters["slope[celsius]"]) < 0.1
    for level in (85, 125):
        with pytest.raises(core.AnalysisError, match=f"unbounded, .* one level \\({level} °C\\)"):
            failing_at(level)


def test_simulated_tests_with_an_unbounded_slope_are_the_ones_without_an_estimate():
    fit = core.fit(oven_test(units=6, end=420), "weibull", stresses=HEAT)
    batch = core.infer_design(fit.sample).simulate(fit, 400, np.random.default_rng(0))
    failures = np.array([batch.among(each).failures() for each in np.eye(3) > 0])
    found = fit.model.estimate(batch, fit.theta).found
    unbounded = (failures[1] == 0) & ((failures[0] == 0) | (failures[2] == 0))
    assert 20 < unbounded.sum() < 380
    assert not found[unbounded].any() and found[~unbounded & (failures.sum(axis=0) > 3)].all()


@pytest.mark.parametrize(
    ("stresses", "use", "message"),
    [
        ({"same": "linear"}, {}, "one level of 'same'"),
        ({"celsius": "linear", "twice": "linear"}, {}, "'celsius' and 'twice' are confounded"),
        ({"celsius": "arrhenius", "oven": "category"}, {}, "confounded"),
        ({"gap": "linear"}, {}, "missing under 'gap' in row 3, with 1 unit"),
        ({"twice": "arrhenius"}, {}, "in °C, °F or K"),
        ({"oven": "power"}, {}, "Row 1: 'a' under 'oven' is not a number"),
        ({"signed": "power"}, {}, "Row 1: '-20.0' under 'signed' has no logarithm"),
        ({"signed": "arrhenius-kelvin"}, {}, "not above absolute zero"),
        ({"absent": "linear"}, {}, "no column 'absent'.*'celsius'"),
        ({"celsius": "eyring"}, {}, "no relationship 'eyring'"),
        ({"serial": "category"}, {}, "44 terms are over the limit"),
        ({"side": "category"}, {}, "no unit failed in the category 'False'"),
        (HEAT, {"volts": 3}, "names 'volts', but the stresses are 'celsius'"),
        (HEAT, {"celsius": "1,5"}, "not a plain number"),
        (HEAT, {"celsius": -300}, "above absolute zero"),
        (HEAT, {"celsius": -270}, "so far from the test"),
        ({"oven": "category"}, {"oven": "z"}, "Choose from 'a', 'b' and 'c'"),
    ],
)
def test_what_cannot_be_fitted_says_why(stresses, use, message):
    celsius = column(oven_test(), "celsius")
    sample = oven_test(
        same=np.ones(45),
        twice=2 * celsius,
        oven=np.repeat(list("abc"), 15),
        gap=np.where(np.arange(45) == 2, np.nan, celsius),
        signed=celsius - 105,
        serial=np.arange(45),
        side=oven_test().failed,
    )
    with pytest.raises(core.AnalysisError, match=message):
        core.fit(sample, "weibull", stresses=stresses, use=use)


def test_failures_that_lie_on_the_relationship_show_no_spread():
    sample = core.Sample.from_times([100, 10], covariates={"volts": [1, 2]})
    with pytest.raises(core.AnalysisError, match="through every failure exactly"):
        core.fit(sample, "weibull", stresses={"volts": "power"})


def test_rows_without_a_stress_can_be_left_out_with_a_warning():
    whole = oven_test()
    gaps = np.where(np.arange(45) % 10 == 0, None, column(whole, "celsius"))
    fit = core.fit(whole.replace(covariates={"celsius": gaps}), stresses=HEAT, skip_missing=True)
    rest = core.fit(whole.take(np.arange(45) % 10 > 0), stresses=HEAT)
    assert fit.parameters == pytest.approx(rest.parameters)
    assert "rows 1, 11, 21, 31 and 41, with 5 units" in fit.warnings[0]


def test_one_cause_at_a_time_censors_the_others():
    whole = oven_test()
    seal = np.arange(45) % 3 > 0
    named = whole.replace(cause=np.where(seal, "seal", "wire"), causes=())
    fit = core.fit(named, "weibull", stresses=HEAT, only_cause="Seal")
    censored = whole.replace(upper=np.where(seal, whole.upper, np.inf))
    assert fit.parameters == pytest.approx(core.fit(censored, "weibull", stresses=HEAT).parameters)
    assert "are pooled" in core.fit(named, "weibull", stresses=HEAT).notes[0]
    with pytest.raises(core.AnalysisError, match="one at a time"):
        core.fit(named, "weibull", stresses=HEAT, causes="separate")


@pytest.mark.parametrize("plan", [{"design": "type-1", "end": 1e9}, {"design": "complete"}])
def test_a_plan_without_levels_simulates_the_use_condition(plan):
    fit = core.fit(oven_test(), "weibull", stresses=HEAT, use={"celsius": 40})
    lives = core.simulate(fit, core.Plan(units=2000, **plan)).lower
    assert np.median(lives) == pytest.approx(fit.quantile(0.5), rel=0.05)


def test_many_rows_are_condensed_level_by_level_to_the_same_likelihood():
    fit = core.fit(oven_test(units=9000), "lognormal", stresses=HEAT)
    whole = batch_of(fit.sample)
    assert fit.batch.width < 0.8 * whole.width
    assert fit.model.loglik(fit.theta[None], whole)[0] == pytest.approx(fit.loglik, rel=1e-10)


@pytest.mark.parametrize("ovens", [(85, 105, 125), np.linspace(85, 125, 300)], ids=["few", "many"])
def test_refits_scatter_as_the_information_says(ovens):
    fit = core.fit(oven_test(units=300 // len(ovens), ovens=ovens), "weibull", stresses=HEAT)
    again = replicate(fit, core.infer_design(fit.sample), 400, np.random.default_rng(0))[0]
    errors = np.sqrt(np.diag(fit.estimates.covariance[0]))
    assert again.theta.std(axis=0) == pytest.approx(errors, rel=0.15)
    assert np.all(np.abs(again.theta.mean(axis=0) - fit.theta) < 0.3 * errors)
