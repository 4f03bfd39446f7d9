"""The discrete Weibull distributions of Nakagawa and Osaki (I) and Padgett and Spurrier (III)."""

import numpy as np
from scipy.special import exprel

from ..arrays import Floats
from ..scales import POSITIVE, REAL, SURVIVAL
from .base import Anchor, Discrete, Parameter
from .numerics import partial_sums

EXACT_TERMS = 64


class DiscreteWeibull1(Discrete):
    name = "discrete-weibull-1"
    label = "Discrete Weibull I"
    formula = r"S(k) = q^{\,k^\text{shape}}"
    parameters = (
        Parameter("q", SURVIVAL, "the chance to survive the first period"),
        Parameter("shape", POSITIVE, "above 1 the failure rate rises, below 1 it falls"),
    )
    usual = (0.9999, 2.0)

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        linked_q, log_shape = linked
        return -np.exp(np.exp(log_shape) * np.log(t) - linked_q)

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        return self.log_survival(k, *linked) * np.expm1(np.exp(linked[1]) * np.log1p(-1 / k))

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        linked_q, log_shape = linked
        return np.exp((np.log(hazard) + linked_q) * np.exp(-log_shape))

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return anchor.slope * np.log(anchor.time) - np.log(anchor.hazard), np.log(anchor.slope)


class DiscreteWeibull3(Discrete):
    name = "discrete-weibull-3"
    label = "Discrete Weibull III"
    formula = r"h(k) = 1 - \exp\left(-\text{eta}\; k^\text{shape}\right)"
    parameters = (
        Parameter("eta", POSITIVE, "the second rate of failure in the first period"),
        Parameter("shape", REAL, "above 0 the failure rate rises, below 0 it falls"),
    )
    usual = (3e-06, 2.0)

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        log_eta, shape = linked
        return np.exp(log_eta + shape * np.log(k))

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        total = partial_sums(self.second_rate, t, EXACT_TERMS, *linked)
        if np.any(t > EXACT_TERMS):
            total = total + self._later_terms(np.maximum(t, EXACT_TERMS), *linked)
        return -total

    def rough_life(self, hazard: Floats, *linked: Floats) -> Floats:
        """The rates are integrated from the second period on, so this never falls short."""
        power = np.where(linked[1] == -1, 1e-9, linked[1] + 1)
        growth = power * hazard * np.exp(-linked[0]) * 1.5**-power
        return np.where(growth > -1, 1.5 * np.exp(np.log1p(growth) / power), np.inf)

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        log_eta = np.log(anchor.hazard * anchor.slope) - anchor.slope * np.log(anchor.time + 0.5)
        return log_eta, anchor.slope - 1

    def _later_terms(self, k: Floats, log_eta: Floats, shape: Floats) -> Floats:
        """The sum of the rates after the exact terms, by the Euler–Maclaurin formula."""

        def end_terms(x: Floats) -> Floats:
            third = shape * (shape - 1) * (shape - 2) / (720 * x**3)
            return self.second_rate(x, log_eta, shape) * (0.5 + shape / (12 * x) - third)

        first = np.array(float(EXACT_TERMS))
        span = np.log(k / first)
        larger_end = np.where(shape > -1, k, first)
        area = self.second_rate(larger_end, log_eta, shape) * larger_end
        area = area * span * exprel(-np.abs(shape + 1) * span)
        return np.where(np.isinf(area), np.inf, area + (end_terms(k) - end_terms(first)))
