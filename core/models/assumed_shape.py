"""What can be said with few failures or none, once a Weibull shape is taken on trust."""

import numpy as np
from scipy.special import gammaincinv

from ..arrays import Floats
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
    if not np.any(sample.lower > sample.entry):
        raise AnalysisError("No unit is known to have worked for any time, so there is no bound.")
    return _with_failures(sample, sample.lower, shape, gammaincinv(sample.failures + 1, level))


def best_case(sample: Sample, *, shape: float, level: float) -> Population:
    """The same at the upper limit, with 2r degrees of freedom and intervals taken at their ends.

    It takes at least one failure.
    """
    ends = np.where(sample.failed, sample.upper, sample.lower)
    return _with_failures(sample, ends, shape, gammaincinv(sample.failures, 1 - level))


def _with_failures(sample: Sample, ends: Floats, shape: float, expected: float) -> Population:
    """The Weibull under which so many failures are `expected` of units watched to these `ends`."""
    longest = ends.max()
    exposure = sample.count @ ((ends / longest) ** shape - (sample.entry / longest) ** shape)
    log_scale = np.log(longest) + np.log(exposure / expected) / shape
    return Population(WEIBULL, np.array([np.log(shape), log_scale]))
