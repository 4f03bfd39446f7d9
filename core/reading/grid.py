"""Cells of text, before anything is known about what they mean."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Bools, Ints
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, require_at_most
from .options import Separator
from .unreadable import Notes, Unreadable

Texts = Any  # a pyarrow array of strings
PADDING = " \t\r\n\x00\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
MAX_LINES = MAX_ROWS + 100_000  # room for titles, and for the empty rows that fill a sheet
BATCH_CELLS = 400_000


def flags(values: Any) -> Bools:
    return values.to_numpy(zero_copy_only=False)


def matching(texts: Texts, pattern: str) -> Bools:
    return flags(pc.match_substring_regex(texts, f"^(?:{pattern})$"))


@dataclass(frozen=True, eq=False)
class Grid:
    """Position i is row i + 1 of the file. `widths` are the rows' lengths before padding."""

    columns: list[Texts]
    widths: Ints
    separator: Separator | None = None  # None in a workbook
    notes: Notes = field(default_factory=Notes)

    def row(self, position: Any) -> list[str]:
        return [column[int(position)].as_py() for column in self.columns]


class GridBuilder:
    """Gathers rows of any length into columns, and stops as soon as a limit is passed."""

    def __init__(self) -> None:
        self._blocks: list[list[Texts]] = []
        self._widths: list[Ints] = []
        self.height = self.width = 0

    def add_rows(self, rows: Iterable[Sequence[str]]) -> None:
        cells: list[str] = []
        widths: list[int] = []
        for row in rows:
            cells += row
            widths.append(len(row))
            if len(cells) + len(widths) > BATCH_CELLS:
                self._add_batch(cells, widths)
                cells, widths = [], []
        if widths:
            self._add_batch(cells, widths)

    def add_columns(self, columns: list[Texts]) -> None:
        self._grow(np.full(len(columns[0]), len(columns)))
        self._blocks.append([pc.utf8_trim(column, PADDING) for column in columns])

    def build(self, separator: Separator | None, notes: Notes) -> Grid:
        if not self.width:
            raise Unreadable("The table is empty. Give at least one row with a time.")
        columns = [
            pa.concat_arrays(
                [
                    block[index] if index < len(block) else pa.repeat("", len(widths))
                    for block, widths in zip(self._blocks, self._widths, strict=True)
                ]
            )
            for index in range(self.width)
        ]
        return Grid(columns, np.concatenate(self._widths), separator, notes)

    def _add_batch(self, cells: list[str], lengths: list[int]) -> None:
        widths = np.array(lengths)
        self._grow(widths)
        flat = pc.utf8_trim(pa.array([*cells, ""], pa.string()), PADDING)
        starts = np.cumsum(widths) - widths
        self._blocks.append(
            [flat.take(np.where(i < widths, starts + i, len(cells))) for i in range(widths.max())]
        )

    def _grow(self, widths: Ints) -> None:
        self._widths.append(widths)
        self.height += len(widths)
        self.width = max(self.width, int(widths.max(initial=0)))
        require_size(self.height, self.width)


def require_size(lines: int, columns: int) -> None:
    if lines > MAX_LINES:
        require_rows(lines)
    require_at_most(columns, MAX_COLUMNS, "columns", "Keep only those that the analysis needs.")
    require_cells(lines * columns)


def require_cells(cells: int) -> None:
    require_at_most(cells, MAX_CELLS, "cells", "Remove the columns that are not needed.")


def require_rows(rows: int) -> None:
    require_at_most(rows, MAX_ROWS, "rows", "Merge equal rows, and add a count column.")
