"""A model: the one likelihood, and its maximum for every replicate of a batch."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly
from ..batch import Batch, condensed
from ..distributions import Distribution
from ..distributions.base import Parameter
from ..distributions.numerics import SUMMED_PERIODS, log1mexp
from .existence import EXPLANATIONS, Obstacle
from .optimise import maximise

FINE_GAIN, ROUGH_GAIN = 1e-11, 1e-5  # where to stop, for the data and for a simulated replicate
# A standard error on the link scale past which the data say nothing about a parameter.
FLAT_ERROR = 250.0
FLAT_ERROR_NEAR_EDGE = 30.0
FAR_OUT = 7.0  # a linked parameter beyond this may be at an end of its range


@dataclass(frozen=True)
class Estimates:
    """By replicate. `theta` and `covariance` are of the linked parameters."""

    theta: Floats
    covariance: Floats
    loglik: Floats
    obstacle: Ints
    on_edge: Bools

    @classmethod
    def regular(cls, theta: Floats, covariance: Floats, loglik: Floats) -> Estimates:
        obstacle = np.where(np.isfinite(loglik), Obstacle.NONE, Obstacle.RUNS_AWAY)
        return cls(theta, covariance, loglik, obstacle, np.zeros(len(theta), dtype=bool))

    @classmethod
    def stacked(cls, parts: list[Estimates]) -> Estimates:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @property
    def found(self) -> Bools:
        return self.obstacle == Obstacle.NONE

    def take(self, replicates: Ints | Bools | slice) -> Estimates:
        return Estimates(*(getattr(self, each.name)[replicates] for each in fields(self)))


class Model(ABC):
    """Distributions, and how the causes share them.

    `theta` is (..., parameters) and times are (..., times); the leading axes broadcast.
    """

    label: str
    distributions: tuple[Distribution, ...]
    parameters: tuple[Parameter, ...]
    positions: list[list[int]]  # of each distribution's parameters among the model's
    causes: tuple[str, ...] = ()
    outcomes: tuple[int, ...] = ()  # the cause masks that a failure can have
    sharing = "pooled"
    ties_recorded = False
    regular = True  # whether likelihood theory applies

    @property
    def discrete(self) -> bool:
        return self.distributions[0].discrete

    @property
    def identity(self) -> str:
        """Tells apart the models of one sample. Saved projects hold it, so it must not change."""
        return " ".join([*(each.name for each in self.distributions), self.sharing])

    @property
    def has_edge(self) -> bool:
        return any(each.edge for each in self.distributions)

    @abstractmethod
    def log_survival(self, theta: Floats, t: Floats) -> Floats: ...

    @abstractmethod
    def log_density(self, theta: Floats, t: Floats) -> Floats: ...

    @abstractmethod
    def log_hazard(self, theta: Floats, t: Floats) -> Floats: ...

    @abstractmethod
    def life(self, theta: Floats, hazard: Floats) -> Floats: ...

    @abstractmethod
    def mean(self, theta: Floats) -> Floats: ...

    @abstractmethod
    def obstacles(self, batch: Batch) -> Ints: ...

    @abstractmethod
    def start(self, batch: Batch) -> Floats: ...

    def other_starts(self, batch: Batch) -> list[Floats]:
        """More places to search from, where the likelihood of a sample may have several peaks."""
        return []

    def explain(self, obstacle: Obstacle, batch: Batch) -> str:
        return EXPLANATIONS[obstacle]

    def prepare(self, batch: Batch) -> Batch:
        """A batch of one, made as small as this model's likelihood allows."""
        return condensed(batch, SUMMED_PERIODS if self.discrete else 0.0)

    def loglik(self, theta: Floats, batch: Batch) -> Floats:
        exact, interval, running, entered = batch.blocks
        total = np.zeros(theta.shape[:-1])
        if len(exact):
            total = total + exact.total(self.log_density(theta, exact.time))
        if len(interval):
            before = self.log_survival(theta, interval.since)
            within = before - self.log_survival(theta, interval.time)
            total = total + interval.total(before + log1mexp(within))
        if len(running):
            total = total + running.total(self.log_survival(theta, running.time))
        if len(entered):
            total = total - entered.total(self.log_survival(theta, entered.time))
        return total

    @quietly
    def estimate(self, batch: Batch, near: Floats | None = None) -> Estimates:
        """Fit every replicate. `near` is the truth behind simulated ones, as a place to start."""
        obstacle = self.obstacles(batch)
        if not obstacle.any():
            return self.solve(batch, near)
        size, possible = len(self.parameters), np.flatnonzero(obstacle == Obstacle.NONE)
        shapes = ((batch.replicates, size), (batch.replicates, size, size), batch.replicates)
        theta, covariance, loglik = (np.full(shape, np.nan) for shape in shapes)
        result = Estimates(theta, covariance, loglik, obstacle, np.zeros(len(theta), dtype=bool))
        if len(possible):
            solved = self.solve(batch.take(possible), near)
            for each in fields(Estimates):
                getattr(result, each.name)[possible] = getattr(solved, each.name)
        return result

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        """Maximise where no obstacle is known. Models with a quicker way override this."""
        # On an edge the likelihood is level, so a search that starts there would never leave.
        if near is not None and not (self.has_edge and np.abs(near).max() > FAR_OUT):
            return self.climb(batch, np.tile(near, (batch.replicates, 1)), ROUGH_GAIN)
        return self.climb(batch, self.start(batch), FINE_GAIN if near is None else ROUGH_GAIN)

    def climb(self, batch: Batch, start: Floats, tolerance: float = FINE_GAIN) -> Estimates:
        best = maximise(
            lambda theta, replicates: self.loglik(theta, batch.take(replicates)),
            start,
            width=batch.width,
            tolerance=tolerance,
        )
        flat = self.undetermined(best.covariance).any(axis=-1)
        found = best.converged & (self.has_edge | ~flat)
        obstacle = np.where(found, Obstacle.NONE, Obstacle.RUNS_AWAY)
        return Estimates(best.theta, best.covariance, best.value, obstacle, found & flat)

    def undetermined(self, covariance: Floats) -> Bools:
        """The parameters along which the likelihood is level."""
        limit = FLAT_ERROR_NEAR_EDGE if self.has_edge else FLAT_ERROR
        return np.diagonal(covariance, axis1=-2, axis2=-1) > limit**2


def columns(theta: Floats) -> list[Floats]:
    """Each parameter with a last axis of length 1, ready to meet an axis of times."""
    return [theta[..., index : index + 1] for index in range(theta.shape[-1])]
