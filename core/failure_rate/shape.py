"""Names the way in which a failure rate departs, once a test has shown that it does."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.special import xlogy

from ..arrays import Floats, Ints, quietly
from ..periods import LifeTable
from ..significance import ALPHA
from .steady import pooled_rate, steady_rates

Shape = Literal["steady", "rising", "falling", "bathtub", "hump", "irregular"]
# Standard errors by which both ends must differ from the middle, at the best of many cuts.
# Against a trend it takes more, because the last few units always suggest a late rise.
TURN_AGAINST_TREND, TURN_ALONE = 3.0, 1.5
CLEAR_STEP = 2.5  # the same, for one cut
MOST_CUTS = 150
FEWEST_FAILURES = 3  # seen or expected, in a stretch


@dataclass(frozen=True)
class Stretch:
    start: float
    end: float
    rate: float


def describe(
    table: LifeTable, scores: dict[str, float], p_values: dict[str, float], odd_periods: bool
) -> tuple[Shape, tuple[Stretch, ...]]:
    """The shape, and the stretches of life whose rates show it best."""
    if odd_periods:
        return "irregular", ()
    totals = _Totals(table)
    trending, bending = p_values["trend"] <= ALPHA, p_values["bend"] <= ALPHA
    turns: dict[Shape, int] = {"bathtub": 1, "hump": -1}
    found = {shape: totals.best_turn(sign) for shape, sign in turns.items()}
    for shape in sorted(turns, key=lambda each: -found[each][0]):
        strength, cuts = found[shape]
        agrees = bending and turns[shape] * scores["bend"] > 0
        if strength >= (TURN_ALONE if agrees and not trending else TURN_AGAINST_TREND):
            return shape, _stretches(table, cuts)
    steps = {sign: totals.best_step(sign) for sign in (1, -1)}
    sign = max(steps, key=lambda each: each * scores["trend"] if trending else steps[each][0])
    strength, cuts = steps[sign]
    if not trending and strength < CLEAR_STEP:
        return "irregular", ()
    return "rising" if sign > 0 else "falling", _stretches(table, cuts) if strength > 0 else ()


def _stretches(table: LifeTable, cuts: list[int]) -> tuple[Stretch, ...]:
    first = int(np.flatnonzero(table.at_risk)[0])
    return tuple(
        Stretch(float(table.starts[a]), float(table.ends[b - 1]), pooled_rate(table, slice(a, b)))
        for a, b in pairwise([first, *cuts, len(table)])
    )


class _Totals:
    """Running totals of failures seen, failures expected at a constant rate, and units at risk."""

    def __init__(self, table: LifeTable) -> None:
        expected = table.effective * steady_rates(table)
        counts = np.array([table.failed, expected, table.effective])
        self.sums = np.pad(counts.cumsum(axis=1), ((0, 0), (1, 0)))
        spread = [f(1, len(table) - 1, MOST_CUTS) for f in (np.linspace, np.geomspace)]
        self.cuts = np.unique(np.round(spread).astype(int))
        self.first, self.last = np.array([0]), np.array([len(table)])

    def best_step(self, sign: float) -> tuple[float, list[int]]:
        strength = np.nan_to_num(sign * self._rise(self.first, self.cuts, self.last), nan=-np.inf)
        return float(strength.max()), [int(self.cuts[strength.argmax()])]

    def best_turn(self, sign: float) -> tuple[float, list[int]]:
        if len(self.cuts) < 2:
            return -np.inf, []
        a, b = (self.cuts[each] for each in np.triu_indices(len(self.cuts), 1))
        arms = -sign * self._rise(self.first, a, b), sign * self._rise(a, b, self.last)
        strength = np.nan_to_num(np.minimum(*arms), nan=-np.inf)
        return float(strength.max()), [int(cut[strength.argmax()]) for cut in (a, b)]

    @quietly
    def _rise(self, start: Ints, cut: Ints, end: Ints) -> Floats:
        """By how many standard errors the rate after `cut` exceeds the rate before it."""
        before, after = (
            self.sums[:, cut] - self.sums[:, start],
            self.sums[:, end] - self.sums[:, cut],
        )
        seen, expected, at_risk = before + after
        gain = sum(xlogy(o, o / (e * seen / expected)) for o, e, _ in (before, after))
        size = np.sqrt(2 * np.maximum(gain, 0) / (1 - seen / at_risk))
        enough = np.minimum(before[:2].max(axis=0), after[:2].max(axis=0)) >= FEWEST_FAILURES
        return np.where(enough, np.sign(after[0] / after[1] - before[0] / before[1]) * size, np.nan)
