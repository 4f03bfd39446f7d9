"""One distribution for all failures, whatever their cause."""

import numpy as np

from ..arrays import Floats, Ints
from ..batch import Batch
from ..distributions import Distribution
from .base import Estimates, Model, columns
from .existence import obstacles
from .weibull_solver import anchor_of, solve_weibull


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

    def start(self, batch: Batch) -> Floats:
        anchor = anchor_of(batch, discrete=self.discrete)
        return np.stack(self.distribution.start(anchor), axis=-1)

    def other_starts(self, batch: Batch) -> list[Floats]:
        if not (len(batch.entered) and self.regular and len(self.parameters) > 1):
            return []
        # With late entry, a steeply falling failure rate can make a second peak.
        anchor = anchor_of(batch, discrete=self.discrete)
        falling = anchor._replace(hazard=10 * anchor.hazard, slope=np.full(1, 0.1))
        return [np.stack(self.distribution.start(falling), axis=-1)]

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        if not len(batch.interval):
            if self.distribution.name == "exponential":
                return _solve_exponential(batch)
            if self.distribution.name == "weibull" and not len(batch.entered):
                return solve_weibull(batch, near)
        return super().solve(batch, near)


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
