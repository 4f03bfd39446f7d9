"""Counts by period: the life table behind failure rates and tests of independence."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from .arrays import Floats, Ints, quietly
from .errors import AnalysisError
from .limits import MAX_PERIODS, require_at_most
from .sample import Sample

ROUNDING = 1e-9  # of a period, so that 0.3 ends the third period of 0.1
FEW_FAILURES = 8  # with fewer, a common divisor of the times may be chance
NEGLIGIBLE_STEPS = 1000  # in a period this long, one step more or less does not show


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Period k runs from `starts[k]` to `ends[k]` and includes its end.

    `at_risk` counts every unit seen during a period: the last period's, less its `failed` and
    `withdrawn`, plus those `entered`. `effective` is the denominator of the failure rate. It
    differs from `at_risk` only where a unit entered or was withdrawn part-way through.
    `width` is None when the periods are of unequal length.
    """

    ends: Floats
    width: float | None
    at_risk: Ints
    effective: Floats
    failed: Ints
    withdrawn: Ints
    entered: Ints
    # Failures by bit mask of causes, for the masks that occur. Masked failures are under 0.
    by_cause: dict[int, Ints] = field(default_factory=dict)
    causes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.ends)

    @property
    def starts(self) -> Floats:
        return np.concatenate([[0.0], self.ends[:-1]])

    @property
    def units(self) -> int:
        return int(self.entered.sum())

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def survived(self) -> Ints:
        return self.at_risk - self.failed

    @property
    def has_part_periods(self) -> bool:
        return bool(np.any(self.effective != self.at_risk))

    @property
    def complete(self) -> bool:
        """Whether every unit was watched from the start until it failed."""
        return self.at_risk[0] == self.failures == self.units and not self.has_part_periods

    @property
    @quietly
    def rate(self) -> Floats:
        """The empirical failure rate. NaN where no unit was at risk."""
        return self.failed / self.effective

    def failed_from(self, cause: str) -> Ints:
        """Failures in which `cause` struck, alone or with others."""
        bit = 1 << self.causes.index(cause)
        struck = (counts for mask, counts in self.by_cause.items() if mask & bit)
        return sum(struck, np.zeros_like(self.failed))


def life_table(sample: Sample, width: float | None = None) -> LifeTable:
    """Count `sample` in periods of `width`, or else in the periods in which it was recorded."""
    if sample.last_time == 0:
        raise AnalysisError("Every unit was withdrawn at time 0. Add units that ran for a while.")
    if width is None:
        width = recorded_width(sample)
    else:
        _check_width(sample, width)
    ends = _inspections(sample) if width is None else _equal_ends(sample, width)
    edges = np.concatenate([[0.0], ends])
    entry = _in_periods(sample.entry, edges)
    leaving = _in_periods(np.where(sample.failed, sample.upper, sample.lower), edges)
    first = np.floor(entry).astype(np.int64)
    last = np.ceil(leaving).astype(np.int64) - 1
    last = np.where(sample.failed, np.clip(last, np.minimum(first, len(ends) - 1), None), last)
    first = np.where(sample.failed, np.minimum(first, last), first)
    _check_straddling(sample, edges, last, width)
    seen = sample.failed | (leaving > entry)

    def tally(period: Ints, rows: np.ndarray) -> Ints:
        return np.bincount(period[rows], sample.count[rows], len(ends)).astype(np.int64)

    censored = seen & ~sample.failed
    entered, withdrawn = tally(first, seen), tally(last, censored)
    failed = tally(last, sample.failed)
    at_risk = np.cumsum(entered - failed - withdrawn) + failed + withdrawn
    late, early = seen & (entry > first), censored & (leaving < last + 1)
    effective = _effective(
        at_risk - tally(first, late),
        failed,
        np.concatenate([first[late], last[early]]),
        np.concatenate([(first + 1 - entry)[late], (last + 1 - leaving)[early]]),
        np.concatenate([sample.count[late], -sample.count[early]]),
    )
    unseen = int(sample.count[~seen].sum())
    notes = [f"Units withdrawn as they entered were never at risk: {unseen:,}."] * (unseen > 0)
    return LifeTable(
        ends,
        width,
        at_risk,
        effective,
        failed,
        withdrawn,
        entered,
        _by_cause(sample, last, len(ends)),
        sample.causes,
        tuple(notes),
    )


def recorded_width(sample: Sample) -> float | None:
    """The period in which the data were recorded, or None for inspections at uneven times."""
    if sample.has_intervals:
        rows = sample.failed & ~sample.exact
        lengths = (sample.upper - sample.lower)[rows]
        width = float(f"{lengths.min():.12g}")
        even = np.allclose(lengths, width, rtol=1e-6, atol=0)
        return width if even and _is_whole(sample.upper[rows] / width, 1e-6) else None
    step = _step(sample)
    if step is None:
        raise AnalysisError(
            "The times are continuous, so they have no periods of their own. "
            f"Choose a period width, such as {suggested_width(sample):g}."
        )
    return step


def suggested_width(sample: Sample) -> float:
    """A round width that gives 6 to 40 periods or so, more for more failures."""
    periods = np.clip(1.5 * math.sqrt(sample.failures), 8, 40)
    rough = max(sample.last_time / periods, 1e-300)
    step = recorded_width(sample) if sample.has_intervals else _step(sample)
    decade = 10.0 ** math.floor(math.log10(rough))
    width = min((m * decade for m in (1, 2, 5, 10)), key=lambda w: abs(math.log(w / rough)))
    if step and (sample.has_intervals or width < NEGLIGIBLE_STEPS * step):
        width = step * max(round(width / step), 1)
    return float(f"{width:.12g}")


def _step(sample: Sample) -> float | None:
    """The grid on which exact failure times lie: cycles, tens of hours, half days."""
    times = np.unique(sample.upper[sample.failed])
    tied = 2 * len(times) <= sample.failures
    if sample.failures >= FEW_FAILURES and len(times) > 1 and times[-1] < 1e12:
        for scale in (1, 10, 100, 1000) if tied else (1,):
            if times[0] * scale >= 0.5 and _is_whole(times * scale, 1e-6):
                return float(np.gcd.reduce(np.round(times * scale).astype(np.int64)) / scale)
    return 1.0 if sample.whole_times else None


def _is_whole(values: Floats, slack: float) -> bool:
    return bool(np.all(np.abs(values - np.round(values)) <= slack))


def _check_width(sample: Sample, width: float) -> None:
    if not (math.isfinite(width) and width > 0):
        raise AnalysisError(f"The period width cannot be {width:g}. Choose a positive number.")
    step = None if sample.has_intervals else _step(sample)
    if step is None or width >= NEGLIGIBLE_STEPS * step or (width == 1 and sample.whole_times):
        return
    if width < step / 2 or not _is_whole(np.array(width / step), 1e-6):
        raise AnalysisError(
            f"Failures are recorded in steps of {step:g}, so periods of {width:g} would hold "
            f"unequal numbers of steps and fake a pattern. Choose a multiple of {step:g}."
        )


def _equal_ends(sample: Sample, width: float) -> Floats:
    periods = max(np.ceil(sample.last_time / width - ROUNDING), 1)
    if periods > MAX_PERIODS:
        remedy = f"Choose a wider period, such as {suggested_width(sample):g}."
        require_at_most(periods, MAX_PERIODS, "periods", remedy)
    return np.array([float(f"{k * width:.14g}") for k in range(1, int(periods) + 1)])


def _inspections(sample: Sample) -> Floats:
    if sample.exact.any():
        raise AnalysisError(
            "The data mix exact times with intervals of unequal length. Choose a period width "
            "that keeps each interval inside one period, or fit a life distribution instead."
        )
    bounds = [sample.lower[sample.failed], sample.upper[sample.failed]]
    ends = np.union1d(np.concatenate(bounds), [sample.last_time])
    ends = ends[np.diff(ends, prepend=0) > ROUNDING * ends]
    remedy = "Fit a life distribution instead, which takes any intervals."
    require_at_most(len(ends), MAX_PERIODS, "inspection times", remedy)
    return ends


def _in_periods(times: Floats, edges: Floats) -> Floats:
    position = np.interp(times, edges, np.arange(len(edges)))
    nearest = np.round(position)
    return np.where(np.abs(position - nearest) <= ROUNDING, nearest, position)


def _check_straddling(sample: Sample, edges: Floats, last: Ints, width: float | None) -> None:
    straddles = sample.failed & (_in_periods(sample.lower, edges) < last)
    if straddles.any():
        row = straddles.argmax()
        cut = "another unit's inspection" if width is None else "the end of a period"
        raise AnalysisError(
            f"A failure between {sample.lower[row]:g} and {sample.upper[row]:g} straddles {cut} "
            f"at {edges[last[row]]:g}, so its period is unknown. Choose a period width that keeps "
            "each interval inside one period, or fit a life distribution, which takes any interval."
        )


def _by_cause(sample: Sample, last: Ints, periods: int) -> dict[int, Ints]:
    masks, kind = np.unique(sample.cause[sample.failed], return_inverse=True)
    remedy = "Merge causes or choose a wider period."
    require_at_most(len(masks) * periods, 5000 * MAX_PERIODS, "counts by cause", remedy)
    cells = kind * periods + last[sample.failed]
    counts = np.bincount(cells, sample.count[sample.failed], len(masks) * periods)
    return dict(zip(masks.tolist(), counts.astype(np.int64).reshape(-1, periods), strict=True))


@quietly
def _effective(present: Ints, failed: Ints, period: Ints, left: Floats, change: Ints) -> Floats:
    """The number at risk, when `change` units come or go with the share `left` of a period to run.

    At a rate h, each brings or takes a chance 1 − (1 − h)^left of failing, and so counts as that
    over h. Each period's h is the one that predicts its failures. Counting such units as a half,
    or by their time, is biased enough to reject a constant rate in a large sample.
    """
    if not len(period):
        return present.astype(float)

    def at_rate(rate: Floats) -> Floats:
        chances = -np.expm1(np.log1p(-rate)[period] * left)
        return present + np.bincount(period, change * chances, len(present)) / rate

    low, high = np.full(len(present), -40.0), np.zeros(len(present))  # the log of the rate
    for _ in range(36):
        middle = (low + high) / 2
        enough = np.exp(middle) * at_rate(np.exp(middle)) >= failed
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    counted = np.where(high == 0, failed, at_rate(np.exp((low + high) / 2)))
    touched = np.bincount(period, minlength=len(present)) > 0
    return np.where(touched, np.maximum(counted, failed), present)
