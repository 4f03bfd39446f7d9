"""Tells columns that count units from columns that describe them.

'time, A, B, censored' is a life table; 'time, censored, torque, speed' is one unit a row.
"""

from __future__ import annotations

import numpy as np

from ..phrases import named, quoted
from .grid import Column
from .kinds import first_numbers, holds_counts, holds_numbers, holds_yes_no
from .labels import cause_parts
from .role_book import STOCK_ROLES, RoleBook
from .unreadable import Choice, Unreadable
from .vocabulary import (
    BOOKKEEPING,
    COVARIATES,
    MAY_COUNT_FAILURES,
    MAY_REMAIN,
    YES_IS_CENSORED,
    bare,
    folded,
    role_named,
    words,
)


def find_counts(book: RoleBook, among: list[Column]) -> None:
    """Give out the roles 'failures', 'removed' and 'at-risk'."""
    for column in book.free(among):
        countable = holds_numbers(column) or not column.filled.any()
        if role_named(column.name) == "removed" and countable:
            book.give(column, "removed")
    free = book.free(among)
    if not book.has("failures"):
        if book.has("status", "start") or any(map(_is_surely_status, free)):
            return
        for column in _failure_counts(book, free):
            book.give(column, "failures")
        _require_no_overlooked_cause(book, among)
    elif not book.has("cause"):
        for column in combined_causes(free + book.all("failures")):
            if not book.is_chosen(column):
                book.give(column, "failures")
    if not book.has("failures"):
        return
    for column in book.free(among):
        if _may_count_survivors(column):
            book.give(column, "removed")
        elif (role := role_named(column.name)) in STOCK_ROLES and not book.has(*STOCK_ROLES):
            book.give(column, role)
    _require_no_running_total(book)
    if (count := book.one("count")) and not book.is_chosen(count):
        raise Unreadable(
            f"The table counts failures, so what does {quoted(count.name)} count?",
            "columns",
            [
                Choice("units working before each time", {"columns": {count.name: "at-risk"}}),
                Choice("units withdrawn at each time", {"columns": {count.name: "removed"}}),
                Choice("nothing new: ignore it", {"columns": {count.name: "ignore"}}),
            ],
        )


def _require_no_running_total(book: RoleBook) -> None:
    """'Survivors' of 90, 85, 80 may be the same units, counted again at each inspection."""
    for column in book.all("removed"):
        may_remain = bare(column.name) in MAY_REMAIN and not book.is_chosen(column)
        if may_remain and np.count_nonzero(first_numbers(column)) > 1:
            raise Unreadable(
                f"Which units does {quoted(column.name)} count?",
                "columns",
                [
                    Choice(
                        "all that go on to the next row", {"columns": {column.name: "remaining"}}
                    ),
                    Choice("those last seen at that time", {"columns": {column.name: "removed"}}),
                ],
            )


def _is_surely_status(column: Column) -> bool:
    if role_named(column.name) != "status" or not column.filled.any():
        return False
    may_count = bare(column.name) in MAY_COUNT_FAILURES | YES_IS_CENSORED
    return not (may_count and holds_numbers(column))


def _may_count_survivors(column: Column) -> bool:
    named_so = bare(column.name) in YES_IS_CENSORED or bare(column.name) == "censor"
    return named_so and (holds_numbers(column) or not column.filled.any())


def _failure_counts(book: RoleBook, free: list[Column]) -> list[Column]:
    survivors = book.all("removed") + [column for column in free if _may_count_survivors(column)]
    at_risk = book.has(*STOCK_ROLES) or any(role_named(c.name) in STOCK_ROLES for c in free)
    unnamed = [] if book.has("cause") else _unnamed_counts(free)
    combined = combined_causes(free)
    totals = [
        column for column in free if counts_all_failures(column.name) and holds_numbers(column)
    ]
    if combined and not book.has("cause"):
        return [column for column in free if column in combined or column in unnamed]
    if totals:
        total = totals[0]
        if unnamed and np.array_equal(sum(map(first_numbers, unnamed)), first_numbers(total)):
            return unnamed
        counts = survivors or at_risk or role_named(total.name) == "failures"
        return [total] if counts or _counts_rather_than_codes(book, total) else []
    if not unnamed or book.has("count"):
        return []
    if len(unnamed) == 1 and not (survivors or at_risk) and holds_yes_no(unnamed[0]):
        return []  # more likely a status
    distinct, ordered, even = _time_pattern(book)
    counted_out = [column for column in survivors if not holds_yes_no(column)]
    if at_risk or (survivors and book.has("lower")):
        return unnamed
    if any(role_named(column.name) != "removed" for column in counted_out):
        return unnamed
    small = all(np.any(first_numbers(column) == 0) for column in unnamed)
    if len(unnamed) > 1 and (even or (ordered and small)):
        return unnamed
    if ordered or (distinct and (book.has("removed") or even or (small and survivors))):
        names = [column.name for column in unnamed]
        role = "failures" if survivors or len(names) > 1 else "count"
        raise Unreadable(
            f"Are the numbers under {named(names)} counts of failed units?",
            "columns",
            [
                Choice("yes, they count failures", {"columns": dict.fromkeys(names, role)}),
                Choice("they count withdrawals", {"columns": dict.fromkeys(names, "removed")}),
                Choice("no, ignore them", {"columns": dict.fromkeys(names, "ignore")}),
            ],
        )
    return []


def _require_no_overlooked_cause(book: RoleBook, among: list[Column]) -> None:
    """A cause may be called 'stress' or 'design', and leaving it out would lose its failures."""
    causes = {c.name: "failures" for c in book.all("failures") if not counts_all_failures(c.name)}
    doubtful = [
        column
        for column in (*book.free(among), *book.all("group"))
        if holds_counts(column) and not book.is_chosen(column) and not _is_bookkeeping(column)
        if role_named(column.name) in (None, "group") and bare(column.name) != "group"
    ]
    if causes and doubtful:
        name = doubtful[0].name
        other = book.roles.get(name, "ignore")
        raise Unreadable(
            f"Does {quoted(name)} count failures, like {named(causes)}?",
            "columns",
            [
                Choice("yes, it is a cause", {"columns": causes | {name: "failures"}}),
                Choice("no", {"columns": {name: other}}),
            ],
        )


def counts_all_failures(name: str) -> bool:
    return role_named(name) == "failures" or bare(name) in MAY_COUNT_FAILURES


def _counts_rather_than_codes(book: RoleBook, column: Column) -> bool:
    """Whether a lone 'failed' column says how many, or whether."""
    lower, upper = book.one("lower"), book.one("upper")
    if holds_yes_no(column):
        if not (lower and upper) or book.has("count") or len(column.cells) < 2:
            return False
        return np.array_equal(first_numbers(lower)[1:], first_numbers(upper)[:-1])
    distinct, ordered, _ = _time_pattern(book)
    if distinct and (lower or np.nanmax(first_numbers(column), initial=0) > 2):
        return True
    if not ordered:
        return False
    raise Unreadable(
        f"Does {quoted(column.name)} count failures, or is it a status code?",
        "columns",
        [
            Choice("it counts failures", {"columns": {column.name: "failures"}}),
            Choice("it is a status code", {"columns": {column.name: "status"}}),
        ],
    )


def combined_causes(columns: list[Column]) -> list[Column]:
    """Columns such as 'A+B', and those of the causes that they name."""
    countable = [column for column in columns if holds_numbers(column) or not column.filled.any()]
    names = {folded(column.name) for column in countable}
    kept: set[str] = set()
    for column in countable:
        parts = {folded(part) for part in cause_parts(column.name)}
        if len(parts) > 1 and parts & names:
            kept |= parts | {folded(column.name)}
    return [column for column in countable if folded(column.name) in kept]


def _unnamed_counts(free: list[Column]) -> list[Column]:
    return [
        column
        for column in free
        if not role_named(column.name) or len(column.name) == 1
        if bare(column.name) not in COVARIATES and not column.name.startswith("column ")
        if holds_counts(column) and not _is_bookkeeping(column)
        if len(column.name) == 1 or len(column.cells) < 4 or not _numbers_the_rows(column)
    ]


def _is_bookkeeping(column: Column) -> bool:
    if column.name.lower() in ("i", "j", "#") or column.name == "column 1":
        return _numbers_the_rows(column)
    return column.name != "?" and BOOKKEEPING.fullmatch(words(column.name)) is not None


def _numbers_the_rows(column: Column) -> bool:
    return bool(np.all(np.diff(first_numbers(column)) == 1))


def _time_pattern(book: RoleBook) -> tuple[bool, bool, bool]:
    """Whether, within each group and cause, the times are distinct, in order, and evenly spaced."""
    column = book.one("time") or book.all("lower" if book.has("lower") else "upper")[0]
    times = first_numbers(column)
    block = np.zeros(len(times), np.int64)
    for label in book.all("group") + book.all("cause"):
        block = block * len(label.distinct) + label.codes[: len(times)]
    known = ~np.isnan(times)
    series = [times[known & (block == each)] for each in np.unique(block)]
    steps = np.concatenate([np.diff(each) for each in series])
    gaps = np.concatenate([np.diff(np.sort(each)) for each in series])
    distinct = bool(np.all(gaps > 0))
    ordered = bool(np.all(steps > 0))
    even = distinct and len(gaps) > (not ordered) and bool(np.allclose(gaps, gaps[0]))
    return distinct, ordered, even
