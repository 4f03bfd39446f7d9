"""The quick search for a profile limit: a penalty method, with Newton's steps between rounds.

Whatever maximises loglik − (quantity − target)² / 2τ² is also the best fit among all parameters
that give the quantity the same value. So each such search yields an exact point of the profile,
with its slope (the Lagrange multiplier), and Newton's method moves the target until the deviance
is right. Distances run outwards from the estimate.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...models.optimise import Optimum, maximise
from ...quantities.kinds import BLife, MeanLife
from .problems import Problems, Solutions

MAX_ROUNDS = 30
STEPS_A_ROUND = 40
CLOSE = 1e-3  # in standard deviates; the last Newton step squares it
FAR_PROJECTION = 8.0  # times the furthest limit: a profile heading past this has levelled off


def quick_search(problems: Problems, near: Solutions | None = None) -> Solutions:
    """The limits, starting from those that are `near` if some were found at other roots.

    A finite limit is verified by a converged fit there with the right deviance, and an unbounded
    one by acceptable parameters that far out. The others may be wrong either way, or NaN.
    """
    wanted, centre, spread = problems.root, problems.centre, problems.spread
    limit, verified = np.full(len(problems), np.nan), np.zeros(len(problems), dtype=bool)
    endless = np.isinf(centre) & (problems.family.kind in (MeanLife, BLife))
    fixed = np.where(endless, centre > 0, spread == 0) | (wanted == 0)
    limit[fixed], verified[fixed] = centre[fixed], True

    # The first aim is the Wald limit, where a parabola's slope is distance / spread².
    aims = wanted * np.fmin(spread, 1.0)
    slopes = aims / np.nan_to_num(spread, nan=1.0) ** 2
    inside, outside = np.zeros_like(aims), np.full_like(aims, np.inf)
    search, furthest = _PenalisedSearch(problems), problems.furthest
    power = np.full(len(problems), np.nan)
    if near is not None:
        guess = (near.limit - centre) * np.minimum(near.growth(problems.deviate), 3)
        warm = np.isfinite(guess) & (guess > 0) & (near.deviate * problems.deviate > 0)
        aims[warm] = guess[warm]
        slopes[warm] = (wanted**2 / guess / np.nan_to_num(near.power, nan=1.0))[warm]
        search.theta[warm], search.covariance[warm] = near.theta[warm], near.covariance[warm]
    active = np.flatnonzero(~fixed & np.isfinite(centre))
    for _ in range(MAX_ROUNDS):
        if not len(active):
            break
        z, aim = wanted[active], aims[active]
        tau = np.minimum(0.4 * aim / np.maximum(z, 1), outside[active] - inside[active])
        # The optimum falls short of its target by τ² × slope, so the target lies that much beyond.
        target = aim + np.minimum(tau**2 * slopes[active], 3 * aim)
        distance, root, converged = search.point_near(active, target, tau)
        slope = (target - distance) / tau**2  # of the fall in log-likelihood
        newton = distance + np.where(slope > 0, (z - root) * root / slope, np.nan)

        short = root < z
        on_kink = short & (distance - inside[active] < 0.2 * (aim - inside[active]))
        inside[active] = np.where(short, np.maximum(inside[active], distance), inside[active])
        outside[active] = np.where(short, outside[active], np.fmin(outside[active], distance))
        low, high = inside[active], outside[active]
        between = (newton > low) & (newton < high)
        halfway = np.where(np.isinf(high), np.inf, (low + high) / 2)
        aims[active] = np.minimum(np.where(between, newton, halfway), 3 * np.maximum(low, aim))
        slopes[active] = np.nan_to_num(np.maximum(slope, 0) * np.clip(z / root + on_kink, 0.3, 3))

        close, pinched = np.abs(root - z) < CLOSE, high - low < 1e-5 * high
        unbounded = search.met_infinity[active] | (np.isinf(high) & (low > furthest[active]))
        levelled = (newton > FAR_PROJECTION * furthest[active]) & (root > z / 4) & (low > 5)
        found = np.select(
            [unbounded, close & between, close, pinched, np.isinf(high) & levelled],
            [np.inf, newton, distance, high, np.inf],
            np.nan,
        )
        limit[active] = centre[active] + found
        verified[active] = unbounded | (close & converged)
        power[active] = np.where(close & converged & (slope > 0), z**2 / slope / distance, np.nan)
        active = active[np.isnan(found) & ~np.isnan(root)]
    # Unsettled: the nearest point that seemed to be outside is the best guess. From an estimate
    # on an edge, a search that never gets outside has met the end of the range.
    on_edge = problems.evidence.estimates.on_edge[problems.sample[active]]
    active = active[np.isfinite(outside[active]) | on_edge]
    limit[active] = centre[active] + outside[active]
    return Solutions(limit, verified, search.theta, search.covariance, problems.deviate, power)


class _PenalisedSearch:
    """Finds points of the profiles, each starting from the last."""

    def __init__(self, problems: Problems) -> None:
        self.problems, estimates = problems, problems.evidence.estimates
        self.theta = estimates.theta[problems.sample]
        self.covariance = estimates.covariance[problems.sample]
        # Whether any point tried along the way was acceptable and made the quantity infinite.
        self.met_infinity = np.zeros(len(problems), dtype=bool)

    def point_near(self, active: Ints, target: Floats, tau: Floats) -> tuple[Floats, Floats, Bools]:
        """The distance reached, the root of the deviance there, and whether that is a true peak."""
        problems, model = self.problems, self.problems.evidence.model
        rows = problems.evidence.likelihood_rows

        def distance(theta: Floats, among: Ints) -> Floats:
            return problems.value(theta, active[among]) - problems.centre[active[among]]

        def penalised(theta: Floats, among: Ints) -> Floats:
            own = active[among]
            deviance, away = problems.deviance(theta, own), distance(theta, among)
            accepted = deviance < problems.root[own] ** 2
            self.met_infinity[own] |= (accepted & np.isposinf(away)).any(axis=0)
            penalty = ((away - target[among]) / tau[among]) ** 2
            return peak[among] - (deviance + penalty) / 2

        def climb(among: Ints, start: Floats, covariance: Floats | None) -> Optimum:
            return maximise(
                lambda theta, part: penalised(theta, among[part]),
                start,
                width=rows.width,
                tolerance=1e-4 if model.has_edge else 1e-7,  # an edge is only crept up to
                covariance=covariance,
                iterations=STEPS_A_ROUND,
                units=model.units(start),
            )

        # The optimiser judges rounding error by the size of the objective, so the peak stays in.
        peak = problems.evidence.estimates.loglik[problems.sample[active]]
        everyone = np.arange(len(active))
        best = climb(everyone, self.theta[active], self.covariance[active])
        stuck = np.flatnonzero(
            model.undetermined(best.theta, best.covariance).any(axis=-1) & model.has_edge
        )
        if len(stuck):  # a search that touches an edge stays there, so try from inside too
            other = climb(stuck, model.start(rows.take(problems.sample[active[stuck]])), None)
            wins = other.value > best.value[stuck] + 1e-7
            for name in ("theta", "covariance", "value", "converged"):
                getattr(best, name)[stuck[wins]] = getattr(other, name)[wins]
        self.theta[active], self.covariance[active] = best.theta, best.covariance
        reached = distance(best.theta, everyone)
        deviance = 2 * (peak - best.value) - ((reached - target) / tau) ** 2
        # Where the likelihood is level, as when a shape runs off, a search stops for want of a
        # slope and not because it is at the top.
        level = model.undetermined(best.theta, best.covariance).any(axis=-1) & (not model.has_edge)
        return reached, np.sqrt(np.maximum(deviance, 0)), best.converged & ~level
