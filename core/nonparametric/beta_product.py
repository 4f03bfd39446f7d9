"""Beta product limits for the Kaplan–Meier curve (Fay, Brittain and Proschan).

Each step's survival is a beta variable, and their product is taken for the beta with the same two
moments. Without censoring, that is exactly the Clopper–Pearson limit.
"""

from __future__ import annotations

import numpy as np
from scipy.special import betaincinv

from ..arrays import Floats, quietly
from .product_limit import RiskTable, at_risk


class BetaProduct:
    name = "beta product"
    at_once = 200

    def __init__(self, table: RiskTable) -> None:
        self._table = table
        steps = _log_moments(table.at_risk - table.failed + 1, table.failed)
        self._moments = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))

    @quietly
    def at(self, ages: Floats, tail: float) -> Floats:
        return np.array([self._lower(ages[0], tail), self._upper(ages[1], tail)])

    def _upper(self, ages: Floats, tail: float) -> Floats:
        passed = np.searchsorted(self._table.time, ages, side="right")
        return np.where(passed > 0, _quantile(self._moments[:, passed], 1 - tail), 1.0)

    def _lower(self, ages: Floats, tail: float) -> Floats:
        """As if one more unit had failed. Inside an interval, all its failures may have come."""
        table = self._table
        passed = np.searchsorted(table.time, ages, side="right")
        inside = np.r_[table.since, np.inf][passed] < ages
        passed = passed + inside
        last = np.r_[np.nan, table.time][passed]
        order = np.argsort(ages)
        watched = np.empty(len(ages))
        watched[order] = at_risk(table.sample, ages[order])
        survivors = np.r_[0, table.at_risk - table.failed][passed]
        watched = np.where(inside | (last == ages), survivors, watched)
        moments = self._moments[:, passed] + _log_moments(watched, np.ones(len(ages)))
        lower = np.where(watched > 0, _quantile(moments, tail), 0.0)
        return np.where(ages <= table.sample.entry.min(), 1.0, lower)


def _log_moments(a: Floats, b: Floats) -> Floats:
    """Of Beta(a, b): the log of its mean, and of its second moment over the mean squared."""
    return np.array([np.log1p(-b / (a + b)), np.log1p(b / (a * (a + b + 1)))])


def _quantile(moments: Floats, probability: float) -> Floats:
    mean, rest = np.exp(moments[0]), -np.expm1(moments[0])
    size = rest / (mean * np.expm1(moments[1])) - 1
    return betaincinv(mean * size, rest * size, probability)
