"""Names which say that a triangle's cells are not plain counts, each of one period.

Such a table is refused. Once the user has given the column its role, a warning is left.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...phrases import quoted
from ..columns import Column
from ..cues import cues
from ..options import Role
from ..role_book import RoleBook, choice
from ..unreadable import Unreadable
from ..vocabulary import folded, is_number, words
from .stamps import RATE, as_written, stamp_of
from .totals import title_rows

# In a title these are too common to say what the cells hold.
NO_COUNT = re.compile(r"[$€£]|\b(rates?|ratio|quote|taux|tasa|taxa|costs?|kosten|usd|eur)\b")
SCALE = re.compile(
    r"(?<![a-z])[x×*] ?1[,.' ]?0+\b|\b(in|en|em) 1[,.' ]?00+\b|[(\[]1[,.' ]?00+( \w+)?[)\]]"
    r"|(?<![\d,.])000'?s?\b|\b1[,.]?00+'?s\b|\b10\^\d|[(\[](m|mn)[)\]]"
    r"|(?<![\w-])(k|k ?(units?|pcs)|hundreds?|thousands?|millions?|millionen|lakhs?|dozens?|tsd"
    r"|tausend|mio|milliers|millares|millones|milhares|en miles)(?![\w-])"
)
LATER = re.compile(
    r"\d ?[^\W\d]* ?\+(?! ?\d)|[>≥](?!.*\d ?[-–] ?\d)|^after\b|\b(more|later|over|above|beyond"
    r"|older|greater|onwards?|thereafter|(and|or) (up|after)|plus(?! \d)|ab|uber|mehr|spater|mas"
    r"|mais)\b"
)
EARLIER = re.compile(
    r"[<≤]|\b(prior|earlier|before|or less|less than|up to|vorher|fruher|bis|antes|avant)\b"
)


def _plain(name: str) -> str:
    return folded(as_written(name)).replace("_", " ").replace("’", "'")


def is_rate(name: str) -> bool:
    return bool(RATE.search(_plain(name)) or NO_COUNT.search(_plain(name)))


def is_scaled(column: Column) -> bool:
    return column.holds_numbers and bool(SCALE.search(_plain(column.name)))


def _captions(book: RoleBook, last: Column) -> Iterator[str]:
    """The words above the table, as far as that column. 'Target: 500 ppm' is a figure instead."""
    for row in title_rows(book):
        for cell, beside in zip(
            row[: book.table.places[last.name] + 1], [*row[1:], ""], strict=False
        ):
            figure = re.search(
                r"\d ?(%|‰|d?ppm|iptv|per\b|k\b|thousand|million)|[:=] ?\d", _plain(cell)
            )
            if cell and not figure and not is_number(beside.rstrip("% ")):
                yield cell


def _misfits(
    book: RoleBook, shipped: Column, returns: Sequence[Column]
) -> Iterator[tuple[str, str, Sequence[Column], Role]]:
    """What a name says, the remedy, and the columns that it speaks of, with their role."""
    table = book.table
    names = [text for c in returns for text in (c.name, table.units.get(c.name, ""))]
    rates = [name for name in names if is_rate(name) or SCALE.search(_plain(name))]
    rates += [text for text in _captions(book, returns[-1]) if RATE.search(_plain(text))]
    if rates:
        yield (
            f"{quoted(rates[0])} says that the returns are rates or amounts, and not counts.",
            "Give the number of units that came back in each period, under a plain name.",
            returns,
            "returns",
        )
    names = [shipped.name, table.units.get(shipped.name, "")]
    names += [
        text
        for text in _captions(book, returns[-1])
        if text == table.titles[shipped.name] or cues(text) & {"shipped", "things", "count"}
    ]
    if scaled := [name for name in names if SCALE.search(_plain(name))]:
        yield (
            f"{quoted(scaled[0])} says that the numbers shipped are not in single units.",
            "Multiply them out, and take the factor out of the name.",
            [shipped],
            "shipped",
        )


def require_plain_counts(book: RoleBook, shipped: Column, returns: Sequence[Column]) -> None:
    for said, remedy, columns, role in _misfits(book, shipped, returns):
        if not all(map(book.is_chosen, columns)):
            as_given = choice("if they do count single units", *((c, role) for c in columns))
            raise Unreadable(f"{said} {remedy}", "columns", [as_given], likely=False)


def doubts_of_names(book: RoleBook) -> list[str]:
    return [
        f"{said} They were read as single units. If they are not, every result is wrong."
        for said, *_ in _misfits(book, book.all("shipped")[0], book.all("returns"))
    ]


def _marks(name: str) -> tuple[bool, bool]:
    stamp = stamp_of(name)
    from_new = stamp and stamp.form == "numbered" and stamp.place <= 1
    earlier, later = (
        bool(m.search(_plain(name)) or m.search(words(name))) for m in (EARLIER, LATER)
    )
    return earlier and not from_new, later


def open_ends(column: Column, series: Sequence[Column] = ()) -> tuple[bool, bool]:
    """Whether it also holds returns of earlier periods, and of later ones.

    A mark that most of the `series` bear, as in 'up to 1', 'up to 2', is only their style.
    """
    marks = _marks(column.name)
    if not (any(marks) and column.holds_numbers and column.known.any()):
        return False, False
    earlier, later = (
        marks[end] and 2 * sum(_marks(c.name)[end] for c in series) <= len(series) for end in (0, 1)
    )
    return earlier, later


def require_one_period(book: RoleBook, column: Column, *, placed: bool = False) -> list[str]:
    """For an open-ended column, which is `placed` if it could pass for one period. The warnings."""
    said = f"{quoted(column.name)} holds the returns of several periods"
    if book.is_chosen(column):
        return [f"{said}, by its name. They were all put in one, which biases the life."]
    choices = [choice("leave the column out, and use the other periods", (column, "ignore"))]
    choices += [choice("if it is one period only", (column, "returns"))] * placed
    raise Unreadable(
        f"{said}, so their ages are not known. Give a column for each period.",
        "columns",
        choices,
        likely=False,
    )
