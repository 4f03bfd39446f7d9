"""What a column seems to hold, judged from a glance along it."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from .grid import Column
from .vocabulary import (
    CENSORED,
    DASHES,
    FAILED,
    MISSING,
    NO,
    YES,
    date_role,
    folded,
    is_date,
    is_number,
    words,
)

FEW = 12


def code_key(text: str) -> str:
    """Equal for status codes that differ only in spelling, such as '1.0' and '1'."""
    text = folded(text)
    if re.fullmatch(r"[+-]?\d{1,9}([.,]\d{1,18})?(e[+-]?\d{1,2})?", text):
        return f"{float(text.replace(',', '.')):.12g}"
    return words(text) or text


def holds_numbers(column: Column) -> bool:
    return _mostly(column, is_number)


def holds_dates(column: Column) -> bool:
    if _mostly(column, is_date):
        return True
    if date_role(column.name) and any(map(is_date, column.glance)):  # the rest may say "running"
        return True
    # A date that lost its format: 20240131, or a spreadsheet's day number.
    called_date = not {"date", "datum"}.isdisjoint(words(column.name).split())
    return called_date and _mostly(column, re.compile(r"(\d{8}|[1-7]\d{4}([.,]\d+)?)$").match)


def holds_counts(column: Column) -> bool:
    return _mostly(column, lambda text: is_number(text) and _rough(text) % 1 == 0)


def holds_states(column: Column) -> bool:
    """Words such as 'failed' and 'running', which need no header to be understood."""
    codes = few_codes(column)
    known = codes & (FAILED | CENSORED)
    if all(len(code) == 1 for code in known):  # letters may as well name causes or sexes
        unnamed = column.name.startswith("column ")
        return (unnamed and codes in ({"f"}, {"s"})) or codes in ({"f", "s"}, {"f", "c"})
    return _mostly(column, lambda text: code_key(text) in known)


def holds_yes_no(column: Column) -> bool:
    codes = few_codes(column) - MISSING - DASHES - {"n a"}
    return bool(codes) and codes <= YES | NO | {"f"}


def few_codes(column: Column) -> set[str]:
    """Every code in the column, or nothing if they are many."""
    if len(set(column.glance)) > 3 * FEW or len(column.distinct) > 5 * FEW:
        return set()
    codes = {code_key(text) for text in column.distinct.to_pylist() if text}
    return codes if len(codes) <= FEW else set()


def first_numbers(column: Column, rows: int = 300) -> Floats:
    """The top of the column, good enough to see a pattern. Empty cells are 0."""
    return np.array([_rough(text) for text in column.cells[:rows].to_pylist()])


def _rough(text: str) -> float:
    if not text or text in DASHES:
        return 0.0
    if re.fullmatch(r"[1-9]\d{0,2}([,.'\s]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return np.nan
    return value if abs(value) < 1e100 else np.nan


def _mostly(column: Column, test: Callable[[str], object]) -> bool:
    cells = [text for text in column.glance if text not in DASHES and text.lower() not in MISSING]
    return sum(bool(test(text)) for text in cells) > len(cells) / 2
