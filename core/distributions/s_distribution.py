"""The S distribution of Bracquemond and Gaudoin: a failure rate that rises to a ceiling."""

import numpy as np
from scipy.special import expit, logit, spence

from ..arrays import Floats
from ..scales import PROBABILITY
from .base import Anchor, Discrete, Parameter
from .numerics import gauss_rule, partial_sums, softplus

EXACT_TERMS = 128


class SDistribution(Discrete):
    name = "s-distribution"
    label = "S distribution"
    formula = r"h(k) = p\,(1 - \text{alpha}^k)"
    parameters = (
        Parameter("p", PROBABILITY, "the failure rate that old units approach"),
        Parameter("alpha", PROBABILITY, "the closer to 1, the more slowly the rate gets there"),
    )
    edge = "either alpha = 0, which is the geometric, or p = 1, a rate that never levels off"

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        logit_p, logit_alpha = linked
        return _rate(k * softplus(-logit_alpha), logit_p)

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        periods = np.arange(1.0, min(np.nanmax(t, initial=1), EXACT_TERMS) + 1)
        terms = self.second_rate(periods, *(np.asarray(each)[..., None] for each in linked))
        total = partial_sums(terms, t)
        if np.any(t > EXACT_TERMS):
            last = np.array(float(EXACT_TERMS))
            total = total + (_smooth_sum(np.maximum(t, last), *linked) - _smooth_sum(last, *linked))
        return -total

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        # The rate has had `decay` time constants to level off by the anchor.
        decay = np.clip(3 * (2 - anchor.slope) / np.maximum(anchor.slope - 1, 0.05), 0.3, 6)
        ceiling = anchor.hazard / anchor.time / (1 + np.expm1(-decay) / decay)
        alpha = np.maximum(np.exp(-decay / anchor.time), 0.1)
        return logit(np.minimum(ceiling, 0.8)), logit(alpha)


def _rate(u: Floats, logit_p: Floats) -> Floats:
    """The second rate of failure once alpha^k = exp(−u)."""
    hazard = -expit(logit_p) * np.expm1(-u)
    return np.where(hazard < 0.5, -np.log1p(-hazard), softplus(logit_p) - softplus(logit_p - u))


def _smooth_sum(k: Floats, logit_p: Floats, logit_alpha: Floats) -> Floats:
    """The sum of the rates up to k, but for a constant, by the Euler–Maclaurin formula."""
    decay = softplus(-logit_alpha)
    u = k * decay
    # The closed form cancels for small u, so quadrature takes the first stretch.
    early = np.minimum(u, 1)
    area = early * sum(w * _rate(x * early, logit_p) for x, w in zip(*gauss_rule(5), strict=True))
    late = np.maximum(u, 1)
    area = area + (late - 1) * softplus(logit_p)
    area = area + (_softplus_area(logit_p - late) - _softplus_area(logit_p - 1))
    return area / decay + _rate(u, logit_p) / 2 + decay * expit(logit_p - u) / 12


def _softplus_area(x: Floats) -> Floats:
    """The integral of softplus up to x, which is −Li₂(−exp x)."""
    z = np.exp(x)
    series = z * np.polyval([(-1) ** n / (n + 1) ** 2 for n in range(7, -1, -1)], z)
    return np.where(z < 0.02, series, -spence(1 + z))
