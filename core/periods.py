"""Counts by period: the life table behind failure rates and tests of independence."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from .arrays import Floats, Ints, quietly
from .errors import AnalysisError
from .limits import MAX_PERIODS, require_at_most
from .sample import Sample
from .widths import automatic_width, check_width, recorded_width, suggested_width

ROUNDING = 1e-9  # of a period, so that 0.3 ends the third period of 0.1
ONE_PERIOD_EACH = (
    "Choose a period width that keeps each interval inside one period, or fit a life "
    "distribution, which takes any interval."
)

Width = float | Literal["auto", "recorded"] | None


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
    warnings: tuple[str, ...] = ()  # those of the sample
    automatic: bool = False  # whether the width was chosen from the data, and may change with them
    piled: bool = False  # whether exact failures pile up on a few scattered times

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


def life_table(sample: Sample, width: Width = None) -> LifeTable:
    """Count `sample` in periods of `width`, or else in the periods in which it was recorded.

    "recorded" falls back on a round width where the data have no periods, or too many. "auto",
    which the dashboard uses, does so too where the recorded periods are many and nearly empty.
    """
    if sample.last_time == 0:
        raise AnalysisError("Every unit was withdrawn at time 0. Add units that ran for a while.")
    if isinstance(width, str):
        return in_chosen_periods(sample, automatic_width(sample, width))
    if width is None:
        width = recorded_width(sample)
    else:
        check_width(sample, width)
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
        sample.warnings,
        piled=_piles_up(sample),
    )


def in_chosen_periods(sample: Sample, width: float | None) -> LifeTable:
    """With a `width` that was chosen for the user."""
    return replace(life_table(sample, width), automatic=width is not None)


def _equal_ends(sample: Sample, width: float) -> Floats:
    periods = max(np.ceil(sample.last_time / width - ROUNDING), 1)
    if periods > MAX_PERIODS:
        remedy = f"Choose a wider period, such as {suggested_width(sample):g}."
        require_at_most(periods, MAX_PERIODS, "periods", remedy)
    return np.array([float(f"{k * width:.14g}") for k in range(1, int(periods) + 1)])


def _inspections(sample: Sample) -> Floats:
    if sample.exact.any():
        raise AnalysisError(
            "The data mix exact times with intervals of unequal length.", remedy=ONE_PERIOD_EACH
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


def _piles_up(sample: Sample) -> bool:
    """Whether exact failures pile up on a few scattered times, as when found at inspections."""
    times, which = np.unique(sample.upper[sample.exact], return_inverse=True)
    if len(times) < 3 or np.median(np.bincount(which, sample.count[sample.exact])) < 3:
        return False
    gaps = np.diff(times)
    return bool(np.median(gaps) > 1.5 * gaps.min())


def _check_straddling(sample: Sample, edges: Floats, last: Ints, width: float | None) -> None:
    straddles = sample.failed & (_in_periods(sample.lower, edges) < last)
    if straddles.any():
        row = straddles.argmax()
        cut = "another unit's inspection" if width is None else "the end of a period"
        raise AnalysisError(
            f"A failure between {sample.lower[row]:g} and {sample.upper[row]:g} straddles {cut} "
            f"at {edges[last[row]]:g}, so its period is unknown.",
            remedy=ONE_PERIOD_EACH,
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

    # Studies call this for every sample, and SciPy's root finder takes several times as long.
    low, high = np.full(len(present), -40.0), np.zeros(len(present))  # the log of the rate
    for _ in range(36):
        middle = (low + high) / 2
        enough = np.exp(middle) * at_rate(np.exp(middle)) >= failed
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    counted = np.where(high == 0, failed, at_rate(np.exp((low + high) / 2)))
    touched = np.bincount(period, minlength=len(present)) > 0
    return np.where(touched, np.maximum(counted, failed), present)
