import numpy as np
from scipy.special import gammainccinv, gammaincinv, gammaln

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Anchor, Distribution, Parameter
from .numerics import log1mexp, log_gamma_peak, log_upper_gamma

# A tiny shape goes with a scale past this, where t/scale underflows. There F is a power of it.
HUGE_LOG = 500.0


class Gamma(Distribution):
    name = "gamma"
    label = "Gamma"
    formula = r"f(t) \propto t^{\,\text{shape}-1}\, e^{-t/\text{scale}}"
    parameters = (
        Parameter("shape", POSITIVE, "above 1 the failure rate rises, below 1 it falls"),
        Parameter("scale", POSITIVE, "the mean life divided by the shape", in_time_units=True),
    )
    usual = (2.0, 100.0)
    location = 1

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        shape, found = np.exp(log_shape), log_upper_gamma(np.exp(log_shape), t * np.exp(-log_scale))
        if np.any(log_scale > HUGE_LOG):
            log_failed = shape * (np.log(t) - log_scale) - gammaln(shape + 1)
            return np.where(log_scale > HUGE_LOG, np.log1p(-np.exp(log_failed)), found)
        return found

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        shape, log_time = np.exp(log_shape), np.log(t)
        # Measured from the mean, the large terms cancel in algebra instead of in rounding.
        excess = log_time - (log_scale + log_shape)
        return shape * (excess - np.expm1(excess)) - log_time + log_gamma_peak(shape)

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        shape, hazard = np.broadcast_arrays(np.exp(log_shape), hazard)
        late = hazard > 5
        standard = np.array(gammaincinv(shape, -np.expm1(-hazard)))
        standard[late] = gammainccinv(shape[late], np.exp(-hazard[late]))
        if np.any(tiny := standard < np.exp(-HUGE_LOG)):
            log_standard = (log1mexp(hazard) + gammaln(shape + 1)) / shape
            return np.exp(np.where(tiny, log_standard, np.log(standard)) + log_scale)
        return standard * np.exp(log_scale)

    def mean(self, *linked: Floats) -> Floats:
        return np.exp(linked[0] + linked[1])

    def spread(self, *linked: Floats) -> Floats:
        return np.exp(-linked[0])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        log_shape = np.log(anchor.slope) * np.where(anchor.slope > 1, 1.8, 1.0)
        for _ in range(3):  # match the slope of the cumulative hazard at the anchor
            log_scale = np.log(anchor.time) - self.paper(anchor.hazard, log_shape)
            rate = np.exp(self.log_hazard(anchor.time, log_shape, log_scale))
            log_shape += 1.5 * np.log(anchor.slope * anchor.hazard / (rate * anchor.time))
        return log_shape, np.log(anchor.time) - self.paper(anchor.hazard, log_shape)

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return np.log(self.life(hazard, linked[0], np.zeros(())))
