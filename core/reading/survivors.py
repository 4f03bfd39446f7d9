"""Units that a life table shows only through its totals."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats
from ..limits import MAX_UNITS
from ..phrases import named, quoted
from .columns import Column
from .role_book import RoleBook, choice, what
from .understood import Faults
from .unreadable import Choice, Unreadable


class Series:
    """The rows of each group in the order of time."""

    def __init__(self, book: RoleBook, time: Floats, faults: Faults) -> None:
        self.book, self.faults = book, faults
        groups = book.one("group")
        self.group = groups.codes if groups else np.zeros(len(time), int)
        self._order = np.lexsort((time, self.group))

    def _steps(self, skipped: Bools | bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Each row that another follows in its group, and that other."""
        order = self._order[~(self.faults.bad | skipped)[self._order]]
        followed = self.group[order[:-1]] == self.group[order[1:]]
        return order[:-1][followed], order[1:][followed]

    def increments(self, column: Column, total: Floats, blank: Bools) -> Floats:
        before, after = self._steps(blank)
        count = total.copy()
        count[after] -= total[before]
        if (falls := count[after] < 0).any():
            row = self.book.table.rows[after[falls.argmax()]]
            problem = f"Row {row}: {quoted(column.name)} falls, so it is no running total."
            raise what(problem, [column], ["failures", "ignore"])
        self.book.notes.add_newer(
            f"{quoted(column.name)} is a running total: each row's failures are its increase."
        )
        return count

    def uncounted(self, column: Column, stock: Floats, gone: Floats) -> Floats:
        """The survivors that leave at each row, by what `column` says of all the units."""
        role = self.book.roles[column.name]
        before, after = self._steps()
        if role == "on-test":
            left = self._at_the_end(np.where(self.faults.bad, 0, stock), gone)
        else:
            units = stock + (gone if role in ("remaining", "passed") else 0)
            left = units - gone
            if role in ("at-risk", "remaining"):
                left[before] -= units[after]
        if (wrong := (left < 0) & ~self.faults.bad).any():
            raise Unreadable(
                f"Row {self.book.table.rows[wrong.argmax()]}: {quoted(column.name)} is too small "
                "for the units that the table counts. Correct it, or ignore the column.",
                "columns",
                [choice("ignore the column", (column, "ignore"))],
                likely=False,
            )
        if role not in ("inspected", "passed") and (total := left[~self.faults.bad].sum()):
            self.book.notes.append(
                f"{quoted(column.name)} shows {total:,.0f} more units than are counted as failed "
                "or removed. They were taken as withdrawn at their last time at risk."
            )
        return left

    def _at_the_end(self, on_test: Floats, gone: Floats) -> Floats:
        last = ~self.faults.bad
        last[self._steps()[0]] = False
        size = np.zeros(self.group.max() + 1)
        np.maximum.at(size, self.group, on_test)
        spent = np.bincount(self.group, np.where(self.faults.bad, 0, gone))
        return np.where(last, (size - spent)[self.group], 0)

    def left_on_test(self, on_test: int | None, gone: Floats, failed: Bools) -> Floats:
        """Where no column says how many units there were."""
        spent = np.bincount(self.group, np.where(self.faults.bad, 0, gone))
        counted = int(min(spent.max(), MAX_UNITS))  # more are refused later
        totals = self.book.all("cumulative")
        if (on_test or counted) < counted or (totals and counted and not on_test):
            problem = (
                f"The table counts {counted:,} units, more than the {on_test:,} on test."
                if on_test
                else f"{named(c.name for c in totals)} is a running total, up to {counted:,}."
            )
            choices = [Choice("no unit outlasted the test", {"on_test": counted})]
            raise Unreadable(f"{problem} How many units were put on test?", "on_test", choices)
        if not on_test:
            if failed.all():
                note = "No column counts survivors, so every unit is taken to have failed."
                self.book.notes.append(note)
            return np.zeros(len(gone))
        each = " in each group" * bool(self.group.any())
        self.book.notes.append(
            f"{on_test:,} units were on test{each}. The rest were running at the last time."
        )
        return self._at_the_end(np.full(len(gone), float(on_test)), gone)
