"""The two-parameter exponential, whose likelihood peaks at a corner."""

import numpy as np

from ..arrays import Floats, Ints
from ..batch import Batch
from .base import Estimates
from .existence import Obstacle
from .pooled import Pooled, time_on_test

GRID_POINTS = 8
GOLDEN_STEPS = 32
GOLDEN = (np.sqrt(5) - 1) / 2


class Threshold(Pooled):
    """The threshold has no standard error: its variance is NaN. The scale's is for a known one."""

    def prepare(self, batch: Batch) -> Batch:
        return batch

    def obstacles(self, batch: Batch) -> Ints:
        found = super().obstacles(batch)
        # The threshold cannot go below 0, so lives cannot spread without bound.
        return np.where(found == Obstacle.NO_AGEING, Obstacle.NONE, found)

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        first = first_failure(batch)
        threshold = self._search(batch, first) if len(batch.interval) else first
        theta, information = self.best_with(threshold, batch)
        covariance = np.full((batch.replicates, 2, 2), np.nan)
        covariance[:, 1, 1] = 1 / information
        return Estimates.regular(theta, covariance, self.loglik(theta, batch))

    def best_with(self, threshold: Floats, batch: Batch) -> tuple[Floats, Floats]:
        """The best parameters with this threshold, and the information on the log scale."""
        interval, exact = batch.interval, batch.exact.total()
        exposure = time_on_test(batch, threshold)
        widths = interval.time - np.maximum(interval.since, threshold[:, None])
        # Newton's method rises to the root from here, as the score is convex in the rate.
        rate = batch.failures() / (exposure + interval.total(widths) / 2)
        for _ in range(100):
            x = widths * rate[:, None]
            expected = exact + interval.total(x / np.expm1(x))
            information = exact + interval.total((x / 2 / np.sinh(x / 2)) ** 2)
            step = (expected - rate * exposure) / information
            rate = rate * (1 + step)
            if not np.any(np.abs(step) > 1e-7):
                break
        return np.stack([threshold, -np.log(rate)], axis=-1), information

    def _search(self, batch: Batch, first: Floats) -> Floats:
        """With intervals, the best threshold lies anywhere up to the first upper end."""

        def height(fraction: Floats) -> Floats:
            loglik = self.loglik(self.best_with(first * fraction, batch)[0], batch)
            return np.where(np.isnan(loglik), -np.inf, loglik)

        grid = np.linspace(0, 1, GRID_POINTS + 1)
        best = grid[np.argmax([height(np.full_like(first, point)) for point in grid], axis=0)]
        low, high = np.maximum(best - grid[1], 0), np.minimum(best + grid[1], 1)
        inner = low + GOLDEN * (high - low)
        inner_height = height(inner)
        for _ in range(GOLDEN_STEPS):  # the ends swap, so that `inner` stays nearer to `high`
            other = high - GOLDEN * (high - low)
            other_height = height(other)
            better = other_height > inner_height
            low, high = np.where(better, low, high), np.where(better, inner, other)
            inner = np.where(better, other, inner)
            inner_height = np.maximum(inner_height, other_height)
        return first * np.where(height(best) >= inner_height - 1e-12, best, inner)


def first_failure(batch: Batch) -> Floats:
    """The earliest time by which a unit had surely failed, which no threshold can exceed."""
    exact, interval = batch.exact, batch.interval
    return batch.each(np.minimum(exact.smallest(exact.time), interval.smallest(interval.time)))


def at_risk_at(batch: Batch, age: Floats | float) -> Floats:
    """The units on test just before an age, one per replicate. Times are exact, with no entry."""
    exact, running = (
        rows.total(1.0 * (rows.time >= np.asarray(age)[..., None]))
        for rows in (batch.exact, batch.running)
    )
    return batch.each(exact + running)
