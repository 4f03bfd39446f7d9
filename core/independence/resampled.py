"""The recommended test, which takes its reference from tables with the same margins.

It looks for dependence in up to three ways: the strongest pair, the ties of all pairs together,
and the modified Crowder statistic, which also sees dependence that changes sign over time. The
smallest of their p-values is itself ranked among the resamples, which pays for looking thrice.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from ..arrays import Floats, Ints, quietly
from .chi_square import modified_crowder_terms, tie_variance
from .draws import shuffled
from .tables import CauseTables, bits_of, expected_cells, margins

SAME_VALUE = 1e-9


@dataclass(frozen=True)
class ResampledTest:
    """The p-values are NaN where the margins allow no other table.

    `smallest` is the statistic: the least p-value of the three, before it is calibrated.
    `pair_p_values` allow for every pair and every way of looking, so none is below `p_value`.
    """

    p_value: float
    smallest: float
    pair_p_values: Floats


def resampled_test(tables: CauseTables, resamples: int, rng: np.random.Generator) -> ResampledTest:
    if not tables.informative.any():
        return ResampledTest(np.nan, np.nan, np.full(len(tables.pairs), np.nan))
    pair_cells = tables.pair_cells[:, tables.informative]
    if tables.cells is None:
        ties, looks = _ties_pair_by_pair(pair_cells, resamples, rng), []
    else:
        ties, crowder = _ties_and_crowder(tables, tables.cells[tables.informative], resamples, rng)
        looks = [crowder]
    # Row 0 is the data. From here on it is treated exactly as the resamples are.
    expected = expected_cells(pair_cells).sum(axis=1)
    variance = tie_variance(pair_cells).sum(axis=1)
    excess = ties - expected[:, 3]
    surprise = _surprise(excess, expected, variance)
    strongest = surprise.max(axis=1)
    looks.append(strongest)
    if len(tables.pairs) > 1:
        looks.append(np.abs(excess.sum(axis=1)))
    ranks = np.array([_at_least(look, look) for look in looks])
    tie_break = ranks.sum(axis=0) / (ranks.size + 1)
    order = ranks.min(axis=0) + tie_break
    pair_order = _at_least(strongest, surprise[0]) + tie_break[0]
    return ResampledTest(
        p_value=float(_mid_p(order, order[:1])[0]),
        smallest=float(ranks[:, 0].min() / len(order)),
        pair_p_values=np.where(variance > 0, _mid_p(order, pair_order), np.nan),
    )


def _ties_and_crowder(
    tables: CauseTables, cells: Ints, resamples: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    bits = bits_of(cells)
    first, second = np.transpose(tables.pairs)
    in_pair = bits[:, first] * bits[:, second]

    def measure(chunk: Ints) -> tuple[Ints, Floats]:
        return chunk.sum(axis=1) @ in_pair, modified_crowder_terms(chunk).sum(axis=1)

    drawn = map(measure, shuffled(*margins(cells), resamples, rng))
    ties, crowder = zip(measure(cells[None]), *drawn, strict=True)
    return np.concatenate(ties), np.concatenate(crowder)


def _ties_pair_by_pair(pair_cells: Ints, resamples: int, rng: np.random.Generator) -> Ints:
    """For many causes. Given the margins, the ties of any two pairs are independent."""
    columns = []
    for cells in pair_cells:
        free = tie_variance(cells) > 0
        chunks = shuffled(*margins(cells[free]), resamples, rng)
        drawn = np.concatenate([chunk[..., 3].sum(axis=1) for chunk in chunks])
        columns.append(np.append(cells[:, 3].sum(), drawn + cells[~free, 3].sum()))
    return np.column_stack(columns)


@quietly
def _surprise(excess: Floats, expected: Floats, variance: Floats) -> Floats:
    """Each pair's excess of ties on a scale that pairs share: about χ²(1), even if ties are rare.

    It is the deviance of the pair's pooled table, rescaled to the variance of its ties.
    """
    gap = excess[..., None] * np.array([1, -1, -1, 1])
    counts = np.maximum(expected + gap, 0)
    halves = np.where(
        np.abs(gap) < 1e-4 * expected,
        gap**2 / (2 * expected),
        xlogy(counts, counts / expected) - gap,
    )
    scale = variance * (1 / expected).sum(axis=1)
    return np.where(variance > 0, 2 * halves.sum(axis=-1) / scale, 0)


def _at_least(values: Floats, thresholds: Floats) -> Ints:
    """How many of `values` reach each threshold, rounding errors aside."""
    lowered = thresholds - SAME_VALUE * (1 + thresholds)
    return len(values) - np.searchsorted(np.sort(values), lowered)


def _mid_p(order: Floats, thresholds: Floats) -> Floats:
    """Resamples level with the data count half, or a few small tables would seldom reject."""
    ordered = np.sort(order)
    below, up_to = ordered.searchsorted(thresholds), ordered.searchsorted(thresholds, "right")
    return np.minimum((below + up_to + 1) / (2 * len(order)), 1)
