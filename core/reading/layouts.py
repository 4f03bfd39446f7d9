"""Turns the columns of any layout into the rows of a Sample."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly
from ..phrases import named, quoted, rows_named
from ..sample import row_faults
from .codes import Codes
from .columns import Column
from .labels import CauseLabels, distinct_texts, is_cell_error, tidy_name
from .life_tables import counts_all_failures
from .numbers import read_numbers
from .options import ReadOptions, Role
from .pairs import WATCHED, pair_question
from .reasons import read_reasons
from .repairs import ASSUMES, lives_of_repaired, repeats_question
from .role_book import FAILURE_ROLES, STOCK_ROLES, RoleBook
from .status import CENSORED_CODE, INVALID_CODE, LEFT_CODE, read_status
from .survivors import Series
from .times import (
    checked,
    plain,
    require_end_of_data,
    time_columns,
    times_from_dates,
    times_from_numbers,
)
from .understood import Faults, Understood
from .unreadable import Choice, Unreadable
from .vocabulary import bare

COUNT_ROLES: tuple[Role, ...] = ("count", "removed", *FAILURE_ROLES, *STOCK_ROLES)


@dataclass(frozen=True)
class Part:
    """Some of the units of each row: its failures from one cause, say, or its withdrawals."""

    lower: Floats
    upper: Floats
    count: Floats
    label: str | None = None  # of a life table's cause


class Lives:
    """One table on its way to a Sample. Each step notes the rows that it cannot use."""

    parts_in_words: int | None = None  # of one row, where it may have very many

    @quietly
    def __init__(self, book: RoleBook, options: ReadOptions, understood: Understood) -> None:
        self._begin(book, options, understood)
        if options.ages:
            problem = "An age convention goes only with a warranty triangle."
            raise Unreadable(problem, "ages", [Choice("leave it out", {"ages": None})])
        timed = time_columns(book, options)
        numeric = [*timed.values(), *book.all(*COUNT_ROLES)]
        self.numbers = read_numbers(book.table, numeric, options.decimal, book.notes)
        held = {role: self.numbers[column] for role, column in timed.items()}
        if book.has("start"):
            self.times = times_from_dates(book, held, options, self.faults)
        else:
            self.times = times_from_numbers(book, held, options, self.faults)
        if options.counted_from_zero:
            self._shift()
        self.cause_column = book.one("cause")
        self.labels = distinct_texts(self.cause_column, "cause") if self.cause_column else []
        self._fault_cell_errors()
        self.parts = self._life_table() if book.has(*FAILURE_ROLES) else self._units()
        self.parts += self._withdrawals()
        require_end_of_data(self.times, self.faults)
        self.parts = [self._after_entry(part) for part in self.parts]
        self.could_shift = self._check()

    def _begin(self, book: RoleBook, options: ReadOptions, understood: Understood) -> None:
        self.book, self.options, self.understood = book, options, understood
        self.faults = Faults(book.table)
        self.faults.add(book.table.overlong, "the row has more cells than the header")
        self.warnings: list[str] = []
        self.failed = np.ones(len(book.table.rows), bool)
        self.outcome_known = np.ones_like(self.failed)

    def cause_masks(self, causes: CauseLabels) -> list[Ints | int]:
        """For each part. Call it once the bad rows are known: they name no causes."""
        by_row: Ints | int = 0
        if self.cause_column:
            by_row = causes.masks(self.cause_column, self.labels, self.failed & ~self.faults.bad)
        return [by_row if part.label is None else causes.mask(part.label) for part in self.parts]

    def _whole_times(self) -> bool:
        good = ~self.faults.bad & ~np.isnan(self.times.upper)
        values = (self.times.lower, self.times.upper, self.times.entry)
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
        entry = times.entry + (times.entry > 0)
        self.times = replace(
            times, lower=times.lower + ~from_new, upper=times.upper + 1, entry=entry
        )
        self.book.notes.append("The data are counted from 0, so 1 was added to every time.")

    def _fault_cell_errors(self) -> None:
        if column := self.cause_column:
            broken = np.array([is_cell_error(label) for label in self.labels])[column.codes]
            self.faults.add(broken, "the cell holds a spreadsheet error", column)

    def _counts(self, column: Column, blank: float | None = None) -> Floats:
        numbers = self.numbers[column]
        value = plain(numbers, self.faults, blank=blank)
        wrong = (value < 0) | (value != np.floor(value)) | np.isinf(value) | (numbers.unit != 0)
        self.faults.add(wrong, "a count must be a whole number of 0 or more", column)
        return value

    def _units(self) -> list[Part]:
        book, times = self.book, self.times
        count: Floats = np.ones(len(self.failed))
        if (column := book.one("count")) and column.filled.any():
            count = self._counts(column)
        elif column:
            book.notes.append(f"{quoted(column.name)} is empty, so each row is one unit.")
        if times.two_lists:
            count = 1.0 - self.numbers[book.all("time")[0]].absent
        lower, status = times.lower, book.one("status")
        causes = self.cause_column
        told_otherwise = times.running.any() or (causes is not None and bool(causes.glance))
        if status and (status.filled.any() or not told_otherwise):
            chosen = self.options.status
            code = read_status(
                status, chosen, times.upper, times.running, self.faults, self.understood
            )
            self.outcome_known = code != INVALID_CODE
            running = (code == CENSORED_CODE) | times.outlasted
            no_cause, said_running, marked = self._cause_states(decides=False, among=~running)
            running |= marked
            self._check_status(status, running, said_running)
            lower = np.where(code == LEFT_CODE, 0, lower)
        else:
            decides = self._cause_is_the_status()
            self.outcome_known = ~np.isnan(times.upper) | times.running | decides & bool(causes)
            no_cause, said_running, _ = self._cause_states(decides=decides, among=~times.running)
            running = times.running | said_running | (no_cause & decides)
            if decides and (no_cause & ~self.faults.bad).any():
                book.notes.append("Rows with no cause were taken as still running.")
            elif not running.any() and book.layout in ("list", "units", "dates", "readings"):
                book.notes.append("No column marks units as still running, so all count as failed.")
        if causes:
            unused = running & ~no_cause & ~said_running & ~self.faults.bad & ~times.outlasted
            if unused.any():
                rows = rows_named(book.table.rows[unused])
                book.notes.append(f"A cause on a unit that is still running was ignored: {rows}.")
        self.failed, upper = ~running, times.upper
        if unit := book.one("unit-id"):
            if not (way := self.options.repeats):
                raise repeats_question(unit, ages=True)
            self.faults.add((lower < upper) | (count > 1), "a repair needs one unit and one time")
            upper, used = lives_of_repaired(unit, way, upper, self.failed, self.faults)
            lower, count, self.failed = upper, count * used, self.failed & used
            said = f"Units under {quoted(unit.name)} were repaired. The lives are {ASSUMES[way]}."
            (self.warnings if way == "between" else book.notes).append(said)
        return [Part(np.where(running, upper, lower), np.where(running, np.inf, upper), count)]

    def _cause_is_the_status(self) -> bool:
        """Whether nothing else in the table can tell failures from survivors."""
        if end := self.book.one("end"):
            return not end.hints("failed")
        if self.book.layout == "dates":
            return True
        return self.book.layout in ("units", "readings") and not self.times.running.any()

    def _cause_states(self, *, decides: bool, among: Bools) -> tuple[Bools, Bools, Bools]:
        if not (column := self.cause_column):
            nowhere = np.zeros_like(self.failed)
            return nowhere, nowhere, nowhere
        codes = Codes(column, "cause", self.times.upper, among & ~self.faults.bad)
        return read_reasons(
            codes, self.options.status, self.faults, self.understood, decides=decides
        )

    def _check_status(self, column: Column, running: Bools, said_running: Bools) -> None:
        book, times, faults = self.book, self.times, self.faults
        reason = {
            "dates": "the unit failed, but has no failure date",
            "intervals": "the unit failed, but its interval has no end",
            "two lists": "the unit failed, but has no failure time",
        }.get(book.layout, "the time is marked as still running, but the status is not")
        faults.add(times.running & ~running, reason, column)
        faults.add(
            said_running & ~running, "the cause says still running, but the status does not", column
        )
        if book.has("running-time") and not book.has("start-reading"):
            faults.add(running & ~times.running, "a running unit has a failure time", column)
        spans = running & (times.lower < times.upper) & ~faults.bad
        lower, upper = book.one("lower"), book.one("upper")
        if not (lower and upper):
            if not book.all("time", "end-reading", "start")[0].holds_ranges:
                faults.add(spans, "the time is marked as failed, but the status is not", column)
        elif spans.any() and not book.is_chosen(lower) and not bare(lower.name).startswith("last"):
            problem = (
                f"Row {book.table.rows[spans.argmax()]} is still running, yet has both "
                f"{named((lower.name, upper.name))}. What are the two columns?"
            )
            raise pair_question(problem, lower, upper, WATCHED)

    def _life_table(self) -> list[Part]:
        book, times = self.book, self.times
        self.series = Series(book, times.upper, self.faults)
        _, running, _ = self._cause_states(decides=False, among=self.failed)
        if (time := book.one("time")) and time.holds_ranges and times.running.any():
            book.notes.append("Units in a class with no upper end were running at its start.")
            running = running | times.running
        lower = times.lower
        if book.has("inspected", "passed"):
            lower = np.zeros_like(lower)
            book.notes.add_newer(
                "Each unit was inspected once: those found failed did so before the row's time, "
                "and the others were still running."
            )
        self.failed = ~running
        lower, upper = np.where(running, times.upper, lower), np.where(running, np.inf, times.upper)
        parts = []
        for column in book.all(*FAILURE_ROLES):
            count = self._counts(column, blank=0)
            if book.roles[column.name] == "cumulative":
                count = self.series.increments(column, count, self.numbers[column].blank)
            wrong = times.running & ~running & (count > 0)
            self.faults.add(wrong, "failures need a time to end on", column)
            unlabelled = counts_all_failures(column) or self.cause_column
            parts.append(Part(lower, upper, count, None if unlabelled else tidy_name(column.name)))
        return parts

    def _withdrawals(self) -> list[Part]:
        book, never = self.book, np.full(len(self.failed), np.inf)
        if self.options.on_test and not book.has(*FAILURE_ROLES):
            problem = "A number on test goes only with a table that counts failures."
            raise Unreadable(problem, "on_test", [Choice("leave it out", {"on_test": None})])
        if self.times.two_lists:
            numbers = self.numbers[book.all("running-time")[0]]
            time = checked(numbers, self.faults, absent=0) + self.options.counted_from_zero
            return [Part(time, never, 1.0 - numbers.absent, "")]
        counts = [self._counts(column, blank=0) for column in book.all("removed")]
        if book.has(*FAILURE_ROLES):
            gone = np.sum([part.count for part in self.parts] + counts, axis=0)
            if stock := book.one(*STOCK_ROLES):
                blank = 0 if book.has("passed", "on-test") else None
                counts.append(self.series.uncounted(stock, self._counts(stock, blank), gone))
            elif not np.any(counts) or self.options.on_test:
                counts.append(self.series.left_on_test(self.options.on_test, gone, self.failed))
        return [Part(self.times.upper, never, count, "") for count in counts]

    def _after_entry(self, part: Part) -> Part:
        """A unit found failed at its first inspection was still working when it entered."""
        entry = self.times.entry
        if not (
            late := (part.lower == 0) & (entry > 0) & (entry < part.upper) & np.isfinite(part.upper)
        ).any():
            return part
        self.book.notes.add_newer(
            "Units found failed with no earlier inspection failed after entry."
        )
        return replace(part, lower=np.where(late, entry, part.lower))

    def _check(self) -> bool:
        """Apply the Sample's own rules. True if counting from 0 would mend some rows."""
        at_zero = False
        for part in self.parts:
            at_zero |= bool(np.any((part.upper == 0) & (part.count > 0) & ~self.faults.bad))
        could_shift = at_zero and self._whole_times()
        for part in self.parts:
            for rows, reason in row_faults(part.lower, part.upper, self.times.entry, part.count):
                self.faults.add(rows & (part.count != 0), reason)
        return could_shift
