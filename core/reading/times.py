"""When each row's units were last seen working and first seen failed, in every layout."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ..arrays import Bools, Floats
from ..phrases import quoted, rows_named
from .columns import Column
from .dates import read_dates, spelled
from .grid import flags, matching
from .numbers import UNIT_NAMES, Numbers, fields, tidy
from .options import DateOrder, ReadOptions, Role
from .role_book import DATE_ROLES, RoleBook
from .understood import Faults
from .unreadable import Choice, Unreadable
from .vocabulary import RANGE, UNITS, folded, unit_named, words

TIME_ROLES: tuple[Role, ...] = (
    "time", "end-reading", "start-reading", "lower", "upper", "entry", "running-time",
)  # fmt: skip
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
    entry: Floats
    unit: str
    outlasted: Bools  # it failed, if at all, after the end of the data
    two_lists: bool = False  # the survivors' times stand beside those of other units
    date_order: DateOrder | None = None
    last_day: float = np.nan


def checked(
    numbers: Numbers, faults: Faults, *, blank: float | None = None, absent: float | None = None
) -> Floats:
    """The values, with `blank` for an empty cell, or `absent` for that or NA, where allowed."""
    column, value = numbers.column, numbers.value
    if absent is not None:
        value = np.where(numbers.absent, absent, value)
    elif blank is not None:
        value = np.where(numbers.blank, blank, value)
    else:
        faults.add(numbers.blank, "the cell is empty", column)
    faults.add(numbers.other_mark, "its decimal mark is not that of the other numbers", column)
    faults.add(np.isnan(value), "this is not a number", column)
    return value


def plain(numbers: Numbers, faults: Faults, *, blank: float | None = None) -> Floats:
    faults.add(numbers.over | numbers.under, "this is not a plain number", numbers.column)
    return checked(numbers, faults, blank=blank)


def time_columns(book: RoleBook, options: ReadOptions) -> dict[Role, Column]:
    """The columns of numbers that give times. One that holds intervals becomes two."""
    found = {
        role: c
        for role in TIME_ROLES
        if (c := book.one(role)) and not (role == "entry" and c.holds_dates)
    }
    if (seen := book.one("last-seen")) and not book.has("start"):
        found["last-seen"] = seen
    time = found.get("time")
    if time and time.holds_ranges and not book.has("running-time", "start-reading"):
        texts = tidy(time.cells)
        ends = fields(texts, RANGE)
        spans = matching(texts, RANGE)
        over, under = (
            matching(texts, r"([>≥]|over|über|más de|plus de).*|.*\+"),
            matching(texts, "[<≤].*"),
        )
        number = pc.replace_substring_regex(
            texts, r"^([<>≤≥]=?|over|über|más de|plus de) ?|\+$", ""
        )
        del found["time"]
        for role, names, open_end in (("lower", "ac", under), ("upper", "bd", over)):
            end = pc.binary_join_element_wise(*(ends[name] for name in names), "")
            cells = pc.if_else(spans, end, pc.if_else(open_end, "", number))
            found[role] = Column(time.name, cells)  # type: ignore[index]
        book.notes.add_newer(f"Each cell under {quoted(time.name)} was read as an interval.")
    elif time and any(text.endswith("s") for text in time.glance):
        found["time"] = _with_small_s(time, book, options)
    return found


def _with_small_s(time: Column, book: RoleBook, options: ReadOptions) -> Column:
    """'1600 s' among bare numbers is a suspension as likely as a number of seconds."""
    marked = matching(time.cells, r".*\d ?s")
    seconds = "seconds" in (unit_named(time.name), UNITS.get(folded(options.unit)))
    if seconds or book.has("status") or not marked.any() or (marked == time.filled).all():
        return time
    if options.status.get("s") != "censored":
        raise Unreadable(
            f"Only some times have an s, such as {quoted(time.text(marked.argmax()))}. "
            "What does it mean?",
            "status",
            [
                Choice("still running", {"status": {"s": "censored"}}),
                Choice("seconds", {"unit": "seconds"}),
            ],
        )
    return Column(time.name, pc.replace_substring_regex(time.cells, r"(\d ?)s$", r"\1S"))


def times_from_numbers(
    book: RoleBook, held: dict[Role, Numbers], options: ReadOptions, faults: Faults
) -> Times:
    unit = _unit(book, list(held.values()), faults, UNITS.get(folded(options.unit), ""))
    if options.unit and unit and UNITS.get(folded(options.unit), options.unit) != unit:
        book.notes.append(
            f"The table gives its unit as {quoted(unit)}. The times were only relabelled "
            f"{quoted(options.unit)}, not converted."
        )
    nowhere = np.zeros(len(faults.bad), bool)
    lists = "running-time" in held and not book.has("status", "count", "entry", "start-reading")
    if "lower" in held:
        lower, upper, running = _intervals(book, held["lower"], held["upper"], faults)
    else:
        lower, upper, running = _single_times(book, held, faults, lists=lists)
    entry = plain(held["entry"], faults, blank=0) if "entry" in held else np.zeros(len(nowhere))
    if (dated := book.one("entry")) and "entry" not in held:
        raise Unreadable(f"{quoted(dated.name)} holds dates, so it needs a start date.", "columns")
    return Times(lower, upper, running, entry, options.unit or unit, nowhere, lists)


def _single_times(
    book: RoleBook, held: dict[Role, Numbers], faults: Faults, *, lists: bool
) -> tuple[Floats, Floats, Bools]:
    time = held.get("time") or held["end-reading"]
    other, running = held.get("running-time") or held.get("last-seen"), time.over
    value = checked(time, faults, absent=0 if other else None)
    if other:
        names = quoted(time.column.name), quoted(other.column.name)
        note = f"{names[0]} has the times of failures, and {names[1]} those of units still running."
        usual = lists and other.column.usual in ("running-time", "removed", "status")
        (book.notes.append if usual else book.notes.add_newer)(note)
    if other and not lists:
        value = np.where(time.absent, checked(other, faults, absent=0), value)
        faults.add(time.absent & other.absent, "the row has no time", time.column)
        running = running | time.absent
    if end := book.one("end"):
        blank = flags(pc.invert(pc.match_substring_regex(end.cells, r"\d")))
        running = running | blank
        book.notes.add_newer(f"Rows with no date under {quoted(end.name)} are still running.")
    if start := held.get("start-reading"):
        begun = plain(start, faults)
        faults.add(value < begun, "the meter reads less at the end than at the start", time.column)
        value = np.round(value - begun, 9)  # so that equal lives are equal
        names = quoted(time.column.name), quoted(start.column.name)
        book.notes.add_newer(f"Each life is {names[0]} less {names[1]}.")
    faults.add(np.isinf(value), "the time is infinite", time.column)
    faults.add(value < 0, "the time is negative", time.column)
    return np.where(time.under, 0, value), value, running


def _intervals(
    book: RoleBook, low: Numbers, high: Numbers, faults: Faults
) -> tuple[Floats, Floats, Bools]:
    no_lower = low.absent | np.isneginf(low.value)
    no_upper = high.absent | np.isposinf(high.value)
    faults.add(no_lower & no_upper, "the interval has neither a start nor an end")
    for each, absent in ((low, no_lower), (high, no_upper)):
        faults.add(
            each.other_mark, "its decimal mark is not that of the other numbers", each.column
        )
        faults.add(np.isnan(each.value) & ~absent, "this is not a number", each.column)
        if "*" in each.column.looked_at:
            book.notes.add_newer(f"A * under {quoted(each.column.name)} is an empty cell.")
    faults.add(low.under | (low.over & ~no_upper), "this is not a plain number", low.column)
    faults.add(high.over | high.under, "this is not a plain number", high.column)
    lower = np.where(no_lower, 0, low.value)
    faults.add(high.value < lower, "the interval ends before it starts")
    upper = np.where(no_upper, lower, high.value)
    if book.has("time"):
        starts, ends = np.unique(lower[~no_upper]), np.unique(upper[~no_upper])
        if 1 < len(starts) == len(ends) and np.array_equal(starts[1:], ends[:-1] + 1):
            book.notes.append("The classes are 1 apart, so they were widened to meet.")
            if ends[0] % 5 == 4:  # 0-49, 50-99, as against 1-50, 51-100
                upper = upper + ~no_upper
            else:
                lower = lower - np.isin(lower - 1, [0, *ends])
                upper = np.where(no_upper, lower, upper)
    return lower, upper, no_upper


def _unit(book: RoleBook, columns: list[Numbers], faults: Faults, given: str) -> str:
    """The unit in the header or the cells. A cell in another unit is never taken at face value."""
    stated = {}
    for each in columns:
        name = each.column.name
        below = book.table.units.get(name, "")
        if unit := unit_named(name) or UNITS.get(folded(below), below[:40].strip("-")):
            stated[unit] = name
    for column in book.free():
        if words(column.name) in ("unit", "units", "time unit", "uom") and column.few_codes:
            spelled_as = [UNITS.get(folded(text), "") for text in column.distinct.to_pylist()]
            units = np.array(spelled_as)[column.codes]
            found = [str(unit) for unit in units[:100] if unit]
            lettered = len(column.few_codes) > 2 and max(map(len, column.few_codes)) == 1
            if 2 * len(found) > column.filled[:100].sum() and not lettered:  # units A, B, C and D
                main = max(found, key=found.count)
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
    unit = next(
        iter(known or stated), usual or (given if given == "seconds" and written.any() else "")
    )
    allowed = UNIT_NAMES.index(unit) if unit in UNIT_NAMES else 0
    reason = f"the other times are in {unit}" if unit else "the other times name no unit"
    for each in columns:
        faults.add((each.unit != 0) & (each.unit != allowed), reason, each.column)
    return unit


def times_from_dates(
    book: RoleBook, held: dict[Role, Numbers], options: ReadOptions, faults: Faults
) -> Times:
    """The ages, which are NaN in the rows that have no date to end on."""
    unit = UNITS.get(folded(options.unit or "days"), "")
    if unit not in DAYS_IN:
        raise Unreadable(
            f"Dates cannot give ages in {quoted(options.unit)}. Which unit should they be in?",
            "unit",
            [Choice(name, {"unit": name}) for name in list(DAYS_IN)[2:]],
        )
    columns = {
        role: column
        for role in (*DATE_ROLES, "entry")
        if role not in held and (column := book.one(role))
    }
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
    outlasted, latest = (
        np.zeros_like(undated),
        np.fmax(last, start.day)[~faults.bad].max(initial=-25567),
    )
    if options.end_of_data:
        cut = float(np.datetime64(options.end_of_data).astype(np.int64))
        faults.add(
            start.day >= cut + 1, f"the unit starts after the end of the data, {spelled(cut)}"
        )
        outlasted = last >= cut + 1
        if (undated & ~faults.bad).any():
            book.notes.append(f"Units with no end date were running on {spelled(cut)}.")
        if (late := faults.table.rows[outlasted & ~faults.bad]).size:
            book.notes.add_newer(
                f"Units that end after {spelled(cut)} were still running on it: {rows_named(late)}."
            )
        same_day = np.floor(start.day) == cut
        last = np.where(undated | outlasted, np.where(same_day, start.day, cut), last)
    faults.add(last < start.day, "the unit starts after its end date")
    if unit in ("months", "years"):
        book.notes.append(f"Ages are in {unit} of {DAYS_IN[unit]:g} days.")

    def age(day: Floats) -> Floats:
        """In whole milliseconds, so that equal spans are equal anywhere in the calendar."""
        return np.round((day - start.day) * 86_400e3) / round(DAYS_IN[unit] * 86_400e3)

    entry = plain(held["entry"], faults, blank=0) if "entry" in held else np.zeros(len(last))
    if "entry" in columns:
        entry = np.fmax(age(dates[columns["entry"].name].day), 0)
    life = age(last)
    return Times(
        life,
        life,
        running | outlasted,
        entry,
        unit,
        outlasted,
        date_order=start.order,
        last_day=latest,
    )


def require_end_of_data(times: Times, faults: Faults) -> None:
    if (rows := faults.table.rows[np.isnan(times.upper) & ~faults.bad]).size:
        latest = {"end_of_data": str(np.datetime64(int(times.last_day // 1), "D"))}
        raise Unreadable(
            f"There is no end date in {rows_named(rows)}, so those units were still running. "
            "On what date do the data end?",
            "end_of_data",
            [Choice(f"the last date in the table, {spelled(times.last_day)}", latest)],
        )
