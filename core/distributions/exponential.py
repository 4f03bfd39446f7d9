"""A constant failure rate, from time 0 or from a threshold."""

import numpy as np

from ..arrays import Floats
from ..scales import POSITIVE, THRESHOLD
from .base import Anchor, Distribution, Parameter


class Exponential(Distribution):
    name = "exponential"
    label = "Exponential"
    formula = r"S(t) = e^{-t/\text{scale}}"
    parameters = (Parameter("scale", POSITIVE, "the mean life", in_time_units=True),)
    usual = (100.0,)
    memoryless = True
    effort = 1

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        return -t * np.exp(-linked[0])

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        return self.log_survival(t, *linked) - linked[0]

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        return hazard * np.exp(linked[0])

    def mean(self, *linked: Floats) -> Floats:
        return np.exp(linked[0])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return (np.log(anchor.time / anchor.hazard),)


class ShiftedExponential(Distribution):
    name = "exponential-2p"
    label = "Two-parameter exponential"
    formula = r"S(t) = e^{-(t-\text{threshold})/\text{scale}},\quad t \ge \text{threshold}"
    parameters = (
        Parameter("threshold", THRESHOLD, "no unit fails before it", in_time_units=True),
        Parameter("scale", POSITIVE, "the mean life past the threshold", in_time_units=True),
    )
    usual = (20.0, 100.0)
    regular = by_cause = False
    linear_paper = True

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        threshold, log_scale = linked
        return -np.maximum(t - threshold, 0) * np.exp(-log_scale)

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        threshold, log_scale = linked
        return np.where(t >= threshold, self.log_survival(t, *linked) - log_scale, -np.inf)

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        threshold, log_scale = linked
        return threshold + hazard * np.exp(log_scale)

    def mean(self, *linked: Floats) -> Floats:
        return self.life(np.ones(()), *linked)

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return np.zeros_like(anchor.time), np.log(anchor.time / anchor.hazard)

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return hazard
