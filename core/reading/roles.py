"""Decides what each column is for: by the user's word, then by its name, then by its contents."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..phrases import named, quoted
from .grid import Column
from .kinds import (
    few_codes,
    first_numbers,
    holds_counts,
    holds_dates,
    holds_numbers,
    holds_states,
    holds_yes_no,
)
from .life_tables import combined_causes, find_counts
from .options import Role
from .role_book import DATE_ROLES, SHARED_ROLES, RoleBook, require_a_layout
from .table import SourceTable, column_called
from .two_lists import find_two_lists
from .unreadable import Choice, Unreadable
from .vocabulary import (
    BOOKKEEPING,
    CENSORED,
    COVARIATES,
    MAY_COUNT_UNITS,
    bare,
    date_role,
    hints_at,
    role_named,
    words,
)

MOST_GUESSED_GROUPS = 50


def assign_roles(
    table: SourceTable, chosen: Mapping[str, Role], roles: dict[str, Role]
) -> RoleBook:
    """Fills `roles`, so that what was settled can be shown even if a question is raised."""
    book = RoleBook(table, roles, {column_called(table, name): chosen[name] for name in chosen})
    for role in sorted(set(roles.values()) - SHARED_ROLES):
        if len(same := book.all(role)) > 1:
            raise _which(f"Only one column can be the {role}.", role, same, drop=True)
    dates = [column for column in book.free() if holds_dates(column)]
    causes = combined_causes(book.free())  # beside 'L+R', 'L' is not short for lower
    if not book.has(*DATE_ROLES):
        _find_times(book, dates, causes)
    find_two_lists(book, [column for column in book.free() if column not in dates])
    if not book.has("time", "lower", "upper"):
        _find_dates(book, dates)
    if not book.has("time", "lower", "upper", "start"):
        _only_numbers_as_time(book)
    others = [column for column in book.free() if column not in dates]
    for role in ("cause", "count", "entry"):
        _by_name(book, role, [column for column in others if column not in causes])
    _find_group(book, [column for column in others if column not in causes])
    if not book.has("running-time"):
        find_counts(book, others)
    if not book.has("failures", "running-time"):
        _find_status(book, others)
        if not book.has("removed"):
            _by_hint(book, "count", [column for column in others if holds_numbers(column)])
    _by_hint(book, "cause", [column for column in others if not holds_numbers(column)])
    _ask_about_counts(book, others)
    require_a_layout(book)
    return book


def _by_name(book: RoleBook, role: Role, among: list[Column]) -> None:
    found = [column for column in book.free(among) if role_named(column.name) == role]
    exact = [column for column in found if words(column.name) == role]
    _take_one(book, role, exact if len(exact) == 1 and not _repeated(found) else found)


def _repeated(columns: list[Column]) -> bool:
    return any("(column " in column.name for column in columns)


def _by_hint(book: RoleBook, role: Role, among: list[Column]) -> None:
    _take_one(book, role, [column for column in book.free(among) if hints_at(column.name, role)])


def _take_one(book: RoleBook, role: Role, found: list[Column]) -> None:
    if book.has(role) or not found:
        return
    found = [column for column in found if column.filled.any()] or found[:1]
    if len(found) > 1:
        raise _which(f"{named(c.name for c in found)} could each be the {role}.", role, found)
    book.give(found[0], role)


def _which(problem: str, role: Role, columns: list[Column], *, drop: bool = False) -> Unreadable:
    others = {column.name: "ignore" for column in columns if drop}
    choices = [
        Choice(quoted(column.name), {"columns": others | {column.name: role}})
        for column in columns[:12]
    ]
    return Unreadable(f"{problem} Which column is it?", "columns", choices)


def _find_times(book: RoleBook, dates: list[Column], causes: list[Column]) -> None:
    among = [column for column in book.free() if column not in dates + causes]
    if dates:  # an empty 'end' beside a 'start' of dates is a column of dates too
        among = [column for column in among if holds_numbers(column)]
    if not book.has("time"):
        _by_name(book, "lower", among)
        _by_name(book, "upper", among)
    if (lower := book.one("lower")) and (upper := book.one("upper")):
        times = [column for column in book.free(among) if words(column.name) == "time"]
        if times and not book.is_chosen(lower) and bare(lower.name) != "lower":
            both = (lower.name, upper.name)
            raise Unreadable(
                f"What are {named(both)} beside {quoted(times[0].name)}?",
                "columns",
                [
                    Choice("the ends of an interval", {"columns": {times[0].name: "ignore"}}),
                    Choice(
                        "failures from two causes", {"columns": dict.fromkeys(both, "failures")}
                    ),
                    Choice("nothing: ignore them", {"columns": dict.fromkeys(both, "ignore")}),
                ],
            )
        return
    _by_name(book, "time", among)
    hinted = [
        c
        for c in book.free(among)
        if holds_numbers(c) and hints_at(c.name, "time") and role_named(c.name) != "running-time"
    ]
    starts = [column.name for column in dates if date_role(column.name) == "start"]
    if hinted and starts and len(dates) > 1 and not book.has("time"):  # 'repair hours', say
        raise Unreadable(
            f"Do the lifetimes come from {quoted(hinted[0].name)} or from the dates?",
            "columns",
            [
                Choice(quoted(hinted[0].name), {"columns": {hinted[0].name: "time"}}),
                Choice("the dates", {"columns": {starts[0]: "start"}}),
            ],
        )
    _take_one(book, "time", hinted)
    time, lower, upper = book.one("time"), book.one("lower"), book.one("upper")
    if upper and not book.is_chosen(upper):
        if time:
            book.release(upper)
        else:  # 'entry' and 'end', say
            book.give(upper, "time")
    elif time and lower:
        if book.is_chosen(lower) or bare(lower.name).startswith(("last", "lower")):
            book.give(time, "upper")
        else:
            raise Unreadable(
                f"What does {quoted(lower.name)} mean beside {quoted(time.name)}?",
                "columns",
                [
                    Choice("the age when watching began", {"columns": {lower.name: "entry"}}),
                    Choice("the last time seen working", {"columns": {lower.name: "lower"}}),
                    Choice("nothing: ignore it", {"columns": {lower.name: "ignore"}}),
                ],
            )
    elif time and upper:
        book.give(time, "lower")


def _find_dates(book: RoleBook, dates: list[Column]) -> None:
    if not dates and not book.has(*DATE_ROLES):
        return
    empty = [c for c in book.free() if not c.filled.any() and role_named(c.name) != "cause"]
    for role in DATE_ROLES:
        among = book.free(dates) + (book.free(empty) if role == "end" else [])
        _take_one(book, role, [column for column in among if date_role(column.name) == role])
    left = book.free(dates)
    if left and not book.has("start"):
        raise _which("A lifetime needs the date on which each unit started.", "start", left)
    if left and not book.has("end", "last-seen"):
        raise _which("A lifetime needs the date on which each unit failed.", "end", left)
    if left and not book.has("end"):
        raise Unreadable(
            f"Is {quoted(left[0].name)} the date of failure?",
            "columns",
            [
                Choice("yes", {"columns": {left[0].name: "end"}}),
                Choice("no: ignore it", {"columns": {left[0].name: "ignore"}}),
            ],
        )


def _only_numbers_as_time(book: RoleBook) -> None:
    free = [column for column in book.free() if not role_named(column.name)]
    numeric = [column for column in free if holds_numbers(column) and not holds_yes_no(column)]
    if len(book.table.columns) == 1:
        numeric = [column for column in book.free() if holds_numbers(column)]
    likely = [
        column
        for column in numeric
        if not BOOKKEEPING.fullmatch(words(column.name)) and bare(column.name) not in COVARIATES
    ]
    if len(likely) == 1:
        book.give(likely[0], "time")
        if book.table.header_row:
            book.notes.append(f"The column {quoted(likely[0].name)} was taken as the time.")
    elif numeric:
        raise _which("No column has a usual name for the time.", "time", numeric)
    else:
        raise Unreadable(
            f"No column of times was found among {named(book.table.columns)}. Name the column "
            "that holds them, or check the separator and the header row.",
            "columns",
        )


def _find_group(book: RoleBook, among: list[Column]) -> None:
    """A wrong guess costs nothing here, since groups are pooled until one is chosen."""
    found = [
        column
        for column in book.free(among)
        if role_named(column.name) == "group"
        and (bare(column.name) == "group" or len(column.distinct) <= MOST_GUESSED_GROUPS)
    ]
    found.sort(key=lambda column: bare(column.name) != "group")
    _take_one(book, "group", found[:1])


def _find_status(book: RoleBook, among: list[Column]) -> None:
    found = [column for column in book.free(among) if role_named(column.name) == "status"]
    clear = [column for column in found if holds_states(column) or holds_yes_no(column)]
    _by_name(book, "status", clear or found)
    _by_hint(book, "status", among)
    if book.has("status"):
        return
    stated = [column for column in book.free(among) if holds_states(column)]
    _take_one(book, "status", stated)
    if stated:
        book.notes.append(f"The column {quoted(stated[0].name)} was taken as the status.")
    elif not book.has("cause", "removed", "lower", "end"):
        # Overlooking a status would turn every survivor into a failure.
        for column in book.free(among):
            codes = few_codes(column)
            if (holds_yes_no(column) and len(codes) > 1) or codes & (CENSORED - {"c", "s"}):
                raise Unreadable(
                    f"No column is called status. Does {quoted(column.name)} say which units "
                    "failed?",
                    "columns",
                    [
                        Choice("yes, it is the status", {"columns": {column.name: "status"}}),
                        Choice("no, all units failed", {"columns": {column.name: "ignore"}}),
                    ],
                )


def _ask_about_counts(book: RoleBook, among: list[Column]) -> None:
    """A column called 'number' holds serial numbers, unless they go up and down."""
    if book.has("count", "failures"):
        return
    for column in book.free(among):
        if words(column.name) in MAY_COUNT_UNITS and holds_counts(column):
            steps = np.diff(first_numbers(column))
            if not np.all(steps > 0):
                raise Unreadable(
                    f"Does {quoted(column.name)} count the units that share each row?",
                    "columns",
                    [
                        Choice("yes, it is a count", {"columns": {column.name: "count"}}),
                        Choice("no, ignore it", {"columns": {column.name: "ignore"}}),
                    ],
                )
