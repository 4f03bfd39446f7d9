"""Samples that several test files use."""

import numpy as np
from scipy import stats

from core.distributions import DISTRIBUTIONS
from core.intervals.evidence import Confidence
from core.intervals.inference import Inference
from core.models import population
from core.sample import Sample

INF = np.inf


def mixed(seed=0, units=60, causes=(), whole=False, masked=0.0):
    """Every kind of row at once: exact, right-, left- and interval-censored, and late entry."""
    rng = np.random.default_rng(seed)
    life = 20 * rng.weibull(1.7, units) + 0.5
    life = np.ceil(life) if whole else life
    kind = np.arange(units) % 5
    lower = np.select(
        [kind < 2, kind == 2, kind == 3], [life, np.floor(0.8 * life), np.floor(0.7 * life)]
    )
    upper = np.select([kind < 2, kind == 2], [life, INF], np.ceil(1.3 * life))
    entry = np.where(np.arange(units) % 7 == 0, np.floor(lower / 3), 0)
    cause = 1 << rng.integers(len(causes), size=units) if causes else 0
    cause = cause * (rng.random(units) >= masked)
    count = rng.integers(1, 4, units)
    return Sample(lower, upper, entry=entry, count=count, cause=cause, causes=causes)


def usual(name):
    distribution = DISTRIBUTIONS[name]
    names = [each.name for each in distribution.parameters]
    return population(name, dict(zip(names, distribution.usual, strict=True)))


def rows(sample):
    return zip(sample.lower, sample.upper, sample.entry, sample.count, sample.cause, strict=True)


def rescaled(sample, factor):
    times = {name: factor * getattr(sample, name) for name in ("lower", "upper", "entry")}
    return sample.replace(**times)


@np.errstate(all="ignore")
def slow_loglik(law, sample):
    """The log-likelihood under a frozen SciPy distribution."""
    density = law.pmf if hasattr(law, "pmf") else law.pdf
    # A lower end or an entry of 0 stands for none.
    lower, entry = (np.where(t == 0, 1, law.sf(t)) for t in (sample.lower, sample.entry))
    chance = np.where(sample.exact, density(sample.lower), lower - law.sf(sample.upper))
    return sample.count @ np.log(chance / entry)


def prentice(mu, sigma, q):
    """The generalized gamma, from SciPy's form of it."""
    if q == 0:
        return stats.lognorm(sigma, scale=np.exp(mu))
    return stats.gengamma(q**-2.0, q / sigma, scale=np.exp(mu + sigma / q * np.log(q * q)))


class Blend:
    """A share of units with one frozen SciPy law. The rest have another, or never fail."""

    def __init__(self, share, first, second=None):
        self.share, self.first, self.second = share, first, second

    def pdf(self, t):
        rest = self.second.pdf(t) if self.second else 0
        return self.share * self.first.pdf(t) + (1 - self.share) * rest

    def sf(self, t):
        rest = self.second.sf(t) if self.second else np.isfinite(t)
        return self.share * self.first.sf(t) + (1 - self.share) * rest


def _weibull(shape, scale):
    return stats.weibull_min(shape, scale=scale)


LAWS = {
    "weibull-3p": lambda threshold, shape, scale: stats.weibull_min(shape, threshold, scale),
    "weibull-mixture": lambda weight, *x: Blend(weight, _weibull(*x[:2]), _weibull(*x[2:])),
    "weibull-limited": lambda fraction, *x: Blend(fraction, _weibull(*x)),
    "generalized-gamma": prentice,
    "normal": stats.norm,
    "smallest-extreme-value": stats.gumbel_l,
}


@np.errstate(all="ignore")
def every_kind(name, units=200):
    """The usual lives of a model: exact, right-, left- and interval-censored, and entered late."""
    rng = np.random.default_rng(3)
    life, kind = usual(name).lives(rng.exponential(size=units)), np.arange(units) % 5
    entry, end = np.where(kind == 0, 10.0, 0), np.where(kind == 1, 90.0, 160.0)
    lower = np.select([kind == 2, kind == 3], [life // 20 * 20, life // 80 * 80], life)
    upper = np.select([kind == 2, kind == 3], [lower + 20, lower + 80], life)
    lower, upper = np.where(life > end, end, lower), np.where(life > end, INF, upper)
    seen = life > entry
    return Sample(lower[seen], upper[seen], entry=entry[seen])


def limits_of(found, names, method="recommended"):
    """Without the warnings, whose test of fit takes most of the time."""
    return Inference(found, names).intervals(method, Confidence())
