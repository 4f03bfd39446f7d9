"""Alghamdi's failure rate control charts and the two chi-square tests, as published."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Bools, Floats, quietly
from ..errors import AnalysisError
from ..periods import LifeTable
from ..significance import ChiSquareTest
from .calibrated import obstacle
from .moments import moments_given_last, sd_given_at_risk
from .steady import pooled_rate

Smoothing = Literal["grid", "free"] | float
GRID = np.arange(1, 10) / 10
UNEVEN = (
    "The published charts need periods of equal length. Choose a period width that keeps each "
    "interval inside one period, if there is one."
)


@dataclass(frozen=True)
class ControlChart:
    """A point on or outside a bound signals. The chart rejects if over 5% of its points do."""

    values: Floats
    centre: Floats
    sd: Floats

    @property
    def lower(self) -> Floats:
        return np.clip(self.centre - 2 * self.sd, 0, 1)

    @property
    def upper(self) -> Floats:
        return np.clip(self.centre + 2 * self.sd, 0, 1)

    @property
    def signals(self) -> Bools:
        return (self.values <= self.lower) | (self.values >= self.upper)

    @property
    def points(self) -> int:
        return int(np.isfinite(self.values + self.sd).sum())

    @property
    def reject(self) -> bool:
        return 20 * int(self.signals.sum()) > self.points

    def without_last(self) -> ControlChart:
        return ControlChart(self.values[:-1], self.centre[:-1], self.sd[:-1])


@dataclass(frozen=True)
class PublishedTests:
    """`charts` are frcc1, frcc2, frcc1s and frcc2s. `chi_squares` is empty under censoring."""

    rate: float
    smoothing: float
    charts: dict[str, ControlChart]
    chi_squares: dict[str, ChiSquareTest]


def published_tests(table: LifeTable, smoothing: Smoothing = "grid") -> PublishedTests:
    """The bounds assume that every unit is watched from the start until it fails."""
    if reason := obstacle(table) or (UNEVEN if table.width is None else None):
        raise AnalysisError(reason)
    p, raw = pooled_rate(table), table.rate
    log_survival = np.arange(len(table) + 1) * np.log1p(-p)
    first = np.full(len(table), p), sd_given_at_risk(table.units, log_survival)
    second = moments_given_last(table.units, log_survival)
    factor = smoothing_factor(raw, p, smoothing)
    smooth = smoothed(raw, np.array([factor]))[:, 0]
    charts = {
        "frcc1": ControlChart(raw, *first),
        "frcc2": ControlChart(raw, *second),
        "frcc1s": ControlChart(smooth, *first),
        "frcc2s": ControlChart(smooth, *second),
    }
    return PublishedTests(p, factor, charts, _chi_squares(table, p) if table.complete else {})


def smoothed(rates: Floats, factors: Floats) -> Floats:
    """Exponential smoothing, a column for each factor. Periods with no rate are passed over."""
    result = np.full((len(rates), len(factors)), np.nan)
    known = np.flatnonzero(~np.isnan(rates))
    level = np.full(len(factors), rates[known[0]])
    for k in known:
        result[k] = level = level + factors * (rates[k] - level)
    return result


def squared_error(rates: Floats, p: float, factors: Floats) -> Floats:
    return np.nansum((smoothed(rates, factors) - p) ** 2, axis=0)


def smoothing_factor(rates: Floats, p: float, smoothing: Smoothing) -> float:
    if smoothing == "grid":
        return float(GRID[squared_error(rates, p, GRID).argmin()])
    if smoothing == "free":
        # The error can have several dips, some very close to 0, so search widely and then zoom.
        factors = np.union1d(np.geomspace(1e-6, 0.02, 40), np.linspace(0.02, 1 - 1e-6, 99))
        for _ in range(4):
            best = int(squared_error(rates, p, factors).argmin())
            factors = np.linspace(factors[max(best - 1, 0)], factors[: best + 2][-1], 101)
        return float(factors[50])
    if isinstance(smoothing, str) or not 0 < smoothing < 1:
        raise AnalysisError(
            f"The smoothing cannot be {smoothing}. Choose grid, free or a number between 0 and 1."
        )
    return float(smoothing)


@quietly
def _chi_squares(table: LifeTable, p: float) -> dict[str, ChiSquareTest]:
    """One cell a period, none for the tail, and k* − 1 degrees of freedom.

    The thesis does not spell this out. It is the one reading that reproduces its table 2.9.
    """
    log_expected = np.log(table.units * p) + np.arange(len(table)) * np.log1p(-p)
    seen, some = table.failed, table.failed > 0
    expected = np.exp(log_expected)
    pearson = np.where(some, (seen - expected) ** 2 / expected, expected).sum()
    ratio = 2 * seen[some] @ (np.log(seen[some]) - log_expected[some])
    return {
        "pearson": ChiSquareTest(float(pearson), len(table) - 1),
        "likelihood-ratio": ChiSquareTest(float(ratio), len(table) - 1),
    }
