"""What goes into reading a table."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from ..errors import AnalysisError, Schema, validated
from ..limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_LABELS, MAX_PERIODS, MAX_ROWS, MAX_UNITS
from ..triangle import Ages

Role = Literal[
    "time", "status", "cause", "count", "entry", "group", "lower", "upper", "failures", "removed",
    "at-risk", "remaining", "running-time", "start", "end", "last-seen", "ignore",
    "start-reading", "end-reading", "cumulative", "on-test", "inspected", "passed", "group-times",
    "unit-id", "shipped-in", "shipped", "returns",
]  # fmt: skip
SHARED_ROLES: frozenset[Role] = frozenset(
    {"failures", "cumulative", "removed", "group-times", "returns", "ignore"}
)
Meaning = Literal["failed", "censored", "left-censored", "invalid"]
Separator = Literal["tab", "semicolon", "bar", "comma", "space", "aligned", "none"]
Repeats = Literal["first", "between"]
ReturnsBy = Literal["calendar", "age"]
ReturnsAre = Literal["new", "running"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class Source:
    """A table exactly as the user gave it."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: str | Path) -> Source:
        try:
            with Path(path).open("rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)  # enough for `read` to refuse it
        except OSError as error:
            raise AnalysisError(
                f"'{path}' cannot be opened: {error.strerror}. Check the name and the folder."
            ) from None
        return cls(Path(path).name, content)

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class ReadOptions(Schema):
    """The user's answers and overrides. With none, everything is recognised or asked.

    `header_row` counts from 1, and 0 means no header. `columns` maps a column's name to its role,
    `status` a code to its meaning, and `rename_causes` a cause to its new name. `on_test` is the
    number of units that a life table began with, and `repeats` what to take from a repaired unit.

    The last five are for a warranty triangle. `newest_age` is the number of periods that the newest
    lot has on record, and `recorded_to` the periods after shipment past which no return is
    recorded, with 0 for no such limit.
    """

    sheet: str | None = None
    encoding: str | None = Field(default=None, max_length=40)
    separator: Separator | None = None
    header_row: int | None = Field(default=None, ge=0, le=MAX_ROWS)
    columns: dict[str, Role] = Field(default_factory=dict, max_length=MAX_COLUMNS)
    status: dict[str, Meaning] = Field(default_factory=dict, max_length=MAX_LABELS)
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    end_of_data: str | None = None
    unit: str = Field(default="", max_length=40)
    skip_bad_rows: bool = False
    counted_from_zero: bool = False
    rename_causes: dict[str, str] = Field(default_factory=dict, max_length=MAX_LABELS)
    group: str | None = None
    last_row: int | None = Field(default=None, ge=1)
    on_test: int | None = Field(default=None, ge=1, le=MAX_UNITS)
    repeats: Repeats | None = None
    ages: Ages | None = None
    returns_by: ReturnsBy | None = None
    returns_are: ReturnsAre | None = None
    newest_age: int | None = Field(default=None, ge=0, le=MAX_PERIODS)
    recorded_to: int | None = Field(default=None, ge=0, le=MAX_PERIODS)

    @field_validator("end_of_data")
    @classmethod
    def _is_a_date(cls, text: str | None) -> str | None:
        try:
            return None if text is None else date.fromisoformat(text).isoformat()
        except ValueError:
            raise ValueError("write the date as year-month-day, such as 2025-06-30") from None

    def changed(self, **values: Any) -> ReadOptions:
        return validated(ReadOptions, self.model_dump() | values, "That choice")

    def answered(self, answer: dict[str, Any]) -> ReadOptions:
        """Like `changed`, but what was said of other columns and codes is kept."""
        added = {
            name: getattr(self, name) | value
            for name, value in answer.items()
            if isinstance(value, dict)
        }
        given = set(answer.get("columns", {}).values()) - SHARED_ROLES
        for name, role in self.columns.items():
            if role in given and name not in answer["columns"]:  # it has gone to another column
                added["columns"][name] = "ignore"
        return self.changed(**answer | added)
