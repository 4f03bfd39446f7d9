"""The tests that are referred to a chi-square distribution.

Each takes cells as (..., period, cell). A period that a test leaves out has the term NaN.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from pydantic import Field
from scipy.special import chdtrc

from ..arrays import Floats, Ints, quietly
from ..errors import Schema
from .tables import bits_of, expected_cells, non_trivial


class Correction(Schema):
    """The continuity correction of the modified Crowder test (Alghamdi, section 4.6).

    `added` goes on every count. In the variances, `added_in_variance` may take its place, and
    `empty_variance` may stand for the reciprocal of an empty cell.
    """

    added: float = Field(default=0.5, ge=1e-6, le=10)
    added_in_variance: float | None = Field(default=None, ge=0, le=10)
    empty_variance: float | None = Field(default=None, ge=0.01, le=1e6)

    def weights(self, cells: Ints) -> Floats:
        usual = self.added if self.added_in_variance is None else self.added_in_variance
        empty = 1 / self.empty_variance if self.empty_variance else usual or self.added
        return np.where(cells > 0, cells + usual, empty)


HALVES = Correction()


@dataclass(frozen=True)
class ChiSquare:
    """With no degrees of freedom, the statistic and its p-value are NaN: not computable."""

    statistic: Floats
    df: Ints
    terms: Floats | None = None

    @property
    def p_value(self) -> Floats:
        return chdtrc(np.maximum(self.df, 1), self.statistic)


def chi_square_tests(cells: Ints, correction: Correction = HALVES) -> dict[str, ChiSquare]:
    """Every test that applies to this number of causes, by name."""
    size, causes = bits_of(cells).shape
    df = size - causes - 1
    tests = {
        "crowder": _summed(crowder_terms(cells), df),
        "modified-crowder": _summed(modified_crowder_terms(cells, correction), df),
        "pearson": _summed(pearson_terms(cells), df),
    }
    if causes == 2:
        tests |= {
            "yates": _summed(yates_terms(cells), df),
            "mantel-haenszel": mantel_haenszel(cells),
        }
    return tests


def crowder_terms(cells: Ints) -> Floats:
    terms = np.full(cells.shape[:-1], np.nan)
    full = cells.all(axis=-1)
    counts = cells[full].astype(float)
    terms[full] = _wald(np.log(counts), counts)
    return terms


def modified_crowder_terms(cells: Ints, correction: Correction = HALVES) -> Floats:
    return _wald(np.log(cells + correction.added), correction.weights(cells))


@quietly
def pearson_terms(cells: Ints) -> Floats:
    expected = expected_cells(cells)
    return np.where(non_trivial(cells), ((cells - expected) ** 2 / expected).sum(axis=-1), np.nan)


@quietly
def yates_terms(cells: Ints) -> Floats:
    """As Alghamdi prints it: a gap of under ½ is overcorrected, not set to zero."""
    spread = (1 / expected_cells(cells)).sum(axis=-1)
    return np.where(non_trivial(cells), (np.abs(excess_ties(cells)) - 0.5) ** 2 * spread, np.nan)


@quietly
def mantel_haenszel(cells: Ints) -> ChiSquare:
    variance = tie_variance(cells).sum(axis=-1)
    statistic = np.where(variance > 0, excess_ties(cells).sum(axis=-1) ** 2 / variance, np.nan)
    return ChiSquare(statistic, (variance > 0).astype(int))


def excess_ties(cells: Ints) -> Floats:
    """Observed less expected units struck by both causes of a 2 × 2 table."""
    neither, first, second, both = np.moveaxis(cells.astype(float), -1, 0)
    return (both * neither - first * second) / (neither + first + second + both)


def tie_variance(cells: Ints) -> Floats:
    """The hypergeometric variance of the units struck by both causes of a 2 × 2 table."""
    neither, first, second, both = np.moveaxis(cells.astype(float), -1, 0)
    units = neither + first + second + both
    product = (first + both) * (second + both) * (first + neither) * (second + neither)
    return product / (units**2 * np.maximum(units - 1, 1))


def _wald(logs: Floats, weights: Floats) -> Floats:
    """Crowder's Y′V⁻¹Y.

    It is the weighted sum of squares left when the log counts are regressed on the causes, which
    takes g + 1 equations where V has 2^g − g − 1 rows.
    """
    bits = bits_of(logs)
    if len(bits) == 4:
        return (logs @ np.array([1.0, -1, -1, 1])) ** 2 / (1 / weights).sum(axis=-1)
    design = np.column_stack([np.ones(len(bits)), bits])
    size = design.shape[1]
    flat_logs, flat_weights = logs.reshape(-1, len(bits)), weights.reshape(-1, len(bits))
    squares = (design[:, :, None] * design[:, None, :]).reshape(len(bits), -1)
    normal = (flat_weights @ squares).reshape(-1, size, size)
    # Keeps the equations solvable when one cell outweighs the others by 10¹⁶.
    normal.reshape(-1, size * size)[:, :: size + 1] *= 1 + 1e-15
    slopes = np.linalg.solve(normal, ((flat_weights * flat_logs) @ design)[..., None])[..., 0]
    residuals = flat_logs - slopes @ design.T
    return np.einsum("tc,tc,tc->t", flat_weights, residuals, residuals).reshape(logs.shape[:-1])


def _summed(terms: Floats, df_per_period: int) -> ChiSquare:
    used = np.isfinite(terms).sum(axis=-1)
    return ChiSquare(np.where(used, np.nansum(terms, axis=-1), np.nan), used * df_per_period, terms)
