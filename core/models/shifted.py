"""A family with a threshold, fitted along the profile of that threshold.

With exact times the likelihood has no bound as the threshold nears the first failure, so the
estimate is the highest peak short of there. At any one threshold the fit is a location-scale one.
A threshold is placed by its log gap: the log of how far it lies before the first failure, in
spans of the data.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..batch import Batch, Rows, condensed
from ..distributions.shifted import Shifted
from .base import FLAT_ERROR, Estimates
from .existence import Obstacle
from .optimise import CELLS_AT_ONCE, maximise
from .pooled import Pooled
from .threshold import first_failure

NEAREST, FURTHEST_GAP = -18.0, 8.0  # log gaps
FINE_GRID = np.linspace(NEAREST, FURTHEST_GAP, 209)
ROUGH_GRID = np.r_[NEAREST, -14, -11, -9, np.linspace(-7.5, 1.5, 16), 2.5, 4, 6, FURTHEST_GAP]
DIFFERENCE = 0.01
LEAST_RISE = 1e-6  # above the profile on both sides, or a peak may be only rounding


class Ridge:
    """The best fits of a batch at given log gaps."""

    def __init__(self, base: Pooled, batch: Batch) -> None:
        self.base, self.batch, self.first = base, batch, first_failure(batch)
        span = batch.duration() - self.first
        self.span = np.where(span > 0, span, np.abs(self.first))

    def threshold(self, log_gap: Floats, replicates: Ints) -> Floats:
        return self.first[replicates] - self.span[replicates] * np.exp(log_gap)

    def shifted(self, log_gap: Floats, replicates: Ints) -> Batch:
        """Times from the threshold. Whatever was seen before it says nothing."""
        first, gap = (
            self.first[replicates, None],
            (self.span[replicates] * np.exp(log_gap))[:, None],
        )

        def moved(rows: Rows) -> Rows:
            if not len(rows):
                return rows
            time = rows.time - first + gap
            if not (after := time > 0).all():
                rows, time = rows.weighted(1.0 * after), np.where(after, time, gap)
            # Leaving out the rows that all precede it is worth a copy only if they are many.
            if 0 < (some := after.any(axis=0)).mean() < 0.8 and not rows.since.any():
                return Rows(time[:, some], rows.count[:, some])
            return replace(rows, time=time)

        exact, interval, running, entered = map(moved, self.batch.take(replicates).blocks)
        if len(interval):
            since = np.where(interval.since == 0, 0, np.maximum(interval.since - first + gap, 0))
            interval = replace(interval, since=since)
        return Batch(len(replicates), exact, interval, running, entered)

    def fits(self, log_gap: Floats, replicates: Ints) -> Estimates:
        at_once = max(CELLS_AT_ONCE // self.batch.width, 1)
        parts = [slice(first, first + at_once) for first in range(0, len(replicates), at_once)]
        return Estimates.stacked(
            [self.base.estimate(self.shifted(log_gap[part], replicates[part])) for part in parts]
        )

    def heights(self, log_gap: Floats, replicates: Ints) -> Floats:
        """The profile log-likelihood, or NaN where it has none. The arguments broadcast."""
        log_gap, replicates = np.broadcast_arrays(log_gap, replicates)
        fits = self.fits(log_gap.ravel(), replicates.ravel())
        return np.where(fits.found, fits.loglik, np.nan).reshape(log_gap.shape)


class ShiftedModel(Pooled):
    def __init__(self, distribution: Shifted) -> None:
        super().__init__(distribution)
        self.family, self.base = distribution.base, Pooled(distribution.base)

    def prepare(self, batch: Batch) -> Batch:
        """At any threshold, the likelihood is smooth in the log time from the first failure."""
        first = float(first_failure(batch)[0])
        return condensed(batch, first, origin=first) if np.isfinite(first) else batch

    def obstacles(self, batch: Batch) -> Ints:
        found = super().obstacles(batch)  # ageing is judged on a scale that the threshold sets
        return np.where(found == Obstacle.NO_AGEING, Obstacle.NONE, found)

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        ridge, everyone = Ridge(self.base, batch), np.arange(batch.replicates)
        grid, tolerance = (FINE_GRID, 1e-12) if near is None else (ROUGH_GRID, 1e-5)
        heights = ridge.heights(grid, everyone[:, None])
        summits = _summits(heights, spikes=batch.each(batch.exact.total()) > 0)
        # With no summit, the profile is highest towards one of its ends.
        highest = np.nan_to_num(heights, nan=-np.inf).argmax(axis=1)
        obstacle = np.select(
            [np.ptp(heights, axis=1) < LEAST_RISE, highest == 0, highest == len(grid) - 1],
            [Obstacle.RUNS_AWAY, Obstacle.THRESHOLD_RISES, Obstacle.THRESHOLD_FALLS],
            Obstacle.RUNS_AWAY,
        )
        result = Estimates.none(obstacle, len(self.parameters))
        if len(some := np.flatnonzero(summits.any(axis=1))):
            best = np.where(summits, heights, -np.inf)[some].argmax(axis=1)
            result.put(some, self._refined(ridge, some, grid, best, tolerance))
        return result

    def peaks(self, batch: Batch) -> Estimates:
        ridge = Ridge(self.base, batch)
        heights = ridge.heights(FINE_GRID, np.zeros((1, 1), dtype=int))
        only, places = np.nonzero(_summits(heights, spikes=batch.exact.total() > 0))
        if not len(places):
            return self.solve(batch, None)
        return self._refined(ridge, only, FINE_GRID, places, 1e-12)

    def _refined(
        self, ridge: Ridge, replicates: Ints, grid: Floats, places: Ints, tolerance: float
    ) -> Estimates:
        def height(points: Floats, among: Ints) -> Floats:
            log_gap, place = points[..., 0], places[among]
            heights = ridge.heights(log_gap, replicates[among])
            # A step that left the summit's neighbours could end on the spike at the first failure.
            return np.where(
                (grid[place - 1] <= log_gap) & (log_gap <= grid[place + 1]), heights, np.nan
            )

        log_gap = maximise(height, grid[places, None], width=1, tolerance=tolerance).theta[:, 0]
        nearer, peak, further = (
            ridge.fits(log_gap + move, replicates) for move in (-DIFFERENCE, 0, DIFFERENCE)
        )
        # The variance along the ridge, from the profile's curvature, adds to that across it.
        threshold = ridge.threshold(log_gap, replicates)
        variance = DIFFERENCE**2 / (2 * peak.loglik - nearer.loglik - further.loglik)
        along = np.column_stack(
            [threshold - ridge.first[replicates], (further.theta - nearer.theta) / (2 * DIFFERENCE)]
        )
        covariance = variance[:, None, None] * along[:, :, None] * along[:, None]
        covariance[:, 1:, 1:] += peak.covariance
        curved = peak.found & (variance > 0) & (variance < FLAT_ERROR**2)
        theta = np.column_stack([threshold, peak.theta])
        return Estimates.regular(theta, covariance, np.where(curved, peak.loglik, np.nan))


def _summits(heights: Floats, *, spikes: Bools) -> Bools:
    """The peaks of each row that no end tops. With `spikes`, the near end is no rival."""
    before, after = (np.roll(heights, move, axis=1) for move in (1, -1))
    lowest_before = np.fmin.accumulate(heights, axis=1)
    lowest_after = np.fmin.accumulate(heights[:, ::-1], axis=1)[:, ::-1]
    ends = np.fmax(heights[:, -1], np.where(spikes, np.nan, heights[:, 0]))[:, None]
    stands_out = heights > np.fmax(np.maximum(lowest_before, lowest_after), ends) + LEAST_RISE
    return (heights > before) & (heights >= after) & stands_out
