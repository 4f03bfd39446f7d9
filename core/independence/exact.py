"""The exact test of each period's table: Fisher's, and its extension to more causes.

The p-value is the chance, given the margins, of a table no more likely than the one seen.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from ..arrays import Bools, Floats, Ints
from .draws import shuffled
from .tables import bits_of, expected_cells, margins, non_trivial

LISTED_CELLS = 2_000_000  # over all periods
SAME_LOG_CHANCE = 1e-7
SMALL_COUNT = 4096
_REMAINDERS = (lambda n: gammaln(n + 1) - xlogy(n, n) + n)(np.arange(SMALL_COUNT + 1.0))


@dataclass(frozen=True)
class ExactTests:
    """By period. The p-value is NaN where the table is trivial."""

    p_value: Floats
    simulated: Bools

    @property
    def tables(self) -> int:
        return int(np.isfinite(self.p_value).sum())

    @property
    def smallest(self) -> float:
        return float(np.nanmin(self.p_value)) if self.tables else np.nan

    def bonferroni(self, comparisons: int) -> float:
        return float(np.minimum(self.smallest * comparisons, 1))


def exact_tests(
    cells: Ints, resamples: int, rng: np.random.Generator, *, listed_cells: int = LISTED_CELLS
) -> ExactTests:
    """Lists every table with the same margins where they are few, and draws them otherwise."""
    tested = non_trivial(cells)
    log_tables = np.where(tested, _log_most_tables(cells), np.inf)
    order = np.argsort(log_tables)
    listed = np.zeros_like(tested)
    listed[order] = np.logaddexp.accumulate(log_tables[order]) <= np.log(
        listed_cells / cells.shape[1]
    )
    simulated = tested & ~listed
    p_value = np.full(len(cells), np.nan)
    if listed.any():
        p_value[listed] = _by_listing(cells[listed])
    if simulated.any():
        p_value[simulated] = _by_drawing(cells[simulated], resamples, rng)
    return ExactTests(np.minimum(p_value, 1), simulated)


def _by_listing(cells: Ints) -> Floats:
    period, tables = _all_tables(*margins(cells))
    expected = expected_cells(cells)
    weight = _log_weight(tables, expected[period])
    no_likelier = weight <= _log_weight(cells, expected)[period] + SAME_LOG_CHANCE
    chance = np.exp(weight - _log_total_weight(cells)[period])
    return np.bincount(period, chance * no_likelier) / np.bincount(period, chance)


def _by_drawing(cells: Ints, resamples: int, rng: np.random.Generator) -> Floats:
    expected = expected_cells(cells)
    observed = _log_weight(cells, expected)
    no_likelier = np.zeros(len(cells))
    for tables in shuffled(*margins(cells), resamples, rng):
        no_likelier += (_log_weight(tables, expected) <= observed + SAME_LOG_CHANCE).sum(axis=0)
    p_value = (no_likelier + 1) / (resamples + 1)
    # Beyond every draw, p is still at most the number of tables times the chance of this one.
    log_bound = _log_most_tables(cells) + observed - _log_total_weight(cells)
    return np.where(no_likelier, p_value, np.exp(np.minimum(np.log(p_value), log_bound)))


def _all_tables(at_risk: Ints, struck: Ints) -> tuple[Ints, Ints]:
    """Every table with these margins, and the period to which each belongs."""
    period: Ints = np.arange(len(at_risk))
    tables = np.zeros((len(at_risk), 2 ** struck.shape[1]), dtype=np.int64)
    tables[:, 0] = at_risk
    for cause in range(struck.shape[1]):
        half = 1 << cause
        rest, to_place = at_risk[period], struck[period, cause]
        for cell in range(half):
            rest = rest - tables[:, cell]
            hit = np.maximum(to_place - rest, 0)
            choices = np.minimum(tables[:, cell], to_place) - hit + 1
            if choices.max() > 1:
                parent = np.repeat(np.arange(len(tables)), choices)
                hit = (hit - np.cumsum(choices) + choices)[parent] + np.arange(len(parent))
                period, tables, rest, to_place = (
                    each[parent] for each in (period, tables, rest, to_place)
                )
            tables[:, cell + half] = hit
            tables[:, cell] -= hit
            to_place = to_place - hit
    return period, tables


def _log_most_tables(cells: Ints) -> Floats:
    """An upper bound on the number of tables with the same margins: the lower of two."""
    at_risk, struck = margins(cells)
    rarer = np.minimum(struck, at_risk[:, None] - struck)
    bits = bits_of(cells)
    ties = bits[bits.sum(axis=1) > 1]
    by_cell = np.log1p(np.where(ties, rarer[:, None, :], np.inf).min(axis=2)).sum(axis=1)
    # Each cause, commonest first, spreads its units over the cells that can be occupied by then.
    units = -np.sort(-rarer, axis=1)
    occupied = np.minimum(2 ** np.arange(bits.shape[1]), 1 + np.cumsum(units, axis=1) - units)
    ways = gammaln(units + occupied) - gammaln(units + 1) - gammaln(occupied)
    return np.minimum(by_cell, ways.sum(axis=1))


def _log_weight(cells: Ints, expected: Floats) -> Floats:
    """The log chance of a table, but for a term that depends on its margins alone.

    Written as Poisson chances about the expected counts: log factorials of 10¹² units would
    lose the digits that tell two tables apart.
    """
    gap = cells - expected
    ratio = np.log(np.maximum(cells, 1) / expected)
    close = np.abs(gap) < 1e-3 * expected
    logs = cells * ratio
    if close.any():
        logs[close] = xlog1py(cells[close], (gap / expected)[close])
    return (gap - logs - _remainder(cells)).sum(axis=-1)


def _log_total_weight(cells: Ints) -> Floats:
    at_risk, struck = margins(cells)
    splits = _remainder(struck) + _remainder(at_risk[:, None] - struck)
    return (struck.shape[1] - 1) * _remainder(at_risk) - splits.sum(axis=1)


def _remainder(n: Ints) -> Floats:
    """ln n! − (n ln n − n)."""
    remainder = _REMAINDERS[np.minimum(n, SMALL_COUNT)]
    large = n > SMALL_COUNT
    remainder[large] = np.log(2 * np.pi * n[large]) / 2 + 1 / (12 * n[large])
    return remainder
