"""Recognises a warranty triangle, and accounts for its columns."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Floats
from ...phrases import named, quoted
from ..columns import YEARS, Column
from ..options import Role
from ..role_book import ROLE_LABELS, TRIANGLE_ROLES, RoleBook, choice, what, which
from ..summaries import is_total
from ..unreadable import Unreadable
from ..vocabulary import DATED, words
from .meanings import is_rate, is_scaled, open_ends, require_one_period, require_plain_counts
from .sideways import is_staircase
from .stamps import series_of, stamp_of

SURPRISING = 5  # returns expected where there are none
OTHER_ROLES: tuple[Role, ...] = ("ignore", "group", "cause")


def find_triangle(book: RoleBook) -> bool:
    """Whether the table is one. If so, every column has been given its role."""
    claimed = book.has(*TRIANGLE_ROLES)
    if foreign := [r for r in book.roles.values() if r not in (*TRIANGLE_ROLES, *OTHER_ROLES)]:
        if claimed:
            raise Unreadable(
                f"A warranty triangle has no column for the {ROLE_LABELS[foreign[0]]}. Change the "
                "role of a column.",
                "columns",
            )
        return False
    returns = _period_columns(book)
    others = [column for column in book.free() if column not in returns]
    period = book.one("shipped-in") or _period_of_lots(book, others)
    quantities = book.all("shipped") or _quantities(book, others, period, returns)
    if not claimed and not (len(returns) > 1 and _is_evident(book, quantities, period, returns)):
        _ask_if_stepped(book)
        return False
    if not returns:
        raise Unreadable("A warranty triangle needs columns of returns. Give that role.", "columns")
    for column in returns:
        book.give(column, "returns")
    if period:
        book.give(period, "shipped-in")
    if not quantities:
        raise Unreadable(
            "These are returns by period, but no column says how many units were shipped. Add "
            "one, or give a column that role.",
            "columns",
            [choice("if it is a life table", (period, "time"))]
            if period and period.holds_numbers and not claimed
            else [],
            likely=False,
        )
    book.give_one("shipped", quantities)
    require_plain_counts(book, book.all("shipped")[0], returns)
    _require_periods_apart(book, returns)
    _leave_out_the_future(book)
    _account_for_the_rest(book)
    return True


def _period_columns(book: RoleBook) -> list[Column]:
    """Those named as periods, and those that the user called returns."""
    columns = [
        c for c in book.table.columns.values() if book.roles.get(c.name, "returns") == "returns"
    ]
    names = ["" if re.fullmatch(r"column \d+", c.name) else c.name for c in columns]
    counts = ["" if is_rate(name) else name for name in names]
    if sum(map(bool, series_of(counts))) > 1:
        names = counts  # the rates beside them only follow from them
    return [
        column
        for column, stamp in zip(columns, series_of(names), strict=True)
        if book.is_chosen(column) or (stamp and _could_count(column))
    ]


def _could_count(column: Column) -> bool:
    """Percentages pass, so that each is named as what cannot be used."""
    return column.holds_numbers or not column.glance or column.mostly(lambda text: "%" in text)


def _says(book: RoleBook, column: Column, *names: str) -> bool:
    """In its header or, if it has none, in the row above."""
    unnamed = column.name.startswith("column ")
    titled = Column(book.table.titles.get(column.name, ""), column.cells) if unnamed else column
    return titled.hints(*names)


def _period_of_lots(book: RoleBook, others: list[Column]) -> Column | None:
    ranked: dict[Column, int] = {}
    for column in others:
        stamps = [each for each in series_of(column.glance) if each]
        if 2 * len(stamps) <= len(column.glance) or column.hints("derived", "remark"):
            continue
        plain = column.mostly(lambda text: re.fullmatch(r"[\d.,]+", text))
        timed = _says(book, column, "time") or re.search(DATED, words(column.name))
        if not plain:
            ranked[column] = 3 if stamps[0].form == "numbered" else 0
        elif len(steps := np.abs(np.diff(column.known))) and np.median(steps) == 1:
            if timed or not _says(book, column, "shipped", "count"):
                ranked[column] = 1 if timed else 4
        elif timed and not _says(book, column, "count", "things"):
            ranked[column] = 2
    return min(ranked, key=lambda column: ranked[column], default=None)


def _cells(columns: list[Column]) -> Floats:
    return np.nan_to_num(np.column_stack([column.values for column in columns]))


def _quantities(
    book: RoleBook, others: list[Column], period: Column | None, returns: list[Column]
) -> list[Column]:
    """The columns that could be the numbers shipped, or the one that is called so."""
    if not returns:
        return []
    cells = _cells(returns)
    numeric = [
        column
        for column in others
        if column is not period and not is_rate(column.name)
        if column.holds_counts or not len(column.cells) or is_scaled(column)
        if not np.array_equal(np.nan_to_num(column.values), cells.sum(axis=1)) or not cells.any()
        if not _says(book, column, "failed", "cumulative", "remaining") and "%" not in column.name
    ]
    for cues in (("shipped",), ("count", "things")):
        called = [column for column in numeric if _says(book, column, *cues)]
        if called := [column for column in called if not column.hints("covariate", "id")] or (
            called if cues == ("shipped",) else []
        ):
            return called
    return [
        column
        for column in numeric
        if column.unlike_lives != YEARS and not column.hints("covariate", "time")
        if np.mean(column.values >= cells.max(axis=1)) > 0.5
    ]


def _is_evident(
    book: RoleBook, quantities: list[Column], period: Column | None, returns: list[Column]
) -> bool:
    """Numbered columns may as well be causes, unless something speaks of shipments or periods."""
    stamp = stamp_of(returns[0].name)
    assert stamp is not None
    if stamp.form != "numbered":
        lots = series_of(period.glance) if period else []
        dated = any(each and each.form != "numbered" for each in lots)
        if dated or (quantities and _is_stepped(quantities[0], returns)):
            return True
    if any(_says(book, column, "shipped") for column in quantities):
        return True
    if period and stamp.unit and not quantities:
        return is_staircase(np.column_stack([column.values for column in returns]))
    spoken = bool(period and _says(book, period, "shipped"))
    timed = bool(quantities and stamp.unit) and _is_stepped(quantities[0], returns)
    return timed or (spoken and bool(quantities))


def _is_stepped(shipped: Column, returns: list[Column]) -> bool:
    """Whether each row is a period shorter than the one before, and returns are few."""
    counts = np.array([column.values for column in returns]).T
    absent = np.array([~column.present for column in returns]).T
    if np.any(np.isnan(counts) & ~absent) or np.any(counts % 1 > 0):
        return False
    row, period = np.indices(counts.shape)
    rows, width = counts.shape
    corners = [period < row, period < row - 1, period >= max(rows, width) - row]
    empty = absent | ((counts == 0) & all(stamp_of(column.name) for column in returns))
    stepped = any(corner.sum() > 2 and empty[corner].all() for corner in corners)
    few = np.all(2 * np.nansum(counts, axis=1) <= shipped.values)
    return bool(stepped and few and np.nansum(counts) > 0)


def _ask_if_stepped(book: RoleBook) -> None:
    """A table of that shape, whose names do not settle it."""
    columns = list(book.table.columns.values())
    for place, shipped in enumerate(columns[:3]):
        returns = [c for c in columns[place + 1 :] if not c.hints("derived", "remark")]
        if len(returns) < 2 or len(shipped.values) < 3 or not shipped.holds_counts:
            continue
        if any(book.is_chosen(column) or column.usual for column in returns):
            continue
        if _is_stepped(shipped, returns):
            require_plain_counts(book, shipped, returns)
            for column in returns:
                if any(open_ends(column, returns)):
                    require_one_period(book, column)
            as_returns: list[tuple[Column, Role]] = [(column, "returns") for column in returns]
            raise Unreadable(
                f"This looks like a warranty triangle: shipments under {quoted(shipped.name)}, "
                "then their returns period by period. What do the later columns count?",
                "columns",
                [
                    choice("returns by period", (shipped, "shipped"), *as_returns),
                    choice("failures by cause", *((column, "failures") for column in returns)),
                ],
            )


def _require_periods_apart(book: RoleBook, returns: list[Column]) -> None:
    """An open-ended column with a place of its own is judged once the lots are dated."""
    stamps = [stamp_of(column.name) for column in returns]
    repeats = [
        c for c, each in zip(returns, stamps, strict=True) if each and stamps.count(each) > 1
    ]
    for column in book.free() + repeats:
        other = column.hints(
            "derived", "cumulative", "remaining", "running", "shipped", "covariate"
        )
        if any(open_ends(column, returns)) and column.holds_counts and not other:
            require_one_period(book, column)


def _leave_out_the_future(book: RoleBook) -> None:
    """Columns at the end may be there only to be filled in later."""
    returns = book.all("returns")
    first, last = (stamp_of(returns[end].name) for end in (0, -1))
    if first and last and first.form == "dated" and first.place > last.place:
        returns.reverse()
    emptied = []
    while len(returns) > 1 and returns[-1].name not in book.chosen and not returns[-1].glance:
        if not any(column.glance for column in returns):
            return
        book.give(empty := returns.pop(), "ignore")
        emptied.append(empty.name)
    if emptied:
        book.notes.append(f"Taken as still to come, being empty: {named(reversed(emptied))}.")
    ask_if_idle(book, returns, _cells(returns).sum(axis=0))


def ask_if_idle(book: RoleBook, returns: list[Column], totals: Floats) -> None:
    """`totals` are the new returns under each column, and both are in the order of time."""
    used = int(np.flatnonzero(totals)[-1]) + 1 if totals.any() else len(returns)
    idle = [column for column in returns[used:] if not book.is_chosen(column)]
    if len(idle) * totals[max(used - 2, 0) : used].min() >= SURPRISING:
        raise Unreadable(
            f"There are no new returns under {named(column.name for column in idle)}. Why?",
            "columns",
            [
                choice("they are not on record yet", *((column, "ignore") for column in idle)),
                choice("none came back", *((column, "returns") for column in idle)),
            ],
        )


def _account_for_the_rest(book: RoleBook) -> None:
    texts = [c for c in book.free() if c.glance and not (c.holds_numbers or c.holds_dates)]
    texts = [column for column in texts if not column.hints("remark")]
    book.give_one("cause", [column for column in texts if column.hints("cause", "reason")])
    texts = [column for column in texts if column.name not in book.roles]
    repeated = [column for column in texts if len(set(column.glance)) < len(column.glance)]
    if not book.has("shipped-in") and (names := [c for c in texts if c not in repeated]):
        book.give(names[0], "shipped-in")
    book.give_one("group", [c for c in repeated if c.hints("group", "covariate")][:1])
    period, shipped = book.one("shipped-in"), book.all("shipped")[0]
    if (
        period
        and not book.has("cause", "group")
        and (free := [c for c in repeated if c in book.free()])
    ):
        lots = list(zip(period.looked_at, shipped.looked_at, strict=True))
        if len(set(lots)) == len(set(period.looked_at)) < len(lots):
            problem = f"Each shipment has several rows, which differ under {quoted(free[0].name)}."
            raise what(problem, free[:1], ("cause", "group"))
    returns, places = book.all("returns"), book.table.places
    for column in book.free():
        among = places[column.name] > places[returns[0].name]
        sums = _cells(returns).sum(axis=1)
        derived = column.hints("derived", "cumulative", "remaining", "running", "covariate", "id")
        derived = derived or is_total(column.name) or is_rate(column.name)
        if not column.holds_counts or derived or column.is_label:
            continue
        values = np.nan_to_num(column.values)
        if any(np.array_equal(values, each) for each in (sums, shipped.values - sums)):
            continue
        if among or column.hints("withdrawn", "planned", "failed"):
            raise Unreadable(
                f"{quoted(column.name)} holds counts, but is not named like the other periods. If "
                "they are returns, name their period. Units that left service cannot be used.",
                "columns",
                [choice("leave the column out", (column, "ignore"))],
                likely=False,
            )
        if not book.is_chosen(shipped) and column.hints("count", "things", "at-risk"):
            problem = f"{named((shipped.name, column.name))} could each be the number shipped."
            raise which(problem, "shipped", [shipped, column])
