"""Which cause a failure had, when all that is known is a window of time.

Each outcome's sub-density is integrated on the same nodes, and the results are scaled to add up
to 1. So the incidences add up to the all-cause failure probability exactly.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats
from ..distributions import Distribution
from ..distributions.numerics import (
    LAST_PERIOD,
    NOTHING_LEFT,
    PANEL_HAZARDS,
    STRETCHES,
    SUMMED_PERIODS,
    log1mexp,
    log_time_rule,
)

WINDOWS_AT_ONCE = 1000
NARROW = 2.5  # a window over which no cumulative hazard, nor its log, grows by more
EARLY_FRACTIONS = np.array([1e-9, 2e-6, 4e-4, 0.015, 0.18])  # of the hazard at the window's end


class RacingCauses(Protocol):
    outcomes: tuple[int, ...]

    @property
    def discrete(self) -> bool: ...
    def parts(self, theta: Floats) -> list[tuple[Distribution, list[Floats]]]: ...
    def log_survival(self, theta: Floats, t: Floats) -> Floats: ...
    def shares_by(self, log_weights: Floats) -> Floats: ...


def window_shares(model: RacingCauses, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    lower, upper = np.broadcast_arrays(lower, upper)
    back: np.ndarray | slice = slice(None)
    if lower.size == lower.shape[-1] > 1:  # the causes' rows repeat the same windows
        windows = np.stack([lower.ravel(), upper.ravel()])
        (lower, upper), back = np.unique(windows, axis=1, return_inverse=True)
        if len(upper) > 2 and not lower.any():
            return _from_new(model, theta, upper)[..., back, :]
    shape = np.broadcast_shapes((*theta.shape[:-1], 1), lower.shape)
    size = theta.shape[-1]
    theta = np.broadcast_to(theta[..., None, :], (*shape, size)).reshape(-1, size)
    lower, upper = (np.broadcast_to(end, shape).reshape(-1, 1) for end in (lower, upper))

    masses = np.empty((len(theta), len(model.outcomes)))
    kinds: list[tuple[np.ndarray, Callable[[RacingCauses, Floats, Floats, Floats], Floats]]]
    if model.discrete:
        kinds = [(np.arange(len(theta)), _by_period)]
    else:
        narrow, early = _easy_windows(model, theta, lower, upper)
        rules = ((narrow, _by_one_panel), (early, _by_few_panels), (~(narrow | early), _by_panels))
        kinds = [(np.flatnonzero(chosen), rule) for chosen, rule in rules]
    for chosen, integrate in kinds:
        for first in range(0, len(chosen), WINDOWS_AT_ONCE):
            part = chosen[first : first + WINDOWS_AT_ONCE]
            masses[part] = integrate(model, theta[part], lower[part], upper[part])
    shares = masses / masses.sum(axis=-1, keepdims=True)
    return shares.reshape(*shape, -1)[..., back, :]


def _from_new(model: RacingCauses, theta: Floats, ends: Floats) -> Floats:
    """Windows that all start at 0, in rising order: each adds a short stretch to the one before."""
    starts = np.r_[0, ends[:-1]]
    before, after = (model.log_survival(theta, t) for t in (starts, ends))
    failed = (np.exp(before) * -np.expm1(after - before))[..., None]
    apart = (ends > starts * (1 + 1e-13))[:, None]  # times that differ by rounding span nothing
    added = np.where(apart & (failed > 0), failed * window_shares(model, theta, starts, ends), 0)
    masses = np.cumsum(added, axis=-2)
    return masses / masses.sum(axis=-1, keepdims=True)


def _easy_windows(
    model: RacingCauses, theta: Floats, lower: Floats, upper: Floats
) -> tuple[Bools, Bools]:
    """Those that are narrow, and those that start at 0 and end early in every cause's life."""
    narrow, early = lower > 0, lower == 0
    for distribution, linked in model.parts(theta):
        before, after = (-distribution.log_survival(end, *linked) for end in (lower, upper))
        narrow &= (after < before * np.exp(NARROW)) & (after < before + NARROW)
        early &= after < 1
    return narrow[:, 0], early[:, 0]


def _masses(
    model: RacingCauses, theta: Floats, lower: Floats, times: Floats, weights: Floats
) -> Floats:
    """Each outcome's sub-density given survival to `lower`, summed over times with weights."""
    parts, start = model.parts(theta), model.log_survival(theta, lower)
    if model.discrete:
        before, after = (_log_survivals(model, theta, t) for t in (times - 1, times))
        return _period_masses(model, before, after, start, weights)
    survival = model.log_survival(theta, times) - start
    densities = np.exp([each.log_hazard(times, *linked) + survival for each, linked in parts])
    return np.nansum(densities * weights, axis=-1).T


def _log_survivals(model: RacingCauses, theta: Floats, times: Floats) -> Floats:
    return np.array([each.log_survival(times, *linked) for each, linked in model.parts(theta)])


def _period_masses(
    model: RacingCauses, before: Floats, after: Floats, start: Floats, weights: Floats
) -> Floats:
    rates = before - after
    failed = np.exp(before.sum(axis=0) - start) * -np.expm1(-rates.sum(axis=0))
    shares = model.shares_by(rates + log1mexp(rates))
    return np.nansum((failed * weights)[..., None] * shares, axis=1)


def _by_one_panel(model: RacingCauses, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    return _masses(model, theta, lower, *log_time_rule(np.hstack([lower, upper]), points=7))


def _by_few_panels(model: RacingCauses, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    cuts = [
        each.life(-EARLY_FRACTIONS * each.log_survival(upper, *linked), *linked)
        for each, linked in model.parts(theta)
    ]
    edges = np.sort(np.clip(np.hstack([*cuts, upper]), 1e-300, upper), axis=1)
    return _masses(model, theta, lower, *log_time_rule(edges, points=5))


def _by_panels(model: RacingCauses, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    return _masses(model, theta, lower, *log_time_rule(_edges(model, theta, lower, upper), 6))


def _edges(model: RacingCauses, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    """Times that cut the window into panels on which every cause is smooth."""
    cuts, end = [], np.minimum(upper, LAST_PERIOD if model.discrete else 1e300)
    for distribution, linked in model.parts(theta):
        before, after = (-distribution.log_survival(t, *linked) for t in (lower, end))
        cuts.append(
            distribution.rough_life(before + PANEL_HAZARDS * np.fmin(after - before, 1), *linked)
        )
    for times in cuts:
        end = np.fmin(end, np.where(times[:, -1:] > lower, times[:, -1:], np.inf))
    inner = np.hstack(cuts)
    begin = np.where(lower > 0, lower, np.maximum(inner.min(axis=1, keepdims=True), 1e-300))
    return np.sort(np.clip(np.hstack([begin, inner]), begin, end), axis=1)


def _by_period(model: RacingCauses, theta: Floats, lower: Floats, upper: Floats) -> Floats:
    masses, start = np.zeros((len(theta), len(model.outcomes))), model.log_survival(theta, lower)
    unfinished = np.arange(len(theta))
    for first, last in pairwise(STRETCHES):
        last = min(last, max(int(np.minimum(upper - lower, last)[unfinished].max()), 1))
        periods = lower[unfinished] + np.arange(first, last + 1)
        logs, counted = (
            _log_survivals(model, theta[unfinished], periods),
            periods[:, 1:] <= upper[unfinished],
        )
        masses[unfinished] += _period_masses(
            model, logs[..., :-1], logs[..., 1:], start[unfinished], 1.0 * counted
        )
        left = logs[..., -1].sum(axis=0) - start[unfinished, 0]
        unfinished = unfinished[(periods[:, -1] < upper[unfinished, 0]) & (left > NOTHING_LEFT)]
        if not len(unfinished):
            return masses
    theta, lower, upper = theta[unfinished], lower[unfinished], upper[unfinished]
    # Far from the start, a sum over periods is the integral between their midpoints.
    begin = lower + SUMMED_PERIODS + 0.5
    edges = _edges(model, theta, begin, upper + 0.5)
    masses[unfinished] += _masses(model, theta, lower, *log_time_rule(edges, 6))
    return masses
