"""Which of a likelihood's peaks is the estimate, and what the others say against it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..batch import Batch
from .base import Estimates, Model
from .existence import Obstacle

RIVAL_WITHIN = 3.3  # in log-likelihood: inside a 99% likelihood region
MATCHED_WITHIN = 1.92  # inside a 95% one
CLEARLY_ABOVE = 1e-3


@dataclass(frozen=True)
class Peaks:
    """The `best` of one sample, and its `rivals`: distinct peaks nearly as high, highest first.

    It is `matched` if the likelihood is about as high, or higher, beyond the range searched.
    """

    best: Estimates
    rivals: Estimates
    matched: bool


@quietly
def peaks_of(model: Model, batch: Batch) -> Peaks:
    ends = model.peaks(batch)
    beyond = ends.obstacle == Obstacle.BEYOND_SEARCH
    # A search that ran away counts only if it is clearly above every peak, and one that left
    # the range searched only if there is no true peak at all.
    heights = ends.loglik + CLEARLY_ABOVE * ends.found
    order = np.argsort(-np.where(beyond & (ends.found & ~ends.on_edge).any(), np.nan, heights))
    kept = [order[0]]
    for index in order[1:]:
        errors = np.sqrt(np.diagonal(ends.covariance[kept], axis1=1, axis2=2))
        apart = (np.abs(ends.theta[index] - ends.theta[kept]) > 0.5 * errors).any(axis=1).all()
        if ends.found[index] and apart and ends.loglik[kept[0]] - ends.loglik[index] < RIVAL_WITHIN:
            kept.append(index)
    matched = bool(np.any(heights[beyond] > heights[kept[0]] - MATCHED_WITHIN))
    return Peaks(ends.take(np.array(kept[:1])), ends.take(np.array(kept[1:], dtype=int)), matched)


def searched_afresh(model: Model, batch: Batch) -> Estimates:
    """Every replicate fitted as a user's sample is, from every start and blind to the truth."""
    result = Estimates.none(model.obstacles(batch), len(model.parameters))
    for one in np.flatnonzero(result.found)[:, None]:
        result.put(one, peaks_of(model, batch.take(one)).best)
    return result
