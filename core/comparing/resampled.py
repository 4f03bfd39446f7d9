"""P-values from where the data stand among samples simulated under a hypothesis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..significance import ALPHA, ChiSquareTest

DECIMALS = 5  # statistics that agree to this many are tied


@dataclass(frozen=True)
class CalibratedTest:
    """`least` is the smallest p-value that any of the samples would have had."""

    p_value: float
    replicates: int
    least: float

    @property
    def reject(self) -> bool:
        return self.p_value <= ALPHA


def places(statistics: Floats) -> Floats:
    """For (samples, statistics), each sample's best place from the top in any column.

    This orders them as the smallest of their p-values does. The larger statistic breaks a tie.
    """
    values = np.round(statistics, DECIMALS)
    from_top = [len(each) - np.searchsorted(np.sort(each), each) for each in values.T]
    return np.asarray((np.transpose(from_top) + 1 / (2 + values)).min(axis=1))


def first_among(place: Floats, *, tie: float = 1.0) -> CalibratedTest:
    """The data are the first sample. All are treated alike, which is why the level holds.

    Each other sample that stands in the very same place counts as much as `tie`.
    """
    p_value, least = (
        float(np.sum(place < each) + 1 + tie * (np.sum(place == each) - 1)) / len(place)
        for each in (place[0], place.min())
    )
    return CalibratedTest(p_value, len(place) - 1, least)


def step_down(place: Floats) -> Floats:
    """For (samples, hypotheses), p-values with one error rate for all (Westfall and Young)."""
    order = np.argsort(place[0], kind="stable")
    best_left = np.minimum.accumulate(place[:, order[::-1]], axis=1)[:, ::-1]
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate((best_left <= place[0, order]).mean(axis=0))
    return adjusted


def overruled(kept: ChiSquareTest, today: CalibratedTest) -> list[str]:
    """A warning, where a saved project keeps a chi-square verdict that today's test reverses."""
    if kept.reject == today.reject:
        return []
    return [
        "This verdict is the one that the project was saved with. Today's calibrated test comes "
        f"to the opposite conclusion (p = {today.p_value:.2g}). Use today's defaults to go by it."
    ]
