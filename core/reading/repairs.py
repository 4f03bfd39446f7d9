"""Units that fail, are repaired, and fail again."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Bools, Floats
from ..phrases import quoted
from .columns import Column
from .options import Repeats
from .role_book import RoleBook
from .understood import Faults
from .unreadable import Choice, Unreadable
from .vocabulary import UNITS, folded, words

ASSUMES: dict[Repeats, str] = {
    "first": "each unit's first failure, which assumes nothing of repairs but leaves out the rest",
    "between": "the times between failures, which assumes that each repair is as good as new",
}


def account_for_repeats(book: RoleBook) -> None:
    if book.has("unit-id", "lower", "entry", "removed", "running-time"):
        return
    start = book.one("start", "start-reading")
    for column in book.free():
        by_name = column.is_label and not column.hints("remark")
        if column.hints("covariate", "group") or not column.glance or column.holds_dates:
            continue
        rows: dict[str, list[int]] = {}
        for position in np.flatnonzero(column.present):
            rows.setdefault(column.looked_at[position], []).append(int(position))
        repeated = [each for each in rows.values() if len(each) > 1]
        if start:  # a row with a start of its own is a life of its own
            repeated = [each for each in repeated if len({start.looked_at[i] for i in each}) == 1]
        if not repeated:
            unseen = len(column.cells) > len(column.looked_at) and by_name and not start
            if unseen and len(column.distinct) < 0.9 * column.filled.sum():
                raise repeats_question(column, ages=False)
            continue
        by_name &= not all(folded(cell) in UNITS for cell in rows)
        by_name &= not re.match(
            r"part|component|teil|pieza|peca|piece", words(column.name)
        )  # kinds
        times = book.times
        rising = all(not np.any(np.diff(times[each]) < 0) for each in repeated)
        tagged = not column.holds_numbers and all(re.search(r"\d", cell) for cell in rows)
        closed = len(rows) > 2 and _each_is_closed(book, list(rows.values()))
        many = len(rows) > max(2, len(column.looked_at) / 12)
        in_runs = all(each[-1] - each[0] == len(each) - 1 for each in repeated)
        listed = not column.holds_numbers and (tagged or (in_runs and len(rows) > len(times) / 6))
        counted = any(np.any(count.values > 1) for count in book.all("count"))
        if (by_name and many) or (
            not counted and (closed or (rising and (by_name or (listed and many))))
        ):
            raise repeats_question(
                column, ages=closed or (rising and (in_runs or column.hints("id")))
            )


def _each_is_closed(book: RoleBook, units: list[list[int]]) -> bool:
    """Whether each history has one last row, with a status that no other row has."""
    if not (status := book.one("status", "cause")):
        return False
    times, last, earlier = np.nan_to_num(book.times), set(), set()
    for rows in units:
        *before, end = sorted(rows, key=lambda row: times[row])
        last.add(status.looked_at[end])
        earlier |= {status.looked_at[row] for row in before}
    return len(last) == 1 and not last & earlier and sum(len(rows) > 1 for rows in units) > 2


def repeats_question(column: Column, *, ages: bool) -> Unreadable:
    choices = [
        Choice(label, {"columns": {column.name: "unit-id"}, "repeats": way})
        for way, label in ASSUMES.items()
    ]
    apart = Choice("each row is a life of its own", {"columns": {column.name: "ignore"}})
    return Unreadable(
        f"Some units under {quoted(column.name)} have several rows, like repairs of one unit at "
        "its successive ages. Those are not separate lives. What should be analysed?",
        "repeats",
        [*choices, apart] if ages else [apart, *choices],
    )


def lives_of_repaired(
    column: Column, way: Repeats, age: Floats, failed: Bools, faults: Faults
) -> tuple[Floats, Bools]:
    """The life that ends on each row, and whether the row is used."""
    faults.add(~column.filled, "the unit is not named", column)
    order = np.lexsort((~failed, age, column.codes))
    order = order[~faults.bad[order]]
    unit, place = column.codes[order], np.arange(len(order))
    first, last = np.diff(unit, prepend=-1) != 0, np.diff(unit, append=-1) != 0
    latest_failure = np.maximum.accumulate(np.where(failed[order], place, -1))
    previous = np.r_[-1, latest_failure][:-1]
    repaired = previous >= np.maximum.accumulate(np.where(first, place, 0))
    life, used = age.copy(), np.zeros(len(age), bool)
    life[order] -= np.where(repaired, age[order][previous], 0)
    ends_a_life = failed[order] | (last & (life[order] > 0))
    used[order] = ends_a_life & (~repaired | (way == "between"))
    faults.add(used & (life == 0) & (age > 0), "the unit fails twice at one time", column)
    return life, used
