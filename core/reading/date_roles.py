"""Which dates begin and end a life."""

from __future__ import annotations

import numpy as np

from ..phrases import quoted
from .columns import Column
from .dates import rough_days
from .role_book import DATE_ROLES, RoleBook, choice, what, which
from .times import DAYS_IN
from .unreadable import Unreadable
from .vocabulary import date_role, unit_named

LEAST_USE = 0.02  # of the calendar time: less is more likely the length of a repair


def require_agreement(time: Column, dates: list[Column]) -> None:
    """Beside the dates of a life, a 'duration' may be that of the repair."""
    start = next((column for column in dates if date_role(column.name) == "start"), None)
    end = next((column for column in dates if date_role(column.name) == "end"), None)
    if not (start and end):
        return
    ratio = time.values / np.subtract(*rough_days([end, start]))
    ratio = ratio[np.isfinite(ratio)]
    unit = unit_named(time.name)
    if not len(ratio) or (len(ratio) > 1 and np.ptp(ratio) < 0.2 * np.median(ratio)):
        agrees = True
    elif unit in DAYS_IN:
        agrees = float(np.median(ratio)) * DAYS_IN[unit] > LEAST_USE
    else:
        agrees = bool(unit) or time.hints("meter") or float(np.median(ratio)) > 0.5
    if not agrees or time.unlike_lives:
        raise Unreadable(
            f"Do the lifetimes come from {quoted(time.name)} or from the dates?",
            "columns",
            [choice("the dates", (start, "start")), choice(quoted(time.name), (time, "time"))],
        )


def find_dates(book: RoleBook, dates: list[Column]) -> None:
    empty = [c for c in book.free() if not c.filled.any() and c.usual != "cause"]
    start_chosen = book.has("start")
    for role in DATE_ROLES[::-1]:
        among = [c for c in dates + empty * (role == "end") if c in book.free()]
        among = [column for column in among if date_role(column.name) == role]
        book.give_one(role, sorted(among, key=lambda column: column.hints("covariate")))
    left = [column for column in book.free() if column in dates]
    start = book.one("start")
    if not start:
        if not left:
            raise Unreadable(
                "A lifetime needs a column of times, or the date on which each unit started. "
                "Add one, or change the role of a column.",
                "columns",
            )
        left.sort(key=lambda c: (c.hints("covariate"), np.nanmean([*rough_days([c])[0], 0])))
        raise which("A lifetime needs the date on which each unit started.", "start", left)
    if left and not book.has("end", "last-seen"):
        raise which("A lifetime needs the date on which each unit failed.", "end", left)
    for column in left:
        if not (end := book.one("end")):
            raise what(f"{quoted(column.name)} may date the failures.", [column], ["end", "ignore"])
        day, last = rough_days([column, end])
        earlier = np.any(day < last) and not np.any(day > last)
        if not start_chosen and column.present.all() and earlier:
            problem = f"Lives could start at {quoted(start.name)} or at {quoted(column.name)}."
            order = [column, start] if start.hints("covariate") else [start, column]
            late = choice(
                "at the first, watched from the second", (start, "start"), (column, "entry")
            )
            raise which(problem, "start", order, late)
        if np.isnan(last).any() and not book.has("last-seen") and not np.any(day < last):
            problem = f"{quoted(column.name)} may say when the survivors were last seen."
            if not np.isnan(day[np.isnan(last)]).any():
                raise what(problem, [column], ["last-seen", "ignore"])
