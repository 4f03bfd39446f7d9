"""Profile likelihood limits for any quantity, without rewriting the model in terms of it.

Whatever maximises loglik − (quantity − target)² / 2τ² is also the best fit among all parameters
that give the quantity the same value. So each such search yields an exact point of the profile,
with its slope, and Newton's method moves the target until the drop in likelihood is right.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..models.optimise import Optimum, maximise
from ..quantities import Family, families, natural
from .evidence import Confidence, Evidence, Method
from .threshold_profile import threshold_profile

MAX_ROUNDS = 30
STEPS_A_ROUND = 40
CLOSE = 1e-3  # in standard deviates; the last Newton step squares it
# Link-scale distances: a limit past the first, or heading past the second, is unbounded.
FURTHEST, FURTHEST_PROJECTED = 60.0, 500.0


@quietly
def profile_points(evidence: Evidence, deviates: Floats) -> Floats:
    """Linked values (samples, deviates, quantities) where the signed root reaches each deviate."""
    if not evidence.model.regular:
        return threshold_profile(evidence, deviates)
    errors, quantities = evidence.spreads, evidence.quantities
    points = np.empty((len(errors), len(deviates), len(quantities)))
    for positions, family in families(quantities):
        sample, deviate, member = np.indices((*points.shape[:2], len(positions))).reshape(3, -1)
        column = np.array(positions)[member]
        search = _Search(evidence, family, sample, member, deviates[deviate])
        points[sample, deviate, column] = search.run(
            evidence.values[sample, column], errors[sample, column]
        )
    return points


class _Search:
    """One lane for each sample, quantity and deviate. Distances run outwards from the estimate."""

    def __init__(
        self, evidence: Evidence, family: Family, sample: Ints, member: Ints, deviate: Floats
    ) -> None:
        self.evidence, self.family, self.sample, self.member = evidence, family, sample, member
        self.direction, self.wanted = np.sign(deviate), np.abs(deviate)
        self.theta = evidence.estimates.theta[sample]
        self.covariance = evidence.estimates.covariance[sample]
        self.peak = evidence.estimates.loglik[sample]
        # Whether any point tried along the way was acceptable and made the quantity infinite.
        self.met_infinity = np.zeros(len(sample), dtype=bool)

    def run(self, centre: Floats, error: Floats) -> Floats:
        wanted, result = self.wanted, np.full(len(centre), np.nan)
        centre = self._from_endless(centre, result)
        fixed = np.isnan(result) & ((error == 0) | (wanted == 0)) & ~np.isnan(centre)
        result[fixed] = centre[fixed]
        reach = np.where(self.evidence.estimates.on_edge[self.sample], 1, np.fmax(error / 3, 1))
        goal = wanted * np.fmin(error, 1.0)
        pull = wanted**2 / goal * np.fmin(error, 1.0) ** 2 / np.nan_to_num(error, nan=1.0) ** 2
        inside, outside = np.zeros_like(goal), np.full_like(goal, np.inf)

        lanes = np.flatnonzero(np.isnan(result) & np.isfinite(centre))
        for _ in range(MAX_ROUNDS):
            if not len(lanes):
                break
            z, aim = wanted[lanes], goal[lanes]
            give = np.minimum(0.4 * aim / np.maximum(z, 1), outside[lanes] - inside[lanes])
            target = aim + np.minimum(give**2 * pull[lanes], 3 * aim)
            distance, root = self._solve(lanes, centre[lanes], target, give)
            slope = (target - distance) / give**2  # of the fall in log-likelihood
            newton = distance + np.where(slope > 0, (z - root) * root / slope, np.nan)

            short = root < z
            caught = short & (distance - inside[lanes] < 0.2 * (aim - inside[lanes]))  # on a kink
            inside[lanes] = np.where(short, np.maximum(inside[lanes], distance), inside[lanes])
            outside[lanes] = np.where(short, outside[lanes], np.fmin(outside[lanes], distance))
            low, high = inside[lanes], outside[lanes]
            between = (newton > low) & (newton < high)
            fallback = np.where(np.isinf(high), np.inf, (low + high) / 2)
            goal[lanes] = np.minimum(np.where(between, newton, fallback), 3 * np.maximum(low, aim))
            pull[lanes] = np.nan_to_num(np.maximum(slope, 0) * np.clip(z / root + caught, 0.3, 3))

            close, pinched = np.abs(root - z) < CLOSE, high - low < 1e-5 * high
            levelled = (newton > FURTHEST_PROJECTED * reach[lanes]) & (root > z / 4) & (low > 5)
            endless = np.isinf(high) & ((low > FURTHEST * reach[lanes]) | levelled)
            found = np.select(
                [close & between, close, pinched, endless], [newton, distance, high, np.inf], np.nan
            )
            found[self.met_infinity[lanes]] = np.inf
            result[lanes] = centre[lanes] + self.direction[lanes] * found
            lanes = lanes[np.isnan(found) & ~np.isnan(root)]
        # Unsettled at a kink: the nearest point known to be outside errs on the safe side. From an
        # estimate on an edge, a search that never gets outside has met the end of the range.
        known = np.isfinite(outside[lanes]) | self.evidence.estimates.on_edge[self.sample[lanes]]
        lanes = lanes[known]
        result[lanes] = centre[lanes] + self.direction[lanes] * outside[lanes]
        return result

    def _from_endless(self, centre: Floats, result: Floats) -> Floats:
        """An infinite mean or B-life has no upper limit, and no lower one is searched for."""
        if self.family.kind not in ("mean", "life"):
            return centre
        endless = np.isposinf(centre)
        result[endless & (self.direction > 0)] = np.inf
        return np.where(endless, np.nan, centre)

    def _solve(
        self, lanes: Ints, centre: Floats, target: Floats, give: Floats
    ) -> tuple[Floats, Floats]:
        """A point of each lane's profile near its target: the distance, and the likelihood root."""
        model, batch = self.evidence.model, self.evidence.batch

        def distance(theta: Floats, among: Ints) -> Floats:
            value = self.family.lanes(self.member[lanes[among]]).linked(model, theta)[..., 0]
            return self.direction[lanes[among]] * (value - centre[among])

        def penalised(theta: Floats, among: Ints) -> Floats:
            loglik = model.loglik(theta, batch.take(self.sample[lanes[among]]))
            away, own = distance(theta, among), lanes[among]
            accepted = 2 * (self.peak[own] - loglik) < self.wanted[own] ** 2
            self.met_infinity[own] |= (accepted & np.isposinf(away)).any(axis=0)
            return loglik - 0.5 * ((away - target[among]) / give[among]) ** 2

        def climb(among: Ints, start: Floats, covariance: Floats | None) -> Optimum:
            return maximise(
                lambda theta, part: penalised(theta, among[part]),
                start,
                width=batch.width,
                tolerance=1e-4 if model.has_edge else 1e-7,  # an edge is only crept up to
                covariance=covariance,
                iterations=STEPS_A_ROUND,
            )

        best = climb(np.arange(len(lanes)), self.theta[lanes], self.covariance[lanes])
        theta, covariance, value = best.theta, best.covariance, best.value
        stuck = np.flatnonzero(model.undetermined(covariance).any(axis=-1) & model.has_edge)
        if len(stuck):  # a search that touches an edge stays there, so try from inside too
            other = climb(stuck, model.start(batch.take(self.sample[lanes[stuck]])), None)
            wins = other.value > value[stuck] + 1e-7
            for kept, new in zip(
                (theta, covariance, value),
                (other.theta, other.covariance, other.value),
                strict=True,
            ):
                kept[stuck[wins]] = new[wins]
        self.theta[lanes], self.covariance[lanes] = theta, covariance
        reached = distance(theta, np.arange(len(lanes)))
        fall = self.peak[lanes] - value - 0.5 * ((reached - target) / give) ** 2
        return reached, np.sqrt(2 * np.maximum(fall, 0))


def _profile(evidence: Evidence, confidence: Confidence) -> Floats:
    return natural(profile_points(evidence, confidence.deviates), evidence.quantities)


PROFILE = Method(
    "profile",
    "Profile likelihood",
    "All values that a likelihood-ratio test would not reject, with the other parameters "
    "refitted at each value.",
    _profile,
)
