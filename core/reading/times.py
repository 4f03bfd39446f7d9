"""When each row's units were last seen working and first seen failed, in every layout."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..phrases import quoted
from .dates import read_dates, spelled
from .kinds import few_codes
from .numbers import UNIT_NAMES, Numbers
from .options import DateOrder, ReadOptions, Role
from .role_book import DATE_ROLES, RoleBook
from .understood import Faults
from .unreadable import Choice, Unreadable, rows_named
from .vocabulary import UNITS, folded, unit_named, words

TIME_ROLES: tuple[Role, ...] = ("time", "lower", "upper", "entry", "running-time")
DAYS_IN = {
    "seconds": 1 / 86_400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "years": 365.25,
}


@dataclass(frozen=True)
class Times:
    """A row that failed did so in (lower, upper]; one that did not was running at `upper`."""

    lower: Floats
    upper: Floats
    running: Bools  # the times alone show that the unit has not failed
    unit: str
    date_order: DateOrder | None = None


def checked(numbers: Numbers, faults: Faults, *, blank: float | None = None) -> Floats:
    """The values, with `blank` for an empty cell where that is allowed."""
    column, value = numbers.column, numbers.value
    if blank is None:
        faults.add(numbers.blank, "the cell is empty", column)
    else:
        value = np.where(numbers.blank, blank, value)
    faults.add(numbers.other_mark, "its decimal mark is not that of the other numbers", column)
    faults.add(np.isnan(value), "this is not a number", column)
    return value


def plain(numbers: Numbers, faults: Faults, *, blank: float | None = None) -> Floats:
    faults.add(numbers.over | numbers.under, "this is not a plain number", numbers.column)
    return checked(numbers, faults, blank=blank)


def times_from_numbers(
    book: RoleBook, numbers: dict[str, Numbers], options: ReadOptions, faults: Faults
) -> Times:
    held = {role: numbers[c.name] for role in TIME_ROLES if (c := book.one(role))}
    unit = _unit(book, list(held.values()), faults)
    if options.unit and unit and UNITS.get(folded(options.unit), options.unit) != unit:
        book.notes.append(
            f"The table gives its unit as {quoted(unit)}. The times were only relabelled "
            f"{quoted(options.unit)}, not converted."
        )
    unit = options.unit or unit
    if time := held.get("time"):
        value = checked(time, faults, blank=0 if book.has("running-time") else None)
        faults.add(np.isinf(value), "the time is infinite", time.column)
        faults.add(value < 0, "the time is negative", time.column)
        if len(value) > 5 and not faults.bad.any() and value[-1] == value[:-1].sum() > 0:
            book.notes.append(
                "The last time is the sum of the others. If it is a total, remove it."
            )
        return Times(np.where(time.under, 0, value), value, time.over, unit)
    low, high = held["lower"], held["upper"]
    no_lower = low.blank | low.missing | np.isneginf(low.value)
    no_upper = high.blank | high.missing | np.isposinf(high.value)
    faults.add(no_lower & no_upper, "the interval has neither a start nor an end")
    for each, absent in ((low, no_lower), (high, no_upper)):
        faults.add(
            each.other_mark, "its decimal mark is not that of the other numbers", each.column
        )
        faults.add(np.isnan(each.value) & ~absent, "this is not a number", each.column)
    faults.add(low.under | (low.over & ~no_upper), "this is not a plain number", low.column)
    faults.add(high.over | high.under, "this is not a plain number", high.column)
    lower = np.where(no_lower, 0, low.value)
    faults.add(high.value < lower, "the interval ends before it starts")
    return Times(lower, np.where(no_upper, lower, high.value), no_upper, unit)


def _unit(book: RoleBook, columns: list[Numbers], faults: Faults) -> str:
    """The unit in the header or the cells. A cell in another unit is never taken at face value."""
    stated = {}
    for each in columns:
        name = each.column.name
        below = book.table.units.get(name, "")
        if unit := unit_named(name) or UNITS.get(folded(below), below[:40].strip("-")):
            stated[unit] = name
    for column in book.free():
        if words(column.name) in ("unit", "units", "time unit", "uom") and few_codes(column):
            spelled_as = [UNITS.get(folded(text), "") for text in column.distinct.to_pylist()]
            units = np.array(spelled_as)[column.codes]
            if named := [str(unit) for unit in units[:100] if unit]:
                main = max(named, key=named.count)
                stated[main] = column.name
                faults.add(
                    (units != main) & column.filled, f"the other times are in {main}", column
                )
    known = [unit for unit in stated if unit in UNIT_NAMES]
    if len(known) > 1:
        first, second = (f"{quoted(stated[unit])} is in {unit}" for unit in known[:2])
        raise Unreadable(f"{first}, but {second}. Give both in one unit.")
    votes = sum(np.bincount(each.unit, minlength=len(UNIT_NAMES)) for each in columns)
    written = np.asarray(votes)[1:]
    bare = sum(int((np.isfinite(each.value) & (each.unit == 0)).sum()) for each in columns)
    usual = UNIT_NAMES[1 + written.argmax()] if written.max() >= max(bare, 1) else ""
    unit = next(iter(known or stated), usual)
    allowed = UNIT_NAMES.index(unit) if unit in UNIT_NAMES else 0
    reason = f"the other times are in {unit}" if unit else "the other times name no unit"
    for each in columns:
        faults.add((each.unit != 0) & (each.unit != allowed), reason, each.column)
    return unit


def times_from_dates(book: RoleBook, options: ReadOptions, faults: Faults) -> tuple[Times, Bools]:
    """The ages, and the rows that have no date of their own to end on."""
    unit = UNITS.get(folded(options.unit or "days"), "")
    if unit not in DAYS_IN:
        raise Unreadable(
            f"Dates cannot give ages in {quoted(options.unit)}. Which unit should they be in?",
            "unit",
            [Choice(name, {"unit": name}) for name in list(DAYS_IN)[2:]],
        )
    columns = {role: column for role in DATE_ROLES if (column := book.one(role))}
    dates = read_dates(book.table, list(columns.values()), options.date_order, book.notes)
    start = dates[columns["start"].name]
    faults.add(start.blank, "the start date is missing", start.column)
    for each in dates.values():
        faults.add(np.isnan(each.day) & ~each.blank, "this is not a date", each.column)
    nothing = np.full(len(start.day), np.nan)
    end, seen = (dates[columns[r].name].day if r in columns else nothing for r in DATE_ROLES[1:])
    last = np.where(np.isnan(end), seen, end)
    undated = np.isnan(last)
    # With a status, a lone 'last seen' column dates the failures too.
    running = undated if "end" not in columns and book.has("status", "cause") else np.isnan(end)
    if options.end_of_data:
        cut = float(np.datetime64(options.end_of_data).astype(np.int64))
        faults.add(last >= cut + 1, f"the row ends after the end of the data, {spelled(cut)}")
        if (undated & ~faults.bad).any():
            book.notes.append(f"Units with no end date were running on {spelled(cut)}.")
        same_day = np.floor(start.day) == cut
        last = np.where(undated, np.where(same_day, start.day, cut), last)
    faults.add(last < start.day, "the unit starts after its end date")
    if unit in ("months", "years"):
        book.notes.append(f"Ages are in {unit} of {DAYS_IN[unit]:g} days.")
    # Whole milliseconds, so that equal spans are equal wherever they lie in the calendar.
    age = np.round((last - start.day) * 86_400e3) / round(DAYS_IN[unit] * 86_400e3)
    return Times(age, age, running, unit, start.order), np.isnan(last)


def require_end_of_data(undated: Bools, faults: Faults) -> None:
    if (rows := faults.table.rows[undated & ~faults.bad]).size:
        raise Unreadable(
            f"There is no end date in {rows_named(rows)}, so those units were still running. "
            "On what date do the data end?",
            "end_of_data",
        )
