"""Numbers as people read and type them."""

import math
import re
from typing import Any

from core.errors import AnalysisError
from core.phrases import number, singular

MAX_TYPED_NUMBERS = 50
SMALL_RATE = 0.01
RATE_UNITS = ((1e3, "1,000"), (1e6, "million"), (1e9, "billion"))


def cell(value: Any, decimals: int | None = None) -> str:
    """A table cell. Whole numbers keep all their digits."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        if decimals is not None and math.isfinite(value):
            return f"{value:,.{decimals}f}"
        return number(value, 4 if abs(value) < 1e4 else len(f"{min(abs(value), 1e5):.0f}"))
    return str(value)


def rate_unit(rate: float, unit: str) -> tuple[float, str]:
    """The factor that makes a rate of this size readable, and words such as 'per 1,000 hours'."""
    if not 0 < rate < SMALL_RATE:
        return 1.0, f"per {singular(unit)}" if unit else ""
    factor, words = next(
        (each for each in RATE_UNITS if rate * each[0] >= SMALL_RATE), RATE_UNITS[-1]
    )
    return factor, f"per {words} {unit or 'units of time'}"


def typed_numbers(text: str, what: str) -> list[float]:
    """Numbers apart by spaces, semicolons or ', '. A comma inside one could mean three things."""
    words = [word for word in re.split(r",?\s+|;|,$", text.strip()) if word]
    if len(words) > MAX_TYPED_NUMBERS:
        raise AnalysisError(f"{what}: give at most {MAX_TYPED_NUMBERS} numbers.")
    for word in words:
        if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", word):
            raise AnalysisError(
                f"{what}: '{word}' is not a plain number. Use a decimal point, no thousands "
                "separator, and a space between numbers, as in 0.5 1200 5000."
            )
    return [float(word) for word in words]


def typed_counts(text: str, what: str) -> list[int]:
    values = typed_numbers(text, what)
    if not values or any(value % 1 for value in values):
        raise AnalysisError(f"{what}: give one or more whole numbers, as in 50 200.")
    return [int(value) for value in values]


def typed_names(text: str) -> list[str]:
    """Apart by semicolons, since a name may hold spaces."""
    return [name.strip() for name in text.split(";") if name.strip()]


def typed(value: float) -> str:
    """A number as it would be typed into a quantity's name, with no digit lost."""
    return repr(float(value)).removesuffix(".0")
