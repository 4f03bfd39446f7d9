"""Turnbull's estimate for overlapping intervals, with Frydman's correction for late entry.

The unknowns are the cumulative hazards after each innermost interval, in which the likelihood is
concave. Self-consistency (EM) steps alternate with convex minorant steps (Wellner and Zhan).
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..distributions.numerics import log1mexp
from ..sample import Sample
from .product_limit import tally
from .steps import Steps

MAX_ITERATIONS = 2000
TOLERANCE = 1e-9  # on survival, between two rounds
CERTAIN = 30.0  # a step of the cumulative hazard that stands for "all that are left fail"
NO_MASS = 1e-8


@quietly
def turnbull(sample: Sample) -> tuple[Steps, bool]:
    """The estimate, which has no standard errors, and whether it converged."""
    since, time, problem = _innermost_intervals(sample)
    cumulative = np.r_[0, -np.log1p(-np.arange(1, len(time) + 1) / (len(time) + 1))]
    converged = False
    for _ in range(MAX_ITERATIONS):
        previous, cumulative = cumulative, problem.minorant_step(problem.em_step(cumulative))
        if converged := bool(np.abs(np.exp(-cumulative) - np.exp(-previous)).max() < TOLERANCE):
            break
    survival = np.exp(-cumulative)
    survival[survival < NO_MASS] = 0
    moves = -np.diff(survival) > NO_MASS / max(sample.units / 1000, 1)
    known_until = np.inf if survival[-1] == 0 else sample.last_time
    errors = np.full(moves.sum(), np.nan)
    return Steps(
        since[moves], time[moves], survival[1:][moves], errors, 1.0, known_until
    ), converged


def _innermost_intervals(sample: Sample) -> tuple[Floats, Floats, _Problem]:
    failed = sample.failed
    marks = np.unique(np.r_[sample.lower, sample.upper[failed], sample.entry])
    # Mark i has the rank 2i + 1. An exact time starts just before its mark.
    lower = 2 * np.searchsorted(marks, sample.lower) + 1 - sample.exact
    upper, entry = (2 * np.searchsorted(marks, t) + 1 for t in (sample.upper[failed], sample.entry))
    starts, stops = np.unique(lower), np.unique(np.r_[upper, entry])
    following = np.searchsorted(stops, starts, side="right")
    inner = (following < len(stops)) & (following != np.r_[following[1:], -1])
    starts, stops = starts[inner], stops[following[inner]]

    def passed(rank: Ints) -> Ints:
        return np.searchsorted(stops, rank, side="right")

    size, count = len(stops) + 1, sample.count
    exposure = tally(passed(lower), count, size) - tally(passed(entry), count, size)
    pairs, row = np.unique(passed(lower[failed]) * size + passed(upper), return_inverse=True)
    problem = _Problem(pairs // size, pairs % size, tally(row, count[failed]), exposure)
    return marks[starts // 2], marks[stops // 2], problem


class _Problem:
    """loglik = Σ count × ln(1 − exp(Λ[first] − Λ[last])) − exposure · Λ, with Λ[0] = 0."""

    def __init__(self, first: Ints, last: Ints, count: Floats, exposure: Floats) -> None:
        self.first, self.last, self.count, self.exposure = first, last, count, exposure
        self.surely_alive = np.cumsum(exposure[::-1])[::-1][1:]

    def loglik(self, cumulative: Floats) -> float:
        return float(self.count @ log1mexp(self._spans(cumulative)) - self.exposure @ cumulative)

    def em_step(self, cumulative: Floats) -> Floats:
        odds = self.count / np.expm1(self._spans(cumulative))
        chance = -np.expm1(-np.diff(cumulative))
        survival = np.exp(-cumulative)
        # Each failure is spread over its intervals in proportion to their present masses.
        weight = (self.count + odds) / survival[self.first]
        cover = np.cumsum(self._at(self.first, weight) - self._at(self.last, weight))[:-1]
        failures = np.maximum(chance * survival[:-1] * cover, 0)
        started = np.cumsum(self._at(self.first, self.count))[:-1]
        survivors = self.surely_alive + np.maximum(started - np.cumsum(failures), 0)
        steps = np.minimum(np.log1p(np.where(failures > 0, failures / survivors, 0)), CERTAIN)
        return self._better(cumulative, np.r_[0, np.cumsum(steps)])

    def minorant_step(self, cumulative: Floats) -> Floats:
        from scipy.optimize import isotonic_regression

        odds = 1 / np.expm1(self._spans(cumulative))
        slope, bend = self.count * odds, self.count * odds * (1 + odds)
        gradient = self._at(self.last, slope) - self._at(self.first, slope) - self.exposure
        curvature = self._at(self.last, bend) + self._at(self.first, bend) + 1e-6
        aim = isotonic_regression((cumulative + gradient / curvature)[1:], weights=curvature[1:]).x
        return self._better(cumulative, np.r_[0, np.maximum(aim, 0)])

    def _better(self, old: Floats, new: Floats) -> Floats:
        height = self.loglik(old)
        for _ in range(12):
            if self.loglik(new) >= height - 1e-13 * abs(height):
                return new
            new = (old + new) / 2
        return old

    def _spans(self, cumulative: Floats) -> Floats:
        return cumulative[self.last] - cumulative[self.first]

    def _at(self, index: Ints, values: Floats) -> Floats:
        return tally(index, values, len(self.exposure))
