"""Weibull causes with one shape (Rettiganti)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..batch import Batch
from ..distributions import DISTRIBUTIONS
from .base import Estimates
from .competing import Competing
from .existence import EXPLANATIONS, Obstacle
from .pooled import Pooled

WEIBULL = Pooled(DISTRIBUTIONS["weibull"])


class CommonShape(Competing):
    """The life is Weibull and its cause does not depend on it, so the two are fitted apart."""

    sharing = "common-shape"

    def __init__(self, causes: Sequence[str]) -> None:
        super().__init__(causes, [WEIBULL.distribution] * len(causes))
        self.parameters = (WEIBULL.parameters[0], *self.parameters[1::2])
        self.positions = [[0, index + 1] for index in range(len(causes))]
        self.label = "Weibull by cause, common shape"
        self.steady = True

    @staticmethod
    def pooled(theta: Floats) -> Floats:
        """The parameters of the life, whatever ends it."""
        shape, shortest = np.exp(theta[..., :1]), theta[..., 1:].min(axis=-1, keepdims=True)
        total = np.exp(shape * (shortest - theta[..., 1:])).sum(axis=-1, keepdims=True)
        return np.concatenate([theta[..., :1], shortest - np.log(total) / shape], axis=-1)

    @staticmethod
    def split(pooled: Floats, shares: Floats) -> Floats:
        """The parameters by cause, from those of the life and the causes' shares."""
        log_scales = pooled[..., 1:] - np.log(shares) * np.exp(-pooled[..., :1])
        return np.concatenate([pooled[..., :1], log_scales], axis=-1)

    def log_survival(self, theta: Floats, t: Floats) -> Floats:
        return WEIBULL.log_survival(self.pooled(theta), t)

    def timing_loglik(self, theta: Floats, batch: Batch) -> Floats:
        return WEIBULL.loglik(self.pooled(theta), batch)

    def life(self, theta: Floats, hazard: Floats) -> Floats:
        return WEIBULL.life(self.pooled(theta), hazard)

    def mean(self, theta: Floats) -> Floats:
        return WEIBULL.mean(self.pooled(theta))

    def obstacles(self, batch: Batch) -> Ints:
        return WEIBULL.obstacles(batch)

    def explain(self, obstacle: Obstacle, batch: Batch) -> str:
        return EXPLANATIONS[obstacle]

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        life = WEIBULL.solve(batch, None if near is None else self.pooled(near))
        counts = batch.failures_by(self.outcomes)
        known = counts.sum(axis=-1, keepdims=True)
        shares, shape = counts / known, np.exp(life.theta[:, :1])

        # The delta method, from (log shape, log scale) and the independent log shares.
        by_shape = np.hstack([np.ones_like(shape), np.log(shares) / shape])
        by_scale = np.broadcast_to(np.r_[0.0, np.ones(len(self.causes))], by_shape.shape)
        jacobian = np.stack([by_shape, by_scale], axis=-1)
        covariance = jacobian @ life.covariance @ jacobian.transpose(0, 2, 1)
        covariance[:, 1:, 1:] -= (1 / (known * shape**2))[:, :, None]
        own = np.arange(1, len(self.parameters))
        covariance[:, own, own] += 1 / (counts * shape**2)

        return replace(
            life,
            theta=self.split(life.theta, shares),
            covariance=covariance,
            loglik=life.loglik + (counts * np.log(shares)).sum(axis=-1),
            obstacle=np.where(counts.all(axis=-1), life.obstacle, Obstacle.NO_FAILURES),
        )
