"""Ranges of parameters and quantities, each with an increasing link to the whole real line."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from .arrays import Floats


@dataclass(frozen=True)
class Scale:
    lowest: float
    highest: float
    link: Callable[[Floats], Floats]
    natural: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]  # of `natural`, for the delta method


REAL = Scale(-np.inf, np.inf, np.positive, np.positive, np.ones_like)
POSITIVE = Scale(0.0, np.inf, np.log, np.exp, np.exp)
PROBABILITY = Scale(0.0, 1.0, logit, expit, lambda x: expit(x) * expit(-x))
SURVIVAL = Scale(
    0.0,
    1.0,
    lambda s: -np.log(-np.log(s)),
    lambda x: np.exp(-np.exp(-x)),
    lambda x: np.exp(-np.exp(-x) - x),
)
# May be exactly 0, so it is left unlinked.
THRESHOLD = Scale(0.0, np.inf, np.positive, np.positive, np.ones_like)
