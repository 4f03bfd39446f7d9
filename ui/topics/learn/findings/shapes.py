"""A distribution's shapes, discrete and continuous."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from core.distributions import DISTRIBUTIONS
from core.lessons.shapes import FEWEST_LEFT, UNITS, LifeCurves, life_curves
from core.phrases import number, percent, time_text
from ui.results.section import Chart, Explanation, Section
from ui.topics.learn.charts.lives import shapes_chart
from ui.topics.learn.findings.lesson import Lesson, Taught
from ui.topics.learn.settings import Control, steps

SHAPE = Control("shape", "Shape", steps(0.5, 5, 0.25), 2)
SCALE = Control("scale", "Scale (hours)", steps(20, 200, 10), 100)
CHANCES = steps(0.05, 0.6, 0.05)
PARAMETERS = {
    "weibull": (SHAPE, SCALE),
    "lognormal": (
        Control("mu", "Mu", steps(3, 5.5, 0.25), 4.5),
        Control("sigma", "Sigma", steps(0.2, 2, 0.1), 0.6),
    ),
    "loglogistic": (SHAPE, SCALE),
    "gamma": (SHAPE, replace(SCALE, default=40)),
    "exponential": (SCALE,),
    "exponential-2p": (Control("threshold", "Threshold (hours)", steps(10, 150, 10), 50), SCALE),
    "geometric": (Control("p", "p", CHANCES, 0.15),),
    "negative-binomial": (Control("p", "p", CHANCES, 0.25), SHAPE),
    "poisson": (Control("rate", "Rate", steps(1, 20, 1), 8),),
    "discrete-weibull-1": (
        Control("q", "q", (0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.999), 0.99),
        SHAPE,
    ),
    "discrete-weibull-3": (
        Control("eta", "Eta", (0.01, 0.02, 0.05, 0.1, 0.2, 0.5), 0.02),
        Control("shape", "Shape", steps(-2, 2, 0.25), 1),
    ),
    "s-distribution": (
        Control("p", "p", CHANCES, 0.3),
        Control("alpha", "Alpha", steps(0.1, 0.95, 0.05), 0.8),
    ),
}
FAMILIES = {
    name: each.label + " (discrete)" * (each.discrete and "Discrete" not in each.label)
    for name, each in zip(PARAMETERS, map(DISTRIBUTIONS.__getitem__, PARAMETERS), strict=True)
}
MEANINGS = {
    (): "is constant: an old unit is as good as a new one",
    (1,): "rises: units wear out",
    (-1,): "falls: the longer a unit has lasted, the safer it is",
    (1, -1): "rises to a peak, and then falls",
    (-1, 1): "falls, and then rises again",
}


def _teach(family: str, **parameters: float) -> Taught:
    curves, distribution = life_curves(family, parameters), DISTRIBUTIONS[family]
    unit = "periods" if distribution.discrete else "hours"
    meaning = MEANINGS[curves.moves]
    if threshold := parameters.get("threshold"):
        meaning = f"is 0 until {time_text(threshold, unit)}, and constant from then on"
    drawn = curves.times[np.isfinite(curves.hazard)]
    ages = f"From {number(drawn[0])} to {time_text(drawn[-1], unit)}"
    caption = f"The rate is drawn while at least {percent(FEWEST_LEFT)} of units are left."
    meanings = "; ".join(f"{each.name}: {each.meaning}" for each in distribution.parameters)
    section = Section(
        [f"{ages}, the failure rate {meaning}.", _lives(curves, unit)],
        charts=[Chart(distribution.label, partial(shapes_chart, curves, unit), caption)],
        explanations=[Explanation(f"{distribution.label}. {meanings}.", distribution.formula)],
    )
    fit = {"model": family, "b_lives": "50"}
    return Taught(section, curves.sample, {"fit": fit}, "type-1", unit)


def _lives(curves: LifeCurves, unit: str) -> str:
    if math.isnan(curves.median):
        left, last = percent(curves.survival[-1]), time_text(curves.times[-1], unit)
        half = f"{left} are still working after {last}"
    else:
        least = "At least half" if curves.truth.model.discrete else "Half"
        half = f"{least} have failed by {time_text(curves.median, unit)}"
    mean = time_text(curves.mean, unit) if math.isfinite(curves.mean) else "infinite"
    return f"{half}, and the mean life is {mean}."


LESSON = Lesson(
    "shapes",
    "A distribution's shapes",
    "How do the parameters shape a life?",
    (Control("family", "Distribution", FAMILIES, "weibull"),),
    _teach,
    (
        Explanation(
            "The density f says when units fail, and the survival S how many are left. The "
            "failure rate h is the risk to a unit that has lasted so far. Any one fixes the other "
            "two. For a life counted in periods, h is a probability, and so never passes 1. "
            "Alghamdi (2008, chapter 1) reviews the discrete families.",
            r"h(t) = \frac{f(t)}{S(t)}, \qquad h(k) = \frac{f(k)}{S(k-1)}",
        ),
    ),
    {
        "At a Weibull shape of 2 the density falls after its peak. Are old units safer?": (
            "No. Few fail late because few are left. The failure rate, which is the risk to each "
            "survivor, goes on rising."
        ),
        "Which discrete life matches the exponential, and which settings of others give it?": (
            "The geometric, whose rate is p in every period. The negative binomial and the "
            "discrete Weibull I become geometric at shape 1, and the discrete Weibull III at 0."
        ),
    },
    f"{UNITS} units with this life, watched to the end of the chart.",
    further=PARAMETERS,
)
