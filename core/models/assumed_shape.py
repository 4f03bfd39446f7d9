"""What can be said with few failures or none, once a Weibull shape is taken on trust."""

import numpy as np
from scipy.special import gammaincinv

from ..errors import AnalysisError
from ..sample import Sample
from .common_shape import WEIBULL
from .population import Population


def worst_case(sample: Sample, *, shape: float = 1.0, level: float = 0.95) -> Population:
    """The Weibull at the lower confidence limit of its scale, for a known shape.

    Its B-lives, mean and reliabilities are all one-sided lower limits at `level`. Times to the
    power of the shape are exponential, so this is the chi-square limit with 2r + 2 degrees of
    freedom. A failure within an interval counts at the interval's start, on the safe side.
    """
    if not (0.05 <= shape <= 100 and 0 < level < 1):
        raise AnalysisError("Give a shape from 0.05 to 100, and a level between 0 and 1.")
    longest = sample.lower.max()
    if not np.any(sample.lower > sample.entry):
        raise AnalysisError("No unit is known to have worked for any time, so there is no bound.")
    exposure = sample.count @ (
        (sample.lower / longest) ** shape - (sample.entry / longest) ** shape
    )
    log_scale = np.log(longest) + np.log(exposure / gammaincinv(sample.failures + 1, level)) / shape
    return Population(WEIBULL, np.array([np.log(shape), log_scale]))
