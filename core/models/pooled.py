"""One distribution for all failures, whatever their cause."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..batch import Batch
from ..distributions import Distribution
from ..distributions.exponential import Exponential
from ..distributions.location_scale import LocationScale
from ..distributions.weibull import Weibull
from .base import FINE_GAIN, ROUGH_GAIN, Estimates, Model, columns
from .existence import obstacles
from .location_scale_solver import solve_location_scale
from .outline import anchor_of, outline_of
from .weibull_solver import solve_weibull


class Pooled(Model):
    def __init__(self, distribution: Distribution) -> None:
        self.distribution = distribution
        self.distributions = (distribution,)
        self.parameters = distribution.parameters
        self.positions = [list(range(len(self.parameters)))]
        self.label = distribution.label

    def log_survival(self, theta: Floats, t: Floats) -> Floats:
        return self.distribution.log_survival(t, *columns(theta))

    def log_density(self, theta: Floats, t: Floats) -> Floats:
        return self.distribution.log_density(t, *columns(theta))

    def log_hazard(self, theta: Floats, t: Floats) -> Floats:
        return self.distribution.log_hazard(t, *columns(theta))

    def life(self, theta: Floats, hazard: Floats) -> Floats:
        return self.distribution.life(hazard, *columns(theta))

    def mean(self, theta: Floats) -> Floats:
        return self.distribution.mean(*np.moveaxis(theta, -1, 0))

    def obstacles(self, batch: Batch) -> Ints:
        return obstacles(self.distribution, batch)

    def units(self, theta: Floats) -> Floats:
        units = np.empty_like(theta)
        for index, unit in enumerate(self.distribution.units(*np.moveaxis(theta, -1, 0))):
            units[..., index] = unit
        return units

    def has_errors(self, theta: Floats) -> Bools:
        return self.distribution.has_errors(*np.moveaxis(theta, -1, 0))

    def start(self, batch: Batch) -> Floats:
        return np.stack(self.distribution.start(anchor_of(batch, self.distribution)), axis=-1)

    def other_starts(self, batch: Batch) -> list[Floats]:
        distribution, starts = self.distribution, []
        late = len(batch.entered) and self.regular and len(self.parameters) > 1
        if not (late or self.several_peaks):
            return []
        anchor = anchor_of(batch, distribution)
        if self.several_peaks:
            starts += distribution.other_starts(anchor, outline_of(batch))
        if late:  # with late entry, a steeply falling failure rate can make a second peak
            falling = anchor._replace(hazard=10 * anchor.hazard, slope=np.full(1, 0.1))
            starts.append(distribution.start(falling))
        return [np.stack(each, axis=-1) for each in starts]

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        distribution = self.distribution
        if not len(batch.interval):
            if isinstance(distribution, Exponential):
                return _solve_exponential(batch)
            if isinstance(distribution, Weibull) and not len(batch.entered):
                return solve_weibull(batch, near)
        if not isinstance(distribution, LocationScale):
            return super().solve(batch, near)
        start, gain = (self.start(batch), FINE_GAIN) if near is None else (near[None], ROUGH_GAIN)
        found = solve_location_scale(distribution, batch, start, gain)
        flat = self.undetermined(found.theta, found.covariance).any(axis=-1)
        if len(doubtful := np.flatnonzero(~found.found | flat)):
            found.put(doubtful, super().solve(batch.take(doubtful), near))
        return found

    def climb(self, batch: Batch, start: Floats, tolerance: float = FINE_GAIN) -> Estimates:
        found = super().climb(batch, start, tolerance)
        if (change := self.distribution.relabelling(*found.theta.T)) is None:
            return found
        theta = np.einsum("rij,rj->ri", change, found.theta)
        return replace(
            found, theta=theta, covariance=change @ found.covariance @ change.swapaxes(1, 2)
        )


def time_on_test(batch: Batch, after: Floats | float = 0.0) -> Floats:
    """The time that units were seen working past the age `after`, which is one per replicate."""
    age = np.asarray(after)[..., None]
    exact, interval, running, entered = batch.blocks
    ends = ((exact, exact.time), (interval, interval.since), (running, running.time))
    worked = sum(rows.total(np.maximum(end - age, 0)) for rows, end in ends)
    return batch.each(worked - entered.total(np.maximum(entered.time - age, 0)))


def _solve_exponential(batch: Batch) -> Estimates:
    failures = batch.failures()
    log_scale = np.log(time_on_test(batch) / failures)
    loglik = -failures * (log_scale + 1)
    return Estimates.regular(log_scale[:, None], 1 / failures[:, None, None], loglik)
