"""Watches a failure rate against a known target while periods are still being added."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, quietly
from ..errors import AnalysisError
from ..periods import LifeTable
from ..roots import last_inside
from ..significance import ALPHA
from .steady import comparable, relative_lengths, stretched

ALARM = 2 / ALPHA  # evidence on either side; by Ville's inequality each gets there in under 2.5%
# The departures looked for, as logs of the odds of failing over the target's: ×1.02 to ×7.4.
SHIFTS = 2.0 ** np.array([-6, -4, -3, -2, -1.5, -1, -0.5, 0, 1])


class Watch:
    """One side of the target. Nothing here changes when later periods are added.

    The evidence is a likelihood ratio, averaged over the size of a shift and the period in which
    it began. `alarm` is the position of the first period in which it reaches ALARM.
    """

    @quietly
    def __init__(self, table: LifeTable, target: float, side: int) -> None:
        self._table, self._side, self._shifts = table, side, side * SHIFTS
        rates = stretched(target, relative_lengths(table))[:, None]
        cost = table.effective[:, None] * np.log1p(rates * np.expm1(self._shifts))
        # A shift begins in the k-th watched period with chance 1/(k(k + 1)).
        k = np.cumsum(table.effective > 0)
        begins = np.where(table.effective > 0, -np.log(k * (k + 1.0)), -np.inf)
        self._not_begun = -np.log(k + 1.0)
        self._without_failures = np.empty_like(cost)
        carried = np.full(len(SHIFTS), -np.inf)
        for row in range(len(table)):
            self._without_failures[row] = np.logaddexp(carried, begins[row]) - cost[row]
            carried = self._without_failures[row] + table.failed[row] * self._shifts
        self.log_evidence = self._log_evidence(table.failed * 1.0)
        raised = np.flatnonzero(self.log_evidence >= np.log(ALARM))
        self.alarm = int(raised[0]) if len(raised) else None

    @cached_property
    def limit(self) -> Floats:
        """The rate past which a period raises the alarm, given those before. NaN after it."""
        table = self._table

        def room(rates: Floats) -> Floats:
            return np.log(ALARM) - self._log_evidence(rates * table.effective)

        start = np.full(len(table), float(self._side < 0))
        limit = comparable(table, last_inside(room, start, float(self._side > 0)))
        waiting = np.arange(len(table)) <= (len(table) if self.alarm is None else self.alarm)
        return np.where(waiting & (table.effective > 0), limit, np.nan)

    def _log_evidence(self, failed: Floats) -> Floats:
        begun = np.logaddexp.reduce(self._without_failures + failed[:, None] * self._shifts, axis=1)
        return np.logaddexp(begun - np.log(len(SHIFTS)), self._not_begun)


@dataclass(frozen=True)
class Monitoring:
    target: float
    above: Watch
    below: Watch
    warnings: tuple[str, ...] = ()

    @property
    def reject(self) -> bool:
        return self.above.alarm is not None or self.below.alarm is not None


def monitor(table: LifeTable, target: float) -> Monitoring:
    """At the `target` chance to fail in a period, the chance of ever alarming is at most 5%."""
    if not 0 < target < 1:
        raise AnalysisError(
            f"The target cannot be {target:g}. Give the chance to fail in one period, "
            "between 0 and 1, such as 0.02 for 2%."
        )
    warnings = table.warnings
    if table.automatic:
        warnings += (
            f"The target is read as a chance per period of {table.width:,.12g}, a width chosen "
            "from the data. Set the period width, so that the target keeps its meaning as data are "
            "added.",
        )
    return Monitoring(target, Watch(table, target, 1), Watch(table, target, -1), warnings)
