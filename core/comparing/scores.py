"""The two statistics behind the verdict on groups, for every replicate at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, quietly

RIDGE = 1e-9  # the covariance is singular, but the scores lie in its range


@dataclass(frozen=True)
class RiskSets:
    """`failed` and `at_risk` are (replicates, groups, ages), with the ages in order.

    The rest are (replicates, ages): the `rank` of each age, as the share of all failures that come
    before its middle, and the factor by which `ties` lessen its variance.
    """

    failed: Floats
    at_risk: Floats
    rank: Floats
    ties: Floats | float = 1.0


@quietly
def statistics(sets: RiskSets) -> Floats:
    """The log-rank statistic, and the same with a second score for each group, as (replicates, 2).

    The second score weights each age by the log of its rank, so it grows where hazards cross.
    """
    failed, groups = sets.failed.sum(axis=1), sets.failed.shape[1]
    total = sets.at_risk.sum(axis=1, keepdims=True)
    shares = sets.at_risk * np.where(total > 0, 1 / total, 0)
    weight = np.log(np.where(failed > 0, sets.rank, 1))
    powers = np.stack([np.ones_like(weight), weight], axis=-1)
    scores = sets.failed @ powers - shares @ (failed[..., None] * powers)

    blocks = []
    for power in range(3):
        weighted = shares * (failed * sets.ties * weight**power)[:, None]
        own = weighted.sum(axis=-1)[..., None] * np.eye(groups)
        blocks.append((own - weighted @ shares.swapaxes(1, 2))[:, 1:, 1:])
    both = np.block([[blocks[0], blocks[1]], [blocks[1], blocks[2]]])
    level, crossing = scores[:, 1:, 0], scores[:, 1:, 1]
    return np.column_stack(
        [_quadratic(level, blocks[0]), _quadratic(np.hstack([level, crossing]), both)]
    )


def _quadratic(scores: Floats, covariance: Floats) -> Floats:
    ridge = RIDGE * (1 + np.diagonal(covariance, axis1=1, axis2=2))
    steady = covariance + ridge[..., None] * np.eye(scores.shape[1])
    return (scores * np.linalg.solve(steady, scores[..., None])[..., 0]).sum(axis=1)
