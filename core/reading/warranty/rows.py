"""Turns a warranty triangle into the rows of a Sample."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats, Ints, quietly
from ...limits import MAX_LABELS, MAX_UNITS, require_at_most
from ...phrases import counted, named, quoted, rows_named
from ...triangle import Convention, Triangle
from ..labels import distinct_texts
from ..layouts import Lives, Part
from ..numbers import read_numbers
from ..options import ReadOptions, ReturnsAre
from ..role_book import RoleBook
from ..times import Times
from ..understood import Faults, Understood
from ..unreadable import Choice, Notes, Unreadable
from ..vocabulary import UNITS, folded
from .dating import Dating
from .meanings import doubts_of_names, open_ends, require_one_period
from .roles import SURPRISING, ask_if_idle
from .totals import increases, new_or_running, stated_totals, total_rows

LATEST_AGES = 3
PAST_LIMIT = "this is past the last age on record"
OTHER_LAYOUTS = {
    "counted_from_zero": ("count from 0", False),
    "on_test": ("number on test", None),
    "end_of_data": ("end date, as it ends with its last period", None),
}
BY = {"calendar": "calendar period", "age": "age"}


class Shipments(Lives):
    """Each row is a lot or, beside a column of causes, one cause's returns from a lot."""

    parts_in_words = 4

    @quietly
    def __init__(self, book: RoleBook, options: ReadOptions, understood: Understood) -> None:
        self._begin(book, options, understood)
        require_at_most(len(self.failed), MAX_LABELS, "lots", "Add up the lots of each period.")
        for option, (label, unset) in OTHER_LAYOUTS.items():
            if getattr(options, option):
                way_out = [Choice("leave it out", {option: unset})]
                raise Unreadable(f"A warranty triangle takes no {label}.", option, way_out)
        self.columns, shipped = book.all("returns"), book.all("shipped")[0]
        self.numbers = read_numbers(
            book.table, [shipped, *self.columns], options.decimal, book.notes
        )
        self.numbers = {c: replace(each, blank=each.absent) for c, each in self.numbers.items()}
        period, self.cause_column = book.one("shipped-in"), book.one("cause")
        self.labels = distinct_texts(self.cause_column, "cause") if self.cause_column else []
        self.names = period.cells.to_pylist() if period else [f"Row {n}" for n in book.table.rows]

        units = self._counts(shipped, blank=0)
        cells = np.column_stack([self._counts(column, blank=0) for column in self.columns])
        blank = np.column_stack([self.numbers[column].absent for column in self.columns])
        counts = np.column_stack([units, cells])
        used = ~total_rows(book, counts) & np.any(counts != 0, axis=1)
        if not self.cause_column:
            self.faults.add(
                used & self.numbers[shipped].blank, "the number shipped is missing", shipped
            )
        units = np.nan_to_num(units, posinf=0) * used
        written = np.where(blank, np.nan, cells)
        dating = Dating(book, options, written, used, self.faults)
        order = np.argsort(dating.places)
        cells = totals = np.nan_to_num(cells, posinf=0) * used[:, None]
        are = options.returns_are or self._new_or_running(written, dating.used, order)
        if running := are == "running":
            cells = increases(totals, order)
            ask_if_idle(book, [self.columns[at] for at in order], cells.sum(axis=0)[order])
        self.timeline = line = dating.timeline(running=running)
        understood.triangle_options |= {"returns_are": are, "returns_by": line.by}
        self.warnings += dating.warnings + doubts_of_names(book)
        self._check_open_ends(dating.used)
        self._fault(used[:, None] & (cells > 0) & (line.lag < 0), "the lot was not yet shipped")
        late = used[:, None] & (cells > 0) & (line.lag > line.end[:, None])
        self._fault(late, "this is past the end of the data")
        self.used = used & ~self.faults.bad
        self.within = line.within(self.used)

        if running:
            so_far = cells[:, order].cumsum(axis=1)[:, np.argsort(order)]
            self._fault(self.within & ~blank & (totals < so_far), "a running total cannot fall")
            book.notes.append("The returns are running totals, so each period has the increase.")
        self._check_totals(cells.sum(axis=1))
        self._set_ages(cells, blank, units)
        self.returns, self.units = cells, self._lots(units, cells)
        self._fault(self.within & (cells > 0) & (self.step > self.watched[:, None]), PAST_LIMIT)
        self.faults.add(np.isin(self.lot, self.lot[self.faults.bad]), "its lot has a bad row")
        self._make_parts()
        self._describe(blank)

    def triangle(self, rows: Bools) -> Triangle:
        rows = rows & self.used & ~self.faults.bad & (self.elapsed >= 0)
        first, lot = np.unique(self.lot[rows], return_inverse=True)
        returns = np.zeros((len(first), max(self.watched[rows].max(initial=1), 1)), np.int64)
        row, column = np.nonzero(self.returns[rows])
        np.add.at(
            returns,
            (lot[row], self.step[rows][row, column] - 1),
            self.returns[rows][row, column].astype(np.int64),
        )
        names = [self.names[at] for at in first]
        numbers = self.book.table.rows[first]
        return Triangle(
            tuple(
                f"{name} (row {number})" if names.count(name) > 1 else name
                for name, number in zip(names, numbers, strict=True)
            ),
            self.units[first].astype(np.int64),
            returns,
            self.elapsed[first],
            self.unseen[first],
            self.convention,
            self.timeline.calendar,
            self.limit,
        )

    def _fault(self, cells: Bools, reason: str) -> None:
        for column, rows in zip(self.columns, cells.T, strict=True):
            self.faults.add(rows, reason, column)

    def _new_or_running(self, written: Floats, used: Bools, order: Ints) -> ReturnsAre:
        """Judged on a trial dating, which leaves no notes or faults: the answer may move it."""
        book = copy(self.book)
        book.notes = Notes()
        line = Dating(book, self.options, written, used, Faults(book.table)).timeline(running=False)
        within = line.within(used)[:, order]
        cells = written[:, order]
        return new_or_running(
            self.book, np.nan_to_num(cells, posinf=0), within & ~np.isnan(cells), within
        )

    def _check_open_ends(self, used: Bools) -> None:
        """'12+' is just month 12 while no lot is older."""
        line = self.timeline
        for column, lag in zip(self.columns, line.lag[used].T, strict=True):
            earlier, later = open_ends(column, self.columns)
            outlived = line.by == "calendar" or np.any(line.end[used] > lag)
            if (earlier and np.any(lag > 1)) or (later and outlived):
                self.warnings += require_one_period(self.book, column, placed=True)

    def _check_totals(self, sums: Floats) -> None:
        for name, stated in stated_totals(self.book).items():
            if (odd := self.used & (stated != sums)).any():
                self.warnings.append(
                    f"{quoted(name)} is not the sum of the returns in "
                    f"{rows_named(self.book.table.rows[odd])}. The single periods were used."
                )

    def _set_ages(self, cells: Floats, blank: Bools, units: Floats) -> None:
        line, at_once = self.timeline, self.within & (self.timeline.lag == 0)
        same_period = bool(np.any(cells[at_once] > 0))
        early = self.used[:, None] & (line.lag < 0)
        has_cells = same_period or (np.any(at_once & ~blank) and blank[early].all())
        ages = self.options.ages or ("spread" if has_cells else "interval")
        self.convention = Convention(ages, same_period)
        self.step, self.elapsed = line.lag + same_period, line.end + same_period
        self.within &= self.step > 0
        last = self._last_on_record(cells, blank, units)
        self.limit = last + same_period if np.any(line.end[self.used] > last) else None
        self.watched = np.clip(self.elapsed, 0, self.limit)
        self.unseen = np.maximum(self.step.min(axis=1) - 1, 0)
        self.understood.triangle_options["ages"] = ages

    def _last_on_record(self, cells: Floats, blank: Bools, units: Floats) -> int:
        """The last lag that the table would hold. Returns often stop with the warranty."""
        lag, within = self.timeline.lag, self.within
        last, given = int(lag[self.used].max(initial=1)), self.options.recorded_to
        if given is not None or not np.any(within & (cells > 0)):
            return min(given or last, last)
        written, seen = (int(lag[within & each].max()) for each in (~blank, cells > 0))
        # Where a table writes its zeros, or has none to write, an empty cell is not on record.
        full = not np.any(within & blank & (lag <= written))
        telling = np.any(cells[within & ~blank] == 0) or cells[within & ~blank].mean() > 2
        if full and telling and np.sum(within & (lag > written)) > 2:
            return written
        at_risk, latest = units[:, None] * within, (lag > seen - LATEST_AGES) & (lag <= seen)
        rate = cells[within & latest].sum() / at_risk[latest].sum()
        if rate * at_risk[lag > seen].sum() < SURPRISING:
            return last
        periods = counted(seen, self.timeline.calendar.period)
        raise Unreadable(
            f"No lot has a return more than {periods} after its shipment. Why?",
            "recorded_to",
            [
                Choice("later ones are not recorded, as after a warranty", {"recorded_to": seen}),
                Choice("none came back", {"recorded_to": 0}),
            ],
        )

    def _lots(self, units: Floats, cells: Floats) -> Floats:
        """The units of each lot, on its first row. Rows by cause repeat the number shipped."""
        shipped, self.lot = self.book.all("shipped")[0], np.arange(len(units))
        if self.cause_column:
            group = column.codes if (column := self.book.one("group")) else 0 * self.lot
            keys = np.column_stack(
                [self.timeline.shipped, group, np.where(self.used, -1, self.lot)]
            )
            _, first, place = np.unique(keys, axis=0, return_index=True, return_inverse=True)
            self.lot = first[place]
            differs = (units > 0) & (units != units[self.lot])
            self.faults.add(differs, "the lot's first row has another number shipped", shipped)
        units = units * (self.lot == np.arange(len(units)))
        self.survivors = units - np.bincount(self.lot, cells.sum(axis=1), len(units))
        self.faults.add(self.survivors < 0, "more units came back than were shipped", shipped)
        require_at_most(
            min(units[~self.faults.bad].sum(), 1e18), MAX_UNITS, "units", "Check the shipments."
        )
        return units

    def _make_parts(self) -> None:
        convention, unit = self.convention, self.timeline.calendar.unit
        lower, upper = convention.failed_within(np.maximum(self.step, 1))
        ordered = np.argsort(self.timeline.lag[0])
        self.parts = [Part(lower[:, at], upper[:, at], self.returns[:, at]) for at in ordered]
        age, nowhere = convention.age_after(self.watched), np.zeros(len(lower), bool)
        running = np.maximum(self.survivors, 0) * (self.elapsed >= 0)
        self.parts.append(Part(age, age + np.inf, running, ""))
        self.failed, self.could_shift = self.returns.sum(axis=1) > 0, False
        given = self.options.unit
        if given and unit not in ("periods", UNITS.get(folded(given), given)):
            self.book.notes.append(
                f"The table counts in {unit}. The ages were only relabelled {quoted(given)}."
            )
        entry = convention.age_after(np.minimum(self.unseen, self.watched))
        order = self.timeline.date_order
        self.times = Times(age, age, nowhere, entry, given or unit, nowhere, date_order=order)

    def _describe(self, blank: Bools) -> None:
        notes, calendar, rows = self.book.notes, self.timeline.calendar, self.book.table.rows
        good = self.used & ~self.faults.bad
        if not (begun := good & (self.elapsed >= 0)).any():
            if not self.faults.bad.any():
                raise Unreadable("No lot was shipped before the returns end. Check the periods.")
            return
        newest = counted(int(self.elapsed[begun].min()), calendar.period)
        notes.add_newer(
            f"Read as a warranty triangle, with returns by {BY[self.timeline.by]}. The newest lot "
            f"has {newest} on record."
        )
        notes.append(self.convention.describe(calendar.period))
        if (future := good & ~begun).any():
            notes.append(f"Left out as shipped after the returns end: {rows_named(rows[future])}.")
        if self.limit:
            last = self.convention.age_after(self.limit)
            notes.append(f"Returns are on record up to an age of {last:g}, and no further.")
        if (late := begun & (self.unseen > 0)).any():
            self.warnings.append(
                f"The returns on record begin some time after the shipment of "
                f"{named(self.names[at] for at in np.flatnonzero(late))}. All those units were "
                "taken as still working then, so the life comes out too long if many had failed."
            )
        on_record = self.within & good[:, None] & (self.step <= self.watched[:, None])
        if (empty := on_record & blank).any():
            row, column = np.argwhere(empty)[0]
            told = (
                f"Empty cells were read as no returns ({empty.sum():,}), first in row {rows[row]} "
                f"under {quoted(self.columns[column].name)}."
            )
            zeros = np.any(on_record & ~blank & (self.returns == 0))
            if zeros:
                self.warnings.append(f"{told} Other cells hold 0, so these may be missing figures.")
            else:
                notes.append(told)
