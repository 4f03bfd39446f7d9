"""Tables that look like lifetimes but need a model that we do not have. They are named."""

from __future__ import annotations

import re

import numpy as np

from ..phrases import named, quoted
from .columns import Column
from .cues import says_only
from .options import Role
from .role_book import FAILURE_ROLES, RoleBook, choice
from .unreadable import Unreadable
from .vocabulary import words


def _refusal(problem: str, otherwise: str, *roles: tuple[Column, Role]) -> Unreadable:
    """The one choice is for a table that only looks the part."""
    return Unreadable(problem, "columns", [choice(otherwise, *roles)], likely=False)


def refuse_truncation(book: RoleBook) -> None:
    times = book.times
    hinted = [
        column for column in book.free() if re.search("trun[ck]|tronq|tronc", words(column.name))
    ]
    right = [
        column
        for column in hinted
        if column.hints("upper")
        or any("right" in code or code == "r" for code in column.few_codes)
        or (np.any(column.values > times) and not np.any(column.values < times))
    ]
    if right:
        raise _refusal(
            f"{quoted(right[0].name)} shows right truncation: only units that failed by some time "
            "are in the table. That cannot be modelled, and a plain fit would give too short a "
            "life. Add the units that had not failed, as still running.",
            "if no unit is missing",
            *((column, "ignore") for column in hinted),
        )


def refuse_shares(book: RoleBook) -> None:
    """Percentages failed by each time, with nothing that says how many."""
    shares = [
        column
        for column in book.free()
        if column.holds_numbers and column.hints("derived") and not column.holds_yes_no
        if column.hints("failed", "running", "cumulative") or says_only(column.name, "derived")
        if "%" in column.name or not column.holds_counts or "cent" in words(column.name)
    ]
    counts = [
        column
        for column in book.free()
        if column not in shares and (column.holds_states or column.usual or column.hints("failed"))
    ]
    if not shares or counts or book.has("status", "count", *FAILURE_ROLES, "start"):
        return
    if shares[0].hints("failed", "running") or book.spacing.even:
        raise _refusal(
            f"{quoted(shares[0].name)} gives shares, and limits depend on how many units stand "
            "behind them. Give the numbers failed and the number on test.",
            "if each row is one failure",
            *((column, "ignore") for column in shares),
        )


def refuse_survivors_alone(book: RoleBook) -> None:
    """A count of the units still working at each time, with no count of failures."""
    for column in [] if book.has("status", "start", *FAILURE_ROLES) else book.free():
        steps = np.diff(column.values)
        falls = len(steps) > 1 and np.all(steps <= 0) and np.sum(steps < 0) > 1
        hinted = column.holds_counts and column.hints("running", "remaining", "at-risk")
        if hinted and falls and book.spacing.ordered:
            raise _refusal(
                f"{quoted(column.name)} counts the units still working, but nothing says how many "
                "of the others failed. Add a column with the failures at each time.",
                "if each row is one failure, and these are withdrawn after it",
                (column, "removed"),
            )


def refuse_readings(book: RoleBook) -> None:
    """Measurements taken at set times: those times are not failures."""
    time = book.one("time")
    if not time or book.has("status", "cause", "removed", "running-time", "count"):
        return
    free = [
        column
        for column in book.free()
        if column.holds_numbers and not (column.is_label and column.holds_counts)
    ]
    measured = [c for c in free if len(set(c.known)) > 3 and not c.hints("count", "time")]
    series = [time.values] if book.spacing.even and len(time.known) > 3 else []
    rows = [np.arange(len(time.values))] if series else []
    for label in book.free() + book.all("group"):
        cells = np.array(label.looked_at)
        units = [np.flatnonzero(cells == cell) for cell in dict.fromkeys(label.looked_at)][:30]
        sets = [set(time.values[each]) for each in units]
        if len(units) > 1 and min(map(len, sets)) > 1 and max(map(len, sets)) > 2:
            longest = max(sets, key=len)
            once = all(len(each) == len(at) for each, at in zip(sets, units, strict=True))
            if once and np.mean([each <= longest for each in sets]) > 0.8:
                rows = units
    drifting = [
        column
        for column in measured
        if rows and (len(rows) > 1 or not column.holds_counts or column.known.min() > 20)
        if np.mean([_drifts(time.values[each], column.values[each]) for each in rows]) > 0.5
    ]
    if drifting:
        raise _refusal(
            f"Under {named(c.name for c in drifting)} are degradation readings, taken at the "
            f"times under {quoted(time.name)}. Those cannot be modelled. Give one row a unit, "
            "with the time at which it passed its limit or was last read.",
            "if each row is one failure",
            *((column, "ignore") for column in measured),
        )


def _drifts(times: np.ndarray, values: np.ndarray) -> bool:
    steps = np.sign(np.diff(values[np.argsort(times)]))
    return abs(np.nansum(steps)) > 0.4 * len(steps)
