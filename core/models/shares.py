"""Which cause a failure had, when all that is known is a window of time.

Each outcome's sub-density is integrated on the same nodes, and the results are scaled to add up
to 1. So the incidences add up to the all-cause failure probability exactly.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..arrays import Floats
from ..distributions import Distribution
from ..distributions.numerics import LAST_PERIOD, PANEL_HAZARDS, SUMMED_PERIODS, log_time_rule

WINDOWS_AT_ONCE = 1000
NARROW = 2.5  # a window over which no cumulative hazard, nor its log, grows by more


class Causes(Protocol):
    outcomes: tuple[int, ...]

    @property
    def discrete(self) -> bool: ...
    def parts(self, theta: Floats) -> list[tuple[Distribution, list[Floats]]]: ...
    def log_survival(self, theta: Floats, t: Floats) -> Floats: ...
    def log_density(self, theta: Floats, t: Floats) -> Floats: ...
    def shares_at(self, theta: Floats, t: Floats) -> Floats: ...


def window_shares(model: Causes, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    lower, upper = np.broadcast_arrays(lower, upper)
    back: np.ndarray | slice = slice(None)
    if lower.size == lower.shape[-1] > 1:  # the causes' rows repeat the same windows
        windows = np.stack([lower.ravel(), upper.ravel()])
        (lower, upper), back = np.unique(windows, axis=1, return_inverse=True)
    shape = np.broadcast_shapes((*theta.shape[:-1], 1), lower.shape)
    size = theta.shape[-1]
    theta = np.broadcast_to(theta[..., None, :], (*shape, size)).reshape(-1, size)
    lower, upper = (np.broadcast_to(end, shape).reshape(-1, 1) for end in (lower, upper))

    masses = np.empty((len(theta), len(model.outcomes)))
    kinds: list[tuple[np.ndarray, Callable[[Causes, Floats, Floats, Floats], Floats]]]
    if model.discrete:
        kinds = [(np.arange(len(theta)), _by_period)]
    else:
        narrow = _is_narrow(model, theta, lower, upper)
        kinds = [(np.flatnonzero(narrow), _by_one_panel), (np.flatnonzero(~narrow), _by_panels)]
    for chosen, integrate in kinds:
        for first in range(0, len(chosen), WINDOWS_AT_ONCE):
            part = chosen[first : first + WINDOWS_AT_ONCE]
            masses[part] = integrate(model, theta[part], lower[part], upper[part])
    shares = masses / masses.sum(axis=-1, keepdims=True)
    return shares.reshape(*shape, -1)[..., back, :]


def _is_narrow(model: Causes, theta: Floats, lower: Floats, upper: Floats) -> np.ndarray:
    narrow = np.ones(lower.shape, dtype=bool)
    for distribution, linked in model.parts(theta):
        before, after = (-distribution.log_survival(end, *linked) for end in (lower, upper))
        narrow &= (after < before * np.exp(NARROW)) & (after < before + NARROW)
    return narrow[:, 0]


def _masses(model: Causes, theta: Floats, lower: Floats, times: Floats, weights: Floats) -> Floats:
    density = np.exp(model.log_density(theta, times) - model.log_survival(theta, lower))
    terms = (density * weights)[..., None] * model.shares_at(theta, times)
    return np.nansum(terms, axis=1)


def _by_one_panel(model: Causes, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    return _masses(model, theta, lower, *log_time_rule(np.hstack([lower, upper]), points=7))


def _by_panels(model: Causes, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    return _masses(model, theta, lower, *log_time_rule(_edges(model, theta, lower, upper), 6))


def _edges(model: Causes, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    """Times that cut the window into panels on which every cause is smooth."""
    cuts, end = [], np.minimum(upper, LAST_PERIOD if model.discrete else 1e300)
    for distribution, linked in model.parts(theta):
        before, after = (-distribution.log_survival(t, *linked) for t in (lower, end))
        cuts.append(distribution.life(before + PANEL_HAZARDS * np.fmin(after - before, 1), *linked))
    for times in cuts:
        end = np.fmin(end, np.where(times[:, -1:] > lower, times[:, -1:], np.inf))
    inner = np.hstack(cuts)
    begin = np.where(lower > 0, lower, np.maximum(inner.min(axis=1, keepdims=True), 1e-300))
    return np.sort(np.clip(np.hstack([begin, inner]), begin, end), axis=1)


def _by_period(model: Causes, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    masses, longest = np.zeros((len(theta), len(model.outcomes))), (upper - lower).max()
    for first, last in ((0, 64), (64, SUMMED_PERIODS)):
        periods = lower + np.arange(first, min(last, max(longest, 1))) + 1
        masses += _masses(model, theta, lower, periods, 1.0 * (periods <= upper))
        left = model.log_survival(theta, lower + last) - model.log_survival(theta, lower)
        if longest <= last or not np.any(left > -36):
            return masses
    # Far from the start, a sum over periods is the integral between their midpoints.
    begin = lower + SUMMED_PERIODS + 0.5
    edges = _edges(model, theta, begin, np.maximum(upper + 0.5, begin))
    return masses + _masses(model, theta, lower, *log_time_rule(edges, 6))
