"""Profile limits for the two-parameter exponential, whose corner defeats Newton's method.

With two parameters the edge of the likelihood region can simply be traced, and a quantity's
limits are its extremes along that edge.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import erfc

from ...arrays import Floats, Ints
from ...models.optimise import CELLS_AT_ONCE
from ...models.threshold import Threshold, first_failure
from ...quantities import linked
from ..evidence import Evidence

THRESHOLDS = 41
HALVINGS = 24
WIDEST_LOG_SCALE = 40.0


def threshold_profile(evidence: Evidence, deviates: Floats) -> Floats:
    """Linked values (samples, deviates, quantities) where the signed root is each deviate."""
    sizes, back = np.unique(np.abs(deviates), return_inverse=True)  # both sides share an edge
    sample, size = np.indices((evidence.batch.replicates, len(sizes))).reshape(2, -1)
    own = [i for i, each in enumerate(evidence.quantities) if each.name == "threshold"]
    ends = np.empty((2, len(sample), len(evidence.quantities)))
    at_once = max(CELLS_AT_ONCE // (THRESHOLDS * evidence.batch.width), 1)
    for first in range(0, len(sample), at_once):
        part = slice(first, first + at_once)
        z = sizes[size[part]]
        edge = _Region(evidence, sample[part], z**2 / 2).edge()
        values = linked(evidence.model, edge, evidence.quantities)
        ends[:, part] = values.min(axis=0), values.max(axis=0)
        if own:  # next to a corner, twice its fall is χ² with 2 degrees of freedom
            region = _Region(evidence, sample[part], -np.log(erfc(z / np.sqrt(2))))
            ends[:, part, own] = region.thresholds()[..., None]
    lower, upper = ends.reshape(2, -1, len(sizes), ends.shape[-1])[:, :, back]
    return np.where(deviates[:, None] < 0, lower, upper)


class _Region:
    """For each problem, the parameters within a given fall of its sample's peak."""

    def __init__(self, evidence: Evidence, samples: Ints, falls: Floats) -> None:
        assert isinstance(evidence.model, Threshold)
        self.model, self.batch = evidence.model, evidence.batch.take(samples)
        self.peak = evidence.estimates.theta[samples, 0]
        self.floor = evidence.estimates.loglik[samples] - falls

    def thresholds(self) -> Floats:
        """The lowest and the highest, as (2, problems)."""
        ends = np.array([0 * self.peak, first_failure(self.batch)])
        return _crossing(lambda each: self._height(self._ridge(each)), self.peak, ends)

    def edge(self) -> Floats:
        """Parameters (points, problems, 2) all round it."""
        low, high = self.thresholds()
        spacing = (1 - np.cos(np.linspace(0, np.pi, THRESHOLDS))) / 2  # closer where it turns
        middle = self._ridge(np.minimum(low + np.outer(spacing, high - low), high))
        thresholds, log_scales = np.tile(middle, (2, 1, 1)).transpose(2, 0, 1)
        far = log_scales + np.repeat([-WIDEST_LOG_SCALE, WIDEST_LOG_SCALE], THRESHOLDS)[:, None]
        found = _crossing(
            lambda each: self._height(np.stack([thresholds, each], -1)), log_scales, far
        )
        return np.stack([thresholds, found], axis=-1)

    def _ridge(self, thresholds: Floats) -> Floats:
        repeated = self.batch.take(np.tile(np.arange(len(self.peak)), len(thresholds)))
        return self.model.best_with(thresholds.ravel(), repeated)[0].reshape(*thresholds.shape, 2)

    def _height(self, theta: Floats) -> Floats:
        return self.model.loglik(theta, self.batch) - self.floor


def _crossing(height: Callable[[Floats], Floats], near: Floats, far: Floats) -> Floats:
    """As `roots.last_inside`, by bisection, which is twice as quick here as SciPy's finder."""
    near = np.where(height(far) >= 0, far, near)
    for _ in range(HALVINGS):
        middle = (near + far) / 2
        within = height(middle) >= 0
        near, far = np.where(within, middle, near), np.where(within, far, middle)
    return near
