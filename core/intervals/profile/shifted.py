"""Profile limits for a family with a threshold, whose likelihood has no bound at the first failure.

The region of acceptable parameters is traced slice by slice. At one threshold it is convex in the
(c, a) of z = c + a ln(t − threshold), so each ray from the slice's best fit crosses its edge once.
A quantity's limits are its extremes over all those crossings, each of which has the right deviance.
"""

import numpy as np

from ...arrays import Floats
from ...batch import Batch
from ...models.optimise import CELLS_AT_ONCE
from ...models.shifted import FINE_GRID, Ridge, ShiftedModel
from ...quantities import linked
from ...quantities.kinds import ParameterValue
from ...roots import last_inside
from ..evidence import Evidence

SLICES, RAYS = 33, 24
LONGEST_RAY = 30.0  # in multiples of the length that a quadratic log-likelihood would give


def shifted_profile(evidence: Evidence, deviates: Floats) -> Floats:
    """Linked values (samples, deviates, quantities) where the signed root is each deviate."""
    sizes, back = np.unique(np.abs(deviates), return_inverse=True)  # both sides share a region
    ends = np.empty((2, evidence.batch.replicates, len(sizes), len(evidence.quantities)))
    for sample in range(evidence.batch.replicates):
        profile = _ThresholdProfile(evidence, sample)
        for index, size in enumerate(sizes):
            ends[:, sample, index] = profile.limits(size) if size else evidence.values[sample]
    lower, upper = ends[:, :, back]
    return np.where(deviates[:, None] < 0, lower, upper)


class _ThresholdProfile:
    def __init__(self, evidence: Evidence, sample: int) -> None:
        assert isinstance(evidence.model, ShiftedModel)
        self.model, self.quantities = evidence.model, evidence.quantities
        self.top = evidence.estimates.loglik[sample]
        rows = evidence.likelihood_rows.take(np.array([sample]))
        self.ridge = ridge = Ridge(self.model.base, rows)
        peak = np.log((ridge.first - evidence.estimates.theta[sample, 0]) / ridge.span)
        grid = np.union1d(FINE_GRID[::2], peak)
        heights = np.nan_to_num(self.heights(grid), nan=-np.inf)
        # Towards an exact first failure the profile dips, and then climbs for ever. The climb
        # comes of taking that time as exact, and is no evidence, so the region stops at the dip.
        dip = 0
        if rows.exact.total()[0] > 0:
            dip = int(np.argmax(np.diff(heights[grid <= peak], append=np.inf) > 0))
        self.grid, self.on_grid = grid[dip:], heights[dip:]

    def heights(self, log_gaps: Floats) -> Floats:
        return self.ridge.heights(log_gaps, np.zeros(1, dtype=int))

    def limits(self, deviate: float) -> Floats:
        """(lower and upper, quantities)."""
        floor = self.top - deviate**2 / 2
        inside = np.flatnonzero(self.on_grid >= floor - 1e-9)[[0, -1]]
        outside = np.clip(inside + np.array([-1, 1]), 0, len(self.grid) - 1)
        ends = last_inside(lambda at: self.heights(at) - floor, *self.grid[[inside, outside],])
        # Closer together where the region narrows, and where the threshold is far from its ends.
        near, far = np.arcsinh((ends + 2) / 2)
        spacing = (1 - np.cos(np.linspace(0, np.pi, SLICES))) / 2
        theta = self._edge(2 * np.sinh(near + spacing * (far - near)) - 2, floor)
        values = linked(self.model, theta, self.quantities)
        found = np.array([-_highest(-values), _highest(values)])

        reaches_first_failure, bottomless = inside == outside
        growth = np.sign(theta[-1].mean(axis=0) - theta[-2].mean(axis=0))
        for column, each in enumerate(self.quantities):
            if isinstance(each, ParameterValue):
                if reaches_first_failure and each.index == 0:
                    found[1, column] = self.ridge.first[0]
                if bottomless:  # as the threshold falls without end, every parameter runs off
                    found[int(growth[each.index] > 0), column] = growth[each.index] * np.inf
        return found

    def _edge(self, log_gaps: Floats, floor: float) -> Floats:
        """Parameters (slices, rays, 3) at which the log-likelihood is the `floor`."""
        family, only = self.model.family, np.zeros(len(log_gaps), dtype=int)
        best = self.ridge.fits(log_gaps, only)
        room = np.sqrt(2 * (best.loglik - floor + 1e-7))  # NaN between two separate peaks
        mu, log_sigma = family.mu_and_log_sigma(*best.theta.T)
        turns = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
        # Unlike principal axes, a Cholesky factor turns smoothly from slice to slice.
        usable = best.found & (room >= 0)
        factor = np.linalg.cholesky(np.where(usable[:, None, None], best.covariance, np.eye(2)))
        moves = room[:, None, None] * factor @ np.array([np.cos(turns), np.sin(turns)])
        by_mu, by_log_sigma = family.mu_and_log_sigma(*moves.transpose(1, 2, 0))

        def along(length: Floats) -> Floats:
            a = 1 - length * by_log_sigma
            return np.stack(family.linked_from(mu + length * by_mu / a, log_sigma - np.log(a)), -1)

        def height(length: Floats) -> Floats:
            fall = best.loglik - self._logliks(along(length), shifted)
            return room - np.sqrt(2 * np.maximum(fall, 0))

        shifted = self.ridge.shifted(log_gaps, only)
        longest = np.minimum(LONGEST_RAY, (1 - 1e-9) / np.maximum(by_log_sigma, 1e-9))
        rest = along(last_inside(height, np.zeros((RAYS, len(log_gaps))), longest))
        threshold = np.broadcast_to(self.ridge.threshold(log_gaps, only), rest.shape[:-1])
        theta = np.concatenate([threshold[..., None], rest], axis=-1).swapaxes(0, 1)
        return np.where(usable[:, None, None], theta, np.nan)

    def _logliks(self, theta: Floats, shifted: Batch) -> Floats:
        parts = min(RAYS, 1 + RAYS * SLICES * shifted.width // CELLS_AT_ONCE)
        return np.concatenate(
            [self.model.base.loglik(part, shifted) for part in np.array_split(theta, parts)]
        )


def _highest(values: Floats) -> Floats:
    """The top of the smooth surface through values (slices, rays, quantities)."""
    around = np.concatenate([values[:, -1:], values, values[:, :1]], axis=1)
    by_slice = _top(around.swapaxes(0, 1))
    return _top(np.pad(by_slice, ((1, 1), (0, 0)), constant_values=np.nan))


def _top(values: Floats) -> Floats:
    """Along the first axis, by a parabola through the highest inner value and its neighbours."""
    best = np.where(np.isnan(values), -np.inf, values)[1:-1].argmax(axis=0)[None]
    before, top, after = (np.take_along_axis(values, best + move, 0)[0] for move in range(3))
    rise = (after - before) ** 2 / (8 * (2 * top - before - after))
    return top + np.where(np.isfinite(rise), rise, 0)
