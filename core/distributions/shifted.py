"""A location-scale family on log time, started at a threshold."""

import numpy as np

from ..arrays import Floats
from ..scales import REAL
from .base import Anchor, Distribution
from .location_scale import LocationScale


class Shifted(Distribution):
    """The parameters are the threshold, which may be negative, and then those of the `base`."""

    base: LocationScale
    support = REAL
    regular = by_cause = False

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        return self.base.log_survival(np.maximum(t - linked[0], 0), *linked[1:])

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        return np.where(t > linked[0], self.base.log_density(t - linked[0], *linked[1:]), -np.inf)

    def log_hazard(self, t: Floats, *linked: Floats) -> Floats:
        return np.where(t > linked[0], self.base.log_hazard(t - linked[0], *linked[1:]), -np.inf)

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        return linked[0] + self.base.life(hazard, *linked[1:])

    def mean(self, *linked: Floats) -> Floats:
        return linked[0] + self.base.mean(*linked[1:])

    def units(self, *linked: Floats) -> tuple[Floats | float, ...]:
        return np.exp(self.base.mu_and_log_sigma(*linked[1:])[0]), 1.0, 1.0

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return np.zeros_like(anchor.time), *self.base.start(anchor)

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return self.base.paper(hazard)
