"""What the reader made of a table, filled in as it goes."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..arrays import Bools
from .grid import Column
from .options import DateOrder, DecimalMark, Meaning, Role
from .table import SourceTable

FAULT_COLUMNS = ["row", "column", "value", "reason"]


@dataclass(eq=False)
class Understood:
    """`codes` are the status codes as spelled, with None for one whose meaning is open.

    `causes` (before renaming) and `groups` are all that the table names.
    """

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    encoding: str | None = None
    table: SourceTable | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    roles: dict[str, Role] = field(default_factory=dict)
    layout: str = ""
    codes: dict[str, Meaning | None] = field(default_factory=dict)
    causes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)
    bad_rows: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=FAULT_COLUMNS))
    notes: list[str] = field(default_factory=list)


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
