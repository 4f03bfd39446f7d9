"""Samples that several test files use."""

import numpy as np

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


def rows(sample):
    return zip(sample.lower, sample.upper, sample.entry, sample.count, sample.cause, strict=True)


def rescaled(sample, factor):
    times = {name: factor * getattr(sample, name) for name in ("lower", "upper", "entry")}
    return sample.replace(**times)


@np.errstate(all="ignore")
def slow_loglik(law, sample):
    """The log-likelihood under a frozen SciPy distribution."""
    density = law.pmf if hasattr(law, "pmf") else law.pdf
    chance = np.where(
        sample.exact, density(sample.lower), law.sf(sample.lower) - law.sf(sample.upper)
    )
    return sample.count @ np.log(chance / law.sf(sample.entry))
