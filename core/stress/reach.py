"""How far the use condition lies outside the test, and what else casts doubt on getting there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..conditions.levels import unexplained
from ..conditions.relationships import DEGREES, LINEAR, POWER, degrees_in
from ..conditions.stresses import Stress
from ..models import Fit
from ..phrases import listed, named, number, p_text, quoted
from .checks import StressChecks, stressed

FAR_OUTSIDE = 2.0  # times the range in which failures were seen
NEARLY_CONFOUNDED = 0.05  # the share of a term's variation that is its own


@dataclass(frozen=True)
class Reach:
    """The `nearest` value tested, which is that in use if it lies within the test.

    The distance is given on the relationship's own axis, in widths of the range tested and of the
    range in which units failed.
    """

    stress: Stress
    nearest: float
    in_tested_ranges: float
    in_failing_ranges: float

    @property
    def summary(self) -> str:
        stress = self.stress
        side, end = ("below", "lowest") if stress.use < self.nearest else ("above", "highest")
        return (
            f"{stress.written(stress.use)} lies {side} the {end} tested, "
            f"{stress.amount(self.nearest)}, by {number(self.in_tested_ranges, 2)} times the "
            "range tested"
        )


def reaches(fit: Fit) -> list[Reach]:
    """For each stress that has numbers."""
    sample, found = fit.sample, []
    for stress in stressed(fit).conditions.stresses:
        if not stress.categories:
            values = stress.values
            nearest = float(np.clip(stress.use, values.min(), values.max()))
            links = stress.scale.link(values)
            outside = (_outside(each) for each in (links, links[sample.level[sample.failed]]))
            found.append(Reach(stress, nearest, *outside))
    return found


def _outside(links: np.ndarray) -> float:
    gap, width = abs(float(np.clip(0, links.min(), links.max()))), float(np.ptp(links))
    return gap / width if width else np.inf if gap else 0.0


def least_acceleration(fit: Fit) -> float:
    """The life in use over that at the mildest level at which any unit failed."""
    sample = fit.sample
    return float(np.exp(-stressed(fit).shift(fit.theta, sample.level[sample.failed]).max()))


def broken_assumptions(checks: StressChecks) -> list[str]:
    found, shape, relationship = [], checks.shape, checks.relationship
    if relationship.reject:
        found.append(
            f"The lives do not follow the relationship "
            f"({p_text(relationship.p_value, relationship.replicates)}), so the life at the use "
            "condition may be far off. Look at life against stress: another relationship may "
            "suit, stresses may interact, or the harshest level may bring on another way to fail."
        )
    if shape.reject:
        found.append(
            f"The levels do not share one shape ({p_text(shape.p_value, shape.replicates)}), so "
            "stress does more than speed time up, and the life at the use condition may be far "
            "off. That usually means another way to fail at some levels: fit one cause at a time, "
            "or leave those levels out."
        )
    return found


def other_doubts(fit: Fit, checks: StressChecks) -> list[str]:
    model = stressed(fit)
    conditions, found = model.conditions, []
    if unset := [each for each in conditions.stresses if not each.use_given]:
        found.append(
            f"No use value is given for {named(each.column for each in unset)}, so lives are at "
            f"{listed(each.written(each.use) for each in unset)}, from the test. Give the real one."
        )
    for each in reaches(fit):
        if each.in_failing_ranges > FAR_OUTSIDE:
            times = f"{number(each.in_failing_ranges, 2)} times the width of that range"
            found.append(
                f"{each.stress.written(each.stress.use)} is far from the range in which units "
                f"failed{f': {times} away' * bool(np.isfinite(each.in_failing_ranges))}. The "
                "limits trust the relationship all the way there, which no test can show."
            )
    for stress, slope in zip(conditions.owners, fit.theta[model.own :], strict=True):
        harmful = not stress.categories and stress.relationship is not LINEAR
        if harmful and slope * stress.relationship.sign > 0 and checks.slopes[stress.column].reject:
            found.append(
                f"Life rises with {quoted(stress.column)}, which is unusual for a stress. Check "
                "that this is the right column."
            )
    found += [
        f"{quoted(each.column)} is a temperature whose zero is arbitrary, so a power of it has no "
        "physical meaning. Arrhenius is the usual relationship."
        for each in conditions.stresses
        if each.relationship is POWER and degrees_in(each.column) - {DEGREES["k"]}
    ]
    shares = zip(conditions.owners, unexplained(conditions), strict=True)
    close = list(dict.fromkeys(e.column for e, share in shares if share < NEARLY_CONFOUNDED))
    if len(close) > 1:
        found.append(
            f"The stresses {named(close)} nearly always change together, so the data hardly tell "
            "their effects apart, and each slope is rough."
        )
    return found
