"""Columns that count units beside rows that are units: equal ones, or withdrawn ones."""

from __future__ import annotations

import re

import numpy as np

from ..phrases import named, quoted
from .columns import Column
from .cues import says_only
from .options import Role
from .role_book import RoleBook, what
from .vocabulary import MAY_COUNT_UNITS, words

COUNT_WORDS = re.compile(r"\b(counts?|qty|quantity)\b")


def find_withdrawals(book: RoleBook) -> None:
    """'Removed' beside each failure counts survivors, but a 0 or 1 may as well be a status."""
    for column in book.free():
        usual = column.usual == "removed" and (column.holds_numbers or not column.glance)
        hinted = column.hints("withdrawn") and column.holds_counts and not column.hints("time")
        if not (usual or hinted):
            continue
        in_order = book.spacing.ordered or not np.any(np.diff(book.times) < 0)
        flag = column.holds_yes_no and column.known.any()
        as_documented = {"time", "removed"} <= set(map(words, book.table.columns))
        if flag and (book.has("status") or not in_order or not as_documented):
            other: Role = "ignore" if book.has("status") else "status"
            counts = in_order and not book.has("status") and not _one_unit_a_row(book)
            problem = f"{quoted(column.name)} may mark a row's own unit, or count further units."
            roles: list[Role] = ["removed", other] if counts else [other, "removed"]
            raise what(problem, [column], [*roles, "ignore"])
        if usual or (in_order and not book.has("status")):
            book.give(column, "removed")
        elif says_only(column.name, "withdrawn", "count", "things", "running", "id"):
            raise what(f"{quoted(column.name)} may count units.", [column], ["ignore", "removed"])


def find_count(book: RoleBook) -> None:
    """A count of equal units, as against a row's number or a measurement."""
    free = [
        column
        for column in book.free()
        if column.holds_numbers or (column.usual == "count" and not column.holds_dates)
        if not column.hints("covariate") or words(column.name) in MAY_COUNT_UNITS
    ]
    usual = [
        c
        for c in free
        if c.usual == "count"
        or (c.holds_counts and c.hints("count") and says_only(c.name, "count", "things"))
    ]
    usual = [column for column in usual if words(column.name) == "count"] or usual
    if len(usual) == 1:
        _require_like_a_count(book, usual[0])
    book.give_one("count", usual)
    for column in [] if usual else free:
        numbering = column.numbers_the_rows or (
            column.is_label and (column.rises or len(set(column.known)) == len(column.known) > 12)
        )
        if column.holds_counts and not numbering:
            _require_no_count(book, column)


def _require_like_a_count(book: RoleBook, column: Column) -> None:
    values, time = column.known, book.one("time")
    plain = column.hints("things") or COUNT_WORDS.search(words(column.name))
    large = len(values) > 1 and values.min() > 20 and not plain
    if (
        (large and (book.has("status") or np.ptp(values) == 0 or _one_unit_a_row(book)))
        or (len(values) > 3 and column.numbers_the_rows and values[0] <= 1)
        or (len(set(values)) > 3 and not column.holds_counts)
    ):
        likely = plain or (large and values.min() < 500 and len(set(values)) == len(values))
        roles: list[Role] = ["count", "ignore"] if likely else ["ignore", "count"]
        if large and time and not book.is_chosen(time):  # N is also the cycles to failure
            roles.insert(2 if time.hints("time") else 0, "time")
        problem = f"{quoted(column.name)} looks like a row's number or a measurement."
        raise what(problem, [column], roles)
    if not book.has("status", "cause", "start") and column.holds_counts:
        require_no_running_total(book, [column], "count", rows=5)


def _require_no_count(book: RoleBook, column: Column) -> None:
    name = words(column.name)
    hinted = column.hints("count") or name in MAY_COUNT_UNITS
    hinted |= column.hints("things") and name.endswith("s")
    hinted |= column.usual == "failures" and not column.holds_yes_no
    shaped = _is_shaped_like_counts(book, column)
    if hinted or (shaped and not column.is_label and not column.hints("time", "group")):
        said = COUNT_WORDS.search(name) or column.usual == "failures" or says_only(name, "things")
        likely = shaped or (
            said and column.known.min(initial=100) < 100 and not _one_unit_a_row(book)
        )
        roles: list[Role] = ["count", "ignore"] if likely else ["ignore", "count"]
        problem = f"{quoted(column.name)} may count the units that share each row."
        raise what(problem, [column], [*roles, "removed"])


def require_no_running_total(book: RoleBook, columns: list[Column], role: Role, rows: int) -> None:
    """Asks if the counts never fall, over at least so many `rows`."""
    onward = np.diff(book.times) > 0
    steps = np.array([np.diff(np.nan_to_num(column.values))[onward] for column in columns])
    if book.has("lower") or any(time.holds_ranges for time in book.all("time")):
        rows = max(rows, 7)  # totals are seldom given by interval
    in_order = onward.sum() + 1 >= max(rows, 0.7 * len(onward))
    if in_order and steps.min() >= 0 and np.count_nonzero(steps.sum(axis=0)) >= rows - 1:
        problem = f"The numbers under {named(c.name for c in columns)} never fall, like a total."
        long = onward.sum() >= 5
        raise what(problem, columns, ["cumulative", role] if long else [role, "cumulative"])


def _one_unit_a_row(book: RoleBook) -> bool:
    labels = [c for c in book.free() if c.is_label and c.hints("id", "things")]
    return any(len(set(column.looked_at)) == len(column.looked_at) for column in labels)


def _is_shaped_like_counts(book: RoleBook, column: Column) -> bool:
    """Rows that are counted differ from one another. Most hold few units, and some many."""
    values = column.values
    if np.isnan(values).any() or len(values) < 3 or values.min() < 1 or _one_unit_a_row(book):
        return False
    others = [c.looked_at for c in book.table.columns.values() if c is not column]
    if len(set(zip(*others, strict=True))) < 0.9 * len(values):
        return False
    if status := book.one("status"):
        codes = np.array(status.looked_at)
        means = [values[codes == code].mean() for code in set(status.looked_at)]
        if values.min() <= 5 and max(means) > 2.5 * min(means):
            return True
    few_columns = len(others) <= 3
    return few_columns and values.min() == 1 and (values.max() > 4 or np.mean(values == 1) > 0.6)
