"""Numbers as people write them: 1,250.5, 1.250,5, 1 250, 120+, 120*, <5, 12 h, 36:30:00."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Bools, Floats, Ints
from ..phrases import quoted
from .columns import Column
from .grid import Texts, flags, matching
from .options import DecimalMark
from .table import SourceTable
from .unreadable import Choice, Notes, Unreadable
from .vocabulary import DASHES, FAILED_MARK, MISSING, RUNNING_MARK, UNITS

BARE = r"[+-]?[\d.,]+(?:[eE][+-]?\d+)?"
DECORATED = (
    r"^(?:'|=\"?)?(?P<before>[<>]?) ?(?P<body>[+-]?[\d.,](?:[\d.,' ]*\d)?\.?(?:e[+-]?\d+)?)"
    r" ?(?P<unit>[a-z]*)\.? ?(?P<after>\+?)\"?$"
)
CLOCK = r"^(?P<hours>\d{1,9}):(?P<minutes>[0-5]\d):(?P<seconds>[0-5]\d(?:\.\d+)?)(?P<after>\+?)$"
UNIT_NAMES = ["", *dict.fromkeys(UNITS.values())]
MARKS: dict[DecimalMark, tuple[str, str]] = {"point": (".", ","), "comma": (",", ".")}


def _pattern(decimal: str, thousands: str) -> str:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:[{thousands}]\d{{3}})+|(?:[ ']\d{{3}})+)"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    digits = f"{whole}|{indian}" if thousands == "," else whole
    return rf"[+-]?(?:(?:{digits})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d{{1,3}})?"


@dataclass(frozen=True)
class Numbers:
    """One entry a row. `value` is NaN wherever the cell is not a number."""

    column: Column
    mark: DecimalMark
    value: Floats
    blank: Bools
    missing: Bools  # says so in words, such as NA
    over: Bools  # 120+ or >120
    under: Bools  # <5
    unit: Ints  # indexes UNIT_NAMES
    other_mark: Bools  # a number only under the other decimal mark

    @property
    def absent(self) -> Bools:
        return self.blank | self.missing


class _Spellings:
    """The distinct cells of a column, taken apart but for the decimal mark."""

    def __init__(self, column: Column) -> None:
        self.column, self.body = column, column.distinct
        size = len(self.body)
        self.blank, self.missing, self.over, self.under = np.zeros((4, size), bool)
        self.unit = np.zeros(size, np.int8)
        self.ready = np.full(size, np.nan)  # values that need no decimal mark
        odd = ~matching(self.body, BARE)
        self.mark = ""  # a cell that is marked as still running other than by + or >
        if odd.any():
            texts = pc.replace_substring_regex(self.body.filter(odd), r"^\* ?(\d.*)", r"\1*")
            self.mark = next(iter(texts.filter(matching(texts, RUNNING_MARK))[:1].to_pylist()), "")
            for mark, plain in ((RUNNING_MARK, r"\1+"), (FAILED_MARK, r"\1")):
                texts = pc.replace_substring_regex(texts, mark, plain)
            bodies = self._take_apart(np.flatnonzero(odd), tidy(texts))
            self.body = pc.replace_with_mask(self.body, pa.array(odd), bodies)
        self.valid = {name: matching(self.body, _pattern(*marks)) for name, marks in MARKS.items()}
        both = np.flatnonzero(self.valid["point"] & self.valid["comma"])
        self.either = np.zeros(size, bool)
        self.either[both] = flags(pc.match_substring_regex(self.body.take(both), "[.,]"))

    def _take_apart(self, at: Ints, texts: Texts) -> Texts:
        self.blank[at] = among(texts, DASHES | {""})
        self.missing[at] = among(texts, MISSING)
        self.ready[at[matching(texts, r"\+?(inf|infinity|∞)")]] = np.inf
        self.ready[at[matching(texts, r"-(inf|infinity|∞)")]] = -np.inf
        parts, clock = fields(texts, DECORATED), fields(texts, CLOCK)
        spelled = pc.index_in(parts["unit"], pa.array(["", *UNITS])).fill_null(-1).to_numpy()
        units = np.array([0, *(UNIT_NAMES.index(unit) for unit in UNITS.values()), 0])
        timed = flags(pc.not_equal(clock["hours"], ""))
        self.unit[at] = np.where(timed, UNIT_NAMES.index("hours"), units[spelled])
        hours, minutes, seconds = (floats(clock[name]) for name in ("hours", "minutes", "seconds"))
        self.ready[at[timed]] = (hours + minutes / 60 + seconds / 3600)[timed]
        plus = among(parts["after"], {"+"}) | among(clock["after"], {"+"})
        self.over[at] = plus | among(parts["before"], {">"})
        self.under[at] = among(parts["before"], {"<"})
        return pc.if_else((spelled >= 0) & ~(self.over & self.under)[at], parts["body"], "")

    def only(self, mark: DecimalMark) -> int:
        return int((self.valid[mark] & ~self.valid[_other(mark)]).sum())

    def numbers(self, mark: DecimalMark) -> Numbers:
        decimal, thousands = MARKS[mark]
        valid = self.valid[mark]
        digits = self.body.filter(valid)
        present = digits.buffers()[2].to_pybytes()  # every character, in one piece
        for old, new in ((thousands, ""), (" ", ""), ("'", ""), ("+", ""), (decimal, ".")):
            if old != new and ord(old) in present:
                digits = pc.replace_substring(digits, old, new)
        value = self.ready.copy()
        value[valid] = floats(digits) + 0.0  # turns -0 into 0
        other_mark = self.valid[_other(mark)] & ~valid
        each = (value, self.blank, self.missing, self.over, self.under, self.unit, other_mark)
        spread: list[Any] = [values[self.column.codes] for values in each]
        return Numbers(self.column, mark, *spread)


def read_numbers(
    table: SourceTable, columns: list[Column], mark: DecimalMark | None, notes: Notes
) -> dict[Column, Numbers]:
    """One decimal mark serves the whole table, so any column can settle it for the others."""
    spellings = [_Spellings(column) for column in columns]
    mark = mark or _find_mark(table, spellings, notes)
    if marked := next((each.mark for each in spellings if each.mark), ""):
        notes.add_newer(f"Times written like {quoted(marked)} were read as still running.")
    return {each.column: each.numbers(mark) for each in spellings}


def _find_mark(table: SourceTable, spellings: list[_Spellings], notes: list[str]) -> DecimalMark:
    points, commas = (sum(each.only(mark) for each in spellings) for mark in MARKS)
    unsure = [each for each in spellings if each.either.any()]
    if not unsure or bool(points) != bool(commas):
        return "comma" if commas > points else "point"
    column = unsure[0].column
    position = unsure[0].either[column.codes].argmax()
    text = unsure[0].body[int(column.codes[position])].as_py()
    used = {
        sign
        for each in unsure
        for sign in ".,"
        if pc.any(pc.match_substring(each.body.filter(each.either), sign)).as_py()
    }
    small, large = f"{float(text.replace(',', '.')):g}", text.replace(",", "").replace(".", "")
    meaning = {"point": small, "comma": large} if "." in text else {"point": large, "comma": small}
    separator = table.grid.separator
    usual = separator == "comma" if used == {","} else separator not in ("semicolon", None)
    # 980 beside 1.250 looks like thousands, whatever the separator.
    mixed = "." in used and any(matching(each.body, r"\d{3}").any() for each in unsure)
    if usual and len(used) == 1 and not (points or mixed):
        notes.append(f"Numbers such as {quoted(text)} were read as {meaning['point']}.")
        return "point"
    raise Unreadable(
        f"Row {table.rows[position]}: {quoted(text)} under {quoted(column.name)} depends on the "
        "decimal mark. Which number is it?",
        "decimal",
        [Choice(f"it is {meaning[mark]}", {"decimal": mark}) for mark in MARKS],
    )


def _other(mark: DecimalMark) -> DecimalMark:
    return "comma" if mark == "point" else "point"


def tidy(texts: Texts) -> Texts:
    """Lower case, with full-width digits and every kind of space and minus sign made plain."""
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        raised = pc.match_substring_regex(texts, r"\p{No}")  # 10² is not 102
        texts = pc.if_else(raised, texts, pc.utf8_normalize(texts, "NFKC"))
        texts = pc.replace_substring(pc.replace_substring(texts, "−", "-"), "’", "'")
    return pc.utf8_lower(texts)


def fields(texts: Texts, pattern: str) -> dict[str, Texts]:
    """The named groups of `pattern` in each text; empty where it does not match."""
    found = pc.extract_regex(texts, pattern)
    return {
        field.name: values.fill_null("")
        for field, values in zip(found.type, found.flatten(), strict=True)
    }


def floats(digits: Texts) -> Floats:
    """Plain numbers, with NaN for an empty text."""
    known = pc.if_else(pc.equal(digits, ""), None, digits)
    return pc.cast(known, pa.float64()).to_numpy(zero_copy_only=False)


def among(texts: Texts, wanted: frozenset[str] | set[str]) -> Bools:
    return flags(pc.is_in(texts, pa.array(list(wanted))))
