import numpy as np
from scipy.special import betainc, betaincc, expit, gammaln

from ..arrays import Floats
from ..scales import POSITIVE, PROBABILITY
from .base import Anchor, Discrete, Parameter
from .gamma import Gamma
from .numerics import continued_fraction, log_tail, partial_sums, softplus

TABLED_PERIODS = 100


class NegativeBinomial(Discrete):
    name = "negative-binomial"
    label = "Shifted negative binomial"
    formula = r"f(k) = \binom{k+\text{shape}-2}{k-1}\, p^\text{shape} (1-p)^{k-1}"
    parameters = (
        Parameter("p", PROBABILITY, "the failure rate that old units approach"),
        Parameter("shape", POSITIVE, "above 1 the failure rate rises, below 1 it falls"),
    )
    usual = (0.02, 2.0)
    edge = "lives vary so little that the shape is infinite, which is the shifted Poisson"

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        logit_p, shape, k = linked[0], np.exp(linked[1]), np.maximum(t, 1)
        if _are_early_periods(k):
            failed = np.minimum(partial_sums(self._early_masses, k, TABLED_PERIODS, *linked), 1)
        else:
            failed = _area(shape, k, logit_p)
        logs = log_tail(failed, lambda z, k, x: _area(k, z, -x), _far_tail, shape, k, logit_p)
        return np.where(t < 1, 0.0, logs)

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        logit_p, shape = linked[0], np.exp(linked[1])
        if not _are_early_periods(t):
            return _log_mass(shape, t, logit_p)
        ways = partial_sums(lambda i, z: np.log1p((z - 1) / i), t - 1, TABLED_PERIODS, shape)
        return ways - shape * softplus(-logit_p) - (t - 1) * softplus(logit_p)

    def rough_life(self, hazard: Floats, *linked: Floats) -> Floats:
        """From the gamma with the same mean and variance."""
        logit_p, log_shape = linked
        return 1 + Gamma().life(hazard, log_shape - softplus(logit_p), softplus(-logit_p))

    def mean(self, *linked: Floats) -> Floats:
        logit_p, log_shape = linked
        return 1 + np.exp(log_shape - logit_p)

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        log_shape, log_scale = Gamma().start(anchor._replace(slope=np.minimum(anchor.slope, 6)))
        return -log_scale, log_shape

    @staticmethod
    def _early_masses(periods: Floats, logit_p: Floats, log_shape: Floats) -> Floats:
        """Of periods 1, 2, 3 … on the last axis, each from the one before."""
        shape = np.exp(log_shape)
        ratios = (shape + (periods - 2)) / np.maximum(periods - 1, 1) * expit(-logit_p)
        ratios[..., 0] = 1
        return np.exp(np.cumsum(np.log(ratios), axis=-1) - shape * softplus(-logit_p))


def _are_early_periods(k: Floats) -> bool:
    """Whether a short running sum will do, which is far quicker than the special functions."""
    return bool(np.all((k <= TABLED_PERIODS) & (k == np.floor(k))))


def _area(a: Floats, b: Floats, logit_x: Floats) -> Floats:
    """The incomplete beta function, without rounding an x that is close to 1."""
    area = np.array(betainc(a, b, expit(logit_x)))
    close = np.broadcast_to(logit_x > 7, area.shape)
    if close.any():
        a, b, logit_x = (np.broadcast_to(each, area.shape)[close] for each in (a, b, logit_x))
        area[close] = betaincc(b, a, expit(-logit_x))
    return area


def _log_mass(shape: Floats, k: Floats, logit_p: Floats) -> Floats:
    # Stirling's series keeps the digits that two huge log-gammas would lose in their difference.
    large, small = np.maximum(shape, k), np.minimum(shape, k)
    total = large + small
    ratio = (large - 0.5) * np.log1p(small / large) + small * (np.log(total) - 1)
    ratio = ratio - small / (12 * large * total)
    ratio = np.where(large > 2000, ratio, gammaln(total) - gammaln(large))
    ways = ratio - gammaln(small) - np.log(shape + (k - 1))
    return ways - shape * softplus(-logit_p) - (k - 1) * softplus(logit_p)


def _far_tail(shape: Floats, k: Floats, logit_p: Floats) -> Floats:
    def term(n: int) -> Floats:
        m = n // 2
        top = -(k + m) * (k + shape + m) if n % 2 else m * (shape - m)
        return top * expit(-logit_p) / ((k + n - 1) * (k + n))

    return _log_mass(shape, k + 1, logit_p) - np.log(continued_fraction(term))
