"""Which column has which role."""

from __future__ import annotations

from .grid import Column
from .options import Role
from .table import Table

DATE_ROLES: tuple[Role, ...] = ("start", "end", "last-seen")
SHARED_ROLES: frozenset[Role] = frozenset({"failures", "removed", "ignore"})


class RoleBook:
    def __init__(self, table: Table, roles: dict[str, Role], chosen: dict[str, Role]) -> None:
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
        if self.has("start"):
            return "dates"
        if self.has("lower"):
            return "intervals"
        if self.has("removed"):
            return "progressive"
        return "list" if set(self.roles.values()) <= {"time", "ignore"} else "units"
