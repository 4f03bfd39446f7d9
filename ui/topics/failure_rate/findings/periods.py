"""The data as periods, and the words for those periods."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools
from core.failure_rate.grouping import rate_table
from core.failure_rate.steady import period_length
from core.periods import LifeTable, Width
from core.phrases import listed, number
from ui.results.dataset import Dataset
from ui.topics.failure_rate.charts import PeriodAxes

LISTED_RUNS = 4


@dataclass(frozen=True)
class Periods:
    dataset: Dataset
    table: LifeTable

    @property
    def counted(self) -> bool:
        """Whether a time is the number of its period."""
        return self.table.width == 1 and self.dataset.sample.whole_times

    @property
    def per(self) -> str:
        length = period_length(self.table)
        if length == 1:
            return "per period"
        return f"per {'' if self.dataset.unit else 'period of '}{self.dataset.time(length, 6)}"

    def span(self, start: float, end: float) -> str:
        if not self.counted:
            return f"{number(start, 6)} to {self.dataset.time(end, 6)}"
        return (
            f"period {end:,.0f}" if end - start == 1 else f"periods {start + 1:,.0f} to {end:,.0f}"
        )

    def during(self, start: float, end: float) -> str:
        return f"{'in' if self.counted else 'from'} {self.span(start, end)}"

    def by_end_of(self, position: int) -> str:
        end = self.table.ends[position]
        return f"in period {end:,.0f}" if self.counted else f"at {self.dataset.time(end, 6)}"

    def where(self, chosen: Bools) -> str:
        """The chosen periods, with neighbours joined."""
        runs = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
        named = [self.during(self.table.starts[a], self.table.ends[b - 1]) for a, b in runs]
        if len(named) > LISTED_RUNS:
            named[LISTED_RUNS - 1 :] = [f"in {len(named) - LISTED_RUNS + 1} later places"]
        return listed(named)

    def axes(self) -> PeriodAxes:
        spans = zip(self.table.starts, self.table.ends, strict=True)
        labels = [self.span(*each) for each in spans]
        x_title = "Period" if self.counted and not self.dataset.unit else self.dataset.time_axis
        return PeriodAxes(self.table, x_title, f"Chance to fail {self.per}", labels, self.counted)

    def notes(self) -> list[str]:
        table, notes = self.table, [*self.dataset.sample.notes, *self.table.notes]
        if table.automatic:
            width = self.dataset.time(period_length(table), 6)
            notes.append(f"Times are grouped into periods of {width}. Another width can be set.")
        elif table.width is None:
            notes.append(f"The periods are of unequal length, so each rate is restated {self.per}.")
        elif table.width != 1:
            notes.append(f"A period lasts {self.dataset.time(table.width, 6)}.")
        if table.has_part_periods:
            notes.append(
                "A unit that entered or left part-way through a period counts for that part only, "
                "so the rate divides by an effective number at risk."
            )
        return notes


def in_periods(dataset: Dataset, width: Width) -> Periods:
    table = dataset.cached(
        ("periods", width), lambda: rate_table(dataset.sample, width, dataset.choices)
    )
    return Periods(dataset, table)
