import numpy as np

from ..arrays import Floats
from ..scales import PROBABILITY
from .base import Anchor, Discrete, Parameter
from .numerics import log1mexp, softplus


class Geometric(Discrete):
    name = "geometric"
    label = "Geometric"
    formula = r"S(k) = (1-p)^k,\quad k = 1, 2, \ldots"
    parameters = (Parameter("p", PROBABILITY, "the chance to fail in each period"),)
    usual = (0.02,)
    memoryless = True
    edge = "p = 1, so every unit fails in its first period"

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        return -t * softplus(linked[0])

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        return softplus(linked[0]) * np.ones_like(k)

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        return hazard / softplus(linked[0])

    def mean(self, *linked: Floats) -> Floats:
        return 1 + np.exp(-linked[0])

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        rate = anchor.hazard / anchor.time
        return (rate + log1mexp(rate),)
