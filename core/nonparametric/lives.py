"""B-lives read off a nonparametric curve, with limits from where the curve's own limits cross."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Floats
from ..confidence import Confidence
from ..sample import Sample
from .steps import Steps

ROUNDING = 1e-8  # of the share failed: 1 in 10 reaches 10%, whatever the arithmetic left over


class Bounds(Protocol):
    name: str
    at_once: int  # ages that cost little more together than one alone

    def at(self, ages: Floats, tail: float) -> Floats:
        """Lower limits of the survival at the first row of `ages`, and upper ones at the second."""


@dataclass(frozen=True)
class ObservedLife:
    """The curve reaches the share somewhere in (`since`, `estimate`], or exactly at both.

    They are NaN if it is not reached. A limit that the data do not set is 0 or infinite.
    """

    estimate: float
    lower: float
    upper: float
    since: float

    @property
    def reached(self) -> bool:
        return not math.isnan(self.estimate)


def observed_life(
    sample: Sample, survival: Steps, bounds: Bounds, share: float, confidence: Confidence
) -> ObservedLife:
    since, estimate = first_reached(survival, share)
    lower, upper = _crossings(sample, bounds, 1 - share, confidence.tail)
    # Limits that rest on some of the units could otherwise leave out the estimate.
    ends = np.fmin(lower, since), np.maximum(upper, np.nan_to_num(estimate, nan=np.inf))
    lower, upper = map(float, confidence.asked(*ends))
    return ObservedLife(estimate, lower, upper, since)


def first_reached(survival: Steps, share: float) -> tuple[float, float]:
    """The ends of the step at which this share has failed, or NaN."""
    step = np.count_nonzero(1 - survival.value < share * (1 - ROUNDING))
    since, estimate = (float(np.r_[t, np.nan][step]) for t in (survival.since, survival.time))
    return since, estimate


def _crossings(sample: Sample, bounds: Bounds, survival: float, tail: float) -> tuple[float, float]:
    """The first ages at which the lower and the upper limit are down to this survival.

    Limits change only at the ages in the data. The lower one is at its lowest just after each.
    """
    marks = np.unique(np.r_[sample.entry, sample.lower, sample.upper[sample.failed]])
    ages = np.array([np.r_[(marks[:-1] + marks[1:]) / 2, 2 * marks[-1]], marks])
    low, high = np.zeros(2, dtype=int), np.full(2, len(marks))  # the crossing is within these
    while (low < high).any():
        count = min(bounds.at_once, (high - low).max())
        tried = low[:, None] + (high - low)[:, None] * (2 * np.arange(count) + 1) // (2 * count)
        tried = np.minimum(tried, len(marks) - 1)
        crossed = bounds.at(np.take_along_axis(ages, tried, 1), tail) <= survival
        high = np.where(crossed & (low < high)[:, None], tried, high[:, None]).min(axis=1)
        low = np.where(~crossed & (tried < high[:, None]), tried + 1, low[:, None]).max(axis=1)
    return float(np.r_[marks, marks[-1]][high[0]]), float(np.r_[marks, np.inf][high[1]])
