"""The design behind field data, where every unit has an end of watching of its own."""

import numpy as np

from ..arrays import Floats, Ints, evenly_spread, quietly
from ..nonparametric.product_limit import weight_before
from ..sample import Sample
from .time_censored import TimeCensored

PIECES = 20_000  # the failed units are spread over about this many ends at most
KEPT_GAPS = 500


def field_design(sample: Sample) -> TimeCensored:
    """A running unit shows its end. A failed one is given an end no earlier than its failure,
    spread as the Kaplan–Meier estimate of the censoring times is (Davison and Hinkley)."""
    failed, running = sample.failed, ~sample.failed
    pieces = np.minimum(sample.count[failed], max(PIECES // max(int(failed.sum()), 1), 1))
    row = np.repeat(np.flatnonzero(failed), pieces)
    piece = np.arange(len(row)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    share, extra = np.divmod(sample.count[row], np.repeat(pieces, pieces))
    # In time order, so that the design does not depend on the order of the file's rows.
    order = np.lexsort([sample.entry[row], sample.upper[row]])
    row, count = row[order], (share + (piece < extra))[order]

    end = np.r_[sample.lower[running], _ends_after(sample, sample.upper[row])]
    entry = np.r_[sample.entry[running], sample.entry[row]]
    count = np.r_[sample.count[running], count]
    if sample.level.any():  # so many levels that few units have a like
        level = np.r_[sample.level[running], sample.level[row]]
        order = np.lexsort([*[entry] * sample.has_entry, end, level])
        return TimeCensored(end[order], count[order], entry[order], gaps_of(sample), level[order])
    pairs, group = np.unique(end + 1j * entry if entry.any() else end, return_inverse=True)
    totals: Ints = np.bincount(group, count).astype(np.int64)
    return TimeCensored(pairs.real, totals, pairs.imag, gaps_of(sample))


@quietly
def _ends_after(sample: Sample, failures: Floats) -> Floats:
    failed, running = sample.failed, ~sample.failed
    if not running.any():
        return np.full(len(failures), np.inf)
    stops, group = np.unique(sample.lower[running], return_inverse=True)
    watched = (
        weight_before(sample.entry, sample.count, stops, inclusive=True)
        - weight_before(sample.lower[running], sample.count[running], stops)
        - weight_before(sample.upper[failed], sample.count[failed], stops, inclusive=True)
    )
    hazard = -np.log1p(-np.minimum(np.bincount(group, sample.count[running]) / watched, 1 - 1e-9))
    cumulative = np.cumsum(hazard)
    reached = np.r_[0, cumulative][np.searchsorted(stops, failures)]
    spread = evenly_spread(len(failures))  # not random, so the design needs no seed
    return np.r_[stops, sample.last_time][np.searchsorted(cumulative, reached - np.log(spread))]


def gaps_of(sample: Sample) -> Floats:
    """Evenly spaced quantiles of the widths of the failures' intervals."""
    if not sample.has_intervals:
        return np.zeros(1)
    widths, count = (sample.upper - sample.lower)[sample.failed], sample.count[sample.failed]
    levels = (np.arange(KEPT_GAPS) + 0.5) / KEPT_GAPS
    return np.quantile(widths, levels, weights=count, method="inverted_cdf")
