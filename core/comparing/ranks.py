"""Risk sets where the order of the failures is known: exact times, ties and life tables."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..batch import Batch, Rows, joined
from ..models.common_shape import WEIBULL
from ..nonparametric.product_limit import RiskTable
from ..sample import Sample
from .common_life import CommonLife
from .scores import RiskSets

MOST_RANKS = 2000
BEFORE_ANY_FAILURE = 0.25  # stands for rank 0, as a design must watch for some time


def ranked(sample: Sample) -> Sample:
    """Each time becomes the number of failure times up to it, which keeps every risk set.

    Past `MOST_RANKS`, neighbouring failures share a rank and other times go to the nearest one.
    """
    table, failed = RiskTable.of(sample), sample.failed
    so_far = edges = np.r_[0, np.cumsum(table.failed)]
    if len(table.time) > MOST_RANKS:
        levels = np.linspace(0, so_far[-1], MOST_RANKS + 1)
        edges = np.unique(so_far[np.searchsorted(so_far, levels)])
    middles = (edges[1:] + edges[:-1]) / 2

    def passed(times: Floats) -> Floats:
        return so_far[np.searchsorted(table.time, times, side="right")]

    rank = np.searchsorted(middles, passed(sample.lower))
    rank[failed] = np.searchsorted(edges, so_far[1:][table.row_of_failure])
    entry = np.minimum(np.searchsorted(middles, passed(sample.entry)), rank - failed)
    # Rows that have become equal are merged.
    shape = (max(len(sample.groups), 1), len(edges), len(edges), 2)
    cells, row = np.unique(
        np.ravel_multi_index((sample.group, entry, rank, failed), shape), return_inverse=True
    )
    group, entry, rank, status = np.unravel_index(cells, shape)
    count = np.bincount(row, sample.count)
    time = np.maximum(rank, BEFORE_ANY_FAILURE)
    return Sample.from_times(
        time, status, entry=entry, count=count, group=group, groups=sample.groups
    )


def life_of_ranks(sample: Sample, *, periods: bool) -> CommonLife:
    """The product-limit estimate of a ranked sample.

    Lives tie only at a rank where the data do, or at every rank if those are `periods`.
    """
    table = RiskTable.of(sample)
    # Half a unit more, or a risk set that all failed would end every life that enters later.
    after = np.cumsum(-np.log1p(-table.failed / (table.at_risk + 0.5)))
    begins = np.where((table.failed > 1) | periods, table.time, table.time - 0.5)
    knots = np.column_stack([begins, table.time]).ravel()
    hazards = np.column_stack([np.r_[0, after[:-1]], after]).ravel()
    return CommonLife(WEIBULL, np.zeros(2), np.r_[0, knots], np.r_[0, hazards])


@quietly
def risk_sets(batches: Sequence[Batch]) -> RiskSets:
    """Of one batch for each group. Every row of failures is an age of its own, even if tied."""
    # Failures come first, so that a stable sort leaves in the risk set those withdrawn with them.
    blocks = [
        *(each.exact for each in batches),
        *(each.running for each in batches),
        *(each.entered.weighted(np.full(1, -1.0)) for each in batches),
    ]
    owner = np.repeat(np.tile(np.arange(len(batches)), 3), [len(each) for each in blocks])
    width, replicates = sum(len(each.exact) for each in batches), batches[0].replicates
    rows = joined(*(Rows(each.time, each.count) for each in blocks))
    time, count = (np.broadcast_to(e, (replicates, len(rows))) for e in (rows.time, rows.count))
    order = np.argsort(time, axis=1, kind="stable")
    places = np.flatnonzero(order < width).reshape(replicates, width)
    count, owner = np.take_along_axis(count, order, axis=1), owner[order]
    first, last = _ends_of_ties(np.take_along_axis(time, order.ravel()[places], axis=1))

    failed, at_risk = np.empty((2, replicates, len(batches), width))
    starts = places.ravel()[first]
    for group in range(len(batches)):
        own = count * (owner == group)
        failed[:, group] = own.ravel()[places]
        gone = np.cumsum(own, axis=1)
        at_risk[:, group] = gone[:, -1:] - (gone - own).ravel()[starts]

    each, total = failed.sum(axis=1), at_risk.sum(axis=1)
    so_far = np.cumsum(each, axis=1)
    before, after = (so_far - each).ravel()[first], so_far.ravel()[last]
    ties = (total - (after - before)) / np.maximum(total - 1, 1)
    return RiskSets(failed, at_risk, (before + after) / (2 * so_far[:, -1:]), ties)


def _ends_of_ties(times: Floats) -> tuple[Ints, Ints]:
    """For times in order along each row, the flat positions of the first and last equal one."""
    new = np.diff(times, axis=1, prepend=-np.inf).ravel() > 0
    firsts, run = np.flatnonzero(new), (np.cumsum(new) - 1).reshape(times.shape)
    return firsts[run], np.r_[firsts[1:], new.size][run] - 1
