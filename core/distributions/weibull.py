import numpy as np
from scipy.special import gammaln

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Anchor, Distribution, Parameter


class Weibull(Distribution):
    name = "weibull"
    label = "Weibull"
    formula = r"S(t) = \exp\left[-(t/\text{scale})^\text{shape}\right]"
    parameters = (
        Parameter("shape", POSITIVE, "above 1 the failure rate rises, below 1 it falls"),
        Parameter("scale", POSITIVE, "63.2% have failed by then", in_time_units=True),
    )
    location = 1

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return -np.exp(np.exp(log_shape) * (np.log(t) - log_scale))

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        log_time = np.log(t)
        z = np.exp(log_shape) * (log_time - log_scale)
        return z - np.exp(z) + log_shape - log_time

    def log_hazard(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return log_shape - log_scale + np.expm1(log_shape) * (np.log(t) - log_scale)

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return np.exp(log_scale + np.log(hazard) * np.exp(-log_shape))

    def mean(self, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return np.exp(log_scale + gammaln(1 + np.exp(-log_shape)))

    def spread(self, *linked: Floats) -> Floats:
        return np.exp(-linked[0])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return np.log(anchor.slope), np.log(anchor.time) - np.log(anchor.hazard) / anchor.slope
