"""Which column has which role."""

from __future__ import annotations

from .grid import Column
from .options import Role
from .table import SourceTable
from .unreadable import Unreadable

DATE_ROLES: tuple[Role, ...] = ("start", "end", "last-seen")
STOCK_ROLES: tuple[Role, ...] = ("at-risk", "remaining")  # units in hand before, or after, a row
SHARED_ROLES: frozenset[Role] = frozenset({"failures", "removed", "ignore"})


class RoleBook:
    def __init__(self, table: SourceTable, roles: dict[str, Role], chosen: dict[str, Role]) -> None:
        self.table, self.roles, self.chosen = table, roles, chosen
        self.notes: list[str] = []
        roles.update(chosen)

    def all(self, role: Role) -> list[Column]:
        return [c for name, c in self.table.columns.items() if self.roles.get(name) == role]

    def one(self, role: Role) -> Column | None:
        return next(iter(self.all(role)), None)

    def has(self, *roles: Role) -> bool:
        """Whether any of `roles` is taken."""
        return not set(roles).isdisjoint(self.roles.values())

    def free(self, among: list[Column] | None = None) -> list[Column]:
        columns = self.table.columns.values() if among is None else among
        return [column for column in columns if column.name not in self.roles]

    def is_chosen(self, column: Column) -> bool:
        return column.name in self.chosen

    def give(self, column: Column, role: Role) -> None:
        self.roles[column.name] = role

    def release(self, column: Column) -> None:
        del self.roles[column.name]

    @property
    def layout(self) -> str:
        if self.has("failures"):
            return "life table"
        if self.has("running-time"):
            return "two lists"
        if self.has("start"):
            return "dates"
        if self.has("lower"):
            return "intervals"
        if self.has("removed"):
            return "progressive"
        return "list" if set(self.roles.values()) <= {"time", "ignore"} else "units"


def require_a_layout(book: RoleBook) -> None:
    problems = (
        (
            book.has("lower") != book.has("upper"),
            "An interval needs both a lower and an upper column.",
        ),
        (
            book.has("time") + book.has("lower") + book.has("start") > 1,
            "Use a time, or lower and upper, or dates, but not two of them.",
        ),
        (book.has("end", "last-seen") and not book.has("start"), "Dates need a start column."),
        (
            book.has("failures") and book.has("status", "count"),
            "Columns that count failures cannot be used with a status or count column.",
        ),
        (
            book.has(*STOCK_ROLES) and not book.has("failures"),
            "Numbers at risk need failure counts.",
        ),
        (
            book.has("running-time")
            and (
                not book.has("time") or book.has("status", "count", "entry", "failures", "removed")
            ),
            "A list of survivors' times goes only with a list of failure times.",
        ),
    )
    for broken, problem in problems:
        if broken:
            raise Unreadable(f"{problem} Change the role of a column.", "columns")
