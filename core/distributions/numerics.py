"""Stable building blocks for distributions: far tails, long sums, inverses and integrals."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.special import expit, gammainc, gammaincc, gammaln

from ..arrays import Floats

Curve = Callable[[Floats], Floats]

SMALLEST_TAIL = 1e-280  # below this, SciPy's tail areas lose digits and then underflow
FRACTION_TERMS = 60
SUMMED_PERIODS = 256  # sums over periods are term by term this far, then integrals
STRETCHES = (0, 16, 48, 112, SUMMED_PERIODS)  # such a sum stops after any that leaves nothing
NOTHING_LEFT = -30.0  # a log survival
LAST_PERIOD = 2.0**52
# Cumulative hazards that cut a distribution into panels on which it is smooth in log time.
PANEL_HAZARDS = np.array([1e-11, 1e-8, 1e-5, 1e-3, 0.03, 0.2, 0.7, 2, 5, 11, 22, 45])


def log1mexp(x: Floats) -> Floats:
    """ln(1 − exp(−x)) for x ≥ 0."""
    return np.log(-np.expm1(-x))


def softplus(x: Floats) -> Floats:
    """ln(1 + exp(x)). Several times faster than np.logaddexp."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_sum(x: Floats, y: Floats) -> Floats:
    """ln(exp(x) + exp(y)). Several times faster than np.logaddexp."""
    return np.maximum(x, y) + np.log1p(np.exp(np.fmax(-np.abs(x - y), -50)))


def log_blend(log_odds: Floats, first: Floats, second: Floats) -> Floats:
    """The log survival of two populations together, from their own and the odds of the first."""
    failed = expit(log_odds) * np.expm1(first) + expit(-log_odds) * np.expm1(second)
    found = np.log1p(failed)
    if np.any(late := failed < -0.99):
        both = log_sum(first - softplus(-log_odds), second - softplus(log_odds))
        return np.where(late, both, found)
    return found


def log_gamma_peak(a: Floats) -> Floats:
    """a ln a − a − ln Γ(a), by Stirling's series where the terms would cancel."""
    stirling = 0.5 * np.log(a / (2 * np.pi)) - 1 / (12 * a) + 1 / (360 * a**3)
    return np.where(a > 300, stirling, a * np.log(a) - a - gammaln(a))


def log_tail(
    complement: Floats, tail: Callable[..., Floats], far: Callable[..., Floats], *args: Floats
) -> Floats:
    """The log of a tail area, from whichever of three routes keeps its digits."""
    result = np.array(np.log1p(-complement))
    small = np.asarray(complement > 0.9999)
    if small.any():
        chosen = [np.broadcast_to(arg, result.shape)[small] for arg in args]
        area = tail(*chosen)
        logs, lost = np.log(area), area < SMALLEST_TAIL
        if lost.any():
            logs[lost] = far(*(arg[lost] for arg in chosen))
        result[small] = logs
    return result


def log_upper_gamma(a: Floats, x: Floats) -> Floats:
    """ln Q(a, x), the regularised upper incomplete gamma function."""

    def far(a: Floats, x: Floats) -> Floats:
        rest = np.zeros_like(x)
        for n in range(FRACTION_TERMS, 0, -1):
            rest = n * (a - n) / (x + 2 * n + 1 - a + rest)
        logs = a * np.log(x) - x - gammaln(a) - np.log(x + 1 - a + rest)
        return np.where(np.isinf(x), -np.inf, logs)

    return log_tail(gammainc(a, x), gammaincc, far, a, x)


def continued_fraction(term: Callable[[int], Floats]) -> Floats:
    """1 + d(1)/(1 + d(2)/(1 + …)), which converges in a few terms far out in a tail."""
    value: Floats = 1 + term(FRACTION_TERMS)
    for n in range(FRACTION_TERMS - 1, 0, -1):
        value = 1 + term(n) / value
    return value


def partial_sums(term: Callable[..., Floats], k: Floats, most: int, *linked: Floats) -> Floats:
    """The sum of term(i, *linked) over the periods i from 1 to k, or to `most` if that is less."""
    periods = np.arange(1.0, min(np.fmax.reduce(k, axis=None, initial=1), most) + 1)
    terms = term(periods, *(np.asarray(each)[..., None] for each in linked))
    sums = np.concatenate([np.zeros_like(terms[..., :1]), terms.cumsum(axis=-1)], axis=-1)
    index = np.minimum(np.fmax(k, 0), terms.shape[-1]).astype(np.intp)
    starts = np.arange(0, sums.size, sums.shape[-1]).reshape(sums.shape[:-1])
    return sums.ravel()[starts + index]


def period_reached(cumulative_hazard: Curve, target: Floats) -> Floats:
    """Where a discrete cumulative hazard, joined by straight lines, reaches `target`."""
    after: Floats = cumulative_hazard(np.ones(1)) + np.zeros_like(target)
    low, before, high = np.zeros(after.shape), np.zeros(after.shape), np.ones(after.shape)
    while (short := (after < target) & (high < LAST_PERIOD)).any():
        low, before = np.where(short, high, low), np.where(short, after, before)
        high = np.where(short, np.minimum(high * np.clip(high, 8, 64), LAST_PERIOD), high)
        after = cumulative_hazard(high)
    # A line through both ends on log-log axes lands close. An end that is kept again and again
    # is given ever less say, which closes the bracket (the Illinois rule).
    streak = np.zeros_like(low)
    while (wide := (high - low > 1) & (after >= target)).any():
        under, over = np.log(target / before), np.log(after / target)
        share = under / (under + over * 2.0 ** -(np.sign(streak) * np.maximum(abs(streak) - 1, 0)))
        share = np.where(np.isfinite(under + over) & (under + over > 0), share, 0.5)
        middle = np.where(
            wide, np.clip(np.round(low * (high / low) ** share), low + 1, high - 1), 1
        )
        reached = cumulative_hazard(middle)
        short, long = wide & (reached < target), wide & ~(reached < target)
        low, before = np.where(short, middle, low), np.where(short, reached, before)
        high, after = np.where(long, middle, high), np.where(long, reached, after)
        streak = np.where(short, np.maximum(streak, 0) + 1, np.minimum(streak, 0) - 1)
    within = np.clip((target - before) / np.maximum(after - before, 1e-300), 1e-9, 1)
    return np.where(after < target, np.inf, low + within)


@cache
def gauss_rule(points: int) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2


def log_time_rule(edges: Floats, points: int = 8) -> tuple[Floats, Floats]:
    """Nodes and weights for an integral over time, in panels between `edges` on the last axis."""
    nodes, weights = gauss_rule(points)
    logs = np.log(edges)[..., None]
    widths = np.diff(logs, axis=-2)
    times = np.exp(logs[..., :-1, :] + widths * nodes)
    flat = (*edges.shape[:-1], -1)
    return times.reshape(flat), (times * widths * weights).reshape(flat)


def mean_life(log_survival: Curve, edges_at: Curve, *, discrete: bool) -> Floats:
    """The area under a survival curve. `edges_at` gives times for cumulative hazards."""
    if discrete:
        area: Floats = np.zeros(())
        for first, last in pairwise(STRETCHES):
            survival = np.exp(log_survival(np.arange(first, last, dtype=float)))
            area = area + survival.sum(axis=-1)
            if not np.any(survival[..., -1] > np.exp(NOTHING_LEFT)):
                return np.asarray(area)
        # By Euler–Maclaurin, the sum is the integral from the midpoint less a 24th of the fall.
        area = area - (survival[..., -2] - survival[..., -1]) / 24
        begin = SUMMED_PERIODS - 0.5
        edges = np.clip(np.sort(edges_at(PANEL_HAZARDS), axis=-1), begin, LAST_PERIOD)
        edges = np.concatenate([np.full_like(edges[..., :1], begin), edges], axis=-1)
    else:
        edges = np.clip(np.sort(edges_at(PANEL_HAZARDS), axis=-1), 1e-300, 1e300)
        area = edges[..., 0]
    times, weights = log_time_rule(edges, points=12)
    area = area + (np.exp(log_survival(times)) * weights).sum(axis=-1)

    # Past the last panel, continue as a power law. One that falls no faster than 1/t has no mean.
    ends = log_survival(edges[..., -1:] * np.array([1.0, 1.1]))
    power = (ends[..., 0] - ends[..., 1]) / np.log(1.1)
    rest = np.where(power > 1, edges[..., -1] * np.exp(ends[..., 0]) / (power - 1), np.inf)
    return area + np.where(np.isneginf(ends[..., 0]), 0, rest)
