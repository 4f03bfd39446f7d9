import numpy as np
from scipy.special import gammainc, gammaincc

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Anchor, Discrete, Parameter
from .gamma import Gamma
from .numerics import continued_fraction, log_tail


class Poisson(Discrete):
    name = "poisson"
    label = "Shifted Poisson"
    formula = r"f(k) = e^{-\text{rate}}\, \text{rate}^{\,k-1} / (k-1)!"
    parameters = (Parameter("rate", POSITIVE, "the mean life less one period"),)
    usual = (70.0,)
    edge = "the rate is 0, so every unit fails in its first period"

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        rate, k = np.exp(linked[0]), np.maximum(t, 1)
        return np.where(t < 1, 0.0, log_tail(gammaincc(k, rate), gammainc, self._far_tail, k, rate))

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        # The same expression as a gamma density, which keeps its digits when both are large.
        return Gamma().log_density(np.exp(linked[0]), np.log(t), np.zeros(()))

    def rough_life(self, hazard: Floats, *linked: Floats) -> Floats:
        """From the gamma with the same mean and variance."""
        return 1 + Gamma().life(hazard, linked[0], np.zeros(()))

    def mean(self, *linked: Floats) -> Floats:
        return 1 + np.exp(linked[0])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return (np.log(anchor.time),)

    def _far_tail(self, k: Floats, rate: Floats) -> Floats:
        def term(n: int) -> Floats:
            return (-(k + n // 2) if n % 2 else n // 2) * rate / ((k + n - 1) * (k + n))

        return self.log_density(k + 1, np.log(rate)) - np.log(continued_fraction(term))
