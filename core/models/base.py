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
from ..scales import POSITIVE, Scale
from .existence import Obstacle, explanation
from .optimise import maximise

FINE_GAIN, ROUGH_GAIN = 1e-11, 1e-5  # where to stop, for the data and for a simulated replicate
# A standard error on the link scale past which the data say nothing about a parameter.
FLAT_ERROR = 250.0
FLAT_ERROR_NEAR_EDGE = 30.0
ROUGHLY_SAME = 1e-2  # in log-likelihood, between searches that ended on one peak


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
    def none(cls, obstacle: Ints, size: int) -> Estimates:
        """Blanks, for a model of `size` parameters."""
        shapes = ((len(obstacle), size), (len(obstacle), size, size), len(obstacle))
        theta, covariance, loglik = (np.full(shape, np.nan) for shape in shapes)
        return cls(theta, covariance, loglik, obstacle, np.zeros(len(theta), dtype=bool))

    @classmethod
    def stacked(cls, parts: list[Estimates]) -> Estimates:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @property
    def found(self) -> Bools:
        return self.obstacle == Obstacle.NONE

    def take(self, replicates: Ints | Bools | slice) -> Estimates:
        return Estimates(*(getattr(self, each.name)[replicates] for each in fields(self)))

    def put(self, replicates: Ints, others: Estimates) -> None:
        for each in fields(self):
            getattr(self, each.name)[replicates] = getattr(others, each.name)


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

    @property
    def regular(self) -> bool:
        """Whether likelihood theory applies."""
        return all(each.regular for each in self.distributions)

    @property
    def support(self) -> Scale:
        return self.distributions[0].support

    @property
    def endless(self) -> bool:
        return all(each.endless for each in self.distributions)

    @property
    def richer(self) -> bool:
        return any(each.richer for each in self.distributions)

    @property
    def several_peaks(self) -> bool:
        return any(each.several_peaks for each in self.distributions)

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

    def hazard_by(self, theta: Floats, ages: Floats) -> Floats:
        """The cumulative hazard. Age 0 stands for the very start, even if lives may be negative."""
        return np.where(ages == 0, 0, -self.log_survival(theta, ages))

    def at(self, level: Ints) -> Model:
        """The model at these levels of stress, which broadcast like times."""
        return self

    def equivalent(self, theta: Floats, batch: Batch) -> Batch:
        """With every time as it would have been at the use condition."""
        return batch

    def other_starts(self, batch: Batch) -> list[Floats]:
        """More places to search from, where the likelihood of a sample may have several peaks."""
        return []

    def explain(self, obstacle: Obstacle, batch: Batch) -> str:
        return explanation(obstacle, self.distributions[0])

    def prepare(self, batch: Batch) -> Batch:
        """A batch of one, made as small as this model's likelihood allows."""
        return condensed(batch, SUMMED_PERIODS if self.discrete else 0.0)

    def loglik(self, theta: Floats, batch: Batch) -> Floats:
        exact, interval, running, entered = batch.blocks
        total = np.zeros(theta.shape[:-1])
        if len(exact):
            total = total + exact.total(self.at(exact.level).log_density(theta, exact.time))
        if len(interval):
            there = self.at(interval.level)
            before = there.log_survival(theta, interval.since)
            if self.support is not POSITIVE:  # a lower end of 0 stands for none
                before = np.where(interval.since == 0, 0, before)
            within = before - there.log_survival(theta, interval.time)
            total = total + interval.total(before + log1mexp(within))
        if len(running):
            total = total + running.total(self.at(running.level).log_survival(theta, running.time))
        if len(entered):
            total = total - entered.total(self.at(entered.level).log_survival(theta, entered.time))
        return total

    @quietly
    def estimate(self, batch: Batch, near: Floats | None = None) -> Estimates:
        """Fit every replicate. `near` is the truth behind simulated ones, as a place to start."""
        obstacle = self.obstacles(batch)
        if not obstacle.any():
            return self.solve(batch, near)
        possible = np.flatnonzero(obstacle == Obstacle.NONE)
        result = Estimates.none(obstacle, len(self.parameters))
        if len(possible):
            result.put(possible, self.solve(batch.take(possible), near))
        return result

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        """Maximise where no obstacle is known. Models with a quicker way override this."""
        if near is None or self._near_edge(near):
            return self.climb(batch, self.start(batch), FINE_GAIN if near is None else ROUGH_GAIN)
        found = self.climb(batch, np.tile(near, (batch.replicates, 1)), ROUGH_GAIN)
        if self.several_peaks and len(lost := np.flatnonzero(~found.found)):
            rest = batch.take(lost)
            found.put(lost, self.climb(rest, self.start(rest), ROUGH_GAIN))
        return found

    def peaks(self, batch: Batch) -> Estimates:
        """Where every search of a batch of one ended."""
        if not (starts := self.other_starts(batch)):
            return self.solve(batch, None)
        if not self.several_peaks:
            return Estimates.stacked(
                [self.solve(batch, None), self.climb(batch, np.vstack(starts))]
            )
        # Most of so many searches end on the same few peaks, so only those are climbed in full.
        every = np.vstack([self.start(batch), *starts])
        rough = self.climb(condensed(batch, rough=True), every, ROUGH_GAIN)
        ends = np.column_stack(
            [np.round(rough.loglik / ROUGHLY_SAME), rough.obstacle, rough.on_edge]
        )
        distinct = np.unique(np.nan_to_num(ends), axis=0, return_index=True)[1]
        return self.climb(batch, rough.theta[distinct])

    def climb(self, batch: Batch, start: Floats, tolerance: float = FINE_GAIN) -> Estimates:
        """From one start for each replicate, or from many for a batch of one."""
        limited = any(np.isfinite(each.searched) for each in self.parameters)
        best = maximise(
            lambda theta, replicates: self.loglik(theta, batch.take(replicates)),
            start,
            width=batch.width,
            tolerance=tolerance,
            units=self.units(start),
            hopeless=(lambda theta, _: self.beyond_search(theta)) if limited else None,
        )
        flat = self.undetermined(best.theta, best.covariance).any(axis=-1)
        found = best.converged & (self.has_edge | ~flat)
        obstacle = np.where(found, Obstacle.NONE, Obstacle.RUNS_AWAY)
        if limited:
            obstacle[self.beyond_search(best.theta)] = Obstacle.BEYOND_SEARCH
        return Estimates(best.theta, best.covariance, best.value, obstacle, found & flat)

    @quietly
    def within_search(self, theta: Floats) -> Floats:
        """Each parameter held to the size that is searched."""
        for index, each in enumerate(self.parameters):
            if np.isfinite(each.searched):
                ends = np.array([max(-each.searched, each.scale.lowest), each.searched])
                theta = theta.copy()
                theta[..., index] = np.clip(theta[..., index], *each.scale.link(ends))
        return theta

    def beyond_search(self, theta: Floats) -> Bools:
        return np.asarray((np.abs(self.within_search(theta) - theta) > 0).any(axis=-1))

    def units(self, theta: Floats) -> Floats:
        """A fair step in each parameter, which frees a search of the unit of time."""
        return np.ones_like(theta)

    def has_errors(self, theta: Floats) -> Bools:
        return np.ones(theta.shape[:-1], dtype=bool)

    def principal_steps(self, theta: Floats, covariance: Floats) -> Floats:
        """Uncorrelated moves, each one standard error long, as (..., moves, parameters)."""
        units = self.units(theta)[..., None, :]
        variances, directions = np.linalg.eigh(covariance / (units * units.swapaxes(-1, -2)))
        return (directions * np.sqrt(np.abs(variances))[..., None, :]).swapaxes(-1, -2) * units

    def undetermined(self, theta: Floats, covariance: Floats) -> Bools:
        """The parameters along which the likelihood is level."""
        limit = FLAT_ERROR_NEAR_EDGE if self.has_edge else FLAT_ERROR
        return np.diagonal(covariance, axis1=-2, axis2=-1) > (limit * self.units(theta)) ** 2

    def _near_edge(self, theta: Floats) -> bool:
        pairs = zip(self.distributions, self.positions, strict=True)
        return self.has_edge and any(each.near_edge(*theta[own]) for each, own in pairs)


def columns(theta: Floats) -> list[Floats]:
    """Each parameter with a last axis of length 1, ready to meet an axis of times."""
    return [theta[..., index : index + 1] for index in range(theta.shape[-1])]
