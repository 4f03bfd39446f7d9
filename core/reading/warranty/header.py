"""A warranty triangle's header, whose periods would pass for a row of data."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ..cues import cues
from ..vocabulary import is_blank, is_number, is_value
from .sideways import refuse_lots_across
from .stamps import series_of


def names_periods(row: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a few names are followed by a series of periods, with counts under those."""
    stamps = series_of(row)
    places = [place for place, stamp in enumerate(stamps) if stamp]
    if len(places) < 2 or not places[0] > 0 or any(map(is_value, row[: places[0]])):
        return False
    under, others = [*below, *[""] * len(row)], [at for at, stamp in enumerate(stamps) if not stamp]
    if not all(is_blank(under[at]) or is_number(under[at]) for at in places):
        return False
    shipped = any("shipped" in cues(row[at]) and is_number(under[at]) for at in others)
    if not (shipped or any(map(is_number, under[: places[0]]))):
        return False
    series = [stamp for stamp in stamps if stamp]
    if series[0].form != "numbered":
        return shipped or not all(row[at].isdigit() for at in places) or _counts_up(row, places)
    numbers = [stamp.place for stamp in series]
    counting = numbers == list(range(int(numbers[0]), int(numbers[-1]) + 1))
    return (shipped and numbers == sorted(set(numbers))) or (counting and len(numbers) > 2)


def _counts_up(row: Sequence[str], places: list[int]) -> bool:
    """As years do, and months written 202401."""
    return sum(int(row[b]) - int(row[a]) == 1 for a, b in pairwise(places)) > 1


def triangle_header(head: dict[int, list[str]], foot: Sequence[list[str]]) -> int:
    """Its number in the file, or 0. It comes before any row of data. `foot` ends a long file."""
    for (position, row), (_, below) in pairwise(head.items()):
        body = [each for at, each in head.items() if at > position]
        refuse_lots_across(position + 1, row, [*body, *foot])
        if names_periods(row, below):
            return position + 1
        if sum(map(is_value, row)) > 2:
            break
    return 0
