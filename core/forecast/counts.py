"""The distribution of a count of failures, which is a sum of binomials."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, ndtr, ndtri

from ..arrays import Floats, quietly

# A mixture over the refits is taken at these normal deviates of its expected count.
DEVIATES = np.linspace(-4, 4, 81)
WEIGHTS = np.exp(-(DEVIATES**2) / 2) / np.exp(-(DEVIATES**2) / 2).sum()
LEAST_CHANCE = 1e-8  # below this a binomial is a Poisson
MOST_BIAS = 1.0  # in normal deviates


def power_sums(count: Floats, chance: Floats) -> Floats:
    """Σ np, Σ np² and Σ np³ on a new first axis. `chance` is (..., cohorts, counts)."""
    squared = chance * chance
    return np.array([count @ power for power in (chance, squared, squared * chance)])


@dataclass(frozen=True)
class ShiftedBinomial:
    """`sure` failures, and then a binomial whose `size` need not be whole.

    It has the sum's mean and variance, and nearly its skewness. It is exact where all chances
    are equal, or all are small.
    """

    sure: Floats
    size: Floats
    chance: Floats

    @classmethod
    @quietly
    def matching(cls, sums: Floats) -> ShiftedBinomial:
        mean, squares, cubes = sums
        variance = np.maximum(mean - squares, 0)
        shift = mean - variance**2 / (variance - squares + cubes)
        shift = np.where(variance > 1e-9 * mean, np.nan_to_num(shift), np.round(mean))
        sure = np.floor(np.clip(shift, 0, mean) + 1e-6)
        rest = np.maximum(mean - sure, 1e-300)
        chance = np.clip(1 - variance / rest, LEAST_CHANCE, 1 - 1e-12)
        return cls(sure, rest / chance, chance)

    def above(self, count: Floats) -> Floats:
        """The chance of more than `count` failures."""
        more = count - self.sure
        within = (more >= 0) & (more < self.size)
        ends = np.where(within, more + 1, 1), np.where(within, self.size - more, 1)
        return np.where(within, betainc(*ends, self.chance), more < 0)

    def bounds(self) -> tuple[Floats, Floats]:
        """Counts outside which it as good as never falls."""
        mean = self.size * self.chance
        reach = 8 * np.sqrt(mean * (1 - self.chance)) + 8
        return self.sure + np.maximum(mean - reach, 0), self.sure + mean + reach


def corrected_places(values: Floats, deviates: Floats) -> np.ndarray:
    """The rows of `values` (1 + refits, ...) that stand at these deviates, as (deviates, ...).

    Row 0 is the estimate. Refits repeat the estimate's own bias, so the places allow for it
    twice, as in Efron's bias-corrected percentile method.
    """
    estimate, refits = values[0], values[1:]
    below = np.mean((refits < estimate) + 0.5 * (refits == estimate), axis=0)
    bias = np.clip(ndtri(below), -MOST_BIAS, MOST_BIAS)
    levels = ndtr(np.add.outer(deviates, 2 * bias))
    ranks = np.clip(np.round(levels * (len(refits) + 1)).astype(int) - 1, 0, len(refits) - 1)
    return 1 + np.take_along_axis(np.argsort(refits, axis=0), ranks, axis=0)


def predictive_quantiles(sums: Floats, probabilities: Floats) -> Floats:
    """The least counts that are not exceeded with these probabilities, as (probabilities, counts).

    `sums` is (3, 1 + refits, counts). Each count's distribution is averaged over the refits.
    """
    places = corrected_places(sums[0], DEVIATES)
    mixed = ShiftedBinomial.matching(np.take_along_axis(sums, places[None], axis=1))
    least, most = mixed.bounds()
    shape = (len(probabilities), sums.shape[-1])
    low = np.broadcast_to(np.floor(least.min(axis=0)) - 1, shape)
    high = np.broadcast_to(np.ceil(most.max(axis=0)), shape)
    while np.any(high - low > 1):
        middle = np.ceil((low + high) / 2)
        enough = 1 - WEIGHTS @ mixed.above(middle[:, None]) >= probabilities[:, None]
        enough |= middle == high
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.abs(high)  # never -0
