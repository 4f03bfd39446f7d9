"""Rank regression against ranks worked one unit at a time, and its limits against simulation."""

import numpy as np
import pytest
from scipy import stats

import core
from core.intervals.evidence import Confidence
from core.intervals.inference import Inference
from core.sample import Sample
from tests.chance import about
from tests.samples import mixed

TIMES = np.array([31.0, 40, 40, 40, 52, 52, 67, 80, 80, 95, 130])
FAILED = np.array([1, 0, 1, 1, 0, 1, 1, 0, 0, 1, 0], dtype=bool)
SAMPLE = Sample.from_times(TIMES, FAILED)
LIFE_OF = {  # x of a time, and y of a plotting position
    "weibull": (np.log, stats.gumbel_l.ppf),
    "lognormal": (np.log, stats.norm.ppf),
    "loglogistic": (np.log, stats.logistic.ppf),
    "normal": (np.positive, stats.norm.ppf),
    "smallest-extreme-value": (np.positive, stats.gumbel_l.ppf),
    "exponential-2p": (np.positive, stats.expon.ppf),
}


def slow_positions(times, failed):
    units, rank, points = len(times), 0, []
    for place, (time, running) in enumerate(sorted(zip(times, ~failed, strict=True))):
        if not running:
            rank += (units + 1 - rank) / (1 + units - place)
            points.append((time, (rank - 0.3) / (units + 0.4)))
    return np.array(points).T


@pytest.mark.parametrize("estimator", ["rank-x", "rank-y"])
@pytest.mark.parametrize("model", LIFE_OF)
def test_the_line_is_least_squares_on_its_paper(model, estimator):
    found = core.fit(SAMPLE, model, estimator=estimator)
    time, position = slow_positions(TIMES, FAILED)
    across, up = LIFE_OF[model]
    x, y = across(time), up(position)
    line = stats.linregress(*((y, x) if estimator == "rank-x" else (x, y)))
    given, drawn = y, across(found.quantile(position))
    if estimator == "rank-y":
        given, drawn = drawn, given
    assert drawn == pytest.approx(line.intercept + line.slope * given)
    assert found.lines[0].position == pytest.approx(position)
    assert found.lines[0].correlation == pytest.approx(line.rvalue)


def test_the_exponentials_line_goes_through_the_origin():
    time, position = slow_positions(TIMES, FAILED)
    y = -np.log1p(-position)
    scales = [
        core.fit(SAMPLE, "exponential", estimator=each).parameters["scale"]
        for each in ("rank-x", "rank-y")
    ]
    assert scales == pytest.approx([time @ y / (y @ y), time @ time / (time @ y)])


def test_points_on_a_three_parameter_line_give_it_back_even_with_no_likelihood_peak():
    position = (np.arange(1, 13) - 0.3) / 12.4
    sample = Sample.from_times(stats.weibull_min(0.8, 50, 20).ppf(position))
    found = core.fit(sample, "weibull-3p", estimator="rank-x")
    assert found.parameters == pytest.approx({"threshold": 50, "shape": 0.8, "scale": 20}, 1e-5)
    limits = core.confidence_limits(found, ["B10"])
    assert found.likelihood is None and limits.goodness.verdict == "untested"


def test_each_cause_takes_the_others_as_suspensions():
    sample = core.example_sample("mice")
    found = core.fit(sample, "weibull", causes="separate", estimator="rank-x").parameters
    for bit, cause in enumerate(sample.causes):
        own = Sample.from_times(sample.lower, sample.cause == 1 << bit, count=sample.count)
        alone = core.fit(own, "weibull", estimator="rank-x").parameters
        assert [found[f"{name}[{cause}]"] for name in alone] == pytest.approx([*alone.values()])


@pytest.mark.parametrize(
    ("model", "truth", "estimator"),
    [("weibull", {"shape": 2, "scale": 9}, "rank-y"), ("exponential", {"scale": 9}, "rank-x")],
)
def test_limits_miss_as_often_as_they_say_on_each_side(model, truth, estimator):
    population, rng = core.population(model, truth), np.random.default_rng(0)
    life, misses = population.quantile(0.1), np.zeros(2)
    for seed in range(300):
        lives = np.sort(population.quantile(rng.random(12)))
        sample = Sample.from_times(np.minimum(lives, lives[4]), lives <= lives[4])
        inference = Inference(
            core.fit(sample, model, estimator=estimator), ["B10"], replicates=39, seed=seed
        )
        found = inference.intervals("recommended", Confidence(0.6))["B10"]
        misses += [found.lower > life, found.upper < life]
    assert list(misses / 3) == [about(20, 300)] * 2


def test_with_other_censoring_there_are_no_limits_and_a_note_says_why():
    found = core.fit(SAMPLE, "weibull", estimator="rank-x")
    limits = core.confidence_limits(found, ["B10"], method="wald")
    each = limits["B10"]
    assert limits.method == "none" and np.isnan([each.se, each.lower, each.upper]).all()
    assert each.estimate == pytest.approx(found.quantile(0.1))
    assert "here no limits" in limits.notes[0] and "Wald limits belong" in limits.notes[1]
    assert limits.goodness.p_value == core.goodness_of_fit(core.fit(SAMPLE, "weibull")).p_value


def test_a_line_that_ignores_many_late_survivors_is_doubted():
    sample = Sample.from_times([10, 11, 12, 13, 500], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 50])
    assert "outside the 95%" in core.fit(sample, "weibull", estimator="rank-x").warnings[0]


def test_automatic_passes_over_a_model_with_no_line():
    sample = Sample.from_times(stats.gamma(0.3).ppf((np.arange(400) + 0.5) / 400))
    assert core.fit(sample).model.label == "Gamma"
    found = core.fit(sample, estimator="rank-x")
    assert found.model.label == "Weibull" and "Gamma has no straight line" in found.notes[-1]


@pytest.mark.parametrize(
    ("sample", "asked", "words"),
    [
        (mixed().replace(entry=0), {}, "between two times"),
        (SAMPLE.replace(entry=5), {}, "entered late"),
        (SAMPLE, {"model": "gamma"}, "no straight line.*weibull, lognormal"),
        (SAMPLE, {"model": "geometric"}, "no straight line"),
        (SAMPLE, {"estimator": "moments"}, "Choose from: likelihood, rank-x"),
        (Sample.from_times([5, 5, 9], [1, 1, 0]), {}, "2 different times"),
        (Sample.from_times([5, 9], False), {}, "no unit has failed"),
        (Sample.from_times([1, 2, 3, 90]), {"model": "exponential-2p"}, "cannot be negative"),
        (core.example_sample("mice"), {"causes": "common-shape"}, "Separate the causes"),
    ],
)
def test_what_cannot_be_ranked_is_refused_with_a_way_out(sample, asked, words):
    with pytest.raises(core.AnalysisError, match=words):
        core.fit(sample, **{"model": "weibull", "estimator": "rank-x"} | asked)
