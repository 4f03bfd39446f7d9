"""Turns the columns of any layout into the rows of a Sample."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly
from ..phrases import named, quoted
from ..sample import row_faults
from .at_risk import uncounted
from .grid import Column
from .kinds import code_key
from .labels import CauseLabels, distinct_texts, is_blank, is_cell_error, tidy_name
from .life_tables import counts_all_failures
from .numbers import Numbers, read_numbers
from .options import ReadOptions, Role
from .role_book import STOCK_ROLES, RoleBook
from .status import CENSORED_CODE, LEFT_CODE, read_status
from .times import (
    TIME_ROLES,
    checked,
    plain,
    require_end_of_data,
    times_from_dates,
    times_from_numbers,
)
from .understood import Faults, Understood
from .unreadable import Choice, Unreadable, rows_named
from .vocabulary import RUNNING, bare

COUNT_ROLES: tuple[Role, ...] = ("count", "failures", "removed", *STOCK_ROLES)


@dataclass(frozen=True)
class Part:
    """Some of the units of each row: its failures from one cause, say, or its withdrawals."""

    lower: Floats
    upper: Floats
    count: Floats
    label: str | None = None  # of a life table's cause


class Lives:
    """One table on its way to a Sample. Each step notes the rows that it cannot use."""

    @quietly
    def __init__(self, book: RoleBook, options: ReadOptions, understood: Understood) -> None:
        self.book, self.options, self.understood = book, options, understood
        self.faults = Faults(book.table)
        self.faults.add(book.table.overlong, "the row has more cells than the header")
        numeric = [column for role in (*TIME_ROLES, *COUNT_ROLES) for column in book.all(role)]
        self.numbers = read_numbers(book.table, numeric, options.decimal, book.notes)
        self.undated = np.zeros_like(self.faults.bad)
        if book.has("start"):
            self.times, self.undated = times_from_dates(book, options, self.faults)
        else:
            self.times = times_from_numbers(book, self.numbers, options, self.faults)
        entry = book.one("entry")
        self.entry: Floats = np.zeros(len(self.undated))
        if entry:
            self.entry = plain(self.numbers[entry.name], self.faults, blank=0)
        if options.counted_from_zero:
            self._shift()
        self.cause_column = book.one("cause")
        self.labels = distinct_texts(self.cause_column, "cause") if self.cause_column else []
        self._fault_cell_errors()
        self.failed = np.ones_like(self.undated)
        self.parts = self._life_table() if book.has("failures") else self._units()
        self.parts += self._withdrawals()
        require_end_of_data(self.undated, self.faults)
        self.could_shift = self._check()

    def cause_masks(self, causes: CauseLabels) -> list[Ints | int]:
        """For each part. Call it once the bad rows are known: they name no causes."""
        by_row: Ints | int = 0
        if self.cause_column:
            by_row = causes.masks(self.cause_column, self.labels, self.failed & ~self.faults.bad)
        return [by_row if part.label is None else causes.mask(part.label) for part in self.parts]

    def _whole_times(self) -> bool:
        good = ~self.faults.bad & ~self.undated
        values = (self.times.lower, self.times.upper, self.entry)
        return all(np.array_equal(each[good], np.floor(each[good])) for each in values)

    def _shift(self) -> None:
        if not self._whole_times():
            raise Unreadable(
                "Only whole numbers of periods can be counted from 0, and these times are not.",
                "counted_from_zero",
                [Choice("do not shift the times", {"counted_from_zero": False})],
            )
        times = self.times
        from_new = (times.lower == 0) & (times.upper > 0)
        self.times = replace(times, lower=times.lower + ~from_new, upper=times.upper + 1)
        self.entry = self.entry + (self.entry > 0)
        self.book.notes.append("The data are counted from 0, so 1 was added to every time.")

    def _fault_cell_errors(self) -> None:
        if column := self.cause_column:
            broken = np.array([is_cell_error(label) for label in self.labels])[column.codes]
            self.faults.add(broken, "the cell holds a spreadsheet error", column)

    def _counts(self, column: Column, blank: float | None = None) -> Floats:
        numbers: Numbers = self.numbers[column.name]
        value = plain(numbers, self.faults, blank=blank)
        wrong = (value < 0) | (value != np.floor(value)) | np.isinf(value) | (numbers.unit != 0)
        self.faults.add(wrong, "a count must be a whole number of 0 or more", column)
        return value

    def _units(self) -> list[Part]:
        book, times = self.book, self.times
        count: Floats = np.ones(len(self.entry))
        if (column := book.one("count")) and column.filled.any():
            count = self._counts(column)
        elif column:
            book.notes.append(f"{quoted(column.name)} is empty, so each row is one unit.")
        if book.has("running-time"):
            count = 1.0 - self.numbers[book.all("time")[0].name].blank
        no_cause, said_running = self._cause_states()
        lower = times.lower
        status_column = book.one("status")
        told_otherwise = times.running.any() or (book.has("cause") and not no_cause.all())
        if status_column and (status_column.filled.any() or not told_otherwise):
            status = read_status(
                status_column, self.options.status, times.running, self.faults, self.understood
            )
            running = status == CENSORED_CODE
            self._check_status(status_column, running, said_running)
            lower = np.where(status == LEFT_CODE, 0, lower)
        else:
            running = times.running | said_running
            if self.cause_column and self._cause_is_the_status():
                running = running | no_cause
                if (no_cause & ~self.faults.bad).any():
                    book.notes.append("Rows with no cause were taken as still running.")
            elif not running.any() and book.layout in ("list", "units", "dates"):
                book.notes.append("No column marks units as still running, so all count as failed.")
        if self.cause_column:
            unused = running & ~no_cause & ~said_running & ~self.faults.bad
            if unused.any():
                rows = rows_named(book.table.rows[unused])
                book.notes.append(f"A cause on a unit that is still running was ignored: {rows}.")
        self.failed = ~running
        return [
            Part(
                np.where(running, times.upper, lower), np.where(running, np.inf, times.upper), count
            )
        ]

    def _cause_is_the_status(self) -> bool:
        """Whether nothing else in the table can tell failures from survivors."""
        if end := self.book.one("end"):
            return not self.times.running.any() and "fail" not in end.name.lower()
        return self.book.layout == "dates" or (
            self.book.layout == "units" and not self.times.running.any()
        )

    def _cause_states(self) -> tuple[Bools, Bools]:
        """The rows whose cause is empty, and those whose cause says that nothing failed."""
        if not (column := self.cause_column):
            return np.zeros_like(self.undated), np.zeros_like(self.undated)
        keys = [code_key(label) for label in self.labels]
        stated = self.book.has("status")
        given = {} if stated else {code_key(k): v for k, v in self.options.status.items()}
        if not stated and self.book.layout in ("units", "dates"):
            _require_no_status_letter(column, self.labels, given)
        zero_runs = not stated and self.book.layout == "units"
        running = [
            given[key] == "censored"
            if key in given
            else key in RUNNING or (zero_runs and key == "0")
            for key in keys
        ]
        told = [
            label
            for label, key, runs in zip(self.labels, keys, running, strict=True)
            if runs and key not in RUNNING
        ]
        if told:
            self.book.notes.append(
                f"Under {quoted(column.name)}, {named(told)} means still running."
            )
        invalid = np.array([given.get(key) == "invalid" for key in keys])
        self.faults.add(invalid[column.codes], "this is not a cause", column)
        empty = [
            is_blank(text) and key not in given for text, key in zip(self.labels, keys, strict=True)
        ]
        return np.array(empty)[column.codes], np.array(running)[column.codes]

    def _check_status(self, column: Column, running: Bools, said_running: Bools) -> None:
        book, times, faults = self.book, self.times, self.faults
        reason = {
            "dates": "the unit failed, but has no failure date",
            "intervals": "the unit failed, but its interval has no end",
        }.get(book.layout, "the time is marked as still running, but the status is not")
        faults.add(times.running & ~running, reason, column)
        faults.add(
            said_running & ~running, "the cause says still running, but the status does not", column
        )
        spans = running & (times.lower < times.upper) & ~faults.bad
        lower, upper = book.one("lower"), book.one("upper")
        if not (lower and upper):
            faults.add(spans, "the time is marked as failed, but the status is not", column)
        elif spans.any() and not book.is_chosen(lower) and not bare(lower.name).startswith("last"):
            raise Unreadable(
                f"Row {book.table.rows[spans.argmax()]} is still running, yet has both "
                f"{quoted(lower.name)} and {quoted(upper.name)}. What are the two columns?",
                "columns",
                [
                    Choice(
                        "the ages when watching began and ended",
                        {"columns": {lower.name: "entry", upper.name: "time"}},
                    ),
                    Choice(
                        "inspections, and a running unit passed the later one",
                        {"columns": {lower.name: "lower", upper.name: "upper"}},
                    ),
                ],
            )

    def _life_table(self) -> list[Part]:
        parts = []
        for column in self.book.all("failures"):
            count = self._counts(column, blank=0)
            self.faults.add(
                self.times.running & (count > 0), "failures need a time to end on", column
            )
            label = (
                None
                if counts_all_failures(column.name) or self.cause_column
                else tidy_name(column.name)
            )
            parts.append(Part(self.times.lower, self.times.upper, count, label))
        if self.cause_column:
            _, running = self._cause_states()
            self.failed = ~running
            lower = np.where(running, self.times.upper, self.times.lower)
            upper = np.where(running, np.inf, self.times.upper)
            parts = [replace(part, lower=lower, upper=upper) for part in parts]
        survivors = [c for role in ("removed", *STOCK_ROLES) for c in self.book.all(role)]
        if self.failed.all() and not any(column.filled.any() for column in survivors):
            self.book.notes.append(
                "No column counts survivors, so every unit is taken to have failed."
            )
        return parts

    def _withdrawals(self) -> list[Part]:
        never = np.full(len(self.entry), np.inf)
        if column := self.book.one("running-time"):
            numbers = self.numbers[column.name]
            time = checked(numbers, self.faults, blank=0) + self.options.counted_from_zero
            return [Part(time, never, 1.0 - numbers.blank, "")]
        counts = [self._counts(column, blank=0) for column in self.book.all("removed")]
        for role in STOCK_ROLES:
            if column := self.book.one(role):
                gone = np.sum([part.count for part in self.parts] + counts, axis=0)
                at_risk = self._counts(column) + (gone if role == "remaining" else 0)
                counts.append(
                    uncounted(self.book, column, at_risk, gone, self.times.upper, self.faults)
                )
        return [Part(self.times.upper, never, count, "") for count in counts]

    def _check(self) -> bool:
        """Apply the Sample's own rules. True if counting from 0 would mend some rows."""
        at_zero = False
        for part in self.parts:
            at_zero |= bool(np.any((part.upper == 0) & (part.count > 0) & ~self.faults.bad))
        could_shift = at_zero and self._whole_times()
        for part in self.parts:
            for rows, reason in row_faults(part.lower, part.upper, self.entry, part.count):
                self.faults.add(rows & (part.count != 0), reason)
        return could_shift


def _require_no_status_letter(column: Column, labels: list[str], given: Mapping[str, str]) -> None:
    """Among A, B and C, a C is a cause. Among 'seal' and 'shaft', or beside F, it may not be."""
    letters = {text.lower() for text in labels if len(text) == 1 and text.isalpha()} - {"f"}
    if letters in ({"s"}, {"c"}) and (letter := letters.pop()) not in given:
        raise Unreadable(
            f"There is no status column. What does '{letter.upper()}' under "
            f"{quoted(column.name)} mean?",
            "status",
            [
                Choice("still running", {"status": {letter: "censored"}}),
                Choice("a cause of failure", {"status": {letter: "failed"}}),
            ],
        )
