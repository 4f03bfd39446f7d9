"""Prentice's form: with w = (ln t − mu)/sigma and k = 1/q², k exp(qw) is Gamma(k)."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, gammaln, hyp1f1

from ..arrays import Floats
from ..scales import POSITIVE, REAL
from .base import Anchor, Distribution, Outline, Parameter
from .numerics import SMALLEST_TAIL, log1mexp, log_gamma_peak, log_upper_gamma
from .standard import LOG_ROOT_TWO_PI, NORMAL

NEARLY_LOGNORMAL = 0.01  # below this size of q, k is too large for the incomplete gamma function
TINY_LOG = -40.0  # below this log of a gamma variate, its distribution function is a power of it
WIDEST_Q = 12.0


class GeneralizedGamma(Distribution):
    name = "generalized-gamma"
    label = "Generalized gamma"
    formula = (
        r"q^{-2} e^{qw} \sim \text{Gamma}(q^{-2}),\quad w = \frac{\ln t - \text{mu}}{\text{sigma}}"
    )
    parameters = (
        Parameter("mu", REAL, "the location of the natural log of life"),
        Parameter("sigma", POSITIVE, "the spread of the natural log of life"),
        Parameter("q", REAL, "1 gives the Weibull, and 0 the lognormal", searched=WIDEST_Q),
    )
    usual = (4.5, 0.5, 0.5)
    location = 0
    richer = several_peaks = True
    by_cause = False
    effort = 300
    beyond_search = f"lives get a sharp first or last possible time (q beyond ±{WIDEST_Q:g})"
    special_cases = (("weibull", "q", 1.0), ("lognormal", "q", 0.0))
    instead = "Try the Weibull or the lognormal"

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        mu, log_sigma, q = linked
        w = (np.log(t) - mu) * np.exp(-log_sigma)
        found = _by_size_of_q(_log_survival_near_lognormal, _log_survival, w, q)
        return np.where(np.isinf(w), np.minimum(-w, 0), found)

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        mu, log_sigma, q = linked
        log_time = np.log(t)
        return _log_density((log_time - mu) * np.exp(-log_sigma), q) - log_sigma - log_time

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        mu, log_sigma, _ = linked
        return np.exp(mu + np.exp(log_sigma) * self.paper(hazard, *linked))

    def mean(self, *linked: Floats) -> Floats:
        mu, log_sigma, q = linked
        sigma, k = np.exp(log_sigma), q**-2.0
        # ln Γ(k + sigma/q) − ln Γ(k) − (sigma/q) ln k, with its large terms cancelled in algebra.
        x = sigma * q
        log_ratio = np.log1p(x)
        growth = (1 + x) * _excess(-log_ratio) * np.where(x == 0, sigma, log_ratio / q) ** 2
        peaks = np.where(np.isinf(k), 0, log_gamma_peak(k) - log_gamma_peak(k * (1 + x)))
        return np.where(x > -1, np.exp(mu + growth + peaks), np.inf)

    def spread(self, *linked: Floats) -> Floats:
        return np.exp(linked[1]) * np.sqrt(1 + linked[2] ** 2)

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        return self._through(anchor, 0.6)

    def other_starts(self, anchor: Anchor, outline: Outline) -> list[tuple[Floats, ...]]:
        starts = [self._through(anchor, q) for q in (-0.8, 1.0)]
        # A large q of either sign ends lives sharply, and must leave room for all that were seen.
        first, last = np.log(outline.time[:1]), np.log(np.full(1, outline.end))
        for q, end in ((-3.0, first), (3.0, last)):
            mu, log_sigma, _ = self._through(anchor, q)
            starts.append((mu if q * (mu - end) > 0 else end, log_sigma, np.full(1, q)))
        return starts

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        return _by_size_of_q(_quantile_near_lognormal, _quantile, hazard, linked[2])

    def _through(self, anchor: Anchor, chosen: float) -> tuple[Floats, ...]:
        q = np.full_like(anchor.time, chosen)
        w = _quantile(anchor.hazard, q)
        sigma = np.exp(_log_density(w, q) + anchor.hazard) / (anchor.hazard * anchor.slope)
        return np.log(anchor.time) - sigma * w, np.log(sigma), q


OfQ = Callable[[Floats, Floats], Floats]


def _by_size_of_q(small: OfQ, large: OfQ, x: Floats, q: Floats) -> Floats:
    x, q = np.broadcast_arrays(x, q)
    found, near = np.empty(x.shape), np.abs(q) < NEARLY_LOGNORMAL
    for chosen, function in ((near, small), (~near, large)):
        if chosen.any():
            found[chosen] = function(x[chosen], q[chosen])
    return found


def _excess(u: Floats) -> Floats:
    """(exp(u) − 1 − u)/u²."""
    series = 1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u * (1 / 720 + u / 5040))))
    return np.where(np.abs(u) < 0.02, series, (np.expm1(u) - u) / (u * u))


def _log_density(w: Floats, q: Floats) -> Floats:
    peak = np.where(np.abs(q) < 1e-9, -LOG_ROOT_TWO_PI, np.log(np.abs(q)) + log_gamma_peak(q**-2.0))
    return peak - w * w * _excess(q * w)


def _log_survival(w: Floats, q: Floats) -> Floats:
    k = 1 / (q * q)
    log_x = np.log(k) + q * w
    found, tiny = np.empty_like(w), log_x < TINY_LOG
    for chosen, tail in ((~tiny & (q > 0), log_upper_gamma), (~tiny & ~(q > 0), _log_lower_gamma)):
        found[chosen] = tail(k[chosen], np.exp(log_x[chosen]))
    log_lower = k[tiny] * log_x[tiny] - gammaln(k[tiny] + 1)
    found[tiny] = np.where(q[tiny] > 0, np.log1p(-np.exp(log_lower)), log_lower)
    return found


def _log_lower_gamma(k: Floats, x: Floats) -> Floats:
    area = gammainc(k, x)
    found, most, lost = np.log(area), area > 0.9999, area < SMALLEST_TAIL
    found[most] = np.log1p(-gammaincc(k[most], x[most]))
    k, x = k[lost], x[lost]
    found[lost] = k * np.log(x) - x - gammaln(k + 1) + np.log(hyp1f1(1, k + 1, x))
    return found


def _log_survival_near_lognormal(w: Floats, q: Floats) -> Floats:
    """Two terms of Temme's uniform expansion, which leave an error of about q⁵/250."""
    root = w * np.sqrt(2 * _excess(q * w))
    eta, rise = q * root, np.expm1(q * w)
    first = np.polyval([-139 / 777600, 1 / 2835, 1 / 864, -2 / 135, 1 / 12, -1 / 3], eta)
    second = np.polyval([1 / 378, -1 / 288, -1 / 540], eta)
    far = np.abs(eta) > 0.05
    first = np.where(far, 1 / rise - 1 / eta, first)
    second = np.where(far, eta**-3.0 - rise**-3.0 - rise**-2.0 - 1 / (12 * rise), second)
    correction = q * (first + q * q * second) * np.exp(NORMAL.log_hazard(root))
    return NORMAL.log_survival(root) + np.log1p(np.maximum(correction, -1))


def _quantile(hazard: Floats, q: Floats) -> Floats:
    k, failed, surviving = 1 / (q * q), -np.expm1(-hazard), np.exp(-hazard)
    lower, upper = np.where(q > 0, failed, surviving), np.where(q > 0, surviving, failed)
    x, late = gammaincinv(k, lower), upper < 0.01
    x[late] = gammainccinv(k[late], upper[late])
    if_tiny = (np.where(q > 0, log1mexp(hazard), -hazard) + gammaln(k + 1)) / k
    return (np.where(if_tiny < TINY_LOG, if_tiny, np.log(x)) - np.log(k)) / q


def _quantile_near_lognormal(hazard: Floats, q: Floats) -> Floats:
    z = NORMAL.quantile(hazard)
    w = z - q * (z * z + 2) / 6
    for _ in range(3):  # Newton's method on the log of the cumulative hazard
        reached = -_log_survival_near_lognormal(w, q)
        w = w - np.log(reached / hazard) * reached / np.exp(_log_density(w, q) + reached)
    return np.where(np.isinf(z), z, w)
