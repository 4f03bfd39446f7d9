"""The table of causes in each period, which is all that the tests look at.

`cells[..., mask]` counts the units struck by exactly the causes in `mask`. Cell 0 holds those
that none of them struck. Leading axes are periods and resamples.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class CauseTables:
    """One entry per period with a failure.

    `both[k, i, j]` counts the units that causes i and j both struck in period k, `alone[k, i]`
    those that only cause i struck, and `tied[k]` those that two or more struck.
    `cells` is None when the combinations are too many to list.
    `span` counts the periods up to the last failure, those without one included.
    """

    causes: tuple[str, ...]
    time: Floats
    at_risk: Ints
    both: Ints
    alone: Ints
    tied: Ints
    cells: Ints | None
    span: int
    masked: int = 0
    notes: tuple[str, ...] = ()
    groups: int = 0  # pooled in the tables
    warnings: tuple[str, ...] = ()  # those of the sample

    @cached_property
    def struck(self) -> Ints:
        """Units struck by each cause, alone or not: the margins, as (period, cause)."""
        return np.diagonal(self.both, axis1=1, axis2=2)

    @cached_property
    def informative(self) -> Bools:
        """Periods whose margins leave the table free to vary."""
        return ((self.struck > 0) & (self.struck < self.at_risk[:, None])).sum(axis=1) > 1

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        count = len(self.causes)
        return [(i, j) for i in range(count) for j in range(i + 1, count)]

    @cached_property
    def pair_cells(self) -> Ints:
        """The 2 × 2 table of each pair, whatever the other causes did, as (pair, period, cell)."""
        first, second = np.transpose(self.pairs)
        both = self.both[:, first, second].T
        a, b = self.struck.T[first], self.struck.T[second]
        return np.stack([self.at_risk - a - b + both, a - both, b - both, both], axis=-1)

    @cached_property
    def expected_tied(self) -> Floats:
        """The mean of `tied` given the margins, if the causes are independent."""
        none, one, more = np.ones(len(self.time)), *np.zeros((2, len(self.time)))
        for p in self.struck.T / self.at_risk:
            none, one, more = none * (1 - p), one * (1 - p) + none * p, more + one * p
        return more * self.at_risk


@cache
def cause_bits(causes: int) -> Ints:
    """1 where a cause is part of a combination, as (cell, cause)."""
    return np.arange(2**causes)[:, None] >> np.arange(causes) & 1


def bits_of(cells: Ints | Floats) -> Ints:
    return cause_bits(cells.shape[-1].bit_length() - 1)


def margins(cells: Ints) -> tuple[Ints, Ints]:
    """The units at risk, and those struck by each cause."""
    return cells.sum(axis=-1), cells @ bits_of(cells)


def expected_cells(cells: Ints) -> Floats:
    """The mean of each cell given the margins, if the causes are independent."""
    at_risk, struck = margins(cells)
    units = at_risk[..., None]
    expected = units.astype(float)
    for cause in range(struck.shape[-1]):
        hit = struck[..., cause, None]
        expected = np.concatenate(
            [expected * ((units - hit) / units), expected * (hit / units)], -1
        )
    return expected


def non_trivial(cells: Ints) -> Bools:
    """Tables in which every cause struck some of the units but not all."""
    at_risk, struck = margins(cells)
    return np.asarray(((struck > 0) & (struck < at_risk[..., None])).all(axis=-1))
