"""Profile likelihood limits for any quantity, without rewriting the model in terms of it.

A limit is the furthest value that the quantity takes in the region of acceptable parameters,
whose deviance is at most z². A quick search finds it, and a sure one whatever that leaves in doubt.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Ints, quietly
from ...quantities import natural
from ...quantities.kinds import families
from ..evidence import Confidence, Evidence, Method
from .problems import Problems
from .quick import quick_search
from .sure import outdone, sure_search
from .threshold import threshold_profile


@quietly
def profile_points(evidence: Evidence, deviates: Floats, *, verify: bool = True) -> Floats:
    """Linked values (samples, deviates, quantities) where the signed root reaches each deviate."""
    if not evidence.model.regular:
        return threshold_profile(evidence, deviates)
    points = np.empty((evidence.batch.replicates, len(deviates), len(evidence.quantities)))
    for place, problems in _by_family(evidence, deviates):
        found, verified = quick_search(problems)
        if verify and len(doubtful := np.flatnonzero(~verified | outdone(problems, found))):
            found[doubtful] = sure_search(problems.take(doubtful), found[doubtful])
        points[place] = problems.direction * found
    return points


def _by_family(
    evidence: Evidence, deviates: Floats
) -> Iterator[tuple[tuple[Ints, Ints, Ints], Problems]]:
    """One problem for each sample, deviate and quantity, with its place among the results."""
    for positions, family in families(evidence.quantities):
        shape = (evidence.batch.replicates, len(deviates), len(positions))
        sample, deviate, member = np.indices(shape).reshape(3, -1)
        column, direction = np.array(positions)[member], np.where(deviates < 0, -1, 1)[deviate]
        yield (
            (sample, deviate, column),
            Problems(
                evidence,
                family,
                sample,
                member,
                direction,
                root=np.abs(deviates)[deviate],
                centre=direction * evidence.values[sample, column],
                spread=evidence.spreads[sample, column],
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
