"""The likelihood of a location-scale family, its derivatives, and Newton's method on them.

With z = c + a y, and no late entry, the log-likelihood is concave in (c, a).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..batch import Batch, Rows, joined
from ..distributions.location_scale import LocationScale
from ..distributions.numerics import log1mexp
from ..distributions.standard import Slopes, Standard
from ..effort import count_sum
from ..scales import POSITIVE
from .base import Estimates

MAX_ITERATIONS = 40
LONGEST_MOVE = 5.0  # in c
LEAST_KEPT = 0.25  # of a, in one step


@dataclass(frozen=True)
class Terms:
    """Rows of one kind. `weights` are count × 1, y and y², which turn slopes in z into sums."""

    y: Floats
    weights: tuple[Floats, ...]

    @classmethod
    def of(cls, y: Floats, count: Floats) -> Terms:
        count = np.broadcast_to(count, (len(count), y.shape[1]))
        by_y = count * y
        return cls(y, (count, by_y, by_y * y))

    def take(self, replicates: Bools) -> Terms:
        y, *weights = (e if len(e) == 1 else e[replicates] for e in (self.y, *self.weights))
        return Terms(y, tuple(weights))

    def sums(self, slopes: Slopes) -> list[Floats]:
        """The value, and its derivatives in c, a, cc, ca and aa."""
        count_sum(2 * slopes[0].size)
        return [
            np.einsum("...n,...n->...", weight, slope)
            for powers, slope in enumerate(slopes, start=1)
            for weight in self.weights[:powers]
        ]


@dataclass(frozen=True)
class LocationScaleLikelihood:
    """y is measured from a first guess at mu, in units of one at sigma: the guess is (0, 1)."""

    standard: Standard
    exact: Terms
    censored: Terms  # a late entry counts against the units running
    lower: Terms
    upper: Terms
    from_new: Bools  # the intervals that have no lower end
    failures: Floats  # at exact times
    constant: Floats  # from the scale of y to that of time

    @classmethod
    def of(
        cls, distribution: LocationScale, batch: Batch, mu: Floats, sigma: Floats
    ) -> LocationScaleLikelihood:
        def terms(rows: Rows, time: Floats) -> Terms:
            y = (distribution.support.link(time) - mu[:, None]) / sigma[:, None]
            return Terms.of(y, rows.count)

        interval, censored = batch.interval, batch.running
        if len(batch.entered):
            censored = joined(censored, batch.entered.weighted(np.full(1, -1.0)))
        # Padding may have no width, and so no finite terms.
        from_new = (interval.since == 0) | (interval.count == 0)
        exact = terms(batch.exact, batch.exact.time)
        failures = batch.each(batch.exact.total())
        constant = -failures * np.log(sigma)
        if distribution.support is POSITIVE:
            constant = constant - failures * mu - sigma * exact.weights[1].sum(axis=-1)
        return cls(
            distribution.standard,
            exact,
            terms(censored, censored.time),
            terms(interval, np.where(from_new, interval.time, interval.since)),
            terms(interval, interval.time),
            from_new,
            failures,
            constant,
        )

    def take(self, replicates: Bools) -> LocationScaleLikelihood:
        return LocationScaleLikelihood(
            self.standard,
            self.exact.take(replicates),
            self.censored.take(replicates),
            self.lower.take(replicates),
            self.upper.take(replicates),
            self.from_new if len(self.from_new) == 1 else self.from_new[replicates],
            self.failures[replicates],
            self.constant[replicates],
        )

    def at(self, c: Floats, a: Floats) -> Floats:
        """The log-likelihood and its derivatives in c, a, cc, ca and aa, as (6, replicates)."""
        total, law = np.zeros((6, len(self.failures))), self.standard
        total[0] = self.constant + self.failures * np.log(a)
        total[2], total[5] = self.failures / a, -self.failures / a**2
        c, a = c[:, None], a[:, None]
        parts = [
            terms.sums(slopes(c + a * terms.y))
            for terms, slopes in (
                (self.exact, law.density_slopes),
                (self.censored, law.survival_slopes),
            )
            if terms.y.size
        ]
        if self.upper.y.size:
            parts += self._interval_sums(c + a * self.lower.y, c + a * self.upper.y)
        for sums in parts:
            for row, each in zip(total, sums, strict=True):
                row += each
        return total

    def _interval_sums(self, lower: Floats, upper: Floats) -> list[list[Floats]]:
        """Of ln(S(lower) − S(upper)): through each end alone, and through both."""
        before = np.where(self.from_new, 0, self.standard.log_survival(lower))
        value = before + log1mexp(before - self.standard.log_survival(upper))
        low, high = self.standard.density_slopes(lower), self.standard.density_slopes(upper)
        by_lower = np.where(self.from_new, 0, -np.exp(low.value - value))
        by_upper = np.exp(high.value - value)
        both, none = -by_lower * by_upper, np.zeros((1, 1))
        count, by_y = self.upper.weights[:2]
        crossed = (2 * count, by_y + self.lower.weights[1], 2 * by_y * self.lower.y)
        return [
            self.lower.sums(Slopes(value, by_lower, by_lower * (low.first - by_lower))),
            self.upper.sums(Slopes(none, by_upper, by_upper * (high.first - by_upper))),
            Terms(none, crossed).sums(Slopes(none, none, both)),
        ]


def solve_location_scale(
    distribution: LocationScale, batch: Batch, start: Floats, tolerance: float
) -> Estimates:
    """`start` has one row for each replicate, or one for all. A search that meets ground that is
    not concave, or does not settle, gives no estimate."""
    mu, log_sigma = distribution.mu_and_log_sigma(*start.T)
    likelihood = LocationScaleLikelihood.of(distribution, batch, mu, np.exp(log_sigma))
    c, a, loglik, cc, ca, aa = _newton(likelihood, tolerance)
    sigma = np.exp(log_sigma) / a
    theta = np.stack(distribution.linked_from(mu - c * sigma, np.log(sigma)), axis=-1)
    by_c = np.stack(distribution.linked_from(-sigma, np.zeros_like(a)), axis=-1)
    by_a = np.stack(distribution.linked_from(c * sigma / a, -1 / a), axis=-1)
    # With the part of c that goes with a set apart, the covariance is a sum of two squares.
    along = (by_a - by_c * (ca / cc)[:, None]) / np.sqrt(ca * ca / cc - aa)[:, None]
    across = by_c / np.sqrt(-cc)[:, None]
    covariance = along[:, :, None] * along[:, None] + across[:, :, None] * across[:, None]
    return Estimates.regular(theta, covariance, loglik)


def _newton(likelihood: LocationScaleLikelihood, tolerance: float) -> Floats:
    """c, a, the log-likelihood and its second derivatives at each peak, as (6, replicates)."""
    size = len(likelihood.failures)
    found, active = np.full((6, size), np.nan), np.arange(size)
    point, step = np.array([[0.0], [1.0]]), np.zeros((2, 1))  # shared at first, which is cheaper
    height, waiting = np.full(size, -np.inf), np.ones(size, dtype=bool)
    for _ in range(MAX_ITERATIONS):
        trial = point + step
        value, by_c, by_a, cc, ca, aa = likelihood.at(*trial)
        determinant = cc * aa - ca * ca
        newton = np.array([ca * by_a - aa * by_c, ca * by_c - cc * by_a]) / determinant
        gain = by_c * newton[0] + by_a * newton[1]
        better = np.isfinite(gain) & (value > height - 1e-12 * (np.abs(value) + 1e4))
        concave = (determinant > 0) & (cc < 0)
        done = waiting & better & concave & (gain < tolerance)
        found[:, active[done]] = np.array([*(trial + newton), value + gain / 2, cc, ca, aa])[
            :, done
        ]
        waiting &= ~done & np.where(better, concave, np.isfinite(height))
        if not waiting.any():
            break
        excess = np.maximum(
            np.abs(newton[0]) / LONGEST_MOVE, -newton[1] / ((1 - LEAST_KEPT) * trial[1])
        )
        point, height = np.where(better, trial, point), np.where(better, value, height)
        step = np.where(better, newton / np.maximum(excess, 1), step / 3)
        if waiting.mean() < 0.6:
            likelihood, point, step = likelihood.take(waiting), point[:, waiting], step[:, waiting]
            active, height, waiting = active[waiting], height[waiting], waiting[waiting]
    return found
