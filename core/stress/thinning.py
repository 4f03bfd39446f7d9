"""Fewer rows that tell nearly as much, for tests whose verdict does not need every unit."""

import numpy as np

from ..sample import Sample

RUNNING_A_FAILURE = 30  # with so many, a running unit can stand for several at little cost


def fewer_rows(sample: Sample, most: int) -> Sample:
    """The sample itself if it has no more rows than this. The choice is always the same."""
    if len(sample.count) <= most:
        return sample
    rng, lone = np.random.default_rng(0), ~sample.failed & (sample.count == 1)
    weight = max(int(lone.sum()) // (RUNNING_A_FAILURE * int(sample.failed.sum()) + most // 4), 1)
    kept = ~lone | (rng.random(len(lone)) < 1 / weight)
    share = min(most / kept.sum(), 1)
    if sample.count.max() > 1:
        count = rng.binomial(sample.count, share)
    else:
        count = 1 * (rng.random(len(lone)) < share)
    rows = np.flatnonzero(kept & (count > 0))
    return sample.take(rows, count=(count * np.where(lone, weight, 1))[rows])
