"""When each of a triangle's lots was shipped, and how long after that each cell comes."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...limits import MAX_PERIODS
from ...phrases import counted, named, quoted
from ...triangle import MONTHS_IN, Calendar
from ..columns import Column
from ..dates import ORDER_NAMES
from ..options import DateOrder, ReadOptions, ReturnsBy
from ..role_book import RoleBook
from ..understood import Faults
from ..unreadable import Choice, Unreadable
from ..vocabulary import words
from .periods import PeriodSeries, read_periods
from .roles import SURPRISING
from .stamps import CYCLES, PERIOD_WORDS
from .totals import increases

LENGTHS = {"days": 1, "weeks": 7, "months": 30, "quarters": 90, "years": 360}
OF_AGE = re.compile(r"\b(mis|mob|mop|age|after|service|alter|nach|edad|idade|apres)\b")


@dataclass(frozen=True)
class Timeline:
    """In periods after each row's shipment: the `lag` of each cell, and the `end` of the data."""

    by: ReturnsBy
    shipped: Ints
    lag: Ints
    end: Ints
    calendar: Calendar
    date_order: DateOrder | None

    def within(self, used: Bools) -> Bools:
        """The cells of these rows from their shipment to the end of the data."""
        return used[:, None] & (self.lag >= 0) & (self.lag <= self.end[:, None])


def _whole(periods: Floats) -> Ints:
    return np.nan_to_num(periods).astype(np.int64)


class Dating:
    """`cells` is (rows, columns of returns), with NaN for an empty one. Only `used` rows count."""

    def __init__(
        self, book: RoleBook, options: ReadOptions, cells: Floats, used: Bools, faults: Faults
    ) -> None:
        self.book, self.options, self.faults = book, options, faults
        self.warnings: list[str] = []
        self.columns = self._column_periods()
        self.lots = self._lot_periods(book.one("shipped-in"), used)
        self.used = used & ~faults.bad
        self.cells = np.where(self.used[:, None], cells, np.nan)
        self.filled, self.returned = ~np.isnan(self.cells), self.cells > 0
        self.unit, self.places = self._column_places()

    def timeline(self, *, running: bool) -> Timeline:
        """`running` says whether the cells are running totals."""
        by = self.options.returns_by or self._returns_by()
        if by == "age" and self.columns.form != "numbered":
            raise Unreadable(
                "The columns of returns are named by the calendar, so they cannot be ages.",
                "returns_by",
                [Choice("by calendar period", {"returns_by": "calendar"})],
            )
        places, calendar = self.places, Calendar(self.unit or "periods")
        if by == "age":
            shipped = self._shipped_by_age()
            lag, end = np.tile(places, (len(shipped), 1)), self._end_by_age(shipped, running)
        else:
            shipped, years = self._shipped_by_calendar()
            lag, end = places - shipped[:, None], places.max()
            if self.columns.form != "numbered":
                dated = self.columns.form == "dated"
                calendar = Calendar(self.unit, int(end + years), dated or bool(years))
        shipped = np.where(self.used, shipped, end)
        self.faults.add(
            self.used & (np.abs(end - shipped) > MAX_PERIODS),
            f"the lot is over {MAX_PERIODS:,} periods from the end of the data",
            self.book.one("shipped-in"),
        )
        order = self.columns.order or (self.lots.order if self.lots else None)
        if order and not self.options.date_order:
            self.book.notes.append(f"Dates were read as {ORDER_NAMES[order]}.")
        return Timeline(by, _whole(shipped), _whole(lag), _whole(end - shipped), calendar, order)

    def _column_periods(self) -> PeriodSeries:
        names = [column.name for column in self.book.all("returns")]
        found = read_periods(names, self.options.date_order)
        if found and len(found.known) == len(names):
            return found
        if found and 2 * len(found.known) > len(names):
            odd = names[int(np.isnan(found.place).argmax())]
            raise Unreadable(
                f"{quoted(odd)} is not named like the other periods of returns. Correct its name.",
                "columns",
                [Choice("leave the column out", {"columns": {odd: "ignore"}})],
                likely=False,
            )
        self.book.notes.append("The columns of returns were taken as one period after another.")
        return PeriodSeries("numbered", "", np.arange(1.0, len(names) + 1))

    def _lot_periods(self, column: Column | None, used: Bools) -> PeriodSeries | None:
        """None where the lots have only names."""
        if not column or not used.any():
            return None
        texts = np.where(used, column.cells.to_pylist(), "").tolist()
        found = read_periods(texts, self.options.date_order or self.columns.order)
        if not found or 2 * len(found.known) <= used.sum():
            return None
        unit = found.unit or next(
            (PERIOD_WORDS[word] for word in words(column.name).split() if word in PERIOD_WORDS), ""
        )
        if found.form == "numbered" and not (unit or column.hints("time")):
            return None
        self.faults.add(
            used & np.isnan(found.place), "this is not a period like the others", column
        )
        return PeriodSeries(found.form, unit, found.place, found.order)

    def _column_places(self) -> tuple[str, Floats]:
        columns, lots = self.columns, self.lots
        unit = columns.spacing or (lots.spacing if lots else "")
        if lots and columns.form == "dated" and LENGTHS[unit] > LENGTHS[columns.unit] > 7:
            unit = unit if lots.spacing == unit else columns.unit  # the gaps may be chance
        places = columns.counted_in(unit)
        if columns.form == "numbered" and (step := np.gcd.reduce(places.astype(int))) > 1:
            longer = {length: name for name, length in LENGTHS.items()}
            if name := longer.get(step * LENGTHS.get(unit, 0)):  # 3, 6, 9 months are quarters
                unit, places = name, places / step
        names = [column.name for column in self.book.all("returns")]
        if len(set(places)) < len(places):
            twice = [name for name, at in zip(names, places, strict=True) if sum(places == at) > 1]
            raise Unreadable(f"{named(twice)} name the same period. Add them up, or correct one.")
        missing = int(np.ptp(places)) + 1 - len(places)
        if missing > max(len(places) / 2, 1) or np.ptp(places) >= MAX_PERIODS:
            raise Unreadable(
                f"The periods from {quoted(names[0])} to {quoted(names[-1])} do not follow one "
                "another. Give the returns in periods of one length, with a column for each."
            )
        if missing:
            after = np.sort(places)[:-1][np.diff(np.sort(places)) > 1]
            before = named(names[list(places).index(at)] for at in after)
            self.warnings.append(
                f"No column holds the period after {before}. It was taken to have had no returns. "
                "If they are only missing, the life comes out too long."
            )
        return unit, places

    def _returns_by(self) -> ReturnsBy:
        """By calendar, the corner before shipment is empty. By age, the one past the end is."""
        if self.columns.form != "numbered":
            return "calendar"
        if OF_AGE.search(re.sub(r"\d", " ", words(self.book.all("returns")[0].name))):
            return "age"
        lot = self._in_order()[:, None]
        lot, column = lot - np.nanmin(lot, initial=np.inf), self.places - self.places.min()
        before, past = column < lot, column + lot > max(np.nanmax(lot, initial=0), column.max())
        if not before.any():
            return "age"
        for marked in (self.returned, self.filled):
            early, late = marked[before].mean(), marked[past].sum() / max(past.sum(), 1)
            if early != late or (marked is self.returned and early):
                return "calendar" if early < min(late / 2, 0.25) else "age"
        raise Unreadable(
            "The columns of returns are only numbered. What do they count?",
            "returns_by",
            [
                Choice("periods since each lot's shipment", {"returns_by": "age"}),
                Choice("calendar periods", {"returns_by": "calendar"}),
            ],
        )

    def _in_order(self) -> Floats:
        """The lots' own periods, or else one after another."""
        if self.lots and self._same_unit:
            return np.where(self.used, self.lots.counted_in(self.unit), np.nan)
        return np.where(self.used, np.cumsum(self.used) - 1.0, np.nan)

    @property
    def _same_unit(self) -> bool:
        lots, unit = self.lots, self.unit
        if not (lots and lots.unit and unit) or lots.unit == unit:
            return True
        return lots.form == "dated" and LENGTHS[lots.unit] < LENGTHS[unit]

    def _shipped_by_calendar(self) -> tuple[Floats, int]:
        """Also the periods to add to count from 1970, where only the lots name their years."""
        lots, first = self.lots, self.places.min()
        if not lots:
            return self._undated(np.where(self.filled, self.places, np.inf).min(axis=1) - 1, 1), 0
        if not self._same_unit:
            raise Unreadable(
                f"The shipments are by {lots.unit[:-1]} and the returns by {self.unit[:-1]}. Give "
                "both in the same periods."
            )
        shipped = self._in_order()
        if lots.form == self.columns.form == "dated" or not self.used.any():
            return shipped, 0
        earliest = np.nanmin(shipped)
        if self.columns.form == "numbered":
            shared = lots.form == "numbered" and earliest <= first
            return shipped + (0 if shared else first - 1 - earliest), 0
        if not (cycle := CYCLES.get(self.unit, 0)):
            return self._undated(np.where(self.filled, self.places, np.inf).min(axis=1) - 1, 1), 0
        shipped = shipped - (lots.form == "numbered" and self.unit in MONTHS_IN)  # January is 1
        nearest = round((first - 1 - np.nanmin(shipped)) / cycle)
        moves = cycle * (nearest - np.arange(len(shipped) // cycle + 2))
        early = [np.sum(self.returned & (self.places < shipped[:, None] + move)) for move in moves]
        # A stray early return is a slip in one row, and no reason to move every lot by a year.
        move = next(m for m, n in zip(moves, early, strict=True) if n <= min(early) + self._slips)
        return shipped + move, -int(move) * (lots.form == "dated")

    @property
    def _slips(self) -> int:
        return max(int(self.returned.sum()) // 20, 1)

    def _shipped_by_age(self) -> Floats:
        if self.lots and self._same_unit:
            return self._in_order()
        return self._undated(-np.where(self.filled, self.places, self.places.min() - 1).max(1), -1)

    def _undated(self, by_cells: Floats, way: int) -> Floats:
        """Where each row is filled in without a gap, its length shows when it was shipped."""
        filled = self.filled[self.used][:, np.argsort(way * self.places)]
        if not filled.all() and np.all(np.diff(filled.astype(int)) >= 0):
            self.book.notes.append("Each lot's age was taken from the cells that its row fills.")
            return np.minimum(by_cells, self.places.max())
        if self.lots:
            raise Unreadable(
                f"The shipments are by {self.lots.unit[:-1] or 'period'} and the returns by "
                f"{self.unit[:-1]}. Give both in the same periods, or write 0 for no returns."
            )
        if len(filled) > 1:
            self.warnings.append(
                "The lots have no dates, so they were taken as shipped in one period after "
                "another, the oldest first. If that is not so, name each by its period."
            )
        return self._in_order() + (self.places.min() - 1) * (way > 0)

    def _end_by_age(self, shipped: Floats, running: bool) -> float:
        if not self.filled.any():
            return float(np.nanmax(np.r_[shipped, 0]))
        when = shipped[:, None] + self.places
        diagonal = when[self.used].min(axis=1).max()  # the newest lot's first period
        if self.options.newest_age is not None:
            return float(diagonal - 1 + self.options.newest_age)
        new, shown = np.nan_to_num(self.cells), self.returned
        if running:
            order = np.argsort(self.places)
            new = increases(new, order)
            # A total carried flat shows no more than a 0 does, unless zeros mark where it stops.
            if not np.any((self.cells[:, order] == 0) & (new[:, order].cumsum(axis=1) > 0)):
                shown = new > 0
        written, seen = (when[each].max(initial=-np.inf) for each in (self.filled, shown))
        idle = self.filled & (when > max(seen, diagonal))
        mean_returns = new.sum(axis=0) / np.maximum(np.sum(self.filled & ~idle, axis=0), 1)
        if written < when[self.used].max() and np.sum(mean_returns * idle) < SURPRISING:
            gaps = np.any(~self.filled & (when <= written))
            sparse = gaps and not np.any(self.cells == 0)  # then an empty cell is a 0
            return float(max(written, diagonal) if sparse else written)
        if idle.sum() < 3:
            return float(written)
        padding = "totals that no longer rise" if running else "zeros"
        if seen > diagonal:
            ends = seen, written
        elif np.sum(mean_returns * (self.filled & ~idle & (when > seen))) < SURPRISING:
            self.book.notes.append(
                f"The {padding} past the diagonal were taken as periods still to come."
            )
            return float(diagonal)
        elif seen == diagonal - 1:
            ends = seen, diagonal
        else:
            raise Unreadable(
                f"The lots end in {padding}, and the newest seem to have no period on record yet. "
                "Empty the cells of the periods that are still to come.",
                "newest_age",
                [Choice("if the newest lot has 1 period on record", {"newest_age": 1})],
                likely=False,
            )
        raise Unreadable(
            f"The newest lots end in {padding}, which may be periods still to come. For how many "
            "periods does the newest lot have returns on record?",
            "newest_age",
            [
                Choice(counted(age, "period"), {"newest_age": age})
                for age in (int(end - diagonal + 1) for end in ends)
            ],
        )
