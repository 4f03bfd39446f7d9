"""Totals in a warranty triangle: rows and columns of them, and returns that are running totals."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...phrases import rows_named
from ..cues import cues, says_only
from ..options import ReturnsAre
from ..role_book import RoleBook
from ..summaries import is_total
from ..unreadable import Choice, Unreadable

RISES_TO_ASK = 5  # steps without a fall; fewer often come by chance
TITLE_ROWS = 4


def total_rows(book: RoleBook, counts: Floats) -> Bools:
    """Rows among the lots that only add up others. A cause may well be called 'Total loss'."""
    totals, named = np.zeros((2, len(counts)), bool)
    for column in book.all("shipped-in", "group", "cause"):
        texts, of_lots = column.cells.to_pylist(), book.roles[column.name] == "shipped-in"
        totals |= [is_total(text) and (of_lots or says_only(text, "total")) for text in texts]
        named |= column.filled & of_lots
    if len(counts) > 2:
        totals |= ~named & np.all(2 * counts == counts[~totals].sum(axis=0), axis=1)
    if totals.any():
        book.notes.append(f"Skipped {rows_named(book.table.rows[totals])}: totals.")
    return totals


def stated_totals(book: RoleBook) -> dict[str, Floats]:
    """The columns that say that they hold each row's returns in all."""
    return {
        name: np.nan_to_num(column.values)
        for name, column in book.table.columns.items()
        if book.roles.get(name, "ignore") == "ignore" and is_total(name) and column.holds_counts
        if len(column.values) == len(column.cells) and not column.hints("shipped", "covariate")
    }


def increases(totals: Floats, order: Ints) -> Floats:
    """Each period's own returns, from running totals. `order` sorts the columns by time."""
    so_far = np.maximum.accumulate(totals[:, order], axis=1)
    return np.diff(so_far, axis=1, prepend=0)[:, np.argsort(order)]


def new_or_running(book: RoleBook, cells: Floats, filled: Bools, within: Bools) -> ReturnsAre:
    """The columns are in the order of time. `within` marks the cells of each lot's life so far."""
    used = within.any(axis=1)
    for stated in stated_totals(book).values():
        if np.array_equal(stated[used], cells.sum(axis=1)[used]):
            return "new"
        if np.array_equal(stated[used], cells.max(axis=1)[used]):
            return "running"
    width = filled.shape[1]
    written = within & (np.arange(width) < width - filled[:, ::-1].argmax(axis=1)[:, None])
    steps = written[:, 1:] & (cells[:, :-1] > 0)
    falls = np.sum(steps & (np.diff(cells) < 0))
    if falls <= steps.sum() // 20 and (steps.sum() >= RISES_TO_ASK or _called_cumulative(book)):
        raise Unreadable(
            "The returns of a lot hardly ever fall from one period to the next. What are they?",
            "returns_are",
            [
                Choice("running totals", {"returns_are": "running"}),
                Choice("the new returns of each period", {"returns_are": "new"}),
            ],
        )
    if steps.any() and not falls:
        book.notes.append(
            "No lot's returns ever fall. They were read as each period's own, and not as running "
            "totals."
        )
    return "new"


def title_rows(book: RoleBook) -> list[list[str]]:
    """Those just above the header."""
    table = book.table
    rows = range(max(table.header_row - TITLE_ROWS, 0), table.header_row - 1)
    return [table.grid.row(at) for at in rows]


def _called_cumulative(book: RoleBook) -> bool:
    rows = [*title_rows(book), list(book.table.columns)]
    return any("cumulative" in cues(cell) for row in rows for cell in row)
