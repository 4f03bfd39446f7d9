"""Profile likelihood limits for any quantity, without rewriting the model in terms of it.

A limit is the furthest value that the quantity takes in the region of acceptable parameters,
whose deviance is at most z². A quick search finds it, and a sure one whatever that leaves in doubt.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Ints, quietly
from ...models.peaks import peaks_of
from ...models.shifted import ShiftedModel
from ...models.threshold import Threshold
from ...quantities import natural
from ...quantities.kinds import families
from ...scales import REAL
from ..evidence import Confidence, Evidence, Method
from .problems import Problems, Solutions
from .quick import quick_search
from .shifted import shifted_profile
from .sure import outdone, sure_search
from .threshold import threshold_profile

MOST_RIVALS = 4  # the highest; each costs as much as the estimate itself
ERRORS_A_UNIT = 4.0  # of a plain time, which keeps its measure nearly straight out to the limits


@quietly
def profile_points(evidence: Evidence, deviates: Floats, *, verify: bool = True) -> Floats:
    """Linked values (samples, deviates, quantities) where the signed root reaches each deviate."""
    if isinstance(evidence.model, Threshold):
        return threshold_profile(evidence, deviates)
    if isinstance(evidence.model, ShiftedModel):
        return shifted_profile(evidence, deviates)
    roots = np.abs(deviates)[:, None] * np.ones_like(evidence.values)[:, None]
    points = _around_peaks(evidence, deviates, roots, verify)
    if evidence.model.several_peaks:
        _widen_to_rivals(evidence, deviates, points)
    return points


def _around_peaks(evidence: Evidence, deviates: Floats, roots: Floats, verify: bool) -> Floats:
    """`roots`, shaped like the result, say how far the likelihood may fall from each estimate."""
    points = np.empty(roots.shape)
    for place, problems in by_family(evidence, deviates, roots):
        found = solve(problems) if verify else quick_search(problems)
        points[place] = problems.linked(found.limit)
    return points


def solve(problems: Problems, near: Solutions | None = None) -> Solutions:
    """Solutions that are `near` were already compared with other local ones."""
    found = quick_search(problems, near)
    local = outdone(problems, found.limit) if near is None else False
    if len(doubtful := np.flatnonzero(~found.verified | local)):
        found.put(doubtful, sure_search(problems.take(doubtful), found.take(doubtful)))
    return found


def _widen_to_rivals(evidence: Evidence, deviates: Floats, points: Floats) -> None:
    """Every peak that is acceptable has a region around it, and the limits span them all."""
    rows, outwards = evidence.likelihood_rows, np.where(deviates < 0, -1, 1)[:, None]
    for sample in np.arange(rows.replicates)[:, None]:
        rivals = peaks_of(evidence.model, rows.take(sample)).rivals
        left = deviates**2 - 2 * (evidence.estimates.loglik[sample] - rivals.loglik)[:, None]
        if not len(some := np.flatnonzero((left > 0).any(axis=1))[:MOST_RIVALS]):
            continue
        again = np.repeat(sample, len(some))
        around = evidence.of_others(again, rivals.take(some))
        open_ended = outwards * points[sample] == np.inf
        roots = np.sqrt(np.maximum(left[some, :, None], 0)) * ~open_ended
        found = _around_peaks(around, deviates, roots, True)
        reached = np.where(left[some, :, None] > 0, outwards * found, -np.inf)
        furthest = np.maximum(outwards * points[sample], np.fmax.reduce(reached, initial=-np.inf))
        points[sample] = outwards * furthest


def by_family(
    evidence: Evidence, deviates: Floats, roots: Floats
) -> Iterator[tuple[tuple[Ints, Ints, Ints], Problems]]:
    """One problem for each sample, deviate and quantity, with its place among the results."""
    plain = np.array([each.in_time_units and each.scale is REAL for each in evidence.quantities])
    for positions, family in families(evidence.quantities):
        sample, deviate, member = np.indices((*roots.shape[:2], len(positions))).reshape(3, -1)
        column, direction = np.array(positions)[member], np.where(deviates < 0, -1, 1)[deviate]
        value, spread = evidence.values[sample, column], evidence.spreads[sample, column]
        yield (
            (sample, deviate, column),
            Problems(
                evidence,
                family,
                sample,
                member,
                direction,
                root=roots[sample, deviate, column],
                centre=np.where(plain[column], 0, direction * value),
                spread=np.where(plain[column], 1 / ERRORS_A_UNIT, spread),
                origin=value,
                unit=np.where(plain[column], ERRORS_A_UNIT * spread, np.nan),
            ),
        )


def _profile(evidence: Evidence, confidence: Confidence) -> Floats:
    return natural(profile_points(evidence, confidence.deviates), evidence.quantities)


PROFILE = Method(
    "profile",
    "Profile likelihood",
    "All values that a likelihood-ratio test would not reject, with the other parameters "
    "refitted at each value.",
    _profile,
    suits_a_corner=False,
)
