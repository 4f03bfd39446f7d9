"""Numbers, lists and counts inside messages."""

import math
from collections.abc import Iterable
from typing import Any

from .significance import ALPHA

LISTED = 8
PLURAL_UNITS = ("hours", "days", "weeks", "months", "years", "cycles", "periods", "miles")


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


def rounded_up(value: float, digits: int = 3) -> float:
    """For an amount that is only just enough, which must not read as less."""
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return math.ceil(round(value / step, 9)) * step


def percent(fraction: float, digits: int = 3) -> str:
    if not math.isfinite(fraction):
        return "–"
    if 0.99 < fraction < 1:
        digits = min(max(digits, 1 - math.floor(math.log10(1 - fraction))), 15)
    return f"{number(100 * fraction, digits)}%"


def singular(unit: str) -> str:
    return unit[:-1] if unit.lower() in PLURAL_UNITS else unit


def time_text(value: float, unit: str, digits: int = 3) -> str:
    """A time as it is read aloud, such as '13,600 km' or '13.6 × 1000 km'."""
    times = "× " * unit[:1].isdigit()
    return f"{number(value, digits)} {times}{singular(unit) if value == 1 else unit}".strip()


def p_text(p_value: float, resamples: int | None = None) -> str:
    """A resampled p-value has a floor. One that would round to 0.05 keeps a third digit."""
    if resamples and p_value <= 1 / (resamples + 1):
        return f"p ≤ {number(p_value, 2)}"
    if p_value < 1e-4:
        return "p < 0.0001"
    return f"p = {number(p_value, 3 if abs(p_value - ALPHA) < 0.001 else 2)}"


def listed(items: Iterable[object], *, most: int | None = None, total: int | None = None) -> str:
    """Such as 'a, b and c'. Past the `most`, of a `total` that may not all be given, '5 more'."""
    words = [str(item) for item in items]
    total = total or len(words)
    if most is not None and total > most:
        words = [*words[:most], f"{total - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """Users' text inside a message: on one line, short, and without control characters."""
    shown = "".join(char if char.isprintable() else " " for char in text[:60])
    return f"'{shown}{'…' if len(text) > 60 else ''}'"


def named(names: Iterable[str]) -> str:
    return listed(map(quoted, names), most=LISTED)


def rows_named(numbers: Any) -> str:
    """'row 3', or 'rows 3, 5 and 8'."""
    return (
        f"row{'s' * (len(numbers) > 1)} {listed(numbers[:LISTED], most=LISTED, total=len(numbers))}"
    )
