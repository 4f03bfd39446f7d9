"""Four scales on which Alghamdi plots the empirical failure rate."""

import numpy as np
from scipy.special import logit

from ..arrays import Floats, quietly


@quietly
def transformed(rate: Floats, at_risk: Floats) -> dict[str, Floats]:
    """By name. A rate of 1 is infinite on the first three, and so is a rate of 0 on the logit."""
    failed = rate * at_risk
    angles = [np.arcsin(np.sqrt(np.minimum((failed + one) / (at_risk + 1), 1))) for one in (0, 1)]
    return {
        "Second rate of failure": -np.log1p(-rate),
        "Odds": rate / (1 - rate),
        "Logit": logit(rate),
        "Freeman–Tukey arcsine": (angles[0] + angles[1]) / 2,
    }
