"""A column of cells, and what it seems to hold."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow.compute as pc

from ..arrays import Bools, Floats, Ints
from .cues import cues
from .grid import Texts, flags
from .options import Role
from .vocabulary import (
    CENSORED,
    DATED,
    FAILED,
    NO,
    SERIAL,
    YES,
    code_key,
    date_role,
    is_blank,
    is_date,
    is_number,
    range_ends,
    role_named,
    unit_named,
    words,
)

TOP_ROWS, SPREAD_ROWS = 300, 100
FEW = 12
OLDEST_PERSON = 110
YEARS, AGES = "calendar years", "ages of people"
CONDITION, CONSTANT = "a condition of use", "one value only"
INFINITE = ("inf", "+inf", "-inf", "infinity", "∞")
DAY_NUMBER = re.compile(rf"(\d{{8}}|{SERIAL})$")
GROUPED = re.compile(r"[1-9]\d{0,2}([,.'\s]\d{3})+")


@dataclass(frozen=True, eq=False)
class Column:
    """Work is done once on each of the `distinct` texts, then spread over the rows by `codes`.

    Roles are judged on the rows `looked_at`, which are the same in every column.
    """

    name: str
    cells: Texts

    @cached_property
    def _encoded(self) -> Any:
        return self.cells.dictionary_encode()

    @property
    def distinct(self) -> Texts:
        return self._encoded.dictionary

    @property
    def codes(self) -> Ints:
        return self._encoded.indices.to_numpy()

    @cached_property
    def filled(self) -> Bools:
        return flags(pc.not_equal(self.cells, ""))

    def text(self, position: Any) -> str:
        return self.cells[int(position)].as_py()

    @cached_property
    def usual(self) -> Role | None:
        """The role for which the header is a usual name."""
        role = role_named(self.name)
        return None if role == "count" and re.search("[°º]", self.name) else role

    def hints(self, *names: str) -> bool:
        return not cues(self.name).isdisjoint(names)

    @cached_property
    def looked_at(self) -> list[str]:
        size = len(self.cells)
        spread = np.linspace(0, size - 1, SPREAD_ROWS).astype(int)
        return self.cells.take(np.union1d(np.arange(min(size, TOP_ROWS)), spread)).to_pylist()

    @cached_property
    def glance(self) -> list[str]:
        """Filled cells from all along the column, however sparse it is."""
        rows = np.flatnonzero(self.filled)
        texts = self.cells.take(rows[:: max(1, len(rows) // SPREAD_ROWS)]).to_pylist()
        return [text for text in texts if not (is_blank(text) or text.lower() in INFINITE)]

    def mostly(self, test: Callable[[str], object]) -> bool:
        return sum(bool(test(text)) for text in self.glance) > len(self.glance) / 2

    @cached_property
    def present(self) -> Bools:
        return np.array([not is_blank(text) for text in self.looked_at])

    @cached_property
    def values(self) -> Floats:
        """Good enough to see a pattern, with NaN for what is no number."""
        return rough_numbers(self.looked_at)

    @cached_property
    def known(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def holds_dates(self) -> bool:
        if self.mostly(is_date) or (date_role(self.name) and any(map(is_date, self.glance))):
            return True  # the rest may say "running"
        called_date = re.search(DATED, words(self.name))
        return bool(called_date) and self.mostly(DAY_NUMBER.match)  # it has lost its format

    @cached_property
    def holds_numbers(self) -> bool:
        return self.mostly(is_number) and not self.holds_dates

    @cached_property
    def holds_ranges(self) -> bool:
        others = sum(text[0] in "<>" or text[-1] == "+" for text in self.glance)
        return 3 * sum(bool(range_ends(text)) for text in self.glance) > len(self.glance) - others

    @cached_property
    def holds_counts(self) -> bool:
        whole = (self.known >= 0) & (self.known % 1 == 0)
        return self.holds_numbers and not self.holds_ranges and whole.sum() >= 0.75 * len(whole)

    @cached_property
    def few_codes(self) -> set[str]:
        """Every code in the column, or nothing if they are many."""
        if len(set(self.glance)) > 3 * FEW or len(self.distinct) > 5 * FEW:
            return set()
        codes = {code_key(text) for text in self.distinct.to_pylist() if not is_blank(text)}
        return codes if len(codes) <= FEW else set()

    @cached_property
    def holds_yes_no(self) -> bool:
        codes = self.few_codes
        return bool(codes) and (codes <= YES | NO | {"f"} or codes in ({"s", "n"}, {"o", "n"}))

    @cached_property
    def holds_states(self) -> bool:
        """Words such as 'failed' and 'running', which need no header to be understood."""
        codes = self.few_codes if self.present.mean() > 0.5 else set()
        known = codes & (FAILED | CENSORED) - {"left", "right", "i"}
        if all(len(code) == 1 for code in known):  # letters may as well name causes or sexes
            unnamed = self.name.startswith("column ")
            return (unnamed and codes in ({"f"}, {"s"})) or codes in ({"f", "s"}, {"f", "c"})
        return self.mostly(lambda text: code_key(text) in FAILED | CENSORED)

    @cached_property
    def numbers_the_rows(self) -> bool:
        top = self.values[:TOP_ROWS]
        return self.holds_numbers and len(top) > 1 and bool(np.all(np.diff(top) == 1))

    @property
    def rises(self) -> bool:
        return bool(np.all(np.diff(self.values) > 0))

    def is_below(self, other: Column, share: float = 1) -> bool:
        """In that share of the rows that have both."""
        both = ~np.isnan(self.values + other.values)
        below = (self.values <= other.values)[both]
        return bool(np.any(self.values < other.values) and below.mean() >= share)

    @cached_property
    def unlike_lives(self) -> str:
        """What the column looks like, if it is unlikely to hold lifetimes whatever it is called."""
        values, unit = self.known, unit_named(self.name)
        if not len(values):
            return "text" if self.glance else ""
        if unit in ("", "years"):
            whole = not (values % 1).any() and (unit or len(values) > 3)
            if whole and values.min() >= 1900 and values.max() <= 2100:
                return YEARS
            periods = self.rises and values[0] <= 15
            if self.hints("age") and values.max() <= OLDEST_PERSON and not periods:
                return AGES
        if self.hints("repair") and not re.search(r"\b(to|between|until|at)\b", words(self.name)):
            return "lengths of repairs"
        if self.hints("covariate") and not self.hints("time"):
            return CONDITION
        return CONSTANT if len(values) > 3 and np.ptp(values) == 0 else ""

    @cached_property
    def is_label(self) -> bool:
        """An identifier or a remark."""
        if self.hints("time", "failed", "running", "withdrawn", "at-risk", "inspected"):
            return words(self.name).endswith((" id", " code"))
        if self.hints("count") or self.usual:
            return False
        if self.name.startswith("column ") or words(self.name) in ("i", "j", "order", "x1"):
            return self.numbers_the_rows and (len(self.values) > 2 or len(self.name) == 1)
        thing = self.hints("things") and not words(self.name).endswith("s")
        return self.hints("id", "remark") or thing


def rough_numbers(texts: list[str]) -> Floats:
    found = [re.search(r"-?[\d.,]*\d(?:['\s]\d{3})*(?:[eE][+-]?\d+)?", _upper(t)) for t in texts]
    digits = [each[0] if each else "" for each in found]
    marked = [text for text in digits if re.search(r"[.,'\s]", text)]
    padded = all(text.endswith(".000") for text in digits if text)
    grouped = all(map(GROUPED.fullmatch, marked)) and not padded
    values = np.full(len(texts), np.nan)
    for index, text in enumerate(digits):
        plain = re.sub(r"[.,'\s]" if grouped else r"['\s]|[.,](?=.*[.,])", "", text)
        if plain and abs(value := float(plain.replace(",", "."))) < 1e100:
            values[index] = value
    return values


def _upper(text: str) -> str:
    """The number in a cell, or the end of its range."""
    ends = range_ends(text)
    return ends[1] if ends else text if is_number(text) else ""
