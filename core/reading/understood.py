"""What the reader made of a table, filled in as it goes."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..arrays import Bools
from .columns import Column
from .options import DateOrder, DecimalMark, Meaning, Role
from .table import SourceTable
from .unreadable import Notes

FAULT_COLUMNS = ["row", "column", "value", "reason"]


@dataclass(frozen=True)
class Code:
    """An entry of the status or cause column. Its `meaning` is None while that is open."""

    column: str
    text: str
    rows: int
    meaning: Meaning | None
    key: str  # in ReadOptions.status


@dataclass(eq=False)
class Understood:
    """`causes` (before renaming) and `groups` are all that the table names.

    `in_words` says what became of each of the first rows, by its number in the file.
    """

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    encoding: str | None = None
    table: SourceTable | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    roles: dict[str, Role] = field(default_factory=dict)
    stands_for: dict[str, str] = field(default_factory=dict)  # in the first of several blocks
    layout: str = ""
    codes: list[Code] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    bad_rows: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=FAULT_COLUMNS))
    bad_rows_hold: str = ""  # what they stand for, and the bias of leaving them out
    in_words: dict[int, str] = field(default_factory=dict)
    triangle_options: dict[str, str] = field(default_factory=dict)  # as they were settled
    notes: Notes = field(default_factory=Notes)


class Faults:
    """The rows that cannot be used, each with the first reason found."""

    def __init__(self, table: SourceTable) -> None:
        self.table = table
        self.bad = np.zeros(len(table.rows), bool)
        self._found: list[pd.DataFrame] = []

    def add(self, rows: Bools, reason: str, column: Column | None = None) -> None:
        new = np.flatnonzero(rows & ~self.bad)
        if len(new):
            self.bad[new] = True
            name, values = (column.name, column.cells.take(new).to_pandas()) if column else ("", "")
            found = (self.table.rows[new], name, values, reason)
            self._found.append(pd.DataFrame(dict(zip(FAULT_COLUMNS, found, strict=True))))

    def frame(self) -> pd.DataFrame:
        if not self._found:
            return pd.DataFrame(columns=FAULT_COLUMNS)
        return pd.concat(self._found).sort_values("row", ignore_index=True)
