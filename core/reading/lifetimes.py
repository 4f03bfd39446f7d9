"""Finds the columns that the lifetimes come from."""

from __future__ import annotations

import re
from itertools import permutations

import numpy as np

from ..phrases import named, quoted
from .columns import AGES, CONDITION, CONSTANT, YEARS, Column
from .date_roles import find_dates, require_agreement
from .labels import combined_causes
from .options import Role
from .pairs import find_pair
from .role_book import CLOCK_ROLES, FAILURE_ROLES, RoleBook, choice, what, which
from .unreadable import Choice, Unreadable
from .vocabulary import STRESS_LEVEL, date_role, words

NOT_TIMES = ("count", "derived", "status", "group", "inspected", "at-risk", "withdrawn")
COPY = re.compile(r"\.\d+$|\(column \d+\)$")  # how a repeated header is told apart


def find_lifetimes(book: RoleBook) -> None:
    dates = [column for column in book.free() if column.holds_dates]
    causes = combined_causes(book.free())  # beside 'L+R', 'L' is not short for lower
    dated = any(c.holds_dates for c in book.all("end", "last-seen")) and bool(dates)
    if not book.has("start", "group-times") and not dated:
        # With no dates about, an empty 'upper' is a column of numbers too.
        among = [c for c in book.free() if c.holds_numbers or (c.usual and not dates)]
        among = [c for c in among if c not in causes and not c.holds_states]
        find_pair(book, among)
        if not book.has(*CLOCK_ROLES):
            _find_two_lists(book, among)
        if not book.has(*CLOCK_ROLES):
            free = set(book.free())
            _find_time(book, [column for column in among if column in free], dates)
        if (time := book.one("time")) and book.has("lower") and not book.has("upper"):
            book.give(time, "upper")
        _find_two_lists(book, among)
    if not book.has(*CLOCK_ROLES, "lower", "group-times"):
        find_dates(book, dates)


def _find_two_lists(book: RoleBook, among: list[Column]) -> None:
    """Failures' times in one column and survivors' times in another."""
    if book.has("running-time", "last-seen", "upper", "removed", *FAILURE_ROLES):
        return
    free = [
        column
        for column in among
        if column.name not in book.roles and column.holds_numbers
        if not (column.is_label or column.holds_yes_no or column.hints("covariate", "count"))
    ][:8]
    time = book.one("time", "end-reading")
    for first in [time] if time else [column for column in free if column.hints("failed")]:
        for second in free:
            if second is not first and (role := _role_beside(book, first, second)):
                book.roles.setdefault(first.name, "time")
                book.give(second, role)
                return


def _role_beside(book: RoleBook, first: Column, second: Column) -> Role | None:
    """The role of `second`, if it has the times of the survivors that `first` lacks."""
    if second.hints("fitted", "start", "entry", "failed") and not second.hints("running"):
        return None
    if second.hints("time") and first.hints("failed") and not first.hints("time"):
        return None  # a count of failures beside its time
    survivors = second.usual == "running-time" or second.hints("running", "censor")
    others = [column for column in book.free() if column not in (first, second)]
    stated = book.has("status") or any(c.holds_states or c.usual == "status" for c in others)
    if np.all(first.present != second.present) and (survivors or stated or first.hints("failed")):
        return "running-time"
    fills_gaps = not first.present.all() and second.present[~first.present].all()
    if fills_gaps and second.hints("latest") and first.hints("failed", "taken-off"):
        return "last-seen"
    # Beside failure times, counts of survivors would be small or 0.
    like_times = second.usual == "running-time" or (
        (second.hints("time") or not others)
        and second.known.min(initial=np.inf) > 0.1 * first.known.min(initial=np.inf)
    )
    lower_end = not second.usual and first.present.all() and second.is_below(first)
    if not survivors or not like_times or stated or lower_end:
        return None
    if not (first.present.all() and second.present.all()):
        return "running-time"
    counts = second.holds_counts and not second.hints("time")
    if counts and first.rises and not first.hints("failed"):
        return None
    raise what(
        f"{quoted(second.name)} may list further units, which are still running.",
        [second],
        ["running-time", "removed", "ignore"] if counts else ["running-time", "ignore"],
        (first, book.roles.get(first.name, "time")),
    )


def _named_as_times(among: list[Column]) -> list[Column]:
    found = [
        column
        for column in among
        if column.usual in ("time", "upper") or (column.hints("time") and not column.is_label)
        if column.usual != "running-time"
        if not column.holds_yes_no or column.usual == "time" or len(column.known) < 3
    ]
    found = [column for column in found if column.filled.any()] or found[:1]
    # What lies below another time is accounted for later, as its start.
    ends = [
        c for c in found if c.usual != "entry" and not c.hints("entry", "start", "fitted", "lower")
    ]
    return [c for c in ends if c.usual != "upper" or c.hints("time")] or ends or found


def _find_time(book: RoleBook, among: list[Column], dates: list[Column]) -> None:
    timed, width = _named_as_times(among), len(book.table.columns)
    others = [
        column
        for column in among
        if column.holds_numbers and column not in timed
        if width == 1 or not (column.is_label or column.holds_yes_no)
    ]
    only_lists = width == len({int(column.filled.sum()) for column in others}) <= 2
    unnamed = [
        c for c in others if only_lists or not (c.usual or c.unlike_lives or c.hints(*NOT_TIMES))
    ]
    sound = [column for column in timed if not column.unlike_lives]
    literal = [column for column in sound if words(column.name) == "time"]
    if literal:  # only a name that says more is a rival
        sound = [c for c in sound if c.hints("failed") or _stem(c) == "time" or c in literal]
    elif sound and not any(column.usual for column in sound):
        sound += [column for column in timed if column.unlike_lives == AGES]
    if len(dates) > 1 and not sound and not any(c.unlike_lives == CONSTANT for c in timed):
        for passed in [column for column in timed if column.usual]:
            book.notes.add_newer(f"The lives come from the dates, not from {quoted(passed.name)}.")
        return
    likely = sound or [c for c in timed if c.unlike_lives != CONDITION] + unnamed
    blocks = 1 + sum(bool(c.holds_states and COPY.search(c.name)) for c in book.free())
    if 1 < blocks == len(timed + others):  # each status has a time of its own
        likely, only_lists = timed + others, True
    if len(likely) == 1 and (time := likely[0]).unlike_lives != YEARS:
        require_agreement(time, dates)
        book.give(time, "time")
        for passed in [] if literal else timed:
            if passed is not time and (passed.usual or not time.usual):
                like = passed.unlike_lives or "another measure"
                book.notes.add_newer(f"{quoted(passed.name)} looks like {like}, not the time.")
        if time in unnamed and book.table.header_row:
            book.notes.append(f"The column {quoted(time.name)} was taken as the time.")
    elif timed or others:
        # Lists of times may be named for their supplier or their temperature.
        varied = [c for c in others if not c.usual and len(set(c.known)) > 0.7 * len(c.known)]
        lists = [c for c in likely if only_lists or not c.unlike_lives] if likely else varied
        ranked = sorted([*timed, *others], key=lambda column: _rank(column, likely))
        _ask_for_time(book, ranked, likely, [c for c in among if c in lists], dates)
    elif not dates:
        raise Unreadable(
            f"No column of times was found among {named(book.table.columns)}. Name the column "
            "that holds them, or check the separator and the header row.",
            "columns",
        )


def _rank(column: Column, likely: list[Column]) -> tuple[bool, bool, bool, bool, float]:
    """Lifetimes are positive, and differ widely from unit to unit."""
    values = column.known[column.known > 0]
    variety = len(set(values)) / len(column.values)
    spread = 0 if column.hints("time") else variety * float(np.log1p(values.max(initial=0)))
    return bool(column.unlike_lives), column not in likely, variety < 0.3, not column.usual, -spread


def _ask_for_time(
    book: RoleBook,
    ranked: list[Column],
    likely: list[Column],
    lists: list[Column],
    dates: list[Column],
) -> None:
    """Only groups side by side under repeated headers need no question."""
    together = choice("each lists the times of one group", *((c, "group-times") for c in lists))
    stems = [_stem(column) for column in book.table.columns.values()]
    stacks = len(lists) > 1 and all(c.filled[: c.filled.sum()].all() for c in lists)
    alike = len(set(map(_stem, lists))) == 1
    if (
        stacks
        and alike
        and len(stems) >= 2 * len(lists)
        and all(COPY.search(c.name) for c in lists[1:])
    ):
        book.roles |= together.answer["columns"]
        return
    ragged = len({int(column.filled.sum()) for column in lists}) > 1
    levels = len(lists) > 1 and all(STRESS_LEVEL.fullmatch(column.name) for column in lists)
    grouped = stacks and (
        ragged or levels or (alike and len(set(stems)) * len(lists) == len(stems))
    )
    before: list[Choice] = [together] if grouped else []
    after: list[Choice] = [together] if len(lists) > 1 and not grouped else []
    for a, b in permutations(lists) if len(lists) == 2 else ():
        if ragged or len(stems) == 2 or not stacks:
            label = f"{quoted(a.name)} for failures and {quoted(b.name)} for survivors"
            after.append(choice(label, (a, "time"), (b, "running-time")))
        if a.is_below(b) and np.isnan(b.values).any():
            label = f"{quoted(a.name)} to {quoted(b.name)} is an interval"
            before.append(choice(label, (a, "lower"), (b, "upper")))
    if len(dates) > 1:
        start = next((column for column in dates if date_role(column.name) == "start"), dates[0])
        after.append(choice("none: use the dates", (start, "start")))
    names = " or ".join(quoted(column.name) for column in ranked[: min(8, max(2, len(likely)))])
    doubts = [
        f" {quoted(c.name)} looks like {c.unlike_lives}."
        for c in ranked
        if c.unlike_lives and c.hints("time")
    ]
    asked = which(f"The time could be {names}.{''.join(doubts[:3])}", "time", ranked)
    choices = [*before, *asked.choices, *after]
    if likely and all(column.unlike_lives == YEARS for column in likely):
        problem = (
            f"{quoted(likely[0].name)} looks like calendar years, which are no ages. Give each "
            "unit's age, or the dates on which it started and ended."
        )
        as_ages = choice("if they are ages after all", (likely[0], "time"))
        others = [each for each in choices if each.answer != as_ages.answer]
        raise Unreadable(problem, "columns", [as_ages, *others], likely=False)
    raise Unreadable(asked.problem, "columns", choices)


def _stem(column: Column) -> str:
    return words(re.sub(r"( \(column \d+\)|[ ._]?\d+|[ ._]\w)$", "", column.name))
