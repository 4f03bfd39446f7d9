"""Which shipment lots return more than chance allows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, quietly
from ..significance import ALPHA
from ..triangle import Triangle
from .counts import ShiftedBinomial


@dataclass(frozen=True)
class Lot:
    """`expected` is at the other lots' rates, age by age. The p-value allows for every lot.

    Both leave out the ages that no other lot has reached, as do the returns that are `compared`.
    """

    name: str
    shipped: int
    returns: int
    compared: int
    expected: float
    p_value: float

    @property
    def flagged(self) -> bool:
        return self.p_value <= ALPHA


@quietly
def compare_lots(triangle: Triangle) -> tuple[Lot, ...]:
    """With no model: if lots are alike, each age's returns fall on them as they are at risk."""
    returns = triangle.returns
    at_risk = (triangle.shipped[:, None] - returns.cumsum(axis=1) + returns) * triangle.on_record
    others = at_risk.sum(axis=0) - at_risk
    share = np.where((at_risk > 0) & (others > 0), at_risk / (at_risk + others), 0)
    compared = (returns * (share > 0)).sum(axis=1)
    rates = np.where(share > 0, (returns.sum(axis=0) - returns) / others, 0)
    sums = np.array([share**power @ returns.sum(axis=0) for power in (1, 2, 3)])
    tested, p_values = share.any(axis=1), np.full(len(share), np.nan)
    p_values[tested] = _holm(ShiftedBinomial.matching(sums).above(compared - 1.0)[tested])
    columns = triangle.shipped, returns.sum(axis=1), compared, (at_risk * rates).sum(axis=1)
    return tuple(map(Lot, triangle.lots, *(each.tolist() for each in (*columns, p_values))))


def _holm(p_values: Floats) -> Floats:
    order, adjusted = np.argsort(p_values), np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
