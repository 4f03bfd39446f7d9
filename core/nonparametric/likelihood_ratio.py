"""Likelihood-ratio limits for Turnbull's curve.

Imagined units that had all failed by an age, or all outlived it, pull the estimate along its
profile there. Their number is the Lagrange multiplier, and is raised until the real units'
likelihood has fallen far enough. Half such a unit counts as real: that is the continuity
correction, without which the limits fail where few have failed.
"""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ..arrays import Bools, Floats, Ints, quietly
from ..batch import batch_of
from ..distributions.numerics import log1mexp
from ..sample import Sample
from .turnbull import Likelihoods, innermost_intervals

MOST_ROWS = 2000
AGES_AT_ONCE = 40
CORRECTION = 0.5
SETTLED = 2e-4  # a gain in log-likelihood
CLOSE = 0.04  # in the signed root; the error in a limit is of the second order in this
MOST_STEPS, MOST_PULLS = 300, 10


def share_used(sample: Sample) -> float:
    return min(MOST_ROWS / batch_of(sample).width, 1.0)


class LikelihoodRatio:
    name = "likelihood-ratio"
    at_once = 8

    def __init__(self, sample: Sample) -> None:
        share = share_used(sample)
        self._sample = sample if share == 1 else sample.thinned(share)

    @quietly
    def at(self, ages: Floats, tail: float) -> Floats:
        limits = np.ones(ages.shape)
        sides, places = np.nonzero(ages > self._sample.entry.min())
        for first in range(0, len(sides), AGES_AT_ONCE):
            some = sides[first : first + AGES_AT_ONCE], places[first : first + AGES_AT_ONCE]
            limits[some] = _Profiles(self._sample, ages[some], some[0] == 0).limits(-ndtri(tail))
        return limits


class _Profiles:
    """One for each age, pulled `down` or up. P is the chance of what the imagined units did."""

    def __init__(self, sample: Sample, ages: Floats, down: Bools) -> None:
        _, time, self._real = innermost_intervals(sample, ages)
        self._place, self._down = np.searchsorted(time, ages, side="right"), down
        self._cumulative = np.tile(self._real.start(), (len(ages), 1))
        self._units = sample.units

    def limits(self, deviate: float) -> Floats:
        rows = np.arange(len(self._down))
        top, log_chance = self._peak(rows, np.full(len(rows), CORRECTION))
        pull = 1 + deviate * np.sqrt(self._units / np.expm1(0.02 - log_chance)) / 2
        bound, previous = np.zeros(len(rows)), np.full((2, len(rows)), np.nan)
        for _ in range(MOST_PULLS):
            height, log_chance = self._peak(rows, CORRECTION + pull)
            # The profile is concave in ln P, so every tangent meets the cut-off outside the limit.
            tangent = (height - top[rows] + deviate**2 / 2) / pull
            bound[rows] = np.fmin(bound[rows], tangent)
            root = np.sqrt(2 * np.maximum(top[rows] - height + pull * log_chance, 1e-9))
            point = np.log([pull, root])
            slope = np.nan_to_num((point[1] - previous[1]) / (point[0] - previous[0]), nan=0.8)
            move = np.log(max(deviate, CLOSE) / root) / np.clip(slope, 0.25, 2)
            left = (np.abs(root - deviate) > CLOSE) & ((log_chance < -1e-9) | (root > deviate))
            rows, previous = rows[left], point[:, left]
            pull = (pull * np.exp(np.clip(move, -2, 2)))[left]
            if not len(rows):
                break
        return np.where(self._down, -np.expm1(bound), np.exp(bound)) + 0.0

    def _peak(self, rows: Ints, imagined: Floats) -> tuple[Floats, Floats]:
        """The highest log-likelihood with so many imagined units, and ln P there."""
        problems, start = self._with(rows, imagined), self._real.start()
        # A step of the curve that has closed is slow to open again, so each is given a little.
        cumulative = 0.99 * np.minimum(self._cumulative[rows], 100) + 0.01 * start
        height, moving = problems.loglik(cumulative), np.arange(len(rows))
        for _ in range(MOST_STEPS):
            some, before = problems.take(moving), height[moving]
            cumulative[moving] = some.step(cumulative[moving])
            height[moving] = some.loglik(cumulative[moving])
            if not len(moving := moving[height[moving] - before > SETTLED]):
                break
        self._cumulative[rows] = cumulative
        reached = cumulative[np.arange(len(rows)), self._place[rows]]
        return height, np.where(self._down[rows], log1mexp(reached), -reached)

    def _with(self, rows: Ints, imagined: Floats) -> Likelihoods:
        real, place, down = self._real.take(0 * rows), self._place[rows], self._down[rows]
        real.exposure[np.arange(len(rows)), place] += imagined * ~down
        # Where the imagined units survive, the extra failure row repeats a real one and is empty.
        return Likelihoods(
            np.column_stack([real.first, np.where(down, 0, real.first[:, 0])]),
            np.column_stack([real.last, np.where(down, place, real.last[:, 0])]),
            np.column_stack([real.count, imagined * down]),
            real.exposure,
        )
