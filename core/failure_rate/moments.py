"""The exact mean and standard deviation of the empirical failure rate, without censoring.

Everything rests on E[1/N | N > 0] for a binomial number at risk N, so nothing can overflow.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, quietly

SERIES_FROM = 60  # expected units at risk; the series is then good to 1e-16
SUMMED_TERMS = 150
SERIES_TERMS = 24
RARE = 1e-4  # expected units reaching the last period, below which a difference would cancel
FLOOR = 1e-200  # a smaller chance to be at risk gives the same moments


@quietly
def sd_given_at_risk(units: int, log_survival: Floats) -> Floats:
    """In periods 1, 2, …, given that a unit is at risk. The mean is then the true rate.

    `log_survival` is ln S at 0, 1, 2, ….
    """
    reached, rate = _reached_and_rate(log_survival)
    return np.sqrt(rate * (1 - rate) * mean_inverse(units, reached))


@quietly
def moments_given_last(units: int, log_survival: Floats) -> tuple[Floats, Floats]:
    """Mean and deviation in each period, given that a unit reaches the last (where both are NaN).

    Alghamdi writes this condition as K_max = k*, but the formulas are those of K_max ≥ k*.
    """
    reached, rate = (each[:-1] for each in _reached_and_rate(log_survival))
    tail = float(np.exp(log_survival[-2]))
    share = np.exp(log_survival[-2] - log_survival[:-2])  # of those at risk, who reach the last
    method = _by_difference if units * tail > RARE else _with_one_survivor
    mean, variance = method(units, reached, rate, tail, share)
    return np.append(np.clip(mean, 0, 1), np.nan), np.append(np.sqrt(variance.clip(0)), np.nan)


@quietly
def mean_inverse(units: int, chance: Floats) -> Floats:
    """E[1/N | N > 0] for N ~ Binomial(units, chance)."""
    chance = np.clip(chance, FLOOR, 1)
    result = np.full(chance.shape, 1 / units)
    many = units * chance >= SERIES_FROM
    few = ~many & (chance < 1)
    # 1/N = Σ (j − 1)! / ((N + 1) … (N + j)), and each term has a simple expectation.
    j = np.arange(1.0, SERIES_TERMS + 1)
    steps = np.maximum(j - 1, 1) / ((units + j) * chance[many, None])
    result[many] = steps.cumprod(axis=1).sum(axis=1)
    n = np.arange(1.0, min(units, SUMMED_TERMS) + 1)
    odds = np.log(chance[few, None]) - np.log1p(-chance[few, None])
    logs = np.log((units - n + 1) / n).cumsum() + n * odds
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    result[few] = weights @ (1 / n) / weights.sum(axis=1)
    return result


@quietly
def any_of(units: int, chance: Floats | float) -> Floats:
    """The chance that at least one of so many units does something."""
    return -np.expm1(units * np.log1p(-np.minimum(chance, 1)))


@quietly
def approximate_sds(units: int, p: float, periods: Floats) -> tuple[Floats, Floats]:
    """Alghamdi's approximations 2.3 and 2.4 to `sd_given_at_risk`, for a constant rate."""
    first = np.sqrt(p * (1 - p) / units)
    reached = np.maximum((1 - p) ** (periods - 1), FLOOR)
    alone = units * reached * (1 - any_of(units - 1, reached)) / any_of(units, reached)
    tail = np.sqrt(p * (1 - p) * alone * (1 + (units - 1) * reached / 4))
    return float(units) ** ((periods - 1) / (2 * periods)) * first, np.where(
        periods == 1, first, tail
    )


def _reached_and_rate(log_survival: Floats) -> tuple[Floats, Floats]:
    return np.maximum(np.exp(log_survival[:-1]), FLOOR), -np.expm1(np.diff(log_survival))


def _by_difference(
    units: int, reached: Floats, rate: Floats, tail: float, share: Floats
) -> tuple[Floats, Floats]:
    """All samples, less those in which no unit reaches the last period: again a binomial model."""
    some = any_of(units, tail)
    short_reached = np.nan_to_num(reached * (1 - share) / (1 - tail))
    short_rate = np.minimum(np.nan_to_num(rate / (1 - share)), 1)
    short_weight = (1 - some) * any_of(units, short_reached)
    shift = np.minimum(np.nan_to_num(rate * share / (1 - share)), 1)
    bias = -short_weight * shift / some
    spread = any_of(units, reached) * rate * (1 - rate) * mean_inverse(units, reached)
    short_spread = short_rate * (1 - short_rate) * mean_inverse(units, short_reached) + shift**2
    return rate + bias, (spread - short_weight * short_spread) / some - bias**2


def _with_one_survivor(
    units: int, reached: Floats, rate: Floats, tail: float, share: Floats
) -> tuple[Floats, Floats]:
    """One unit reaches the last period, and N others that it outlives are at risk beside it."""
    reached = reached * (1 - share / 2) / (1 - tail / 2)
    rate = np.minimum(rate / (1 - share / 2), 1)
    inverse = any_of(units, reached) / (units * reached)  # E[1/(N + 1)]
    square = inverse * mean_inverse(units, reached)
    variance = rate * (1 - rate) * (inverse - square) + rate**2 * (square - inverse**2)
    return rate * (1 - inverse), variance
