"""Hides the latest periods, so that a forecast of them can be set against what happened."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..designs.field import field_design
from ..errors import AnalysisError
from ..limits import require_at_most
from ..sample import Sample
from ..triangle import Triangle
from .cohorts import ROUGH_BINS, Cohorts, bins_of, cohorts_of, merged
from .outlook import MOST_PERIODS, Schedule
from .prediction import Counts

USUAL_HIDDEN = 3
USUAL_SHARE = 0.25  # of the periods, at most


@dataclass(frozen=True)
class Hidden:
    """The sample as it `was`, the units that ran on, and the failures that then `happened`.

    Data with no calendar are cut by age, and `ages` holds the ends of the periods.
    """

    was: Sample
    cohorts: Cohorts
    happened: Ints
    ages: tuple[float, ...] = ()


@dataclass(frozen=True)
class BackTest:
    model: str
    counts: Counts
    happened: tuple[int, ...]
    ages: tuple[float, ...]

    @property
    def held(self) -> bool:
        """Whether the total fell within its limits."""
        return not self.counts.total.misses(sum(self.happened))


def usual_hidden(sample: Sample) -> int:
    """Only a triangle knows its latest periods, so only it is back-tested unasked."""
    return min(int(USUAL_SHARE * sample.triangle.periods), USUAL_HIDDEN) if sample.triangle else 0


def hide(sample: Sample, periods: int, rate: float) -> Hidden:
    require_at_most(periods, MOST_PERIODS, "hidden periods", "Hide fewer.")
    if sample.triangle:
        return _hide_periods(sample.triangle, periods)
    return _hide_ages(sample, sample.last_time - rate * np.arange(periods, -1, -1))


def _hide_periods(triangle: Triangle, periods: int) -> Hidden:
    if periods >= triangle.periods:
        raise AnalysisError(
            f"Hiding {periods} of the {triangle.periods} {triangle.calendar.unit} on record leaves "
            "nothing to fit. Hide fewer."
        )
    then = triangle.earlier(periods)
    was = Sample(**then.rows(), triangle=then)
    schedule = Schedule(np.arange(periods + 1.0), np.zeros(periods))
    return Hidden(was, cohorts_of(was, schedule, discrete=False), triangle.by_period()[-periods:])


def _hide_ages(sample: Sample, ages: Floats) -> Hidden:
    """Each unit runs on to its own end of watching, which for a failed one is estimated."""
    cut, failed = ages[0], sample.failed
    if cut <= sample.entry.min():
        raise AnalysisError(
            f"The data end at {ages[-1]:,.6g}, so hiding {ages[-1] - cut:,.6g} leaves nothing to "
            "fit. Hide fewer periods."
        )
    slack = 1e-9 * ages[-1]
    late = failed & (sample.upper > cut + slack)
    period = np.searchsorted(ages + slack, sample.upper[late]) - 1
    if np.any(sample.lower[late] < ages[period] - slack):
        raise AnalysisError(
            "Some failures lie in intervals that span two of the hidden periods. Give a use per "
            "period that matches the inspections."
        )
    was = sample.replace(
        lower=np.minimum(sample.lower, cut),
        upper=np.where(late, np.inf, sample.upper),
        entry=np.minimum(sample.entry, cut),
        count=sample.count * (sample.entry < cut),
    )
    design = field_design(sample.replace(count=sample.count * (late | (sample.lower > cut))))
    start = np.maximum(np.broadcast_to(design.entry, design.end.shape), cut)
    end = np.minimum(design.end, ages[-1])
    cohort = bins_of(design.count, [start, end], ROUGH_BINS if np.ptp(start) else 50 * ROUGH_BINS)
    count, start, end = merged(cohort, design.count, start, end)
    cohorts = Cohorts.of(count, start, np.clip(ages, start[:, None], end[:, None]))
    happened = np.bincount(period, sample.count[late], len(ages) - 1).astype(np.int64)
    return Hidden(was, cohorts, happened, tuple(ages.tolist()))
