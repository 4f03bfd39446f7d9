"""Simulated accelerated tests, and a slow, obvious likelihood of them."""

import numpy as np
from scipy import optimize, stats

import core

HEAT = {"celsius": "arrhenius"}
LAWS = {
    "weibull": stats.gumbel_l,
    "lognormal": stats.norm,
    "loglogistic": stats.logistic,
    "exponential": stats.gumbel_l,
}


def arrhenius(celsius):
    return 11604.518 / (np.asarray(celsius) + 273.15)


def oven_test(seed=1, units=15, ovens=(85, 105, 125), end=1500.0, shape=2.5, factor=1.0, **more):
    """Weibull lives at 0.7 eV. `shape` and `factor` may have a value for each oven."""
    celsius = np.repeat(ovens, units) * 1.0
    shape, factor = (np.repeat(np.broadcast_to(e, len(ovens)), units) for e in (shape, factor))
    lives = 700 * factor * np.exp(0.7 * (arrhenius(celsius) - arrhenius(105)))
    lives *= np.random.default_rng(seed).weibull(shape)
    return core.Sample.from_times(
        np.minimum(lives, end), lives < end, covariates={"celsius": celsius} | more
    )


def column(sample, name):
    return sample.covariates.columns[name].values[sample.covariates.rows]


def mixed_rows():
    """Every kind of censoring, with counts and late entry, beside three columns."""
    rng, size = np.random.default_rng(4), 90
    columns = {
        "celsius": rng.choice([85.0, 105, 125], size),
        "volts": rng.uniform(10, 30, size),
        "lot": rng.choice(["A", "B", "C"], size),
    }
    lives = 600 * np.exp(0.5 * (arrhenius(columns["celsius"]) - arrhenius(105)))
    lives *= (columns["volts"] / 20) ** -1.5 * rng.weibull(2, size)
    kind = rng.integers(5, size=size)
    lower = lives * np.choose(kind, [1, 0.7, 0, 0.8, 1])
    upper = lives * np.choose(kind, [1, 1.2, 1.5, np.inf, 1])
    count = rng.integers(1, 4, size)
    return core.Sample(
        lower, upper, entry=lives * 0.3 * (kind == 4), count=count, covariates=columns
    )


def obvious_loglik(sample, law, mu, sigma):
    def survival(time):
        with np.errstate(divide="ignore"):
            return law.sf((np.log(time) - mu) / sigma)

    time = np.where(sample.exact, sample.lower, 1)
    density = law.pdf((np.log(time) - mu) / sigma) / (sigma * time)
    chance = np.where(sample.exact, density, survival(sample.lower) - survival(sample.upper))
    return sample.count @ np.log(np.maximum(chance / survival(sample.entry), 1e-300))


def highest(loglik, start):
    found = optimize.minimize(lambda p: -loglik(p), start, method="BFGS", options={"gtol": 1e-7})
    return found.x, -found.fun
