"""Two columns of which one is always below the other: an interval, late entry, or a meter."""

from __future__ import annotations

import numpy as np

from ..arrays import quietly
from ..phrases import named, quoted
from .columns import AGES, CONSTANT, Column
from .options import Role
from .role_book import FAILURE_ROLES, RoleBook, choice, what
from .unreadable import Unreadable
from .vocabulary import LEFT_CENSORED, bare, unit_named, words

PAIRS: dict[str, tuple[Role, Role]] = {
    "the ages when watching began and ended": ("entry", "time"),
    "inspections: last seen working, and found failed": ("lower", "upper"),
    "meter readings: the life is their difference": ("start-reading", "end-reading"),
}
WATCHED, INSPECTED, METERED = PAIRS


def _named(among: list[Column], role: Role, *cues: str) -> list[Column]:
    usual = [column for column in among if column.usual == role]
    return usual or [
        column
        for column in among
        if column.holds_numbers and column.hints(*cues) and not column.holds_yes_no
        if not column.hints("covariate", "count", "repair") and column.usual in (None, "time")
    ]


def find_pair(book: RoleBook, among: list[Column]) -> None:
    """Two columns named as a start and an end."""
    if book.has("time", "end-reading", "entry"):
        return
    lows = book.all("lower", "start-reading") or _named(among, "lower", "lower", "start", "fitted")
    highs = book.all("upper") or _named(among, "upper", "upper", "end", "taken-off")
    if not highs and lows and lows[0].hints("fitted"):
        highs = [c for c in among if c.hints("failed") and c.hints("time", "meter")]
    if book.has("upper") and not lows:
        lows = [column for column in among if column.usual == "time"]
    pairs = [
        (low, high)
        for low in lows
        for high in highs
        if low is not high
        if (low.usual, high.usual) == ("lower", "upper")
        or book.has("lower", "upper")
        or low.is_below(high, 0.8)
    ]
    if not pairs:
        return
    low, high = pairs[0]
    if book.has("lower", "upper", "start-reading"):
        roles = PAIRS[METERED if book.has("start-reading") else INSPECTED]
        book.roles |= {low.name: roles[0], high.name: roles[1]}
        return
    times = [c for c in among if c.usual == "time" and c not in (*lows, *highs)]
    for time in [c for c in among if c.holds_numbers and c not in (low, high)]:
        if time.hints("time") and np.allclose(time.values, high.values - low.values, atol=0.06):
            book.roles |= {time.name: "time", low.name: "ignore", high.name: "ignore"}
            return
    usual = low.usual == "lower" and high.usual == "upper"
    times = [time for time in times if not usual or words(time.name) == "time"]
    if times and bare(low.name) != "lower":
        raise Unreadable(
            f"What are {named((low.name, high.name))} beside {quoted(times[0].name)}?",
            "columns",
            [
                choice("nothing: ignore them", (low, "ignore"), (high, "ignore")),
                choice("the lifetimes come from them", (times[0], "ignore")),
                choice("failures from two causes", (low, "failures"), (high, "failures")),
            ],
        )
    if len(pairs) > 1:
        raise Unreadable(
            "Which two columns give the start and the end?",
            "columns",
            [
                choice(
                    named(c.name for c in pair),
                    *((c, "ignore") for c in (*lows, *highs) if c not in pair),
                )
                for pair in pairs[:12]
            ],
        )
    _settle_pair(book, low, high)


def _settle_pair(book: RoleBook, low: Column, high: Column) -> None:
    others = [column for column in book.free() if column not in (low, high)]
    outcome = book.has("status", "cause") or any(
        column.holds_states or column.holds_yes_no or column.hints("status", "cause", "reason")
        for column in others
        if not column.hints("covariate", "group")
    )
    open_ended = np.isnan(high.values).any() or np.isnan(low.values).any()
    # Inspections of many units fall on the same few times.
    shared = np.isin(low.known, [0, *high.known]).mean() > 0.7 if len(low.known) else True
    shared &= len(set(low.known)) > 1
    said = low.hints("lower") or bare(low.name) in ("l", "lb") or "interval" in words(low.name)
    said |= any(column.few_codes & {"interval", *LEFT_CENSORED} for column in others)
    metered = low.hints("fitted") and not low.hints("age")
    metered |= low.hints("meter") and not (open_ended or shared)
    plain = not outcome and low.usual == "lower" and not unit_named(low.name)
    if metered and not said:
        meaning = METERED
    elif said or open_ended or plain or (shared and not outcome) or not low.is_below(high, 0):
        meaning = INSPECTED
    else:
        from_new = not unit_named(low.name) or (low.known == 0).mean() > 0.5
        first = INSPECTED if not outcome else WATCHED if from_new else METERED
        raise pair_question(f"What are {named((low.name, high.name))}?", low, high, first)
    book.roles |= dict(zip((low.name, high.name), PAIRS[meaning], strict=True))


def pair_question(problem: str, low: Column, high: Column, first: str) -> Unreadable:
    choices = [
        choice(label, (low, PAIRS[label][0]), (high, PAIRS[label][1]))
        for label in dict.fromkeys([first, *PAIRS])
    ]
    return Unreadable(problem, "columns", choices)


@quietly
def account_for_starts(book: RoleBook) -> None:
    """Whatever lies below the time may be an entry age, a starting reading or a lower end."""
    time = book.one("time")
    for column in book.free():
        if not column.holds_numbers and column.filled.any():
            continue
        if column.usual == "entry" and not book.has("entry"):
            if time and column.unlike_lives == AGES and not time.hints("age"):
                same = unit_named(time.name) in ("", "years") and column.is_below(time)
                problem = f"{quoted(column.name)} may be on another scale than {quoted(time.name)}."
                raise what(problem, [column], ["entry", "ignore"] if same else ["ignore", "entry"])
            book.give(column, "entry")
        elif time and not book.has("entry", "start-reading", "upper", *FAILURE_ROLES):
            _account_for_start(book, column, time)


def _account_for_start(book: RoleBook, low: Column, time: Column) -> None:
    hinted = low.usual == "lower" or low.hints("entry", "start", "fitted", "lower")
    if not low.is_below(time, 0.8 if hinted else 1) or not low.known.any() or low.is_label:
        return
    if low.usual != "lower" and (low.holds_yes_no or (low.numbers_the_rows and not hinted)):
        return
    if low.unlike_lives and not (hinted and (low.unlike_lives == CONSTANT or time.hints("age"))):
        return
    if low.usual == "lower" and bare(low.name).startswith(("last", "lower")):
        book.roles |= {low.name: "lower", time.name: "upper"}
    elif low.hints("entry") and not low.hints("meter"):
        book.give(low, "entry")
    elif low.hints("fitted", "start") and low.hints("meter") and time.hints("failed", "taken-off"):
        book.give(low, "start-reading")
    else:
        _ask_about_start(low, time, hinted=hinted)


def _ask_about_start(low: Column, time: Column, *, hinted: bool) -> None:
    """Any small covariate is below the time as well, so the names or the numbers must say more."""
    metered = low.hints("fitted") or (low.hints("meter") and time.hints("meter"))
    hinted |= metered or time.usual == "upper" or time.hints("upper", "end", "taken-off")
    # The chance that it lies below in every row if it has nothing to do with the time.
    chance = np.prod([np.mean(low.known <= each) for each in time.known])
    share = np.nanmedian(low.values / time.values)
    same_scale = share > 0.2 and len(set(low.known)) > len(low.known) / 2
    if not (hinted or same_scale or chance < (0.05 if share > 0.1 else 1e-4)):
        return
    inspected = time.hints("upper") or low.hints("lower", "running")
    first = METERED if metered else INSPECTED if inspected else WATCHED
    problem = f"{quoted(low.name)} is never above {quoted(time.name)}. What are the two?"
    choices = pair_question(problem, low, time, first).choices
    unrelated = choice(f"unrelated: ignore {quoted(low.name)}", (low, "ignore"))
    # The time of an earlier event is often missing, or equal to the last.
    bound = chance < 0.001 and low.present.all() and np.mean(low.values == time.values) < 0.1
    likely = hinted or bound
    raise Unreadable(problem, "columns", [*choices, unrelated] if likely else [unrelated, *choices])
