"""Finds the column that says which units failed."""

from __future__ import annotations

import re

import numpy as np

from ..phrases import named, quoted
from .codes import may_be_running
from .columns import Column
from .cues import says_only
from .options import Role
from .role_book import RoleBook, choice, what, which
from .unreadable import Unreadable
from .vocabulary import CENSORED, FAILED, RUNNING, code_key, date_role, is_marked_running, words

MOST_STATES = 6


def _status_claim(column: Column) -> int:
    """3 for the words of a status, 2 for its name over a yes or no, 1 for a hint or a bare name."""
    if column.holds_dates or column.hints("entry") or column.usual in ("cause", "removed"):
        return 0
    if column.holds_states and not column.hints("cause", "reason"):
        return 3 if column.few_codes & FAILED or column.few_codes <= CENSORED else 1
    if column.usual != "status" and (column.usual or column.hints("withdrawn", "cause", "reason")):
        return 2 * (column.usual == "failures" and column.holds_yes_no)
    said = ("status", "failed", "running", "censor")
    marks = column.holds_yes_no or column.few_codes == {"x"}
    if column.usual or (column.hints(*said) and says_only(column.name, *said, "things", "not")):
        coded = column.few_codes and (not column.holds_numbers or column.known.max(initial=0) < 10)
        return 2 if marks else int(bool(column.usual or coded))
    if column.hints("status", "censor"):
        return int(0 < len(column.few_codes) <= MOST_STATES and not column.hints("time"))
    return int(marks and column.hints("failed", "running"))


def _tells_the_same(one: Column, other: Column) -> bool:
    pairs = set(zip(one.looked_at, other.looked_at, strict=True))
    return len(pairs) == len(set(one.looked_at)) == len(set(other.looked_at))


def find_status(book: RoleBook) -> None:
    claims = {column: claim for column in book.free() if (claim := _status_claim(column))}
    if book.has("status") or not claims:
        return
    best = max(claims, key=lambda c: (claims[c], c.usual == "status", words(c.name) == "status"))
    if claims[best] == 1 and best.usual != "status":  # 'ER status' is no better than any flag
        rivals = [c for c in book.free() if c in claims or (c.holds_yes_no and _is_unexplained(c))]
        if book.has("cause", "running-time") and not best.hints("status", "censor"):
            return
    elif words(best.name) == "status" and len(set(best.looked_at)) > 1 and claims[best] > 1:
        rivals = [c for c in claims if claims[c] >= claims[best] and c.hints("failed", "running")]
    elif len(set(best.looked_at)) > 1:
        flags = [c for c in claims if c.holds_yes_no and not best.usual and claims[best] < 3]
        rivals = [c for c in claims if claims[c] >= claims[best] or c in flags]
    else:
        rivals = list(claims)
    rivals = [c for c in rivals if len(set(c.looked_at)) > 1 and not _tells_the_same(best, c)]
    if rivals:
        found = sorted([best, *rivals], key=lambda c: not c.hints("failed", "running", "censor"))
        raise which(f"{named(c.name for c in found)} could each be the status.", "status", found)
    # 'Marital status', perhaps. It is asked about if no survivors turn up.
    worded = claims[best] == 1 and best.glance and not (best.holds_numbers or best.holds_yes_no)
    named_so = best.usual or says_only(best.name, "status", "failed", "running", "things")
    if not worded or named_so or best.hints("censor") or any(map(may_be_running, best.glance)):
        book.give(best, "status")


def _is_unexplained(column: Column) -> bool:
    if column.holds_yes_no and re.fullmatch("type?|tipo|class|category", words(column.name)):
        return True  # of unit, or of event
    return not (column.is_label or column.hints("covariate", "group"))


def _marks_the_end(book: RoleBook, column: Column) -> bool:
    """Whether several units share the longest time, and a code that no other has."""
    times, cells = np.nan_to_num(book.times), np.array(column.looked_at)
    last = times == times.max()
    return 1 < last.sum() < len(last) and set(cells[last]).isdisjoint(cells[~last])


def _may_be_more(column: Column) -> bool:
    """Whether it could still turn out to name units, if it is not the status."""
    return not column.holds_numbers and all(re.search(r"\d", text) for text in column.glance)


def _shows_survivors(book: RoleBook) -> bool:
    """Whether survivors have been found, or the columns in use say that there are none."""
    if book.has("removed", "running-time", "lower") or (
        book.has("last-seen") and not book.has("start")
    ):
        return True
    if (cause := book.one("cause")) and (not cause.present.all() or cause.few_codes & RUNNING):
        return True
    time, end = book.one("time"), book.one("end")
    if time and any(map(is_marked_running, time.glance)):
        return True
    return end is not None and end.hints("failed")


def require_no_overlooked_status(book: RoleBook) -> None:
    """It would turn every survivor into a failure."""
    if book.has("status"):
        return
    shown = _shows_survivors(book)
    dates = [c for c in book.free() if c.holds_dates and date_role(c.name) == "end"]
    if dates and not shown and book.has("time", "end-reading") and not dates[0].present.all():
        if not dates[0].hints("failed", "taken-off"):
            raise what(
                f"{quoted(dates[0].name)} is empty on some rows.", dates[:1], ["end", "ignore"]
            )
        book.give(dates[0], "end")
        shown = dates[0].hints("failed")
    suspects: dict[Column, int] = {}
    for column in book.free():
        if column.holds_dates or not column.glance:
            continue
        codes, gaps = column.few_codes, not column.filled.all() or not column.present.all()
        told = not column.holds_numbers and any(
            may_be_running(text) and (len(text) > 1 or code_key(text) not in CENSORED)
            for text in set(column.glance)
        )
        hinted = column.hints("failed", "running", "censor", "status", "withdrawn", "planned")
        hinted |= re.fullmatch(r"[cde] ?\d?", words(column.name)) is not None  # as in textbooks
        digits = all(re.fullmatch(r"-?\d", code) for code in codes) and bool(codes & {"0", "1"})
        small = not column.holds_numbers or (digits and not column.hints("time"))
        varied = 1 < len(codes) + gaps <= MOST_STATES and bool(codes) and small
        varied &= column.holds_yes_no or len(codes) < max(len(column.looked_at), 3)
        if shown:
            if varied and column.hints("failed", "running", "censor") and column.holds_yes_no:
                suspects[column] = 0
        elif told and (varied or not column.hints("covariate", "group")):
            suspects[column] = 0 if column.hints("group") else 3
        elif varied and (hinted or _is_unexplained(column)):
            numbered = column.holds_numbers and codes & {"0", "-1"}
            suspects[column] = 2 * (hinted or _marks_the_end(book, column)) + bool(
                column.holds_yes_no or gaps or numbered
            )
        elif gaps and _is_unexplained(column) and not column.holds_numbers:
            suspects[column] = 0
    if not suspects:
        return
    found = sorted(suspects, key=lambda column: -suspects[column])
    choices = []
    for column in found[:12]:
        wordy = not column.holds_numbers and not column.holds_yes_no and len(set(column.glance)) > 2
        role: Role = "cause" if wordy and not book.has("cause") else "status"
        choices.append(
            choice(
                f"yes, {quoted(column.name)} does",
                *(
                    (c, role if c is column else "ignore")
                    for c in found
                    if c is column or not _may_be_more(c)
                ),
            )
        )
    none = choice("no", *((column, "ignore") for column in found))
    choices.insert(len(choices) if suspects[found[0]] else 0, none)
    listing = " or ".join(quoted(column.name) for column in found[:8])
    raise Unreadable(
        f"No column is plainly the status. Does {listing} say which units failed?",
        "columns",
        choices,
    )
