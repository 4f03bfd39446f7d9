"""The S distribution of Bracquemond and Gaudoin: a failure rate that rises to a ceiling."""

import numpy as np
from scipy.special import expit, logit, spence

from ..arrays import Floats
from ..scales import PROBABILITY
from .base import Anchor, Discrete, Parameter
from .numerics import gauss_rule, partial_sums, softplus

EXACT_TERMS = 64


class SDistribution(Discrete):
    name = "s-distribution"
    label = "S distribution"
    formula = r"h(k) = p\,(1 - \text{alpha}^k)"
    parameters = (
        Parameter("p", PROBABILITY, "the failure rate that old units approach"),
        Parameter("alpha", PROBABILITY, "the closer to 1, the more slowly the rate gets there"),
    )
    usual = (0.02, 0.97)
    edge = "either alpha = 0, which is the geometric, or p = 1, a rate that never levels off"

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        logit_p, logit_alpha = linked
        return _rate(k * softplus(-logit_alpha), logit_p)

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        total = partial_sums(self.second_rate, t, EXACT_TERMS, *linked)
        if np.any(t > EXACT_TERMS):
            total = total + _later_terms(np.maximum(t, EXACT_TERMS), *linked)
        return -total

    def rough_life(self, hazard: Floats, *linked: Floats) -> Floats:
        at_the_ceiling = hazard / expit(linked[0])
        return 1 + at_the_ceiling + np.sqrt(2 * at_the_ceiling / softplus(-linked[1]))

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        # The rate has had `decay` time constants to level off by the anchor.
        decay = np.clip(3 * (2 - anchor.slope) / np.maximum(anchor.slope - 1, 0.05), 0.3, 6)
        ceiling = anchor.hazard / anchor.time / (1 + np.expm1(-decay) / decay)
        alpha = np.maximum(np.exp(-decay / anchor.time), 0.1)
        return logit(np.minimum(ceiling, 0.8)), logit(alpha)


def _rate(u: Floats, logit_p: Floats) -> Floats:
    """The second rate of failure once alpha^k = exp(−u)."""
    hazard = -expit(logit_p) * np.expm1(-u)
    if np.all(hazard < 0.999):
        return -np.log1p(-hazard)
    return np.where(hazard < 0.5, -np.log1p(-hazard), softplus(logit_p) - softplus(logit_p - u))


def _later_terms(k: Floats, logit_p: Floats, logit_alpha: Floats) -> Floats:
    """The sum of the rates after the exact terms, by the Euler–Maclaurin formula."""
    decay = softplus(-logit_alpha)
    u = np.array(np.broadcast_arrays(EXACT_TERMS * decay, k * decay, logit_p)[:2])
    ends = _rate(u, logit_p) / 2 + decay * expit(logit_p - u) / 12
    # The closed form of the integral cancels for small u, so quadrature takes that stretch.
    area, early, late = np.zeros(1), np.minimum(u, 1), np.maximum(u, 1)
    if np.any(u[0] < 1):
        nodes, weights = gauss_rule(5)
        points = early[0] + np.multiply.outer(nodes, early[1] - early[0])
        area = (early[1] - early[0]) * np.tensordot(weights, _rate(points, logit_p), axes=1)
    if np.any(u[1] > 1):
        bends = _softplus_area(logit_p - late)
        area = area + (late[1] - late[0]) * softplus(logit_p) + (bends[1] - bends[0])
    return area / decay + (ends[1] - ends[0])


def _softplus_area(x: Floats) -> Floats:
    """The integral of softplus up to x, which is −Li₂(−exp x)."""
    z = np.exp(x)
    series = z * np.polyval([(-1) ** n / (n + 1) ** 2 for n in range(7, -1, -1)], z)
    return np.where(z < 0.02, series, -spence(1 + z))
