"""Failure times in one column and survivors' times in the next, as lists of their own."""

from ..phrases import quoted
from .grid import Column
from .kinds import holds_numbers
from .role_book import RoleBook
from .unreadable import Choice, Unreadable
from .vocabulary import bare, role_named


def find_two_lists(book: RoleBook, among: list[Column]) -> None:
    numeric = [column for column in book.free(among) if holds_numbers(column)]
    names = {bare(column.name): column for column in numeric}
    time = book.one("time")
    running = next((c for c in numeric if role_named(c.name) == "running-time"), None)
    if len(book.table.columns) == 2 and not book.roles:  # 'Failures' beside 'Suspensions'
        time = names.get("failures")
        running = names.get("suspensions") or names.get("censored") or names.get("right censored")
    stated = any(
        role_named(column.name) == "status" for column in book.free() if column is not running
    )
    if not (time and running) or stated or book.has("status", "running-time"):
        return
    if time.filled.all() and running.filled.all():
        raise Unreadable(
            f"Does {quoted(running.name)} list further units, which are still running?",
            "columns",
            [
                Choice("yes", {"columns": {time.name: "time", running.name: "running-time"}}),
                Choice("no, ignore it", {"columns": {time.name: "time", running.name: "ignore"}}),
            ],
        )
    book.give(time, "time")
    book.give(running, "running-time")
    book.notes.append(
        f"{quoted(time.name)} lists the failures, and {quoted(running.name)} other units that "
        "are still running."
    )
