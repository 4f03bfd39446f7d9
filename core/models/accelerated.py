"""Stresses that stretch or shrink every life alike: one shape, and a location linear in them."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..batch import CONDENSE_ABOVE, Batch, Rows, condensed, joined, side_by_side
from ..conditions.stresses import FEW_LEVELS, Conditions
from ..distributions import distribution_named
from ..distributions.base import Parameter
from ..distributions.location_scale import LocationScale
from ..distributions.weibull import Weibull
from ..errors import AnalysisError
from ..scales import REAL
from .base import FINE_GAIN, ROUGH_GAIN, Estimates, Model, columns
from .existence import Obstacle
from .location_scale_likelihood import Regression
from .location_scale_solver import solve_regression
from .pooled import Pooled
from .unbounded import why_unbounded

ACCELERATED = ("weibull", "lognormal", "loglogistic", "exponential")
RIDGE = 1e-9  # keeps a first guess finite where the failures do not fix every slope


class Accelerated(Model):
    """The parameters are the distribution's own at the use condition, and then the slopes.

    So every life, rate and reliability is that at the use condition, unless taken `at` a level.
    """

    def __init__(self, name: str, conditions: Conditions) -> None:
        self.distribution = distribution = distribution_named(name)
        if name not in ACCELERATED:
            raise AnalysisError(
                f"The model '{name}' does not take stresses.",
                remedy=f"Choose from: auto, {', '.join(ACCELERATED)}.",
            )
        self.conditions, self.label = conditions, distribution.label
        self.in_use, self.own = Pooled(distribution), len(distribution.parameters)
        self.location = distribution.location or 0
        self.distributions, self.positions = (distribution,), self.in_use.positions
        slopes = [each for stress in conditions.stresses for each in stress.parameters]
        unnamed = [Parameter("slope", REAL, "")] * (len(conditions.terms) - len(slopes))
        self.parameters = (*distribution.parameters, *slopes, *unnamed)
        self._level: Ints | None = None

    @property
    def identity(self) -> str:
        return f"{self.distribution.name} under {self.conditions.identity}"

    def at(self, level: Ints) -> Accelerated:
        there = copy(self)
        there._level = level
        return there

    def shift(self, theta: Floats, level: Ints) -> Floats:
        """ln of the life at each level over the life in use. `level` broadcasts like times."""
        slopes, terms = theta[..., self.own :], self.conditions.terms
        if level.ndim == 1 or (len(level) == 1 and theta.ndim > 1):
            return slopes @ terms[:, level.ravel()]
        return np.asarray(sum(b * x[level] for b, x in zip(columns(slopes), terms, strict=True)))

    def _linked(self, theta: Floats) -> list[Floats]:
        linked = columns(theta[..., : self.own])
        if self._level is not None:
            linked[self.location] = linked[self.location] + self.shift(theta, self._level)
        return linked

    def log_survival(self, theta: Floats, t: Floats) -> Floats:
        return self.distribution.log_survival(t, *self._linked(theta))

    def log_density(self, theta: Floats, t: Floats) -> Floats:
        return self.distribution.log_density(t, *self._linked(theta))

    def log_hazard(self, theta: Floats, t: Floats) -> Floats:
        return self.distribution.log_hazard(t, *self._linked(theta))

    def life(self, theta: Floats, hazard: Floats) -> Floats:
        return self.distribution.life(hazard, *self._linked(theta))

    def mean(self, theta: Floats) -> Floats:
        return self.distribution.mean(*self._linked(theta))[..., 0]

    def equivalent(self, theta: Floats, batch: Batch) -> Batch:
        return self._stretched(theta, batch, np.zeros(1))

    def _stretched(self, theta: Floats, batch: Batch, to: Floats) -> Batch:
        """Times as they would have been where the shift is `to`."""

        def stretched(rows: Rows) -> Rows:
            if not len(rows):
                return rows
            factor = np.exp(to[:, None] - self.shift(theta, rows.level))
            since = rows.since * factor if rows.since.any() else rows.since
            return replace(rows, time=rows.time * factor, since=since)

        return Batch(batch.replicates, *map(stretched, batch.blocks))

    def obstacles(self, batch: Batch) -> Ints:
        """Whether a slope is unbounded shows in the search, at no extra cost."""
        return np.where(batch.failures() == 0, Obstacle.NO_FAILURES, Obstacle.NONE)

    def explain(self, obstacle: Obstacle, batch: Batch) -> str:
        known = obstacle is not Obstacle.NO_FAILURES and self._why_unbounded(batch)
        return known or super().explain(obstacle, batch)

    def _why_unbounded(self, batch: Batch) -> str:
        return why_unbounded(self.conditions, batch, has_shape=self.own > 1)

    def prepare(self, batch: Batch) -> Batch:
        levels = self.conditions.levels
        if levels > FEW_LEVELS or batch.width <= CONDENSE_ABOVE:
            return batch
        chosen = np.eye(levels, dtype=bool)
        return side_by_side([condensed(batch.among(chosen[i])).at_level(i) for i in range(levels)])

    def start(self, batch: Batch) -> Floats:
        slopes, centred = self._first_slopes(batch)
        return self._from_centre(self.in_use.start(centred), slopes)

    def other_starts(self, batch: Batch) -> list[Floats]:
        if not len(batch.entered):
            return []
        slopes, centred = self._first_slopes(batch)
        return [self._from_centre(each, slopes) for each in self.in_use.other_starts(centred)]

    def _first_slopes(self, batch: Batch) -> tuple[Floats, Batch]:
        """By least squares on the failures, with the batch carried to the centre of the test."""
        middle = (batch.interval.since + batch.interval.time) / 2
        rows = joined(batch.exact, replace(batch.interval, time=middle))
        centre = self.conditions.centre
        terms = self.conditions.terms[:, rows.level] - centre[:, None, None]
        x = np.concatenate([np.ones_like(terms[:1]), terms])
        x, count, y = np.broadcast_arrays(x, rows.count, np.log(rows.time))
        weighted = x * count
        squares = np.einsum("irn,jrn->rij", weighted, x)
        squares += RIDGE * squares[:, :1, :1] * np.diag(np.arange(len(x)) > 0)
        found = np.linalg.solve(squares, np.einsum("irn,rn->ri", weighted, y[0])[..., None])
        slopes = np.broadcast_to(found[:, 1:, 0], (batch.replicates, len(terms)))
        theta = np.hstack([np.zeros((len(slopes), self.own)), slopes])
        return slopes, self._stretched(theta, batch, slopes @ centre)

    def _from_centre(self, own: Floats, slopes: Floats) -> Floats:
        theta = np.hstack([own, slopes])
        theta[:, self.location] -= slopes @ self.conditions.centre
        return theta

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        start, gain = (self.start(batch), FINE_GAIN) if near is None else (near[None], ROUGH_GAIN)
        found = self.ascend(batch, start, gain)
        # A search that levelled off has a height. One that got lost gets a second chance.
        lost = np.flatnonzero(np.isnan(found.loglik))
        alone = batch.replicates == 1
        if len(lost) and (not self._why_unbounded(batch) if alone else len(batch.entered)):
            found.put(lost, super().solve(batch.take(lost), near))
        return found

    @quietly
    def ascend(self, batch: Batch, start: Floats, tolerance: float = ROUGH_GAIN) -> Estimates:
        """Where there is no estimate, `loglik` is still the height at which the search levelled."""
        family, conditions = self.distribution, self.conditions
        regression = Regression(conditions.terms, conditions.centre, shape_held=self.own == 1)
        if isinstance(family, LocationScale):
            return solve_regression(family, regression, batch, start, tolerance)
        # The exponential is the Weibull with its shape held at 1.
        found = solve_regression(Weibull(), regression, batch, np.insert(start, 0, 0, 1), tolerance)
        return replace(found, theta=found.theta[:, 1:], covariance=found.covariance[:, 1:, 1:])
