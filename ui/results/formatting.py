"""Numbers as people read and type them."""

import math
import re
from typing import Any

from core.errors import AnalysisError
from core.significance import ALPHA

MAX_TYPED_NUMBERS = 50


def number(value: float, digits: int = 4) -> str:
    """`digits` significant digits, with more where 0.99996 would otherwise read as 1."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "unbounded"
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-5 <= size < 1e12:
        return f"{value:.{digits - 1}e}"
    if 0.99 < size < 1:
        digits = min(max(digits, 1 - math.floor(math.log10(1 - size))), 15)
    decimals = digits - 1 - math.floor(math.log10(size))
    text = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(fraction: float, digits: int = 3) -> str:
    if not math.isfinite(fraction):
        return "–"
    if 0.99 < fraction < 1:
        digits = min(max(digits, 1 - math.floor(math.log10(1 - fraction))), 15)
    return f"{number(100 * fraction, digits)}%"


def p_text(p_value: float, resamples: int | None = None) -> str:
    """A resampled p-value has a floor. One that would round to 0.05 keeps a third digit."""
    if resamples and p_value <= 1 / (resamples + 1):
        return f"p ≤ {number(p_value, 2)}"
    if p_value < 1e-4:
        return "p < 0.0001"
    return f"p = {number(p_value, 3 if abs(p_value - ALPHA) < 0.001 else 2)}"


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


def typed_names(text: str) -> list[str]:
    """Apart by semicolons, since a name may hold spaces."""
    return [name.strip() for name in text.split(";") if name.strip()]


def typed(value: float) -> str:
    """A number as it would be typed into a quantity's name, with no digit lost."""
    return repr(float(value)).removesuffix(".0")
