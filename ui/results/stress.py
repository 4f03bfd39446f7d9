"""A fit with stresses in words and tables, for its page and for the command line."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from core.conditions.relationships import POWER
from core.intervals import Estimate, Intervals
from core.models import Fit
from core.phrases import counted, listed, number, p_text, percent, quoted
from core.stress.checks import StressChecks, stressed
from core.stress.effects import AllowedStress, Effect, acceleration_names, effects
from core.stress.ratio_tests import RatioTest
from core.stress.reach import least_acceleration, reaches
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.section import Table

SPOKEN_EFFECTS = 3
AT_THE_EDGE = 0.05  # of the range tested: a use condition no further out counts as within it


def checks_of(found: Intervals) -> StressChecks:
    assert found.checks is not None
    return found.checks


def at_use(dataset: Dataset, fit: Fit, name: str, found: Intervals) -> str:
    """Such as 'At 40 °C, 10% fail by 31,000 hours (95% interval 20,000 to 52,000).'"""
    text = wording.sentence(dataset, fit.model, name, found)
    return f"At {stressed(fit).conditions.written()}, {text[0].lower()}{text[1:]}"


def headline(dataset: Dataset, fit: Fit, name: str, found: Intervals) -> str:
    """With the effect of the stress, where there is just one and it is clear."""
    first, *others = effects(fit, found, checks_of(found))
    text = at_use(dataset, fit, name, found)
    if others or not first.test.reject:
        return text
    verb, ratio = _as_factor(first.ratio)
    halves = verb == "divides" and number(ratio.estimate, 2) == "2"
    does = "halves the life" if halves else f"{verb} the life by {number(ratio.estimate, 2)}"
    return f"{text.removesuffix('.')}; {first.change} {does}."


def effect_sentences(fit: Fit, found: Intervals) -> list[str]:
    every = effects(fit, found, checks_of(found))
    if len(every) > SPOKEN_EFFECTS:
        every.sort(key=lambda each: (each.test.p_value, -each.test.statistic))
    told = [_effect(each, found, named=len(every) > 1) for each in every[:SPOKEN_EFFECTS]]
    return told + ["The table of effects has the rest."] * (len(every) > SPOKEN_EFFECTS)


def _effect(effect: Effect, found: Intervals, *, named: bool) -> str:
    stress, test = effect.stress, _p(effect.test)
    verb, ratio = _as_factor(effect.ratio)
    does = f"{effect.change} {verb} the life by {number(ratio.estimate, 3)}"
    whose = f" for {quoted(stress.column)}" * named
    if stress.relationship.degrees or stress.relationship is POWER:
        what, unit = (
            ("exponent", "") if stress.relationship is POWER else ("activation energy", " eV")
        )
        slope = (
            f"{number(found[effect.name].estimate, 3)}{unit}{wording.limits(found, effect.name)}"
        )
        text = f"The {what}{whose} is {slope}{f', so {does}' * named}"
    else:
        text = f"Having {does}{wording.limits(_alone(found, ratio), '')}"
    if math.isnan(effect.test.p_value):
        return f"{text}."
    return f"{text}: {'a clear effect' if effect.test.reject else 'which may be chance'} ({test})."


def _as_factor(ratio: Estimate) -> tuple[str, Estimate]:
    if ratio.estimate >= 1:
        return "multiplies", ratio
    with np.errstate(divide="ignore"):
        estimate, lower, upper = (1 / np.array([ratio.estimate, ratio.upper, ratio.lower])).tolist()
    return "divides", Estimate(estimate, ratio.se * estimate**2, lower, upper)


def _alone(found: Intervals, each: Estimate) -> Intervals:
    """A ratio can turn a one-sided limit round."""
    side = "upper" if math.isnan(each.lower) else "lower"
    return replace(found, estimates={"": each}, side="two" if found.side == "two" else side)


def _p(test: RatioTest) -> str:
    return p_text(test.p_value, test.replicates)


def reach_sentence(fit: Fit) -> str:
    """Blank where every stress is a category."""
    if not (found := reaches(fit)):
        return ""
    outside = "; ".join(each.summary for each in found if each.in_tested_ranges > AT_THE_EDGE)
    edge = ", or at its edge" * any(each.in_tested_ranges for each in found)
    text = outside or f"The use condition lies within the range tested{edge}"
    if (factor := least_acceleration(fit)) > 1 and any(
        each.in_failing_ranges > AT_THE_EDGE for each in found
    ):
        text += (
            f". Lives there are {number(factor, 2)} times those at the mildest level that failed"
        )
    return f"{text}."


def passed_checks(fit: Fit, found: Intervals) -> str:
    """What was checked and passed, and what could not be. Rejections are among the warnings."""
    checks, goodness = checks_of(found), found.goodness
    tests = {"the relationship": checks.relationship, "one shape": checks.shape}
    passed = [
        f"{name} ({_p(test)})"
        for name, test in tests.items()
        if test.p_value > 0 and not test.reject
    ]
    if goodness and goodness.verdict == "passes":
        passed.append(f"the distribution ({p_text(goodness.p_value, goodness.replicates)})")
    text = f"The data do not contradict {listed(passed)}." * bool(passed)
    unchecked = " These data cannot check the relationship itself."
    unchecked *= bool(checks.relationship.obstacle and reaches(fit))
    return (text + unchecked).strip()


def allowed_sentence(allowed: Sequence[AllowedStress], confidence: float) -> str:
    several = ", with the others as in use" * (len(allowed) > 1)
    return " ".join(_allowed(each, confidence, several) for each in allowed)


def _allowed(each: AllowedStress, confidence: float, others: str) -> str:
    stress, end = each.stress, "highest" if each.highest else "lowest"
    if math.isnan(each.estimate):
        return f"The data do not show how far {quoted(stress.column)} may go."
    estimate, sure = (stress.amount(value, 3) for value in (each.estimate, each.sure))
    level = f"{percent(confidence, 6)} confidence"
    what = "stress" if stress.symbol and not others else stress.title
    beyond = " That is beyond the range tested." * (not each.tested)
    if math.isnan(each.sure):
        return (
            f"By the estimate, {stress.title} may go as far as {estimate}{others}, but no value "
            f"meets it with {level}."
        )
    return (
        f"The {end} {what} that meets it with {level} is "
        f"{sure}{others}; the estimate is {estimate}.{beyond}"
    )


def effects_table(fit: Fit, found: Intervals) -> Table:
    rows = [
        {"Stress": each.stress.column, "Relationship": each.stress.relationship.label}
        | {"Slope": found[each.name].estimate}
        | wording.limit_columns(found, each.name)
        | {"p-value": each.test.p_value, "Change from use": each.change}
        | {"Life ratio": each.ratio.estimate}
        | {"Ratio from": each.ratio.lower, "Ratio to": each.ratio.upper}
        for each in effects(fit, found, checks_of(found))
    ]
    stresses = stressed(fit).conditions.stresses
    meanings = dict.fromkeys(
        f"{e.relationship.label}: {e.relationship.slope_meaning}" for e in stresses
    )
    caption = (
        f"What the slope is. {'. '.join(meanings)}. The p-value tests that a stress has no effect."
    )
    return Table("Effect of each stress", pd.DataFrame(rows).dropna(axis=1, how="all"), caption)


def levels_table(fit: Fit, found: Intervals) -> Table:
    conditions, sample = stressed(fit).conditions, fit.sample
    units, failures = (
        np.bincount(sample.level, weights, conditions.levels).astype(np.int64)
        for weights in (sample.count, sample.count * sample.failed)
    )
    rows = [
        {"Level": conditions.written(level), "Units": units[level], "Failures": failures[level]}
        | {"Acceleration factor": found[name].estimate}
        | wording.limit_columns(found, name)
        for level, name in acceleration_names(fit).items()
    ]
    caption = f"How many times longer a life is at {conditions.written()} than at each level."
    if len(rows) < conditions.levels:
        caption += (
            f" Of {counted(conditions.levels, 'level')}, these are at the ends of each stress."
        )
    return Table("Acceleration factors", pd.DataFrame(rows), caption)


def checks_table(found: Intervals) -> Table:
    checks, goodness = checks_of(found), found.goodness
    assert goodness is not None
    against = ("a life for each level", "a shape for each level")
    if not checks.by_level:
        against = ("a relationship that bends", "a shape for each third of the fitted lives")
    tests = zip(
        ("The relationship", "One shape"), against, (checks.relationship, checks.shape), strict=True
    )
    rows = [
        (name, other, *((None, None) if test.obstacle else (test.statistic, test.df)), test.p_value,
         test.obstacle or ("rejected" if test.reject else "passes"))
        for name, other, test in tests
    ]  # fmt: skip
    verdict = goodness.obstacle or goodness.verdict
    rows.append(
        ("The distribution", "a tilted failure rate", None, None, goodness.p_value, verdict)
    )
    names = [
        "Assumption",
        "Against",
        "Likelihood ratio",
        "Degrees of freedom",
        "p-value",
        "Verdict",
    ]
    caption = "A pass only means that the data do not contradict it, within the range tested."
    if checks.units:
        caption += f" The likelihood ratios use a random {checks.units:,} of the units."
    frame = pd.DataFrame(rows, columns=names)
    frame["Degrees of freedom"] = frame["Degrees of freedom"].astype(float)
    return Table("What the extrapolation rests on", frame, caption)
