"""Dates in any usual spelling, as days since 1970."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Bools, Floats, Ints, quietly
from ..phrases import quoted
from .columns import Column
from .grid import Texts, flags, matching
from .numbers import among, fields, floats, tidy
from .options import DateOrder
from .table import SourceTable
from .unreadable import Choice, Unreadable
from .vocabulary import CENTURY_PIVOT, DASHES, MISSING, MONTHS, RUNNING, SERIAL, YEARS

PART = r"\d{1,4}|[a-zà-ÿ]{3,10}"
GAP = r"(?:st|nd|rd|th)?(?:[-/.,年月년월 ]+(?:of |de )?)"
DATE = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"(?P<a>{PART}){GAP}(?P<b>{PART}){GAP}(?P<c>\d{{1,4}})[.日일]?"
    r"(?:(?:t|,? +|,? at )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<zh>\d\d):?(?P<zm>\d\d)?)?)?$"
)
UNSEPARATED = (
    (r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3"),
    (r"^(\d\d?)([a-z]{3})(\d\d|\d{4})$", r"\1-\2-\3"),
)
ISO = r"(?:19|20)\d\d-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?"
SERIAL_OF_1970 = 25569
ORDER_NAMES = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)


@dataclass(frozen=True)
class Dates:
    column: Column
    order: DateOrder
    day: Floats  # NaN wherever the cell is not a date
    blank: Bools


def read_dates(
    table: SourceTable, columns: list[Column], order: DateOrder | None, notes: list[str]
) -> dict[str, Dates]:
    """One order of day and month serves the whole table."""
    if not columns:
        return {}
    texts = pa.concat_arrays([column.distinct for column in columns])
    starts = np.cumsum([0, *(len(column.distinct) for column in columns)])
    places = [start + column.codes for start, column in zip(starts, columns, strict=False)]
    iso = _iso_days(texts)
    rest = np.flatnonzero(np.isnan(iso))
    odd = tidy(texts.take(rest))
    blank = np.zeros(len(texts), bool)
    blank[rest] = among(odd, DASHES | MISSING | RUNNING | {""})
    readings = {name: iso.copy() for name in ORDERS}
    for name, days in _readings(odd, notes).items():
        readings[name][rest] = days
    order = order or _find_order(table, columns, places, readings, notes)
    return {
        column.name: Dates(column, order, readings[order][place], blank[place])
        for column, place in zip(columns, places, strict=True)
    }


def days_by_order(texts: list[str]) -> dict[DateOrder, Floats]:
    return _readings(tidy(pa.array(texts, pa.string())), [])


def rough_days(columns: list[Column]) -> list[Floats]:
    """In the rows that are looked at, under whichever order reads the most."""
    texts = tidy(pa.array([text for column in columns for text in column.looked_at]))
    days = max(_readings(texts, []).values(), key=lambda each: np.isfinite(each).sum())
    return np.split(days, len(columns))


def _iso_days(texts: Texts) -> Floats:
    """The common case, at Arrow's speed. One impossible date sends them all the slow way."""
    days = np.full(len(texts), np.nan)
    iso = matching(texts, ISO)
    try:
        stamps = pc.cast(texts.filter(iso), pa.timestamp("us"))
    except pa.ArrowInvalid:
        return days
    days[iso] = pc.cast(stamps, pa.int64()).to_numpy() / 86_400e6
    return days


def _readings(texts: Texts, notes: list[str]) -> dict[DateOrder, Floats]:
    serial = matching(texts, SERIAL)
    numbered = floats(pc.replace_substring(texts.filter(serial), ",", ".")) - SERIAL_OF_1970
    if serial.any():
        notes.append("Dates given as numbers were read as a spreadsheet's days since 1900.")
    for pattern, spaced in UNSEPARATED:
        texts = pc.replace_substring_regex(texts, pattern, spaced)
    parts = fields(texts, DATE)
    (a, a_named), (b, b_named), (c, _) = (_part(parts[name]) for name in "abc")
    a_long, c_long = (pc.utf8_length(parts[name]).to_numpy() > 2 for name in "ac")
    a_long = a_long & ~a_named
    clock = _clock(parts)
    arranged = {
        "dmy": _days(c, b, a, c_long),
        "mdy": _days(c, a, b, c_long),
        "ymd": _days(a, b, c, a_long),
    }
    readings = {}
    for order in ORDERS:
        # A month in words or a year in full settles a cell's order by itself.
        middle_month = arranged["ymd"] if order == "ymd" else arranged["dmy"]
        days = np.select(
            [a_named & b_named, a_long, a_named, b_named & c_long, b_named],
            [np.nan, arranged["ymd"], arranged["mdy"], arranged["dmy"], middle_month],
            arranged[order],
        )
        readings[order] = days + clock
        readings[order][serial] = numbered
    short = ~a_long & ~c_long & ~np.isnan(c)
    if short.any():
        notes.append("Years of two digits were read as 1969 to 2068.")
    if (short & b_named).any() and not (short & ~b_named & ~a_named).any():
        # 15-Mar-21 is how spreadsheets write it, so year-first is not worth a question.
        readings["ymd"][short & b_named & ~np.isnan(readings["dmy"])] = np.nan
    return readings


def _part(texts: Texts) -> tuple[Floats, Bools]:
    """Each part's number, and whether it was a month in words."""
    digits = flags(pc.ascii_is_decimal(texts))
    month = pc.index_in(texts, pa.array(list(MONTHS))).fill_null(-1).to_numpy()
    named = np.array([*MONTHS.values(), np.nan])[month]
    return np.where(digits, floats(pc.if_else(digits, texts, "")), named), month >= 0


def _clock(parts: dict[str, Texts]) -> Floats:
    hour, minute, second, zone_hours, zone_minutes = (
        np.nan_to_num(floats(parts[name])) for name in ("hour", "minute", "second", "zh", "zm")
    )
    halved, late = among(parts["half"], {"am", "pm"}), among(parts["half"], {"pm"})
    possible = (hour <= np.where(halved, 12, 24)) & (minute < 60) & (second < 61)
    hour = np.where(halved, hour % 12 + 12 * late, hour)
    zone = np.where(among(parts["sign"], {"-"}), -1, 1) * (zone_hours + zone_minutes / 60)
    return np.where(possible, (hour - zone + minute / 60 + second / 3600) / 24, np.nan)


@quietly
def _days(year: Floats, month: Floats, day: Floats, in_full: Bools) -> Floats:
    year = np.where(in_full, year, year + np.where(year < CENTURY_PIVOT, 2000, 1900))
    valid = (year >= YEARS[0]) & (year <= YEARS[1]) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first, following = (
        (months + step).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for step in (0, 1)
    )
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def _find_order(
    table: SourceTable,
    columns: list[Column],
    places: list[Ints],
    readings: dict[DateOrder, Floats],
    notes: list[str],
) -> DateOrder:
    """The order that reads every date that another reads, unless a rival does so differently."""
    valid = {order: ~np.isnan(days) for order, days in readings.items()}
    beaten = [
        order
        for order in ORDERS
        if any((valid[o] >= valid[order]).all() and (valid[o] > valid[order]).any() for o in ORDERS)
    ]
    first, *rivals = [order for order in ORDERS if order not in beaten]
    differs = np.zeros(len(valid[first]), bool)
    for rival in rivals:
        differs |= valid[first] & valid[rival] & (readings[first] != readings[rival])
    for column, place in zip(columns, places, strict=True):
        if differs[place].any():
            position = differs[place].argmax()
            days = {order: readings[order][place[position]] for order in (first, *rivals)}
            raise Unreadable(
                f"Row {table.rows[position]}: the date {quoted(column.text(position))} depends on "
                "the order of day and month. Which day is it?",
                "date_order",
                [
                    Choice(spelled(day), {"date_order": order})
                    for order, day in days.items()
                    if not np.isnan(day)
                ],
            )
    best = max((first, *rivals), key=lambda order: valid[order].sum())
    if beaten:
        notes.append(f"Dates were read as {ORDER_NAMES[best]}.")
    return best


def spelled(day: float) -> str:
    date = np.datetime64(int(np.floor(day)), "D").item()
    return f"{date.day} {date:%B %Y}"
