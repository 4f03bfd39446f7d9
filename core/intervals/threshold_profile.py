"""Profile limits for the two-parameter exponential, whose corner defeats Newton's method.

With two parameters the edge of the likelihood region can simply be traced, and a quantity's
limits are its extremes along that edge.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import erfc

from ..arrays import Floats
from ..models.threshold import Threshold, first_failure
from ..quantities import linked
from .evidence import Evidence

THRESHOLDS = 41
HALVINGS = 24
WIDEST_LOG_SCALE = 40.0


def threshold_profile(evidence: Evidence, sample: int, deviates: Floats) -> Floats:
    """Linked values (deviates, quantities) where the signed likelihood root is each deviate."""
    falls = deviates**2 / 2
    # Next to a corner, twice the fall for the threshold itself is χ² with 2 degrees of freedom.
    corner_falls = -np.log(erfc(np.abs(deviates) / np.sqrt(2)))
    values = linked(evidence.model, _edge(evidence, sample, falls), evidence.quantities)
    if own := [i for i, each in enumerate(evidence.quantities) if each.name == "threshold"]:
        values[..., own] = _edge(evidence, sample, corner_falls)[..., :1]
    return np.where(deviates[:, None] < 0, values.min(axis=1), values.max(axis=1))


def _edge(evidence: Evidence, sample: int, falls: Floats) -> Floats:
    """Parameters (falls, points, 2) all round the region within each fall of the peak."""
    model, batch = evidence.model, evidence.batch.take(np.array([sample]))
    assert isinstance(model, Threshold)
    floor = (evidence.estimates.loglik[sample] - falls)[:, None]

    def ridge(thresholds: Floats) -> Floats:
        lanes = batch.take(np.zeros(thresholds.size, dtype=int))
        return model.best_with(thresholds.ravel(), lanes)[0].reshape(*thresholds.shape, 2)

    def inside(theta: Floats) -> Floats:
        return model.loglik(theta[..., None, :], batch)[..., 0] - floor

    ends = np.tile([0, first_failure(batch)[0]], (len(falls), 1))
    peak = np.full_like(ends, evidence.estimates.theta[sample, 0])
    low, high = _crossing(lambda thresholds: inside(ridge(thresholds)), peak, ends).T
    spacing = (1 - np.cos(np.linspace(0, np.pi, THRESHOLDS))) / 2  # closer where the edge turns
    thresholds = np.minimum(low[:, None] + np.outer(high - low, spacing), high[:, None])
    middle = np.tile(ridge(thresholds), (1, 2, 1))
    far = middle[..., 1] + np.repeat([-WIDEST_LOG_SCALE, WIDEST_LOG_SCALE], THRESHOLDS)

    def moved(log_scales: Floats) -> Floats:
        return np.stack([middle[..., 0], log_scales], axis=-1)

    return moved(_crossing(lambda log_scales: inside(moved(log_scales)), middle[..., 1], far))


def _crossing(height: Callable[[Floats], Floats], near: Floats, far: Floats) -> Floats:
    """The last point on the way from `near` to `far` at which the height is not negative."""
    near = np.where(height(far) >= 0, far, near)
    for _ in range(HALVINGS):
        middle = (near + far) / 2
        within = height(middle) >= 0
        near, far = np.where(within, middle, near), np.where(within, far, middle)
    return near
