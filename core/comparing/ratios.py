"""How many times longer one group lasts than another, with limits."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import quietly
from ..intervals import Estimate, Intervals
from ..intervals.evidence import Confidence
from ..intervals.inference import Inference
from ..intervals.methods import RECOMMENDED
from ..modelling import Modelling
from ..streams import DEFAULT_REPLICATES

NO_RATIO = Estimate(math.nan, math.nan, math.nan, math.nan)
BEYOND_A_LIMIT = 2  # replicates, at the least


def limits_for_pairs(
    own: Modelling, inference: Inference, names: Sequence[str], level: float, pairs: int
) -> Intervals:
    """Two-sided limits of one group, wide enough for all the pairs at once (Bonferroni)."""
    confidence = Confidence(1 - (1 - level) / pairs if pairs > 1 else level)
    needed = math.ceil(BEYOND_A_LIMIT / confidence.tail)
    if needed > DEFAULT_REPLICATES:
        inference = own.inference(names, needed, inference.evidence.seed)
    return inference.intervals(RECOMMENDED, confidence)


@quietly
def ratio_of(first: Estimate, second: Estimate) -> Estimate:
    """On the log scale, the distances to two independent limits add in squares (MOVER).

    So the ratio inherits the skew and the small-sample corrections of each group's own limits.
    """
    if not (0 < first.estimate < math.inf and 0 < second.estimate < math.inf):
        return NO_RATIO
    (down, up), (other_down, other_up) = (
        np.log(np.maximum([each.lower, each.upper], 0) / each.estimate) * (-1, 1)
        for each in (first, second)
    )
    ratio = first.estimate / second.estimate
    reach = np.hypot(np.maximum([down, up], 0), np.maximum([other_up, other_down], 0))
    lower, upper = (ratio * np.exp(reach * (-1, 1))).tolist()
    error = math.hypot(first.se / first.estimate, second.se / second.estimate)
    return Estimate(ratio, ratio * error, lower, upper)
