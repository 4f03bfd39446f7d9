"""The calibrated verdict on groups, and which pairs of them differ."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..arrays import Floats
from ..batch import Batch
from ..streams import DEFAULT_REPLICATES, require_resampling, stream
from ..watching import in_steps
from .resampled import CalibratedTest, first_among, places, step_down
from .sameness import Sameness
from .scores import statistics

FEWER_REPLICATES = (999, 399, 199)
MOST_WORK = 12_000_000  # replicates × rows × the work of one row: about half a second
CELLS_AT_ONCE = 400_000


def calibrated_test(same: Sameness, seed: int, replicates: int | None = None) -> CalibratedTest:
    """Without a number of `replicates`, it takes as many as are quick."""
    everyone = tuple(range(len(same.designs)))
    return first_among(_places(same, [everyone], "groups", seed, replicates)[:, 0])


def pair_tests(same: Sameness, seed: int, replicates: int | None = None) -> tuple[Floats, int]:
    """Adjusted p-values in the order of `combinations`, and the replicates behind them."""
    pairs = list(combinations(range(len(same.designs)), 2))
    place = _places(same, pairs, "pairs", seed, replicates)
    return step_down(place), len(place) - 1


def _places(
    same: Sameness,
    comparisons: Sequence[tuple[int, ...]],
    purpose: str,
    seed: int,
    replicates: int | None,
) -> Floats:
    """As (samples, comparisons), with the data first. Each comparison sees its own groups alone."""

    def compared(batches: Sequence[Batch]) -> Floats:
        sets = (same.risk_sets([batches[group] for group in each]) for each in comparisons)
        return np.stack(list(map(statistics, sets)))

    require_resampling(replicates, seed)
    rng, size = stream(seed, purpose), len(comparisons[0])
    rows = same.rows * size / len(same.designs)
    cells = rows * (size + 4 * same.effort) + 4 * size**2
    if replicates is None:
        quick = MOST_WORK / (cells * len(comparisons))
        choices = (DEFAULT_REPLICATES, *FEWER_REPLICATES)
        replicates = next((each for each in choices if each <= quick), choices[-1])
    at_once = max(int(CELLS_AT_ONCE / cells), 1)
    found = [compared(same.observed)]
    for done in in_steps("Resampling the groups", range(0, replicates, at_once)):
        found.append(compared(same.simulate(min(at_once, replicates - done), rng)))
    return np.column_stack([places(each) for each in np.concatenate(found, axis=1)])
