"""Which units run during a forecast, and over which ages."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..sample import Sample
from ..triangle import Triangle
from .outlook import Schedule

FINE_BINS, ROUGH_BINS = 2000, 20


@dataclass(frozen=True)
class Cohorts:
    """Cohorts of `count` units that were last `seen` working at one age.

    `ages` is (cohorts, 1 + periods): at the start, and then at the end of each period. A cohort
    stands still before it is shipped, and once its failures no longer count.
    """

    count: Floats
    seen: Floats
    ages: Floats

    @classmethod
    def of(cls, count: Floats | Ints, seen: Floats, ages: Floats) -> Cohorts:
        """Of those cohorts that can fail."""
        kept = (count > 0) & (ages[:, -1] > ages[:, 0])
        return cls(1.0 * count[kept], seen[kept], ages[kept])

    @property
    def units(self) -> int:
        return round(self.count.sum())

    def rough(self) -> Cohorts:
        """With few enough cohorts to serve every refit."""
        if len(self.count) <= 3 * ROUGH_BINS:
            return self
        cohort = bins_of(self.count, [self.ages[:, 0], self.ages[:, -1]], ROUGH_BINS)
        count, seen, *ages = merged(cohort, self.count, self.seen, *self.ages.T)
        return Cohorts(count, seen, np.column_stack(ages))


def bins_of(count: Floats | Ints, keys: list[Floats], bins: int) -> Ints:
    """Rows alike in every key get one number. A bin is narrow, and holds few of the units."""
    code = np.zeros(len(count), np.int64)
    for key in keys:
        edges, place = np.unique(key, return_inverse=True)
        if len(edges) > 2 * bins:
            finite, shares = edges[np.isfinite(edges)], np.cumsum(np.bincount(place, count))
            by_share = edges[np.searchsorted(shares, np.linspace(0, shares[-1], bins + 1)[:-1])]
            by_width = np.linspace(finite[0], finite[-1], bins)
            place = np.searchsorted(np.union1d(by_share, by_width), key)
        code = code * (place.max(initial=0) + 1) + place
    return np.unique(code, return_inverse=True)[1]


def merged(cohort: Ints, count: Floats | Ints, *columns: Floats) -> list[Floats]:
    """The count of each cohort, and then its mean of each column."""
    total: Floats = 1.0 * np.bincount(cohort, count)
    return [total, *(np.bincount(cohort, count * column) / total for column in columns)]


def cohorts_of(sample: Sample, schedule: Schedule, *, discrete: bool) -> Cohorts:
    if sample.triangle:
        count, seen, ages = _lots(sample.triangle, schedule)
    else:
        count, seen, ages = _fleet(sample, schedule, discrete=discrete)
    ages = np.minimum(ages, schedule.last_age(sample))
    return Cohorts.of(count, seen, np.floor(ages + 1e-9) if discrete else ages)


def _fleet(sample: Sample, schedule: Schedule, *, discrete: bool) -> tuple[Floats, Floats, Floats]:
    covered = ~sample.failed & (sample.lower < schedule.last_age(sample))
    count, age = sample.count[covered], sample.lower[covered]
    cohort = bins_of(count, [age], FINE_BINS)
    units, age = merged(cohort, count, age)
    age, use = np.round(age) if discrete else age, schedule.use
    new = np.maximum(use - use[:-1, None], 0)
    return np.r_[units, schedule.shipments], np.r_[age, 0 * use[1:]], np.r_[age[:, None] + use, new]


def _lots(triangle: Triangle, schedule: Schedule) -> tuple[Floats, Floats, Floats]:
    """Further shipments follow the table's newest lot, and none has returns before period 1."""
    age_after = triangle.convention.age_after
    later = min(triangle.elapsed.min() - 1, 0) - np.arange(schedule.periods)
    elapsed = np.r_[triangle.elapsed, later]
    seen = age_after(np.r_[triangle.watched, later])
    ages = age_after(elapsed[:, None] + schedule.use)
    return np.r_[triangle.survivors, schedule.shipments], seen, ages
