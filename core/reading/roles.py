"""Accounts for every column, or asks.

A column is accounted for when it has a role that its contents bear out and no rival has a like
claim, or when it could not change the answer. What the user has said of a column is never doubted.
"""

from __future__ import annotations

from ..limits import MAX_CAUSES
from ..phrases import quoted
from .columns import Column
from .counts import find_count, find_withdrawals
from .cues import says_only
from .grid import matching
from .labels import combined_causes
from .life_tables import find_life_table
from .lifetimes import find_lifetimes
from .options import SHARED_ROLES, ReadOptions
from .pairs import account_for_starts
from .repairs import account_for_repeats
from .role_book import (
    FAILURE_ROLES,
    ROLE_LABELS,
    TRIANGLE_ROLES,
    RoleBook,
    choice,
    require_a_layout,
)
from .sheet_xml import UNCALCULATED
from .side_by_side import stacked
from .status_column import find_status, require_no_overlooked_status
from .table import SourceTable, column_called
from .understood import Understood
from .unreadable import Unreadable
from .unsupported import (
    refuse_readings,
    refuse_shares,
    refuse_survivors_alone,
    refuse_truncation,
)
from .vocabulary import (
    bare,
    words,
)
from .warranty.roles import find_triangle

MOST_GUESSED_GROUPS = 50


def assign_roles(table: SourceTable, options: ReadOptions, understood: Understood) -> RoleBook:
    """What was settled is left in `understood`, to be shown even if a question is raised."""
    chosen = {column_called(table, name): role for name, role in options.columns.items()}
    book = whole = RoleBook(table, chosen, understood.notes)
    stands_for: dict[str, str] = {}
    try:
        if understood.sheets:
            _require_results(book, skipping=options.skip_bad_rows)
        if book.has(*TRIANGLE_ROLES):
            _require_one_each(book)
        if find_triangle(book):
            understood.layout = book.layout
            return book
        if not book.has("group-times"):
            _require_one_each(book)
            find_lifetimes(book)
        if book.has("group-times"):
            book, stands_for = stacked(book)
            understood.stands_for = stands_for
            _require_one_each(book)
        _account_for_columns(book)
    finally:
        shared = {
            name: book.roles[first] for name, first in stands_for.items() if first in book.roles
        }
        understood.roles = (
            whole.roles | shared | {c.name: "group-times" for c in whole.all("group-times")}
        )
    understood.layout = "side by side" if stands_for else book.layout
    return book


def _require_one_each(book: RoleBook) -> None:
    for role in sorted(set(book.roles.values()) - SHARED_ROLES):
        if len(same := book.all(role)) > 1:
            raise Unreadable(
                f"Only one column can be the {ROLE_LABELS[role]}. Which column is it?",
                "columns",
                [
                    choice(quoted(kept.name), *((c, role if c is kept else "ignore") for c in same))
                    for kept in same[:12]
                ],
            )


def _require_results(book: RoleBook, *, skipping: bool) -> None:
    for name, column in book.table.columns.items():
        missing = matching(column.cells, UNCALCULATED)
        if missing.any() and book.roles.get(name) != "ignore" and (missing.all() or not skipping):
            raise Unreadable(
                f"The formulas under {quoted(name)} were never calculated, first in row "
                f"{book.table.rows[missing.argmax()]}, so the file holds no results for them. "
                "Open the workbook in a spreadsheet program and save it again.",
                "columns",
                [choice("if the column is not needed", (column, "ignore"))],
                likely=False,
            )


def _account_for_columns(book: RoleBook) -> None:
    """Once the lifetimes are found."""
    refuse_truncation(book)
    causes = combined_causes(book.free())
    usual = [c for c in book.free() if c.usual == "cause" and c not in causes and not c.holds_dates]
    book.give_one("cause", [c for c in usual if words(c.name) == "cause"] or usual)
    _find_group(book, [column for column in book.free() if column not in causes])
    refuse_shares(book)
    find_life_table(book)
    if not book.has(*FAILURE_ROLES):
        find_status(book)
        _find_cause(book)
        refuse_survivors_alone(book)
        find_withdrawals(book)
        refuse_readings(book)
        if not book.has("removed", "count") and not _has_two_lists(book):
            find_count(book)
    account_for_starts(book)
    if not book.has(*FAILURE_ROLES):
        require_no_overlooked_status(book)
        account_for_repeats(book)
    require_a_layout(book)


def _has_two_lists(book: RoleBook) -> bool:
    return book.has("running-time") and not book.has("status")


def _find_group(book: RoleBook, among: list[Column]) -> None:
    """A wrong guess costs nothing here, since groups are pooled until one is chosen."""
    found = [
        column
        for column in among
        if column.usual == "group" or (column.hints("group") and says_only(column.name, "group"))
        if bare(column.name) == "group" or len(column.distinct) <= MOST_GUESSED_GROUPS
        if not column.holds_states
        if not (column.holds_numbers and len(set(column.known)) == len(column.cells) > 3)
    ]
    found.sort(key=lambda column: (bare(column.name) != "group", not column.usual))
    book.give_one("group", found[:1])


def _find_cause(book: RoleBook) -> None:
    found = [
        column
        for column in book.free()
        if column.hints("cause", "reason") and column.glance and not column.hints("remark")
        if not (column.holds_numbers or column.holds_dates or column.holds_yes_no)
        if len(column.distinct) <= MAX_CAUSES or not book.has("status")
    ]
    book.give_one("cause", [column for column in found if column.hints("cause")] or found)
