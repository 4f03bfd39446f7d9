import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ..arrays import Floats
from ..scales import POSITIVE, REAL
from .base import Anchor, Distribution, Parameter

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


class Lognormal(Distribution):
    name = "lognormal"
    label = "Lognormal"
    formula = r"S(t) = 1 - \Phi\left(\frac{\ln t - \text{mu}}{\text{sigma}}\right)"
    parameters = (
        Parameter("mu", REAL, "the mean of the natural log of life"),
        Parameter("sigma", POSITIVE, "the standard deviation of the natural log of life"),
    )
    location = 0

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        mu, log_sigma = linked
        return log_ndtr((mu - np.log(t)) * np.exp(-log_sigma))

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        mu, log_sigma = linked
        log_time = np.log(t)
        z = (log_time - mu) * np.exp(-log_sigma)
        return -0.5 * z * z - log_time - (log_sigma + LOG_ROOT_TWO_PI)

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        mu, log_sigma = linked
        return np.exp(mu + np.exp(log_sigma) * self.paper(hazard))

    def mean(self, *linked: Floats) -> Floats:
        mu, log_sigma = linked
        return np.exp(mu + np.exp(2 * log_sigma) / 2)

    def spread(self, *linked: Floats) -> Floats:
        return np.exp(linked[1])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        z = self.paper(anchor.hazard)
        rate = np.exp(anchor.hazard - z * z / 2 - LOG_ROOT_TWO_PI)
        sigma = rate / (anchor.hazard * anchor.slope)
        return np.log(anchor.time) - sigma * z, np.log(sigma)

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return -ndtri_exp(-hazard)
