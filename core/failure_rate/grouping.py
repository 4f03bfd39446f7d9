"""The periods in which a failure rate is best looked at, and models seen through them."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, quietly
from ..distributions import distribution_named
from ..errors import AnalysisError
from ..limits import MAX_PERIODS
from ..models import Fit, fit
from ..periods import LifeTable, recorded_width, suggested_width
from ..sample import Sample
from .steady import comparable

READABLE_PERIODS = 100
FAILURES_A_PERIOD = 5


def automatic_width(sample: Sample, *, readable: bool) -> float | None:
    """None where the recorded periods will do. With `readable`, many sparse ones will not."""
    try:
        width = recorded_width(sample)
    except AnalysisError:
        return suggested_width(sample)
    if width is None:
        return None
    periods = sample.last_time / width
    sparse = periods > max(READABLE_PERIODS, sample.failures / FAILURES_A_PERIOD)
    return suggested_width(sample) if periods > MAX_PERIODS or (readable and sparse) else None


def looks_inspected(sample: Sample) -> bool:
    """Whether exact failures pile up on a few scattered times, as when found at inspections."""
    times, which = np.unique(sample.upper[sample.exact], return_inverse=True)
    if len(times) < 3 or np.median(np.bincount(which, sample.count[sample.exact])) < 3:
        return False
    gaps = np.diff(times)
    return bool(np.median(gaps) > 1.5 * gaps.min())


def fit_by_period(table: LifeTable, model: str) -> Fit:
    """Fit lives counted in periods. Each period is a trial for the units at risk in it."""
    if table.width is None:
        raise AnalysisError(
            "The periods are of unequal length, so lives cannot be counted in them."
        )
    k = np.tile(np.arange(1.0, len(table) + 1), 2)
    count = np.concatenate([table.failed, np.round(table.effective) - table.failed])
    failed = np.repeat([True, False], len(table))
    if table.complete:
        return fit(Sample.from_times(k[failed], count=table.failed), model)
    return fit(Sample.from_times(k, failed, entry=k - 1, count=count), model)


@quietly
def fitted_rates(sample: Sample, table: LifeTable, model: str) -> tuple[Fit, Floats]:
    """A model's chance to fail in each period. A discrete one may have to count in periods."""
    if distribution_named(model).discrete and not sample.whole_times:
        fitted, edges = fit_by_period(table, model), np.arange(len(table) + 1.0)
    else:
        fitted, edges = fit(sample, model), np.append(0, table.ends)
    return fitted, comparable(table, -np.expm1(-np.diff(fitted.cumulative_hazard(edges))))
