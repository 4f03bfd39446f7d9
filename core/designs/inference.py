"""Reads off a sample the designs that could have produced it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..batch import batch_of
from ..errors import AnalysisError
from ..limits import MAX_PERIODS, MAX_SIMULATED_FAILURES
from ..memo import remembered
from ..models.base import Model
from ..models.common_shape import WEIBULL
from ..nonparametric.product_limit import intervals_are_disjoint
from ..sample import Sample
from .base import LABELS, Design
from .by_level import ByLevel
from .failure_censored import FailureCensored
from .field import field_design, gaps_of
from .inspected import OneInspection, ProgressiveInspection
from .time_censored import TimeCensored

MOST_LEVELS, UNITS_A_LEVEL = 60, 2.5  # with more levels, or fewer units, none shows its own design


def possible_designs(sample: Sample) -> dict[str, Design]:
    """By name, with the likeliest first. Field data fit any sample."""
    return remembered(sample, "designs", lambda: _possible_designs(sample))


def _possible_designs(sample: Sample) -> dict[str, Design]:
    if sample.level.any():
        return _designs_under_stress(sample)
    found: list[Design] = []
    if sample.triangle and (begun := sample.failed | (sample.lower > 0)).any():
        sample = sample.replace(count=sample.count * begun)  # a new lot is on no schedule yet
    if not sample.has_entry:
        if not sample.has_intervals:
            found = _exact_time_designs(sample)
        inspections = _inspection_designs(sample)
        counted = sample.failures >= 2 * len(np.unique(sample.upper[sample.failed])) > 0
        if counted and (not found or found[0].name == "progressive-type-2"):
            found = [*inspections, *found]  # many ties: a life table
        elif sample.has_intervals:
            found = inspections
    masked = sample.masked / max(sample.failures, 1)
    designs: dict[str, Design] = {}
    for design in (*found, field_design(sample)):
        designs.setdefault(design.name, replace(design, masked=masked))
    return designs


def _designs_under_stress(sample: Sample) -> dict[str, Design]:
    """One schedule for all, the likeliest design at each level, and those that each could have."""
    levels = np.flatnonzero(np.bincount(sample.level))
    if len(levels) > min(MOST_LEVELS, sample.units / UNITS_A_LEVEL):
        return {"field": field_design(sample)}
    options = {level: _designs_at(sample, level) for level in levels.tolist()}
    found = [ByLevel({level: next(iter(own.values())) for level, own in options.items()})]
    for name in LABELS:
        if all(name in own for own in options.values()):
            found.append(ByLevel({level: own[name] for level, own in options.items()}))
    designs: dict[str, Design] = {}
    for design in (*_one_schedule(sample, levels), *found):
        designs.setdefault(design.name, design)
    return designs


def _one_schedule(sample: Sample, levels: Ints) -> list[Design]:
    """A stop, or inspections, that all levels shared. One where all failed, or none, hides it."""
    units = np.bincount(sample.level, sample.count).astype(np.int64)
    stops = np.unique(sample.lower[~sample.failed])
    if sample.has_entry or len(stops) != 1 or stops[0] < sample.last_time:
        return []
    if not sample.has_intervals:
        return [ByLevel({e: TimeCensored(stops, units[[e]]) for e in levels.tolist()})]
    shared = [
        each for each in _inspection_designs(sample) if isinstance(each, ProgressiveInspection)
    ]
    return [
        ByLevel({e: replace(each, size=int(units[e])) for e in levels.tolist()})
        for each in shared[:1]
    ]


def _designs_at(sample: Sample, level: int) -> dict[str, Design]:
    own = sample.take(sample.level == level, level=0)
    if not own.failures and sample.has_intervals:  # a failure would have been seen like the others
        return {"field": replace(field_design(own), gaps=gaps_of(sample))}
    designs = _possible_designs(own).items()
    return {name: each for name, each in designs if not each.objection(WEIBULL)}


def infer_design(sample: Sample, model: Model | None = None, name: str | None = None) -> Design:
    """The design called `name`, or else the likeliest on which `model` can be simulated."""
    designs = possible_designs(sample)
    if name is None:
        return next(d for d in designs.values() if model is None or not d.objection(model))
    if name not in designs:
        raise AnalysisError(
            f"These data cannot come from the design '{LABELS.get(name, name)}'. "
            f"Choose from: {', '.join(designs)}."
        )
    if model and (objection := designs[name].objection(model)):
        raise AnalysisError(objection)
    return designs[name]


def _exact_time_designs(sample: Sample) -> list[Design]:
    batch = batch_of(sample)
    failed, stops, left = batch.exact.time[0], batch.running.time[0], batch.running.count[0]
    if sample.failures + batch.running.total()[0] < sample.units:  # some never started
        return []
    found: list[Design] = []
    if len(stops) == 1 and not np.any(failed > stops[0]):
        found.append(TimeCensored(stops, np.array([sample.units])))
    if 0 < sample.failures <= MAX_SIMULATED_FAILURES and np.isin(stops, failed).all():
        so_far = np.r_[0, np.cumsum(batch.exact.count[0])].astype(np.int64)
        before, after = (so_far[np.searchsorted(failed, stops, s)] for s in ("left", "right"))
        removals = np.zeros(sample.failures, dtype=np.int64)
        removals[after - 1] = left
        # Several failures at the very time of stopping suggest that the clock stopped the test.
        found.insert(len(found) if np.any(after - before > 1) else 0, FailureCensored(removals))
    return found


def _inspection_designs(sample: Sample) -> list[Design]:
    found: list[Design] = []
    if (times := _inspection_times(sample)) is not None:
        failed, left = (
            _totals(times, ends[rows], sample.count[rows])
            for ends, rows in ((sample.upper, sample.failed), (sample.lower, ~sample.failed))
        )
        alive = np.cumsum((failed + left)[::-1])[::-1] - failed
        fixed = ProgressiveInspection(
            times, sample.units, left * 1.0, periods_only=not sample.has_intervals
        )
        found.append(fixed)
        if left[:-1].any():
            found.append(replace(fixed, withdrawals=left / np.maximum(alive, 1), fractions=True))
    if sample.failures and not sample.lower[sample.failed].any():
        seen = np.where(sample.failed, sample.upper, sample.lower)
        if seen.all():
            ages = np.unique(seen)
            found.insert(0, OneInspection(ages, _totals(ages, seen, sample.count)))
    return found


def _inspection_times(sample: Sample) -> Floats | None:
    """The schedule that all units shared, if they did."""
    last = sample.last_time
    if not sample.lower[~sample.failed].all():
        return None
    if not sample.has_intervals:
        return np.arange(1, last + 1) if sample.whole_times and last <= MAX_PERIODS else None
    if sample.exact.any() or not intervals_are_disjoint(sample):
        return None
    times = np.unique(np.r_[sample.lower, sample.upper[sample.failed]])
    times = times[times > 0]
    # Inspections that found nothing leave no row, but an even spacing gives them away.
    widths = (sample.upper - sample.lower)[sample.failed]
    steps = np.round(times / widths[0])
    even = np.allclose(widths, widths[0], atol=0) and np.allclose(steps * widths[0], times, atol=0)
    if even and steps[-1] <= MAX_PERIODS:
        schedule = widths[0] * np.arange(1, steps[-1] + 1)
        schedule[steps.astype(int) - 1] = times
        return schedule
    return times if len(times) <= MAX_PERIODS else None


def _totals(grid: Floats, times: Floats, count: Ints) -> Ints:
    return np.bincount(np.searchsorted(grid, times), count, len(grid)).astype(np.int64)
