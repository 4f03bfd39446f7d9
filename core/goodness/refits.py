"""The tilt scores of samples that are simulated under a fit, and fitted again."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..batch import Batch
from ..designs import Design
from ..designs.replication import ROWS_AT_ONCE, Discards, fitted_runs
from ..errors import AnalysisError
from ..models import Fit
from ..models.competing import Competing
from .scores import tilt_scores

MOST_TOGETHER = 4  # parameters of causes that cannot be fitted one by one
SCORING_STEPS = 2
DIFFERENCE = 1e-4


class FullRefits:
    def __init__(self, fit: Fit, design: Design, rng: np.random.Generator) -> None:
        self.fit, self.design, self.rng = fit, design, rng
        self._rows = self._row(fit.theta[None], fit.batch)
        if not np.isfinite(self._rows).all():
            raise AnalysisError("The model gives some of these rows no chance at all.")

    def scores(self, replicates: int) -> Floats:
        """The data's first, and then those of this many replicates in all."""
        runs = self._runs(replicates + 1 - len(self._rows))
        rows = np.vstack([self._rows, *(self._row(theta, batch) for theta, batch in runs)])
        self._rows = rows[np.isfinite(rows).all(axis=1)]
        return self._rows

    def _runs(self, wanted: int) -> Iterator[tuple[Floats, Batch]]:
        for batch, fits in fitted_runs(self.fit, self.design, wanted, self.rng, Discards()):
            yield fits.theta, batch

    def _row(self, theta: Floats, batch: Batch) -> Floats:
        return tilt_scores(self.fit.model, theta, batch)


class ScoringRefits(FullRefits):
    """Two steps of Fisher scoring stand in for a search that would take minutes.

    The steps that are not taken would remove, to first order, the part of the tilts' scores that
    the parameters' own scores explain. So that part is removed by regression.
    """

    def scores(self, replicates: int) -> Floats:
        tilts, own = np.hsplit(super().scores(replicates), [-len(self.fit.theta)])
        axes, sizes, _ = np.linalg.svd(np.c_[np.ones(len(own)), own], full_matrices=False)
        axes = axes[:, sizes > 1e-6 * sizes[0]]
        if 2 * axes.shape[1] > len(own):
            raise AnalysisError("A model with so many parameters needs more replicates.")
        leverage = (axes**2).sum(axis=1, keepdims=True)
        return (tilts - axes @ (axes.T @ tilts)) / np.sqrt(np.maximum(1 - leverage, 1e-6))

    def _runs(self, wanted: int) -> Iterator[tuple[Floats, Batch]]:
        fit, loglik = self.fit, self.fit.model.loglik
        at_once = max(ROWS_AT_ONCE // (10 * self.design.rows(fit)), 1)  # room for integrals
        for done in range(0, wanted, at_once):
            batch = self.design.simulate(fit, min(at_once, wanted - done), self.rng)
            theta, scale = fit.theta[None], fit.sample.failures / batch.failures()[:, None]
            for _ in range(SCORING_STEPS):
                step = scale * self._slopes(theta, batch) @ fit.estimates.covariance[0]
                trials = theta + np.clip(step, -1, 1) * np.array([0, 0.4, 1])[:, None, None]
                best = np.nan_to_num(loglik(trials, batch), nan=-np.inf).argmax(axis=0)
                theta = trials[best, np.arange(batch.replicates)]
            yield theta, batch

    def _row(self, theta: Floats, batch: Batch) -> Floats:
        own = self._slopes(theta, batch) / np.sqrt(batch.failures())[:, None]
        return np.hstack([super()._row(theta, batch), own])

    def _slopes(self, theta: Floats, batch: Batch) -> Floats:
        loglik = self.fit.model.loglik
        rises = [
            batch.each(loglik(theta + step, batch) - loglik(theta - step, batch))
            for step in DIFFERENCE * np.eye(theta.shape[-1])
        ]
        return np.array(rises).T / (2 * DIFFERENCE)


def refits_of(fit: Fit, design: Design, rng: np.random.Generator) -> FullRefits:
    """Causes that age are slow to fit between inspections, or many at once."""
    model, sample = fit.model, fit.sample
    many = (model.discrete or sample.masked) and len(fit.theta) > MOST_TOGETHER
    slow = isinstance(model, Competing) and not model.steady and (sample.has_intervals or many)
    return (ScoringRefits if slow else FullRefits)(fit, design, rng)
