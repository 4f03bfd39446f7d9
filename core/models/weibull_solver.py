"""The Weibull estimate from exact and running times, as one equation in the shape.

With T(α) = Σ count × time^α over all units and m failures, the shape solves
1/α + mean log failure time = T′/T, and scale = (T/m)^(1/α).
"""

import numpy as np

from ..arrays import Floats
from ..batch import Batch
from ..effort import count_sum
from .base import Estimates

MAX_ITERATIONS = 60
LAST_STEP = 3e-5  # relative; the error after such a step is about its square


class PowerSums:
    """T(α) and its log derivatives, with times measured in units of the longest."""

    def __init__(self, batch: Batch) -> None:
        blocks = [rows for rows in (batch.exact, batch.running) if len(rows)]
        longest = np.max([batch.each(rows.largest(rows.time)) for rows in blocks], axis=0)
        self.log_unit = np.log(longest)
        self._blocks = []
        for rows in blocks:
            logs = np.log(rows.time) - self.log_unit[:, None]
            if not rows.count.all():
                np.minimum(logs, 0, out=logs)  # padding may be longer, and would overflow
            self._blocks.append((logs, rows.count))
        self.failures = batch.failures()
        self.mean_log_failure = batch.exact.total(self._blocks[0][0]) / self.failures

    def moments(
        self, shape: Floats, replicates: np.ndarray | slice = slice(None)
    ) -> tuple[Floats, Floats, Floats]:
        """ln T, and the mean and variance of log time under the weights count × time^α."""
        sums = np.zeros((3, len(shape)))
        for all_logs, count in self._blocks:
            logs = all_logs if len(all_logs) == 1 else all_logs[replicates]
            weights = logs * shape[:, None]
            np.exp(weights, out=weights)
            count_sum(weights.size / 4)
            if count.size > 1 or count.item() != 1:
                weights *= count if len(count) == 1 else count[replicates]
            sums[0] += np.einsum("rn->r", weights)
            weights *= logs
            sums[1] += np.einsum("rn->r", weights)
            sums[2] += np.einsum("...n,...n->...", weights, logs)
        mean = sums[1] / sums[0]
        return np.log(sums[0]), mean, np.maximum(sums[2] / sums[0] - mean**2, 0)

    def solve(self, start: float, last_step: float) -> tuple[Floats, Floats, Floats, Floats]:
        """The shape, and the moments there. The shape is NaN where there is no root."""
        shape = np.full(len(self.failures), start)
        log_total, mean, variance = (np.empty_like(shape) for _ in range(3))
        waiting = np.ones(len(shape), dtype=bool)
        for iteration in range(MAX_ITERATIONS):
            replicates = slice(None) if waiting.mean() > 0.6 else np.flatnonzero(waiting)
            old = shape[replicates].copy()
            total, centre, spread = self.moments(old, replicates)
            # Keep 1/α exact and make T′/T straight: a quadratic with one positive root.
            linear = centre - spread * old - self.mean_log_failure[replicates]
            root = np.sqrt(linear**2 + 4 * spread)
            new = np.where(linear > 0, 2 / (linear + root), (root - linear) / (2 * spread))
            reach = 1 + 4 * 0.93**iteration  # shrinks, to end any swinging between two values
            step = np.clip(np.nan_to_num(new, nan=np.inf), old / reach, old * reach) - old
            shape[replicates], variance[replicates] = old + step, spread
            log_total[replicates] = total + step * (centre + step * spread / 2)
            mean[replicates] = centre + step * spread
            waiting[replicates] = np.abs(step) > last_step * old
            if not waiting.any():
                break
        return np.where(waiting, np.nan, shape), log_total, mean, variance


def solve_weibull(batch: Batch, near: Floats | None) -> Estimates:
    sums = PowerSums(batch)
    start, last_step = (1.0, 1e-9) if near is None else (float(np.exp(near[0])), LAST_STEP)
    shape, log_total, mean, variance = sums.solve(start, last_step)
    failures = sums.failures
    log_scale = (log_total - np.log(failures)) / shape
    theta = np.stack([np.log(shape), log_scale + sums.log_unit], axis=-1)

    # The observed information, inverted by hand.
    lean = mean - log_scale
    shape_variance = 1 / (failures * (1 + shape**2 * variance))
    covariance = np.empty((len(shape), 2, 2))
    covariance[:, 0, 0] = shape_variance
    covariance[:, 0, 1] = covariance[:, 1, 0] = lean * shape_variance
    covariance[:, 1, 1] = lean**2 * shape_variance + 1 / (failures * shape**2)

    log_time = sums.mean_log_failure
    each = theta[:, 0] + shape * (log_time - log_scale) - (log_time + sums.log_unit) - 1
    return Estimates.regular(theta, covariance, failures * each)
