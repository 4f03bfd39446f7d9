"""Turnbull's estimate for overlapping intervals, with Frydman's correction for late entry.

The unknowns are the cumulative hazards after each innermost interval, in which the likelihood is
concave. Self-consistency (EM) steps alternate with convex minorant steps (Wellner and Zhan).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..distributions.numerics import log1mexp
from ..sample import Sample
from ..watching import checkpoint
from .product_limit import tally
from .steps import Steps

MAX_ITERATIONS = 2000
TOLERANCE = 1e-9  # on survival, between two rounds
CERTAIN = 30.0  # a step of the cumulative hazard that stands for "all that are left fail"
NO_MASS = 1e-8


@quietly
def turnbull(sample: Sample) -> tuple[Steps, bool]:
    """The estimate, which has no standard errors, and whether it converged."""
    since, time, problem = innermost_intervals(sample, np.empty(0))
    cumulative, converged = problem.start(), False
    for _ in range(MAX_ITERATIONS):
        previous, cumulative = cumulative, problem.step(cumulative)
        if converged := bool(np.abs(np.exp(-cumulative) - np.exp(-previous)).max() < TOLERANCE):
            break
    survival = np.exp(-cumulative[0])
    survival[survival < NO_MASS] = 0
    moves = -np.diff(survival) > NO_MASS / max(sample.units / 1000, 1)
    known_until = np.inf if survival[-1] == 0 else sample.last_time
    errors = np.full(moves.sum(), np.nan)
    return Steps(
        since[moves], time[moves], survival[1:][moves], errors, 1.0, known_until
    ), converged


def innermost_intervals(sample: Sample, ages: Floats) -> tuple[Floats, Floats, Likelihoods]:
    """Where the curve can move, if it may also do so just before and just after these `ages`."""
    failed = sample.failed
    marks = np.unique(np.r_[sample.lower, sample.upper[failed], sample.entry, ages])
    # Mark i has the rank 2i + 1. An exact time starts just before its mark.
    lower = 2 * np.searchsorted(marks, sample.lower) + 1 - sample.exact
    upper, entry, asked = (
        2 * np.searchsorted(marks, t) + 1 for t in (sample.upper[failed], sample.entry, ages)
    )
    starts = np.unique(np.r_[lower, asked, np.full(min(len(ages), 1), entry.min())])
    stops = np.unique(np.r_[upper, entry, asked])
    following = np.searchsorted(stops, starts, side="right")
    inner = (following < len(stops)) & (following != np.r_[following[1:], -1])
    starts, stops = starts[inner], stops[following[inner]]

    def passed(rank: Ints) -> Ints:
        return np.searchsorted(stops, rank, side="right")

    size, count = len(stops) + 1, sample.count
    exposure = tally(passed(lower), count, size) - tally(passed(entry), count, size)
    pairs, row = np.unique(passed(lower[failed]) * size + passed(upper), return_inverse=True)
    first, last = np.divmod(pairs[None], size)
    problem = Likelihoods(first, last, tally(row, count[failed])[None], exposure[None])
    return marks[starts // 2], marks[stops // 2], problem


@dataclass(frozen=True)
class Likelihoods:
    """In each row, loglik = Σ count × ln(1 − exp(Λ[first] − Λ[last])) − exposure · Λ; Λ[0] = 0."""

    first: Ints
    last: Ints
    count: Floats
    exposure: Floats

    def take(self, rows: Ints) -> Likelihoods:
        return Likelihoods(self.first[rows], self.last[rows], self.count[rows], self.exposure[rows])

    def start(self) -> Floats:
        rows, size = self.exposure.shape
        return np.tile(-np.log1p(-np.arange(size) / size), (rows, 1))

    def loglik(self, cumulative: Floats) -> Floats:
        failures = np.einsum("rn,rn->r", self.count, log1mexp(self._spans(cumulative)))
        return failures - np.einsum("rn,rn->r", self.exposure, cumulative)

    def step(self, cumulative: Floats) -> Floats:
        checkpoint()
        return self._minorant_step(self._em_step(cumulative))

    def _em_step(self, cumulative: Floats) -> Floats:
        first, last = self._places
        odds = self.count / np.expm1(self._spans(cumulative))
        chance = -np.expm1(-np.diff(cumulative))
        survival = np.exp(-cumulative)
        # Each failure is spread over its intervals in proportion to their present masses.
        weight = (self.count + odds) / survival.take(first)
        cover = np.cumsum(self._at(first, weight) - self._at(last, weight), axis=1)[:, :-1]
        failures = np.maximum(chance * survival[:, :-1] * cover, 0)
        started = np.cumsum(self._at(first, self.count), axis=1)[:, :-1]
        surely_alive = np.cumsum(self.exposure[:, ::-1], axis=1)[:, -2::-1]
        survivors = surely_alive + np.maximum(started - np.cumsum(failures, axis=1), 0)
        steps = np.minimum(np.log1p(np.where(failures > 0, failures / survivors, 0)), CERTAIN)
        new = np.zeros_like(cumulative)
        new[:, 1:] = np.cumsum(steps, axis=1)
        return self._better(cumulative, new)

    def _minorant_step(self, cumulative: Floats) -> Floats:
        from scipy.optimize import isotonic_regression

        first, last = self._places
        odds = 1 / np.expm1(self._spans(cumulative))
        slope, bend = self.count * odds, self.count * odds * (1 + odds)
        gradient = self._at(last, slope) - self._at(first, slope) - self.exposure
        curvature = self._at(last, bend) + self._at(first, bend) + 1e-6
        aim = cumulative + gradient / curvature
        for row, weights in zip(aim, curvature, strict=True):
            row[0], row[1:] = 0, isotonic_regression(row[1:], weights=weights[1:]).x
        return self._better(cumulative, np.maximum(aim, 0))

    def _better(self, old: Floats, new: Floats) -> Floats:
        height = self.loglik(old)
        for _ in range(12):
            if (good := self.loglik(new) >= height - 1e-13 * np.abs(height)).all():
                return new
            new = np.where(good[:, None], new, (old + new) / 2)
        return np.where(good[:, None], new, old)

    @cached_property
    def _places(self) -> tuple[Ints, Ints]:
        """`first` and `last` as positions in all the rows laid end to end."""
        offset = self.exposure.shape[1] * np.arange(len(self.exposure))[:, None]
        return self.first + offset, self.last + offset

    def _spans(self, cumulative: Floats) -> Floats:
        first, last = self._places
        return cumulative.take(last) - cumulative.take(first)

    def _at(self, places: Ints, values: Floats) -> Floats:
        shape = self.exposure.shape
        return tally(places.ravel(), values.ravel(), self.exposure.size).reshape(shape)
