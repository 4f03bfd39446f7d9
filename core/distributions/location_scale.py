"""Families in which z = (y − mu)/sigma has a standard law, with y the life or its log."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Anchor, Distribution
from .standard import Standard


class LocationScale(Distribution):
    """y is the link of the `support`. The parameters are mu and sigma if `location` is 0, and
    the shape 1/sigma and the scale exp(mu) if it is 1."""

    standard: Standard
    location: int

    def mu_and_log_sigma(self, *linked: Floats) -> tuple[Floats, Floats]:
        return (linked[1], -linked[0]) if self.location else (linked[0], linked[1])

    def linked_from(self, mu: Floats, log_sigma: Floats) -> tuple[Floats, Floats]:
        """The inverse of `mu_and_log_sigma`. It is linear, so it maps derivatives too."""
        return (-log_sigma, mu) if self.location else (mu, log_sigma)

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        mu, log_sigma = self.mu_and_log_sigma(*linked)
        return self.standard.log_survival((self.support.link(t) - mu) * np.exp(-log_sigma))

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        z, log_stretch = self._standardised(t, *linked)
        return self.standard.log_density(z) - log_stretch

    def log_hazard(self, t: Floats, *linked: Floats) -> Floats:
        z, log_stretch = self._standardised(t, *linked)
        return self.standard.log_hazard(z) - log_stretch

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        mu, log_sigma = self.mu_and_log_sigma(*linked)
        return self.support.natural(mu + np.exp(log_sigma) * self.standard.quantile(hazard))

    def spread(self, *linked: Floats) -> Floats:
        return np.exp(self.mu_and_log_sigma(*linked)[1])

    def units(self, *linked: Floats) -> tuple[Floats | float, ...]:
        return (1.0, 1.0) if self.support is POSITIVE else (self.spread(*linked), 1.0)

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        y, z = self.support.link(anchor.time), self.standard.quantile(anchor.hazard)
        slope_in_y = anchor.slope * self.support.slope(y) / anchor.time
        sigma = np.exp(self.standard.log_hazard(z)) / (anchor.hazard * slope_in_y)
        return self.linked_from(y - sigma * z, np.log(sigma))

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return self.standard.quantile(hazard)

    def _standardised(self, t: Floats, *linked: Floats) -> tuple[Floats, Floats]:
        """z, and ln dt/dz."""
        (mu, log_sigma), y = self.mu_and_log_sigma(*linked), self.support.link(t)
        log_stretch = log_sigma + y if self.support is POSITIVE else log_sigma
        return (y - mu) * np.exp(-log_sigma), log_stretch
