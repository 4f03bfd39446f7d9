import numpy as np

from ..arrays import Floats
from ..scales import POSITIVE, REAL
from .base import Parameter
from .location_scale import LocationScale
from .standard import NORMAL


class Lognormal(LocationScale):
    name = "lognormal"
    label = "Lognormal"
    formula = r"S(t) = 1 - \Phi\left(\frac{\ln t - \text{mu}}{\text{sigma}}\right)"
    parameters = (
        Parameter("mu", REAL, "the mean of the natural log of life"),
        Parameter("sigma", POSITIVE, "the standard deviation of the natural log of life"),
    )
    usual = (4.5, 0.5)
    standard = NORMAL
    location = 0

    def mean(self, *linked: Floats) -> Floats:
        mu, log_sigma = linked
        return np.exp(mu + np.exp(2 * log_sigma) / 2)
