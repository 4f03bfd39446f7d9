import numpy as np

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Anchor, Distribution, Parameter
from .numerics import log1mexp, softplus


class Loglogistic(Distribution):
    name = "loglogistic"
    label = "Log-logistic"
    formula = r"S(t) = \frac{1}{1 + (t/\text{scale})^\text{shape}}"
    parameters = (
        Parameter("shape", POSITIVE, "the higher, the closer lives lie together"),
        Parameter("scale", POSITIVE, "the median life", in_time_units=True),
    )
    location = 1

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return -softplus(np.exp(log_shape) * (np.log(t) - log_scale))

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        log_time = np.log(t)
        distance = np.abs(np.exp(log_shape) * (log_time - log_scale))
        return log_shape - log_time - distance - 2 * np.log1p(np.exp(-distance))

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return np.exp(log_scale + self.paper(hazard) * np.exp(-log_shape))

    def mean(self, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return np.where(log_shape > 0, np.exp(log_scale) / np.sinc(np.exp(-log_shape)), np.inf)

    def spread(self, *linked: Floats) -> Floats:
        return np.exp(-linked[0])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        shape = anchor.slope * anchor.hazard / -np.expm1(-anchor.hazard)
        return np.log(shape), np.log(anchor.time) - self.paper(anchor.hazard) / shape

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return hazard + log1mexp(hazard)
