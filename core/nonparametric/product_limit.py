"""Risk sets, and the Kaplan–Meier and Aalen–Johansen estimates that follow from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly
from ..sample import Sample
from .steps import Steps


def tally(place: Ints, weights: Floats | Ints, size: int = 0) -> Floats:
    """The total of the weights at each place."""
    return np.bincount(place, weights, size).astype(float, copy=False)


def weight_before(times: Floats, count: Ints, at: Floats, *, inclusive: bool = False) -> Floats:
    """The count of `times` before each of `at`, which is in rising order."""
    place = np.searchsorted(at, times, side="left" if inclusive else "right")
    return np.cumsum(tally(place, count, len(at) + 1))[:-1]


def intervals_are_disjoint(sample: Sample) -> bool:
    """Whether nothing is recorded strictly inside a failure's interval, as in a life table."""
    rows = sample.failed & ~sample.exact
    if not rows.any():
        return True
    marks = np.unique(np.r_[sample.lower, sample.upper, sample.entry])
    first, last = (np.searchsorted(marks, ends[rows]) for ends in (sample.lower, sample.upper))
    return bool(np.all(last - first == 1))


def at_risk(sample: Sample, times: Floats) -> Floats:
    """Units that entered before each time, and were neither failed nor withdrawn before it."""
    exits = np.where(sample.failed, sample.upper, sample.lower)
    entered = weight_before(sample.entry, sample.count, times) if sample.has_entry else sample.units
    return entered - weight_before(exits, sample.count, times)


@dataclass(frozen=True)
class RiskTable:
    """One row for each time at which there were failures. Intervals must be disjoint."""

    sample: Sample
    since: Floats
    time: Floats
    at_risk: Floats
    failed: Floats
    row_of_failure: Ints

    @classmethod
    def of(cls, sample: Sample) -> RiskTable:
        time, row = np.unique(sample.upper[sample.failed], return_inverse=True)
        since = time.copy()
        np.minimum.at(since, row, sample.lower[sample.failed])
        failed = tally(row, sample.count[sample.failed], len(time))
        return cls(sample, since, time, at_risk(sample, time), failed, row)

    @quietly
    def survival(self) -> Steps:
        survival = np.cumprod(1 - self.failed / self.at_risk)
        se = np.where(survival > 0, survival * np.sqrt(np.cumsum(self._greenwood())), np.nan)
        return self._steps(survival, se, initial=1.0)

    def failures_among(self, rows: Bools) -> Floats:
        """Failures at each time, counting only these rows of the sample."""
        counts = (self.sample.count * rows)[self.sample.failed]
        return tally(self.row_of_failure, counts, len(self.time))

    @quietly
    def incidence(self, mask: int) -> Steps:
        """Tied failures share one risk set, so no order is imposed on them."""
        own, n = self.failures_among(self.sample.cause == mask), self.at_risk
        before = np.r_[1.0, np.cumprod(1 - self.failed / n)][:-1]
        incidence = np.cumsum(before * own / n)
        # The delta-method variance, with each (F(t) − F(tᵢ)) multiplied out into running sums.
        greenwood, cross = self._greenwood(), before * own / n**2
        variance = (
            incidence**2 * np.cumsum(greenwood)
            - 2 * incidence * np.cumsum(incidence * greenwood + cross)
            + np.cumsum(incidence * (incidence * greenwood + 2 * cross))
            + np.cumsum(before**2 * own * (n - own) / n**3)
        )
        return self._steps(incidence, np.sqrt(np.maximum(variance, 0)), initial=0.0)

    def _greenwood(self) -> Floats:
        survivors = self.at_risk - self.failed
        return np.where(survivors > 0, self.failed / (self.at_risk * survivors), 0)

    def _steps(self, value: Floats, se: Floats, initial: float) -> Steps:
        ended = np.any(self.failed == self.at_risk)
        return Steps(
            self.since, self.time, value, se, initial, np.inf if ended else self.sample.last_time
        )
