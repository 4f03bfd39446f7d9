"""Each slope in an engineer's terms, and the stress that a required life allows."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..conditions.relationships import POWER
from ..conditions.stresses import Stress
from ..confidence import Confidence
from ..intervals import Estimate, Intervals
from ..models import Fit
from ..phrases import number
from ..quantities.stress import acceleration_name
from .checks import StressChecks, stressed
from .ratio_tests import RatioTest

STEP_IN_DEGREES, STEP_IN_SHARE = 10.0, 0.1


@dataclass(frozen=True)
class Effect:
    """The `change`, made from the use condition, multiplies every life by the `ratio`.

    `name` is that of the slope. The `test` is of its whole stress having no effect.
    """

    stress: Stress
    name: str
    change: str
    ratio: Estimate
    test: RatioTest


@dataclass(frozen=True)
class AllowedStress:
    """The `highest` value of one stress that meets a life, or else the lowest, with the others as
    in use. Up to the `sure` value, the one-sided lower limit of the life meets it too.

    Either is NaN where there is none. `tested` says that both lie within the test, or on its
    mild side.
    """

    stress: Stress
    highest: bool
    estimate: float
    sure: float
    tested: bool


@quietly
def effects(fit: Fit, found: Intervals, checks: StressChecks) -> list[Effect]:
    """`found` must hold the slopes. A ratio is monotone in its slope, and so shares its limits."""
    listed = []
    for stress in stressed(fit).conditions.stresses:
        for parameter, (change, by) in zip(stress.parameters, _changes(stress), strict=True):
            slope = found[parameter.name]
            ratio, *ends = np.exp(
                by * np.array([slope.estimate, slope.lower, slope.upper])
            ).tolist()
            estimate = Estimate(ratio, ratio * abs(by) * slope.se, *ends[:: 1 if by > 0 else -1])
            test = checks.slopes[stress.column]
            listed.append(Effect(stress, parameter.name, change, estimate, test))
    return listed


def _changes(stress: Stress) -> list[tuple[str, float]]:
    """For each slope, a change in words, and what that adds to its x."""
    relationship, names = stress.relationship, stress.categories
    if relationship.scale is None:
        in_use = stress.typed(stress.use)
        return [(f"{stress.column} {names[e]} in place of {in_use}", 1.0) for e in stress.others]
    if relationship is POWER:
        return [(f"{STEP_IN_SHARE:.0%} more {stress.title}", math.log1p(STEP_IN_SHARE))]
    if relationship.degrees:
        hotter = np.diff(relationship.scale.link(stress.use + np.array([0, STEP_IN_DEGREES])))
        return [(f"{STEP_IN_DEGREES:g} {stress.symbol} hotter", -float(hotter[0]))]
    step = 10.0 ** math.floor(math.log10(np.ptp(stress.values) / 2))
    amount = number(step) if stress.symbol == stress.title else stress.amount(step)
    return [(f"{amount} more {stress.title}", step)]


def acceleration_names(fit: Fit) -> dict[int, str]:
    """By level, for those that are listed."""
    model = stressed(fit)
    return {int(level): acceleration_name(model, level) for level in model.conditions.listed}


def allowed_stresses(
    fit: Fit,
    checks: StressChecks,
    reliability: float,
    life: float,
    confidence: float,
    limits_for: Callable[[str, Confidence], Intervals],
) -> list[AllowedStress]:
    """For each stress that has numbers. One with no clear effect has no such value."""
    model, found = stressed(fit), []
    for stress, slope in zip(model.conditions.owners, fit.theta[model.own :], strict=True):
        if stress.categories:
            continue
        highest = bool(slope * stress.relationship.sign < 0)
        values = np.full(2, np.nan)
        if checks.slopes[stress.column].reject:
            name = f"limit[{stress.column}](B{100 * (1 - reliability):.12g}={life:.15g})"
            side = "lower" if highest else "upper"
            each = limits_for(name, Confidence(confidence, side))[name]
            values = np.array([each.estimate, getattr(each, side)])
            values[~((values > stress.scale.lowest) & (values < np.inf))] = np.nan
        beyond = values > stress.values.max() if highest else values < stress.values.min()
        estimate, sure = values.tolist()
        found.append(AllowedStress(stress, highest, estimate, sure, not beyond.any()))
    return found
