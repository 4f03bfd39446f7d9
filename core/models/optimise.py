"""Newton's method for many small problems at once, with numerical derivatives.

Differences are taken along the axes of the latest curvature, a fixed fraction of a standard
error long. That makes the search blind to units and to correlation between parameters.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly

# From points (points, problems, parameters) and those problems' positions to (points, problems).
Objective = Callable[[Floats, Ints], Floats]

CELLS_AT_ONCE = 120_000  # keeps the temporaries in the processor's cache
MAX_ITERATIONS = 120
MAX_HALVINGS = 14
LONGEST_STEP = 4.0
LONGEST_DIFFERENCE = 0.02
FIRST_DIFFERENCE = 1e-4
NEGLIGIBLE_GAIN = 1e-4  # in twice the log-likelihood: a hundredth of a standard error away


@dataclass(frozen=True)
class Optimum:
    """Along a direction with no measurable curvature, the variance is merely huge."""

    theta: Floats
    value: Floats
    covariance: Floats
    converged: Bools


@quietly
def maximise(
    objective: Objective,
    start: Floats,
    *,
    width: int,
    tolerance: float,
    covariance: Floats | None = None,
    iterations: int = MAX_ITERATIONS,
    units: Floats | None = None,
    hopeless: Callable[[Floats, Ints], Bools] | None = None,
) -> Optimum:
    """Climb from `start` (problems, parameters) until twice the gain left is under `tolerance`.

    `width` is the number of rows behind one value. A `covariance` near the answer saves steps.
    `units` are fair steps, shaped like `start`, where those are not all 1. A search ends,
    unconverged, at parameters that are `hopeless`.
    """
    if units is not None and np.any(units != 1):
        squares = units[:, :, None] * units[:, None, :]
        found = maximise(
            lambda points, among: objective(points * units[among], among),
            start / units,
            width=width,
            tolerance=tolerance,
            covariance=None if covariance is None else covariance / squares,
            iterations=iterations,
            hopeless=hopeless and (lambda points, among: hopeless(points * units[among], among)),
        )
        return replace(found, theta=found.theta * units, covariance=found.covariance * squares)
    problems, size = start.shape
    evaluate = in_pieces(objective, width)
    theta = np.array(start, dtype=float)
    value = evaluate(theta[None], np.arange(problems))[0]
    axes = np.tile(FIRST_DIFFERENCE * np.eye(size), (problems, 1, 1))
    if covariance is not None:
        variances, directions = np.linalg.eigh(np.nan_to_num(covariance))
        lengths = np.clip(2e-3 * np.sqrt(np.abs(variances)), 1e-10, LONGEST_DIFFERENCE)
        axes[:] = directions * lengths[..., None, :]
    result = np.full((problems, size, size), np.nan)
    converged, last_gain = np.zeros(problems, dtype=bool), np.full(problems, np.inf)

    active = np.flatnonzero(np.isfinite(value))
    for iteration in range(iterations):
        if not len(active):
            break
        noise = 2e-15 * (np.abs(value[active]) + 10)
        slope, bend = derivatives(evaluate, theta[active], value[active], axes[active], active)
        usable = np.isfinite(bend.sum(axis=(1, 2)))
        curvature, turn = np.linalg.eigh(np.where(usable[:, None, None], -bend, np.eye(size)))
        directions = axes[active] @ turn
        lengths = np.linalg.norm(directions, axis=1)
        slope = np.where(usable[:, None], np.einsum("li,lij->lj", slope, turn), 0)
        flat = np.abs(curvature) < 8 * noise[:, None]
        firm = np.where(flat, 8 * noise[:, None], np.abs(curvature))
        gain = np.where(usable, (slope**2 / firm).sum(axis=1), np.inf)
        moves = np.clip(slope / firm, -LONGEST_STEP / lengths, LONGEST_STEP / lengths)
        step = np.einsum("lij,lj->li", directions, moves)

        moved = _search_line(evaluate, theta, value, step, active, slack=1e-8 + 10 * noise)
        variance = np.where(flat | (curvature < 0), 1e8 / lengths**2, 1 / firm)
        result[active] = (directions * variance[:, None, :]) @ directions.transpose(0, 2, 1)
        stretch = np.maximum(noise**0.25, 2e-3)[:, None] / np.sqrt(firm)
        stretch = np.minimum(np.clip(stretch, 1e-4, 30), LONGEST_DIFFERENCE / lengths)
        axes[active] = directions * np.where(usable[:, None], stretch, 0.05)[:, None, :]

        # Rounding can stall the search short of the tolerance, where nothing is left to gain.
        stalled = ~moved | (gain > 0.9 * last_gain[active])
        settled = iteration > 0 or covariance is not None
        done = settled & ((gain < tolerance) | (stalled & (gain < NEGLIGIBLE_GAIN / 100)))
        stuck = settled & ~moved & usable & (gain > 0.5 * last_gain[active])
        converged[active] = done | (stuck & (gain < NEGLIGIBLE_GAIN))
        last_gain[active] = gain
        if hopeless:
            stuck |= (lost := hopeless(theta[active], active))
            converged[active[lost]] = False
        active = active[~(done | stuck | (lengths.max(axis=1) < 1e-13))]
    return Optimum(theta, value, result, converged)


def in_pieces(objective: Objective, width: int) -> Objective:
    def evaluate(points: Floats, problems: Ints) -> Floats:
        values = np.empty(points.shape[:2])
        depth = int(np.clip(CELLS_AT_ONCE // width, 1, len(points)))
        breadth = max(CELLS_AT_ONCE // (width * depth), 1)
        for left in range(0, len(problems), breadth):
            across = slice(left, left + breadth)
            for top in range(0, len(points), depth):
                down = slice(top, top + depth)
                values[down, across] = objective(points[down, across], problems[across])
        return values

    return evaluate


@cache
def _stencil(size: int) -> tuple[Floats, Ints, Ints]:
    """Each axis and each pair of axes, forwards and then backwards."""
    first, second = np.array(list(combinations(range(size), 2)), dtype=int).reshape(-1, 2).T
    forwards = np.vstack([np.eye(size), np.eye(size)[first] + np.eye(size)[second]])
    return np.vstack([forwards, -forwards]), first, second


def derivatives(
    evaluate: Objective, theta: Floats, value: Floats, axes: Floats, problems: Ints
) -> tuple[Floats, Floats]:
    """The gradient and the Hessian, in steps along the columns of `axes`."""
    size = theta.shape[1]
    offsets, first, second = _stencil(size)
    points = theta + (axes @ offsets.T).transpose(2, 0, 1)
    forwards, backwards = np.split((evaluate(points, problems) - value).T, 2, axis=1)
    sums = forwards + backwards
    bend = np.zeros((len(theta), size, size))
    bend[:, range(size), range(size)] = sums[:, :size]
    mixed = (sums[:, size:] - sums[:, first] - sums[:, second]) / 2
    bend[:, first, second] = bend[:, second, first] = mixed
    return (forwards - backwards)[:, :size] / 2, bend


def _search_line(
    evaluate: Objective, theta: Floats, value: Floats, step: Floats, problems: Ints, slack: Floats
) -> Bools:
    """Move `theta` and `value` in place, by as much of each step as does no harm."""
    waiting = np.arange(len(problems))
    for attempt in range(MAX_HALVINGS):
        chosen = problems[waiting]
        trial = theta[chosen] + step[waiting] * 0.35**attempt
        reached = evaluate(trial[None], chosen)[0]
        allowed = slack[waiting] if attempt == 0 else 0.0
        better = np.isfinite(reached) & (reached > value[chosen] - allowed)
        theta[chosen[better]], value[chosen[better]] = trial[better], reached[better]
        waiting = waiting[~better]
        if not len(waiting):
            break
    moved = np.ones(len(problems), dtype=bool)
    moved[waiting] = False
    return moved
