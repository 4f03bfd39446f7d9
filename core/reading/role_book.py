"""Which column has which role."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..phrases import named, quoted
from .columns import TOP_ROWS, Column
from .options import SHARED_ROLES, Role
from .table import SourceTable
from .unreadable import Choice, Notes, Unreadable

ROLE_LABELS: dict[Role, str] = {
    "ignore": "not used",
    "time": "time",
    "status": "status",
    "cause": "cause or reason",
    "count": "count of equal units",
    "group": "group",
    "entry": "age at entry",
    "lower": "interval start",
    "upper": "interval end",
    "start-reading": "meter at the start",
    "end-reading": "meter at the end",
    "start": "start date",
    "end": "failure or end date",
    "last-seen": "last seen",
    "failures": "number failed",
    "cumulative": "number failed so far",
    "removed": "number withdrawn",
    "at-risk": "number at risk",
    "remaining": "number left after",
    "on-test": "number put on test",
    "inspected": "number inspected",
    "passed": "number found working",
    "running-time": "times of survivors",
    "group-times": "times of one group",
    "unit-id": "repaired unit",
    "shipped-in": "period of shipment",
    "shipped": "number shipped",
    "returns": "returns in a period",
}
TRIANGLE_ROLES: tuple[Role, ...] = ("shipped-in", "shipped", "returns")
DATE_ROLES: tuple[Role, ...] = ("start", "end", "last-seen")
FAILURE_ROLES: tuple[Role, ...] = ("failures", "cumulative")
# Each tells how many units a life table holds besides its failures and withdrawals.
STOCK_ROLES: tuple[Role, ...] = ("at-risk", "remaining", "on-test", "inspected", "passed")
CLOCK_ROLES: tuple[Role, ...] = ("time", "end-reading", "upper")


class Spacing(NamedTuple):
    """Of the times within each group and cause. The periods of a life table have all three."""

    distinct: bool
    ordered: bool
    even: bool


class RoleBook:
    def __init__(self, table: SourceTable, chosen: Mapping[str, Role], notes: Notes) -> None:
        self.table, self.chosen, self.notes = table, chosen, notes
        self.roles: dict[str, Role] = dict.fromkeys(table.beyond_header, "ignore")
        self.roles.update(chosen)

    def all(self, *roles: Role) -> list[Column]:
        return [c for name, c in self.table.columns.items() if self.roles.get(name) in roles]

    def one(self, *roles: Role) -> Column | None:
        return next(iter(self.all(*roles)), None)

    def has(self, *roles: Role) -> bool:
        """Whether any of `roles` is taken."""
        return not set(roles).isdisjoint(self.roles.values())

    def free(self) -> list[Column]:
        return [column for name, column in self.table.columns.items() if name not in self.roles]

    def is_chosen(self, column: Column) -> bool:
        return column.name in self.chosen

    def give(self, column: Column, role: Role) -> None:
        self.roles[column.name] = role

    def give_one(self, role: Role, found: list[Column]) -> None:
        """Give the role to the only column that claims it, or ask."""
        if found and not self.has(role):
            found = [column for column in found if column.filled.any()] or found[:1]
            if len(found) > 1:
                problem = f"{named(c.name for c in found)} could each be the {ROLE_LABELS[role]}."
                raise which(problem, role, found)
            self.give(found[0], role)

    @property
    def times(self) -> Floats:
        """Roughly, in the rows that are looked at. NaN where they come from dates."""
        if column := self.one(*CLOCK_ROLES):
            start = self.one("start-reading")
            return column.values - (start.values if start else 0)
        return np.full(len(next(iter(self.table.columns.values())).looked_at), np.nan)

    @property
    def spacing(self) -> Spacing:
        times = lower.values if (lower := self.one("lower")) else self.times
        labels = [column.looked_at for column in self.all("group", "cause")]
        series: dict[tuple[str, ...], list[float]] = {}
        for time, *key in zip(times, *labels, strict=True):
            if not np.isnan(time):
                series.setdefault(tuple(key), []).append(time)
        steps = np.concatenate([[], *(np.diff(each) for each in series.values())])
        gaps = np.concatenate([[], *(np.diff(np.sort(each)) for each in series.values())])
        distinct, ordered = bool(np.all(gaps > 0)), bool(np.all(steps > 0))
        even = distinct and len(gaps) > (not ordered) and np.allclose(gaps[: TOP_ROWS - 1], gaps[0])
        return Spacing(distinct, ordered, even)

    @property
    def layout(self) -> str:
        layouts: dict[str, tuple[Role, ...]] = {
            "warranty": ("returns",),
            "inspected": ("inspected", "passed"),
            "running totals": ("cumulative",),
            "life table": ("failures",),
            "readings": ("start-reading",),
            "two lists": ("running-time",),
            "dates": ("start",),
            "intervals": ("lower",),
            "progressive": ("removed",),
        }
        plain = "list" if set(self.roles.values()) <= {"time", "ignore"} else "units"
        return next((name for name, roles in layouts.items() if self.has(*roles)), plain)


def choice(label: str, *roles: tuple[Column, Role]) -> Choice:
    return Choice(label, {"columns": {column.name: role for column, role in roles}})


def which(problem: str, role: Role, columns: list[Column], *others: Choice) -> Unreadable:
    choices = [choice(quoted(column.name), (column, role)) for column in columns[:12]]
    return Unreadable(f"{problem} Which column is it?", "columns", [*choices, *others])


def what(
    problem: str, columns: list[Column], roles: Iterable[Role], *kept: tuple[Column, Role]
) -> Unreadable:
    """Asks which one of `roles` all the `columns` have. Every answer leaves `kept` as they are."""
    choices = [
        choice(ROLE_LABELS[role], *kept, *((column, role) for column in columns))
        for role in dict.fromkeys(roles)
        if len(columns) == 1 or role in SHARED_ROLES
    ]
    asked = "What are they?" if len(columns) > 1 else "What is it?"
    return Unreadable(f"{problem} {asked}", "columns", choices)


def require_a_layout(book: RoleBook) -> None:
    counted = book.has(*FAILURE_ROLES)
    problems = {
        "An interval needs both a lower and an upper column.": book.has("lower")
        != book.has("upper"),
        "Use a time, or lower and upper, or readings, or dates, but not two of them.": (
            len(book.all(*CLOCK_ROLES, "start")) > 1
        ),
        "Meter readings need a column for the start and one for the end.": (
            book.has("end-reading") > book.has("start-reading")
            or book.has("start-reading") > book.has("time", "end-reading")
        ),
        "Dates need a start column.": book.has("last-seen", "end")
        > book.has("start", "time", "end-reading"),
        "Columns that count failures cannot be used with a status or count column.": counted
        and book.has("status", "count"),
        "Numbers at risk, on test or inspected need failure counts.": book.has(*STOCK_ROLES)
        > counted,
        "Only one column can say how many units there were.": len(book.all(*STOCK_ROLES)) > 1,
        "A list of survivors' times goes only with a list of failure times.": (
            book.has("running-time")
            and (not book.has("time", "end-reading") or counted or book.has("removed"))
        ),
        "Repairs of a unit need one row and one time for each event.": book.has("unit-id")
        and (counted or book.has("lower", "removed", "running-time", "entry")),
    }
    for problem, broken in problems.items():
        if broken:
            raise Unreadable(f"{problem} Change the role of a column.", "columns")
