"""Rough readings of the data, from which searches start."""

from dataclasses import replace

import numpy as np

from ..batch import Batch, Rows, joined
from ..distributions import Distribution
from ..distributions.base import Anchor, Outline
from ..scales import POSITIVE
from .weibull_solver import PowerSums

OUTLINE_POINTS = 200


def anchor_of(batch: Batch, distribution: Distribution) -> Anchor:
    """Where the data lie, from a Weibull fit to midpoints that ignores entry times."""
    if distribution.support is not POSITIVE:
        return _anchor_in_linear_time(batch)
    return _anchor(batch, discrete=distribution.discrete)


def _anchor(batch: Batch, *, discrete: bool = False) -> Anchor:
    interval = batch.interval
    sums = PowerSums(Batch(batch.replicates, _midpoints(batch, discrete), running=batch.running))
    slope = np.nan_to_num(sums.solve(1.0, 1e-2)[0], nan=1.0)
    if len(interval):  # midpoints hide the spread within an interval
        blur = interval.total((1 - interval.since / interval.time) ** 2) / sums.failures / 12
        slope = 1 / np.sqrt(1 / slope**2 + blur)
    hazard = sums.failures * np.exp(slope * sums.mean_log_failure - sums.moments(slope)[0])
    return Anchor(np.exp(sums.mean_log_failure + sums.log_unit), hazard, slope)


def _anchor_in_linear_time(batch: Batch) -> Anchor:
    """The same on exp(time / unit), as times may be negative and a Weibull tail far too long."""
    seen = joined(*batch.blocks[:3])
    unit = batch.each(seen.largest(np.abs(seen.time)))

    def grown(rows: Rows) -> Rows:
        time, since = (np.exp(each / unit[:, None]) for each in (rows.time, rows.since))
        return replace(rows, time=time, since=since)

    anchor = _anchor(Batch(batch.replicates, *map(grown, batch.blocks[:3])))
    log_time = np.log(anchor.time)
    return Anchor(unit * log_time, anchor.hazard, anchor.slope * log_time)


def outline_of(batch: Batch) -> Outline:
    """The product-limit estimate of a batch of one, with failures at their midpoints."""

    def in_order(rows: Rows) -> tuple[np.ndarray, np.ndarray]:
        time, count = (each[0] for each in np.broadcast_arrays(rows.time, rows.count))
        times, group = np.unique(time[count > 0], return_inverse=True)
        return times, np.bincount(group, count[count > 0], len(times))

    def from_then_on(rows: Rows) -> np.ndarray:
        times, count = in_order(rows)
        return np.r_[np.cumsum(count[::-1])[::-1], 0][np.searchsorted(times, time)]

    failures = _midpoints(batch, discrete=False)
    time, count = in_order(failures)
    at_risk = from_then_on(joined(failures, batch.running)) - from_then_on(batch.entered)
    # One more at risk keeps the share failed below 1.
    failed = 1 - np.cumprod(1 - count / (np.maximum(at_risk, count) + 1))
    kept = np.unique(np.linspace(0, len(time) - 1, OUTLINE_POINTS).round().astype(int))
    return Outline(time[kept], np.minimum(failed[kept], 1 - 1e-9), float(batch.duration()[0]))


def _midpoints(batch: Batch, discrete: bool) -> Rows:
    exact, interval = batch.exact, batch.interval
    return joined(
        Rows(exact.time - 0.5 * discrete, exact.count),
        Rows((interval.since + interval.time) / 2, interval.count),
    )
