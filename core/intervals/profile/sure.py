"""The sure search for a profile limit: a barrier method, from several starts.

It maximises quantity + μ ln(z² − deviance) for ever smaller weights μ (Fiacco and McCormick). Every
point visited is acceptable, so no limit lies further out than the data allow, and none stops short
of a value that was seen to be acceptable.

With few failures the acceptable region has long, bent arms: as a shape falls to 0, the log of the
scale grows like 1/shape. The search runs in coordinates that straighten them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...models.competing import Competing
from ...models.optimise import Optimum, maximise
from .problems import FURTHEST, Problems, Solutions

EXPLORING_WEIGHTS = (0.3, 0.03)
WEIGHTS = (0.2, 0.04)  # followed from every start
LAST_WEIGHTS = (8e-3, 2e-3, 5e-4)  # followed from the best
STRAIGHT = 4.0  # up to about this size, an offset is a plain step; further out it grows faster
FURTHEST_START = 4.0  # where exploring eases off: in standard errors, or in offsets if less
RESTRAINT = 0.05  # on squared offsets, or an early search would drift off where all is level
STEPS = 300
STEPS_AMONG_PEAKS = 60  # such models are dear, and a level ridge would take every step allowed
FEW_FOR_A_CAUSE = 10
LONG_ARM = 2.0  # times as far as a quadratic log-likelihood would allow
PROBE_STEPS = 12
TOLERANCE = 1e-4

Gain = Callable[[Floats, Ints], Floats]


def sure_search(problems: Problems, guess: Solutions) -> Solutions:
    """The limits. A `guess` stands where it is further out and this search did not settle."""
    starts = _starts(problems)
    every = problems.take(np.tile(np.arange(len(problems)), len(starts)))
    search, offsets = _BarrierSearch(every), starts.reshape(len(every), -1)
    for weight in WEIGHTS:
        offsets = search.climb(search.gain, offsets, weight).theta
    gains = np.nan_to_num(search.gain(offsets, np.arange(len(every))), nan=-np.inf, neginf=-np.inf)
    best = gains.reshape(len(starts), -1).argmax(axis=0) * len(problems) + np.arange(len(problems))
    unbounded = search.unbounded.reshape(len(starts), -1).any(axis=0)

    search, offsets, path = _BarrierSearch(problems), offsets[best], []
    search.unbounded |= unbounded
    for weight in LAST_WEIGHTS:
        found = search.climb(search.gain, offsets, weight)
        offsets = found.theta
        path.append(search.gain(offsets, np.arange(len(problems))))
    # The shortfall is in proportion to the weight, and at most the weight itself.
    shortfall = (path[-1] - path[-2]) * weight / (LAST_WEIGHTS[-2] - weight)
    limit = search.value_at(path[-1] + np.clip(np.nan_to_num(shortfall), 0, weight))
    model, guessed = problems.evidence.model, guess.limit
    if model.several_peaks:  # its edge is searched as a peak of its own
        guessed = np.where(found.converged | np.isinf(guessed), np.nan, guessed)
    # An edge of the model is only crept up to, and the quick search creeps further.
    limit = np.where(found.converged & (not model.has_edge), limit, np.fmax(limit, guessed))
    theta = search.theta(offsets, np.arange(len(problems)))
    return replace(
        guess,
        limit=np.where(search.unbounded, np.inf, limit),
        theta=np.where((limit == guessed)[:, None], guess.theta, theta),
        power=np.full(len(problems), np.nan),
    )


def outdone(problems: Problems, limits: Floats) -> Bools:
    """Which limits are only local: some acceptable parameters are known to go further.

    That happens where a rare cause, at one end of its own range, takes over from the others,
    in the models whose likelihoods have several peaks, and where few failures follow late entry,
    as nearly all units may then have failed before any was watched.
    """
    model = problems.evidence.model
    found = np.zeros(len(problems), dtype=bool)
    suspect = (problems.root > 0) & (limits < np.inf) & model.several_peaks
    late = len(problems.evidence.batch.entered) and len(model.parameters) > 1
    if late or (isinstance(model, Competing) and not model.steady):
        suspect |= problems.evidence.fewest_failures[problems.sample] < FEW_FOR_A_CAUSE
    if len(among := np.flatnonzero(suspect)):
        some, everyone = problems.take(among), np.arange(len(among))
        theta = _BarrierSearch(some).theta(_starts(some), everyone)
        found[among] = (some.value(theta, everyone) > limits[among] + 1e-4).any(axis=0)
    reach = limits - problems.centre
    if model.several_peaks and len(
        among := np.flatnonzero(~found & (reach > 0) & (reach < np.inf))
    ):
        found[among] = _bettered(problems.take(among), limits[among])
    return found


def _bettered(problems: Problems, limits: Floats) -> Bools:
    """Whether a search for each limit from the end of a long arm of the region fits better there.

    The penalty is set so that the limit in hand is a peak of the penalised likelihood.
    """
    model, estimates = problems.evidence.model, problems.evidence.estimates.take(problems.sample)
    far = _BarrierSearch(problems).theta(_starts(problems), np.arange(len(problems)))
    steps = model.principal_steps(estimates.theta, estimates.covariance)
    in_errors = np.einsum("spi,pij->spj", far - estimates.theta, np.linalg.pinv(steps))
    arm, own = np.nonzero(np.linalg.norm(in_errors, axis=-1) > LONG_ARM * problems.root)
    tau = 0.2 * (limits - problems.centre)
    ahead = 0.2 * problems.root**2  # of the limit, in τ

    def penalised(theta: Floats, among: Ints) -> Floats:
        at = own[among]
        short = ahead[at] + (limits[at] - problems.value(theta, at)) / tau[at]
        return estimates.loglik[at] - (problems.deviance(theta, at) + short**2) / 2

    width = problems.evidence.likelihood_rows.width
    best = maximise(penalised, far[arm, own], width=width, tolerance=1e-2, iterations=PROBE_STEPS)
    in_hand = estimates.loglik - (problems.root**2 + ahead**2) / 2
    return np.isin(np.arange(len(problems)), own[best.value > in_hand[own] + 5e-3])


def _starts(problems: Problems) -> Floats:
    """The estimate, and a point far out in the region each way along each parameter.

    They are (starts, problems, parameters), and the same whichever quantities were asked for.
    """
    regions = problems.sample + 1j * problems.root
    distinct, first, back = np.unique(regions, return_index=True, return_inverse=True)
    key = ("far points", distinct.tobytes())
    far = problems.evidence.keep(key, lambda: _far_points(problems.take(first)))[:, back]
    return np.concatenate([np.zeros_like(far[:1]), far])


def _far_points(regions: Problems) -> Floats:
    size = len(regions.evidence.model.parameters)
    ways = np.repeat(np.vstack([np.eye(size), -np.eye(size)]), len(regions), axis=0)
    search = _BarrierSearch(regions.take(np.tile(np.arange(len(regions)), 2 * size)))
    spreads = np.sqrt(np.einsum("pi,pij,pj->p", ways, search.estimates.covariance, ways))
    fair = regions.evidence.model.units(search.estimates.theta)
    units = np.fmin(spreads / (fair * np.abs(ways)).sum(axis=-1), 1)
    offsets: Floats = np.zeros_like(ways)

    def along(offsets: Floats, among: Ints) -> Floats:
        reached = (offsets * ways[among]).sum(axis=-1) / units[among]
        return FURTHEST_START * np.tanh(reached / FURTHEST_START)

    for weight in EXPLORING_WEIGHTS:
        offsets = search.climb(along, offsets, weight).theta
    return offsets.reshape(2 * size, len(regions), size)


class _BarrierSearch:
    """Works on offsets from the estimate, and on the gain: the arsinh of the distance reached."""

    def __init__(self, problems: Problems) -> None:
        self.problems, self.estimates = problems, problems.evidence.estimates.take(problems.sample)
        self.unit = np.where(problems.spread > 0, np.minimum(problems.spread, 1), 1)
        model = problems.evidence.model
        self.longest = model.support.link(problems.evidence.batch.duration()[problems.sample])
        self.fair_steps = model.units(self.estimates.theta)
        # An infinite estimate gives no origin, so its limit is measured from the longest time.
        finite = np.isfinite(problems.centre)
        self.origin = np.where(finite, problems.centre, problems.direction * self.longest)
        self.furthest = np.where(finite, problems.furthest, FURTHEST)
        self.unbounded = np.zeros(len(problems), dtype=bool)

    def theta(self, offsets: Floats, among: Ints) -> Floats:
        model, steps = self.problems.evidence.model, STRAIGHT * np.sinh(offsets / STRAIGHT)
        start, fair = self.estimates.theta[among], self.fair_steps[among]
        theta, pivot = start + steps * fair, self.longest[among]
        # A location moves in units of its spread, so that the share failed by the longest time
        # stays put while a shape runs off.
        for distribution, positions in zip(model.distributions, model.positions, strict=True):
            if distribution.location is not None:
                at = positions[distribution.location]
                before, after = (
                    fair[:, at] + distribution.spread(*np.moveaxis(each[..., positions], -1, 0))
                    for each in (start, theta)
                )
                theta[..., at] = pivot + ((start[:, at] - pivot) / before + steps[..., at]) * after
        return theta

    def slack(self, offsets: Floats, among: Ints) -> Floats:
        deviance = self.problems.deviance(self.theta(offsets, among), among)
        # Far out, rounding can put a likelihood above its peak. That is no evidence.
        return np.where(deviance > -0.1, self.problems.root[among] ** 2 - deviance, np.nan)

    def gain(self, offsets: Floats, among: Ints) -> Floats:
        distance = self.problems.value(self.theta(offsets, among), among) - self.origin[among]
        if (beyond := distance > self.furthest[among]).any():
            beyond &= self.slack(offsets, among) > 0
            self.unbounded[among] |= beyond.reshape(-1, len(among)).any(axis=0)
        return np.arcsinh(distance / self.unit[among])

    def value_at(self, gain: Floats) -> Floats:
        return self.origin + self.unit * np.sinh(gain)

    def climb(self, gain: Gain, start: Floats, weight: float) -> Optimum:
        def objective(offsets: Floats, among: Ints) -> Floats:
            height = gain(offsets, among) / weight + np.log(self.slack(offsets, among))
            height -= RESTRAINT * weight * np.square(offsets).sum(axis=-1)
            return np.where(self.unbounded[among], 0, height)  # nothing is left to find

        width = self.problems.evidence.likelihood_rows.width
        steps = STEPS_AMONG_PEAKS if self.problems.evidence.model.several_peaks else STEPS
        return maximise(objective, start, width=width, tolerance=TOLERANCE, iterations=steps)
