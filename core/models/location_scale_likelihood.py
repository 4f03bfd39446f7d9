"""The likelihood of a location-scale family, and its derivatives.

With z = c + a y, and no late entry, the log-likelihood is concave in (c, a). Stresses x add b·x
to z, and it stays concave in (c, a, b).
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

ALIASED = 1e-12  # the share of a parameter's information that the earlier ones leave to it
NO_STRESSES: Floats = np.zeros((0, 1, 1))


@dataclass(frozen=True)
class Regression:
    """The `terms` x of each level, as (terms, levels), and a `centre` to measure them from."""

    terms: Floats
    centre: Floats
    shape_held: bool = False

    def of(self, rows: Rows) -> Floats:
        return self.terms[:, rows.level] - self.centre[:, None, None]


@dataclass(frozen=True)
class Terms:
    """Rows of one kind. `weights` are count × 1, y and y², which turn slopes in z into sums.

    `x` has the terms of any stresses on its first axis.
    """

    y: Floats
    weights: tuple[Floats, ...]
    x: Floats

    @classmethod
    def of(cls, y: Floats, count: Floats, x: Floats) -> Terms:
        count = np.broadcast_to(count, (len(count), y.shape[1]))
        by_y = count * y
        return cls(y, (count, by_y, by_y * y), x)

    def take(self, replicates: Bools) -> Terms:
        y, *weights = (e if len(e) == 1 else e[replicates] for e in (self.y, *self.weights))
        return Terms(y, tuple(weights), self.x if self.x.shape[1] == 1 else self.x[:, replicates])

    def z(self, c: Floats, a: Floats, *b: Floats) -> Floats:
        z = c + a * self.y
        for slope, x in zip(b, self.x, strict=True):
            z = z + slope * x
        return z

    def sums(self, slopes: Slopes) -> list[Floats]:
        """The value, and its derivatives in c, a, cc, ca and aa; then in b, cb, ab and bb."""
        count_sum((2 + len(self.x)) * slopes[0].size)
        sums = [
            np.einsum("...n,...n->...", weight, slope)
            for powers, slope in enumerate(slopes, start=1)
            for weight in self.weights[:powers]
        ]
        if len(self.x):
            count, by_y = self.weights[:2]
            bend = count * slopes.second
            for each in (count * slopes.first, bend, by_y * slopes.second, *(bend * self.x)):
                sums += list(np.einsum("...n,k...n->k...", each, self.x))
        return sums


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
    shape_held: bool = False

    @classmethod
    def of(
        cls,
        distribution: LocationScale,
        batch: Batch,
        mu: Floats,
        sigma: Floats,
        regression: Regression | None = None,
        slopes: Floats = NO_STRESSES,
    ) -> LocationScaleLikelihood:
        """With a `regression`, mu is that at its centre, and `slopes` are (terms, guesses, 1)."""

        def terms(rows: Rows, time: Floats) -> Terms:
            x, y = NO_STRESSES, distribution.support.link(time) - mu[:, None]
            if regression:
                x = regression.of(rows)
                y = y - (slopes * x).sum(axis=0)
            return Terms.of(y / sigma[:, None], rows.count, x)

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
        if regression:
            constant = constant - batch.exact.total((slopes * exact.x).sum(axis=0))
        return cls(
            distribution.standard,
            exact,
            terms(censored, censored.time),
            terms(interval, np.where(from_new, interval.time, interval.since)),
            terms(interval, interval.time),
            from_new,
            failures,
            constant,
            bool(regression and regression.shape_held),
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
            self.shape_held,
        )

    def at(self, c: Floats, a: Floats, *b: Floats) -> Floats:
        """The log-likelihood and its derivatives, as (`Terms.sums`, replicates)."""
        total, law = np.zeros((6 + len(b) * (3 + len(b)), len(self.failures))), self.standard
        total[0] = self.constant + self.failures * np.log(a)
        total[2], total[5] = self.failures / a, -self.failures / a**2
        point = [each[:, None] for each in (c, a, *b)]
        parts = [
            terms.sums(slopes(terms.z(*point)))
            for terms, slopes in (
                (self.exact, law.density_slopes),
                (self.censored, law.survival_slopes),
            )
            if terms.y.size
        ]
        if self.upper.y.size:
            parts += self._interval_sums(self.lower.z(*point), self.upper.z(*point))
        for sums in parts:
            for row, each in zip(total, sums, strict=True):
                row += each
        return total

    def ascent(self, sums: Floats) -> tuple[Floats, Floats, Bools]:
        """From the result of `at`: Newton's step, twice its gain, and whether all is concave."""
        if not len(self.exact.x):
            _, by_c, by_a, cc, ca, aa = sums
            determinant = cc * aa - ca * ca
            newton = np.array([ca * by_a - aa * by_c, ca * by_c - cc * by_a]) / determinant
            return newton, by_c * newton[0] + by_a * newton[1], (determinant > 0) & (cc < 0)
        gradient = np.concatenate([sums[1:3], sums[6 : 6 + len(self.exact.x)]])
        covariance, concave = self.covariance(sums)
        newton = np.einsum("ijr,jr->ir", covariance, gradient)
        return newton, (gradient * newton).sum(axis=0), concave

    def covariance(self, sums: Floats) -> tuple[Floats, Bools]:
        """Of (c, a, b), as (parameters, parameters, replicates), and whether all is concave."""
        terms = len(self.exact.x)
        by_b = sums[6 + terms :].reshape(2 + terms, terms, -1)
        bend = np.empty((2 + terms, 2 + terms, sums.shape[1]))
        bend[:2, :2], bend[:, 2:], bend[2:, :2] = (
            sums[[[3, 4], [4, 5]]],
            by_b,
            by_b[:2].swapaxes(0, 1),
        )
        if self.shape_held:
            bend[1] = bend[:, 1] = 0
        return _swept(-bend)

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
            Terms(none, crossed, self.upper.x).sums(Slopes(none, none, both)),
        ]


def _swept(matrices: Floats) -> tuple[Floats, Bools]:
    """Inverses by the sweep operator, which gives 0 for an aliased parameter and goes on."""
    sizes, concave = np.abs(np.diagonal(matrices).T), np.ones(matrices.shape[-1], dtype=bool)
    for index, size in enumerate(sizes):
        column = matrices[index].copy()
        concave &= column[index] >= -ALIASED * size
        inverse = np.where(column[index] > ALIASED * size, 1 / column[index], 0)
        matrices -= column[:, None] * (column * inverse)
        matrices[index] = matrices[:, index] = column * inverse
        matrices[index, index] = -inverse
    return -matrices, concave
