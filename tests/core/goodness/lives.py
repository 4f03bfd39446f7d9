"""Lives that no Weibull describes."""

import numpy as np

from core.sample import Sample

LIVES = {
    "mixture": lambda r, n=150: np.where(
        r.random(n) < 0.25, 60 * r.weibull(1.5, n), 1000 * r.weibull(4, n)
    ),
    "bathtub": lambda r, n=150: np.minimum(5000 * r.weibull(0.5, n), 1000 * r.weibull(5, n)),
    "limited": lambda r, n=1000: np.where(r.random(n) < 0.1, 200 * r.weibull(1.5, n), np.inf),
    "threshold": lambda r, n=200: 400 + 500 * r.weibull(1.3, n),
}


def until(end, lives, **columns):
    return Sample.from_times(np.minimum(lives, end), lives <= end, **columns)


def misfitting(kind, seed=0):
    return until(1500, LIVES[kind](np.random.default_rng(seed)))


def two_populations(groups=""):
    """A file of 150 failures, a quarter of them of weak units, dealt out among any groups."""
    lives = LIVES["mixture"](np.random.default_rng(0))
    rows = [
        f"{life:.2f}" + (f",{groups[i % len(groups)]}" if groups else "")
        for i, life in enumerate(lives)
    ]
    return "\n".join(["hours" + ",group" * bool(groups), *rows])
