"""Periods as people name them: Jan-24, 2024-01, März, Q1 2024, KW 5, 2024-01-31, M3 or 3."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from ...triangle import EPOCH, MONTHS_IN
from ..vocabulary import CENTURY_PIVOT, MONTHS, SERIAL, UNITS, YEARS, folded, is_date, words

# "dated" has a year, "named" is a month without one, and "numbered" is any other count.
Form = Literal["dated", "named", "numbered"]
CYCLES = {"months": 12, "quarters": 4, "weeks": 52}
PERIOD_WORDS = {
    word: unit
    for unit, others in {
        "months": "m mon mth mths mis mob mop",
        "quarters": "q t qtr quarter quartal trim trimestre",
        "weeks": "w cw kw s sem",
        "years": "",
        "days": "",
    }.items()
    for word in (unit, *others.split(), *(each for each, its in UNITS.items() if its == unit))
}
LINKS = frozenset({"st", "nd", "rd", "th", "de", "of", "fy", "º", "er", "e"})
BASE = r"(?:10{0,2}(?:[,.' ]?000)+|100|1? ?k|hundred|thousand|million|mille?|tausend|cent)"
RATE = re.compile(
    r"[%‰]|(?<![^\W\d_])(?:[icr]pt[vu]|[icr]ph[vu]|d?ppm|dpmo?|pct|percent\w*|prozent|promille"
    rf"|pp100|(?:(?:per|pro|je|por|pour|par)[ _]?|[^\W\d_]+ ?/ ?){BASE}(?!\d))(?![^\W\d_])"
)


class Stamp(NamedTuple):
    """`place` is a day since 1970 if dated. Names of one series share their `other_words`."""

    form: Form
    unit: str
    other_words: tuple[str, ...]
    place: float


def series_of(names: Sequence[str]) -> list[Stamp | None]:
    """The stamps of the names that are written in the commonest way."""
    stamps = [stamp_of(name) for name in names]
    usual = Counter(each[:3] for each in stamps if each).most_common(1)
    return [each if each and each[:3] == usual[0][0] else None for each in stamps]


def as_written(name: str) -> str:
    return re.sub(r" \(column \d+\)$", "", name[:80])


@lru_cache(maxsize=4096)
def stamp_of(name: str) -> Stamp | None:
    text = folded(as_written(name))
    if is_date(text) and len(re.findall(r"\d+|[^\W\d_]{3,}", text)) > 2:
        return Stamp("dated", "days", (), 0)
    if re.fullmatch(rf"{SERIAL}|(19|20)\d{{6}}", text):
        return Stamp("dated", "days", (), 0)
    text = RATE.sub(" rate ", text)  # the 1000 of R/1000 is no period
    numbers = re.findall(r"[0-9]+", re.sub(r"^(\d+)[.,]0+$", r"\1", text))
    said = [word for word in re.findall(r"[^\W\d_]+", text) if word not in LINKS]
    month = next(filter(None, map(_month, said)), 0)
    unit = next((PERIOD_WORDS[word] for word in said if word in PERIOD_WORDS), "")
    others = tuple(word for word in said if word not in PERIOD_WORDS and not _month(word))
    if month and len(numbers) < 2:
        if not numbers or len(numbers[0]) == 1:
            return Stamp("named", "months", others, month - 1.0)
        return _dated("months", others, numbers[0], month)
    if len(numbers) == 1 and len(numbers[0]) == 6:
        numbers = [numbers[0][:4], numbers[0][4:]]
    if len(numbers) == 1:
        if len(numbers[0]) == 4:
            return _dated("years", others, numbers[0], 1)
        return Stamp("numbered", unit, others, float(numbers[0])) if len(numbers[0]) < 4 else None
    if len(numbers) != 2 or month:
        return None
    first, second = numbers
    if int(second) == int(first) + 1 and re.search(r"\d ?[-–] ?\d", text) and len(first) < 4:
        return Stamp("numbered", unit, others, float(second))  # a class of ages, such as 2-3
    unit = unit if unit in CYCLES else "months"
    year_first = len(first) == 4 or (len(second) < 4 and int(first) > CYCLES[unit])
    year, within = (first, second) if year_first else (second, first)
    return _dated(unit, others, year, int(within)) if len(within) < 3 else None


@lru_cache(maxsize=1024)
def _month(word: str) -> int:
    """With or without its accents, and cut short anywhere."""
    plain = words(word)
    if word in MONTHS or plain == "maerz":
        return MONTHS.get(word, 3)
    found = {number for name, number in MONTHS.items() if words(name).startswith(plain)}
    return found.pop() if len(found) == 1 and len(plain) > 2 else 0


def _dated(unit: str, others: tuple[str, ...], digits: str, within: int) -> Stamp | None:
    year = int(digits) + (len(digits) == 2) * (2000 if int(digits) < CENTURY_PIVOT else 1900)
    if YEARS[0] <= year <= YEARS[1] and within > 0:
        with suppress(ValueError):
            if unit == "weeks":
                day = date.fromisocalendar(year, within, 1)
            else:
                day = date(year, (within - 1) * MONTHS_IN[unit] + 1, 1)
            return Stamp("dated", unit, others, float((day - EPOCH).days))
    return None
