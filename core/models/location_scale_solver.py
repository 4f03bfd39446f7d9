"""Newton's method on the likelihood of a location-scale family, with stresses or without."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..batch import Batch
from ..distributions.location_scale import LocationScale
from .base import Estimates
from .existence import Obstacle
from .location_scale_likelihood import LocationScaleLikelihood, Regression

MAX_ITERATIONS = 40
LONGEST_MOVE = 5.0  # in c or b
LEAST_KEPT = 0.25  # of a, in one step
# Towards an unbounded slope the gain dwindles only by a steady factor, while the steps stay long.
LEVELLED_GAIN, STEADY_FACTOR, SHORT_STEP = 1e-8, 20, 1e-2


def solve_location_scale(
    distribution: LocationScale, batch: Batch, start: Floats, tolerance: float
) -> Estimates:
    """`start` has one row for each replicate, or one for all. A search that meets ground that is
    not concave, or does not settle, gives no estimate."""
    mu, log_sigma = distribution.mu_and_log_sigma(*start.T)
    likelihood = LocationScaleLikelihood.of(distribution, batch, mu, np.exp(log_sigma))
    (c, a), (loglik, _, _, cc, ca, aa) = _newton(likelihood, tolerance)
    sigma = np.exp(log_sigma) / a
    theta = np.stack(distribution.linked_from(mu - c * sigma, np.log(sigma)), axis=-1)
    by_c = np.stack(distribution.linked_from(-sigma, np.zeros_like(a)), axis=-1)
    by_a = np.stack(distribution.linked_from(c * sigma / a, -1 / a), axis=-1)
    # With the part of c that goes with a set apart, the covariance is a sum of two squares.
    along = (by_a - by_c * (ca / cc)[:, None]) / np.sqrt(ca * ca / cc - aa)[:, None]
    across = by_c / np.sqrt(-cc)[:, None]
    covariance = along[:, :, None] * along[:, None] + across[:, :, None] * across[:, None]
    return Estimates.regular(theta, covariance, loglik)


def solve_regression(
    distribution: LocationScale,
    regression: Regression,
    batch: Batch,
    start: Floats,
    tolerance: float,
) -> Estimates:
    """The same, with the slopes of mu after the distribution's parameters at x = 0.

    Where a slope is unbounded, `loglik` is the height that the likelihood tends to.
    """
    (mu, log_sigma), slopes = distribution.mu_and_log_sigma(*start.T[:2]), start.T[2:]
    centre, first_sigma = regression.centre, np.exp(log_sigma)
    likelihood = LocationScaleLikelihood.of(
        distribution, batch, mu + centre @ slopes, first_sigma, regression, slopes[..., None]
    )
    point, sums = _newton(likelihood, tolerance)
    covariance = likelihood.covariance(sums)[0]
    a, sigma, size = point[1], first_sigma / point[1], len(point)
    # mu and the slopes move by −sigma times these sums of c and b.
    mixing = np.delete(np.eye(size), 1, axis=0)
    mixing[0, 2:] = -centre
    moves = -sigma * (mixing @ point)
    jacobian = -sigma * mixing[..., None]
    jacobian[:, 1] = -moves / a
    of_sigma = np.eye(size)[1][:, None] / -a
    theta = np.array(
        [*distribution.linked_from(mu + moves[0], np.log(sigma)), *(slopes + moves[1:])]
    )
    jacobian = np.array([*distribution.linked_from(jacobian[0], of_sigma), *jacobian[1:]])
    aliased = (np.diagonal(covariance) == 0).sum(axis=1) > regression.shape_held
    jacobian, covariance = jacobian.transpose(2, 0, 1), covariance.transpose(2, 0, 1)
    found = Estimates.regular(theta.T, jacobian @ covariance @ jacobian.swapaxes(1, 2), sums[0])
    return replace(
        found, obstacle=np.where(aliased | np.isnan(a), Obstacle.RUNS_AWAY, Obstacle.NONE)
    )


def _newton(likelihood: LocationScaleLikelihood, tolerance: float) -> tuple[Floats, Floats]:
    """Each peak's (c, a, b), and the result of `at` there, with the replicates on the last axis.

    A search that levels off without a peak gives its height, but no place.
    """
    size, terms = len(likelihood.failures), len(likelihood.exact.x)
    places, found = (np.full((n, size), np.nan) for n in (2 + terms, 6 + terms * (3 + terms)))
    point, step = np.eye(2 + terms)[:, 1:2], np.zeros((1, 1))  # shared at first, which is cheaper
    active, waiting = np.arange(size), np.ones(size, dtype=bool)
    height, last_gain = np.full(size, -np.inf), np.full(size, np.inf)
    for _ in range(MAX_ITERATIONS):
        trial = point + step
        sums = likelihood.at(*trial)
        value, (newton, gain, concave) = sums[0].copy(), likelihood.ascent(sums)
        better = np.isfinite(gain) & (value > height - 1e-12 * (np.abs(value) + 1e4))
        sound, reach = waiting & better & concave, np.abs(newton[0])
        done = peak = sound & (gain < tolerance)
        if terms:
            reach = np.maximum(reach, np.abs(newton[2:]).max(axis=0))
            peak = done & (np.abs(newton).max(axis=0) < SHORT_STEP)
            done = peak | sound & (gain < LEVELLED_GAIN) & (STEADY_FACTOR * gain > last_gain)
        sums[0] += gain / 2
        found[:, active[done]], places[:, active[peak]] = sums[:, done], (trial + newton)[:, peak]
        waiting &= ~done & np.where(better, concave, np.isfinite(height))
        if not waiting.any():
            break
        excess = np.maximum(reach / LONGEST_MOVE, -newton[1] / ((1 - LEAST_KEPT) * trial[1]))
        point, height = np.where(better, trial, point), np.where(better, value, height)
        step, last_gain = np.where(better, newton / np.maximum(excess, 1), step / 3), gain
        if waiting.mean() < 0.6:
            likelihood, point, step = likelihood.take(waiting), point[:, waiting], step[:, waiting]
            active, height, last_gain = active[waiting], height[waiting], last_gain[waiting]
            waiting = waiting[waiting]
    return places, found
