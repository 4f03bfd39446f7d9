"""A demonstration test, its chance of being passed, and what hangs on its assumed shape."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from core.phrases import counted, number, percent, rounded_up
from core.planning.check import DEMONSTRATIONS, share_passing
from core.planning.demonstration import LIKELY, Demonstration, pass_warnings
from ui.results.section import Chart, Explanation, Section, Table
from ui.results.wording import telling_digits
from ui.topics.plan import charts
from ui.topics.plan.findings.rated import PlanClock

CHANCES = (0.5, LIKELY, 0.9, 0.95, 0.99)
BINOMIAL = Explanation(
    "A product that only just misses the requirement must pass with no more than the chance that "
    "the confidence leaves. The failures among n units are binomial. With a Weibull shape β, a "
    "test of duration t has the reliability R at the life L to the power (t/L)^β.",
    r"\sum_{k=0}^{c} \binom{n}{k} p^k (1-p)^{n-k} \le 1 - C, \qquad p = 1 - R^{(t/L)^\beta}",
)


def section(
    test: Demonstration,
    clock: PlanClock,
    expected: float | None = None,
    likely: tuple[float, float] | None = None,
    seed: int | None = None,
) -> Section:
    """`expected` guesses the true reliability, and `likely` the shapes. A `seed` simulates it."""
    result = Section(
        findings=[_headline(test, clock), _chances(test, expected)],
        warnings=pass_warnings(test, expected),
        charts=[
            Chart(
                "Chance to pass",
                lambda: charts.chance_to_pass(test, expected),
                "The reliability is that at the required life.",
            )
        ],
        tables=[_alternatives(test, clock, expected), _passing(test)],
        explanations=[BINOMIAL],
        results={
            "units": test.units,
            "failures": test.failures,
            "duration": test.duration or math.nan,
        },
    )
    if test.needs_shape:
        _add_shapes(result, test, likely)
    if seed is not None:
        _add_check(result, test, expected, seed)
    return result


def _headline(test: Demonstration, clock: PlanClock) -> str:
    duration, life = "the required life", ""
    if test.duration and test.life:
        duration, life = clock.time(_enough(test), 7), f" at {clock.time(test.life, 7)}"
    passing = f"at most {test.failures:,} fail{'s' * (test.failures == 1)}"
    return (
        f"Run {counted(test.units, 'unit')} for {duration}. If "
        f"{passing if test.failures else 'none fails'}, that shows {percent(test.reliability, 9)} "
        f"reliability{life} with {percent(test.confidence, 6)} confidence."
    )


def _enough(test: Demonstration) -> float:
    assert test.duration
    return rounded_up(test.duration, 4) if test.found == "duration" else test.duration


def _chances(test: Demonstration, expected: float | None) -> str:
    needed = float(test.reliability_passing(LIKELY))
    shown = percent(needed, telling_digits(needed, [test.reliability]))
    text = f"To pass {percent(LIKELY)} of the time, the true reliability must be {shown}."
    if expected is None:
        return text
    chance = _chance(float(test.chance_to_pass(expected)))
    return f"{text} At the expected {percent(expected)}, the chance to pass is {chance}."


def _chance(value: float) -> str:
    return "under 0.1%" if value < 1e-3 else "over 99.9%" if value > 0.999 else percent(value, 2)


def _alternatives(test: Demonstration, clock: PlanClock, expected: float | None) -> Table:
    frame = pd.DataFrame(
        {"Failures allowed": each.failures, "Units": each.units}
        | ({clock.titled("Duration"): _enough(each)} if each.duration else {})
        | {f"Reliability that passes {percent(LIKELY)}": float(each.reliability_passing(LIKELY))}
        | ({} if expected is None else {"Chance to pass": float(each.chance_to_pass(expected))})
        for each in test.alternatives()
    )
    caption = "All show the same. Allowing failures costs more, but fails fewer good products."
    return Table("Tests that allow other numbers of failures", frame, caption)


def _passing(test: Demonstration) -> Table:
    frame = pd.DataFrame(
        {"True reliability": float(test.reliability_passing(chance)), "Chance to pass": chance}
        for chance in (1 - test.confidence, *CHANCES)
    )
    return Table("Chance to pass", frame, folded=True)


def _add_shapes(result: Section, test: Demonstration, likely: tuple[float, float] | None) -> None:
    assert test.shape
    worst = test.unsafe_shape(likely)
    which = "the limit of what the data allow" if likely else "instead"
    result.findings.append(
        f"This rests on a Weibull shape of {number(test.shape, 3)}. Were it {number(worst, 3)}"
        f"{', ' if likely else ' '}{which}, a pass would show only "
        f"{percent(float(test.reliability_shown(worst)))}."
    )
    shapes = np.union1d(test.shape * np.array([0.5, 0.75, 1, 1.25, 1.5, 2]), [worst])
    frame = pd.DataFrame(
        {
            "True shape": shapes,
            "Reliability shown": test.reliability_shown(shapes),
            f"Confidence in {percent(test.reliability, 9)}": test.confidence_reached(shapes),
            "Units needed": [test.units_for(shape) for shape in shapes],
        }
    )
    result.tables.insert(1, Table("If the shape is another", frame))
    result.charts.append(Chart("If the shape is another", lambda: charts.by_shape(test, shapes)))


def _add_check(result: Section, test: Demonstration, expected: float | None, seed: int) -> None:
    better = float(test.reliability_passing(LIKELY))
    if expected is not None and 0 < expected < 1:
        better = expected
    said = [
        f"{percent(share_passing(test, each, seed))} at a reliability of {percent(each)} "
        f"(planned: {percent(float(test.chance_to_pass(each)))})"
        for each in (test.reliability, better)
    ]
    result.findings.append(
        f"Of {DEMONSTRATIONS:,} simulated tests each, {' and '.join(said)} passed."
    )
