"""Profile limits at which the adjusted root r*, and not the plain one, reaches the normal deviate.

The plain root is normal only roughly, with its mean away from 0, so profile limits miss more on one
side than on the other. The adjustment changes slowly along a profile: a limit is found by moving
the plain root by it, and profiling again from the last fit.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, quietly
from ...quantities import natural
from ..evidence import Confidence, Evidence, Method
from ..profile import by_family, solve
from ..profile.problems import Problems
from .exposure import KNOWN_DESIGNS
from .skovgaard import NEAREST_ROOT, Skovgaard

MAX_ROUNDS = 6
CLOSE = 2e-3  # in standard deviates
SHORT_MOVE = 0.03  # of a limit's distance: for no more than this, the profile's slope will do
# Larger adjustments are no small corrections, and are cut back; the more so if they narrow.
MOST_WIDENING, MOST_NARROWING = 1.5, 0.75


@quietly
def adjusted_points(evidence: Evidence, deviates: Floats) -> Floats:
    """Linked values (samples, deviates, quantities) where r* reaches each deviate."""
    skovgaard = evidence.keep("skovgaard", lambda: Skovgaard(evidence))
    points = np.empty((evidence.batch.replicates, len(deviates), len(evidence.quantities)))
    roots = np.broadcast_to(np.abs(deviates)[:, None], points.shape)
    for place, problems in by_family(evidence, deviates, roots):
        points[place] = _limits(problems, skovgaard)
    return points


def _limits(problems: Problems, skovgaard: Skovgaard) -> Floats:
    """The secant method on the plain root. Where there is no adjustment, the last one stands."""
    wanted = problems.deviate
    aim, (last_root, last_shift) = wanted.copy(), np.full((2, len(problems)), np.nan)
    found = solve(problems.moved_to(_clear_of_zero(aim)))
    active = np.arange(len(problems))
    for _ in range(MAX_ROUNDS):
        active = active[np.isfinite(found.limit[active])]
        if not len(active):
            break
        here = problems.take(active).moved_to(root := found.deviate[active])
        outwards = skovgaard.adjustment(here, found.theta[active])
        shift = here.direction * np.clip(outwards, -MOST_WIDENING, MOST_NARROWING)
        slope = 1 + np.nan_to_num((shift - last_shift[active]) / (root - last_root[active]))
        step = np.nan_to_num(wanted[active] - root - shift) / np.clip(slope, 0.5, 2)
        last_root[active], last_shift[active] = root, shift
        aim[active] = np.where(np.isnan(shift), aim[active], root + step)

        there, near = here.moved_to(_clear_of_zero(aim[active])), found.take(active)
        short = (np.abs(near.growth(there.deviate) - 1) < SHORT_MOVE) & ~np.isnan(near.power)
        again = np.flatnonzero(~short & (np.abs(there.deviate - root) > CLOSE))
        if len(active := active[again]):
            found.put(active, solve(there.take(again), near.take(again)))

    last = problems.moved_to(found.deviate)
    moved = last.centre + (found.limit - last.centre) * found.growth(aim)
    return last.linked(np.where(np.isfinite(moved), moved, found.limit))


def _clear_of_zero(deviate: Floats) -> Floats:
    """So close to the estimate, a profile is a parabola and the adjustment hardly changes."""
    return np.copysign(np.maximum(np.abs(deviate), 2 * NEAREST_ROOT), deviate)


def _adjusted(evidence: Evidence, confidence: Confidence) -> Floats:
    return natural(adjusted_points(evidence, confidence.deviates), evidence.quantities)


def _objection(evidence: Evidence) -> str | None:
    model = evidence.model
    if not model.regular:
        return "a threshold rules out the theory behind the adjustment"
    if model.several_peaks:
        return "the adjustment needs a likelihood with one peak, and this model's can have several"
    if not isinstance(evidence.design, KNOWN_DESIGNS):
        return "the adjustment is not known for this design"
    if not evidence.in_study and evidence.estimates.on_edge[0]:
        return "there is no adjustment on a boundary or a flat likelihood"
    return None


ADJUSTED_PROFILE = Method(
    "adjusted-profile",
    "Adjusted profile likelihood",
    "Profile limits, moved by Skovgaard's higher-order adjustment r* so that each side misses "
    "about as often as it states. The adjustment allows for the design, and needs no seed.",
    _adjusted,
    _objection,
)
