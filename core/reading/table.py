"""Finds the table in a grid: its header, and the rows that hold data."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Bools, Ints
from ..phrases import quoted, rows_named
from .columns import Column
from .cues import header_strength
from .grid import Grid, flags, require_rows
from .summaries import summary_rows
from .unreadable import Notes, Unreadable
from .vocabulary import (
    CELL_ERROR,
    CENSORED,
    DASHES,
    FAILED,
    MISSING,
    STRESS_LEVEL,
    UNITS,
    folded,
    is_number,
    is_value,
    role_named,
    words,
)
from .warranty.header import triangle_header

HEAD_ROWS = 60
FOOT_ROWS = 4
DECORATION = re.compile(r"(```\w*|~~~|[-=_:+| ]{3,}|sep=.?)")


@dataclass(frozen=True, eq=False)
class SourceTable:
    grid: Grid
    header_row: int  # 0 if there is none
    rows: Ints  # the number in the file of each row of data
    columns: dict[str, Column]
    places: dict[str, int]  # of the columns in the grid
    overlong: Bools  # rows with cells past the end of the header
    beyond_header: list[str]  # the columns of those cells
    units: dict[str, str]  # from a row of units under the header
    titles: dict[str, str]  # from the row above the header
    notes: Notes


def find_table(grid: Grid, header_row: int | None, last_row: int | None) -> SourceTable:
    notes = Notes()
    if _is_list_across(grid) and not header_row:
        notes.append("The single row of numbers was read as a list of times.")
        cells = pa.concat_arrays([cells for cells in grid.columns if cells[0].as_py()])
        grid = Grid([cells], np.ones(len(cells), int), grid.separator, grid.notes)
    used = np.zeros(len(grid.widths), bool)
    for cells in grid.columns:
        used |= flags(pc.not_equal(cells, ""))
    filled = np.flatnonzero(used)
    ends = {int(i): grid.row(i) for i in (*filled[:HEAD_ROWS], *filled[-FOOT_ROWS:])}
    for position, row in list(ends.items()):
        if all(DECORATION.fullmatch(cell) for cell in row if cell):
            used[position] = False
            del ends[position]
    if header_row is None:
        head = dict(list(ends.items())[: HEAD_ROWS - FOOT_ROWS])
        foot = [row for position, row in ends.items() if position not in head]
        header_row = triangle_header(head, foot) or _find_header(head)
    elif header_row > len(used):
        raise Unreadable(f"There is no row {header_row} to take as the header.", "header_row")
    header = grid.row(header_row - 1) if header_row else [""] * len(grid.columns)

    def skip(positions: Ints | list[int], what: str, *, newer: bool = False) -> None:
        if len(positions):
            note = f"Skipped {rows_named(np.add(positions, 1))}: {what}."
            (notes.add_newer if newer else notes.append)(note)
            used[positions] = False

    units = [""] * len(header)
    if header_row:
        skip(np.flatnonzero(used[: header_row - 1]), "above the header")
        used[header_row - 1] = False
        skip(_repeats(grid, header, used), "the header again")
        if used.any() and _is_units_row(below := grid.row(used.argmax())):
            units = [cell.strip("()[] ") for cell in below]
            skip([int(used.argmax())], "units under the header")
    if last_row:
        skip(last_row + np.flatnonzero(used[last_row:]), "below the last row of data")
    elif used.any():
        summaries, usual = summary_rows(grid, header, used)
        skip(summaries, "a total or an average below the data", newer=not usual)
    positions = np.flatnonzero(used)
    require_rows(len(positions))

    columns: dict[str, Column] = {}
    places: dict[str, int] = {}
    overlong, beyond = np.zeros(len(positions), bool), []
    unbroken = len(positions) and positions[-1] - positions[0] + 1 == len(positions)
    for place, (title, cells) in enumerate(zip(header, grid.columns, strict=True)):
        body = cells.slice(positions[0], len(positions)) if unbroken else cells.take(positions)
        column = Column(_new_name(title, place, places), body)
        if title or column.filled.any():
            columns[column.name], places[column.name] = column, place
            if header_row and grid.separator and place >= grid.widths[header_row - 1]:
                overlong |= column.filled
                beyond.append(column.name)
    unit_of = {name: units[place] for name, place in places.items() if units[place]}
    above = grid.row(header_row - 2) if header_row > 1 else [""] * len(header)
    titles = {name: above[place] for name, place in places.items()}
    return SourceTable(
        grid, header_row, positions + 1, columns, places, overlong, beyond, unit_of, titles, notes
    )


def _is_list_across(grid: Grid) -> bool:
    if len(grid.widths) > 1:
        return False
    cells = [cell for cell in grid.row(0) if cell]
    return len(cells) > 2 and all(map(is_number, cells))


def _find_header(head: dict[int, list[str]]) -> int:
    """The row that names most roles; failing that, the last row of words above the data."""
    best, best_score = 0, (0, 0, False)
    widest_data, data_began = 0, False
    rows = list(head.items())
    for (position, row), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
        cells = [cell for cell in row if cell]
        if not data_began and _names_levels(cells, [each for at, each in rows if at > position]):
            return position + 1
        strength, values = header_strength(cells), sum(map(is_value, cells))
        # Causes may be numbered, so known names can stand beside small whole numbers.
        numbered = strength > 1 or any("+" in cell[1:-1] for cell in cells)
        if values and not (strength and numbered and all(map(_may_be_name, cells))):
            widest_data = max(widest_data, len(cells))
            data_began |= is_value(cells[0])
            continue
        if data_began and strength == 1 and len(cells) <= widest_data:
            continue
        if not strength and (len(cells) <= widest_data or _is_broken_data(cells, below)):
            widest_data = max(widest_data, len(cells))
            continue
        if best and _is_units_row(row) and len(cells) <= best_score[1] > 1:
            continue
        wide_enough = 2 * len(cells) >= sum(map(bool, below))
        score = (strength * wide_enough, len(cells), any(map(is_value, below)))
        if score > best_score:
            best, best_score = position + 1, score
    return best


def _names_levels(cells: list[str], below: list[list[str]]) -> bool:
    """Such as 85C, 105C, 125C over lists of times. Alone, 85C is a time that is still running."""
    clear = len(cells) > 1 or not re.search(r"\d ?[CF]$", "".join(cells))
    return (
        bool(cells and below and clear)
        and all(map(STRESS_LEVEL.fullmatch, cells))
        and not any(STRESS_LEVEL.fullmatch(cell) for row in below for cell in row)
    )


def _may_be_name(cell: str) -> bool:
    return not is_value(cell) or (cell.isdigit() and len(cell) < 4)


def _is_broken_data(cells: list[str], below: list[str]) -> bool:
    """A first row whose number is mistyped or missing must not vanish as a header."""
    paired = len(cells) == 2 and not all(map(is_value, filter(None, below)))
    return any(
        re.match(rf"\W?\d|{CELL_ERROR}", cell)
        or folded(cell) in MISSING | DASHES
        or (words(cell) in FAILED | CENSORED and not role_named(cell) and paired)
        for cell in cells
    )


def _is_units_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell and cell not in DASHES]
    if not cells:
        return True
    if any(map(is_value, cells)):
        return False
    if any(words(cell) in FAILED | CENSORED and cell[0] not in "([" for cell in cells):
        return len(cells) == 1 and cells[0] == "s"
    return any(folded(cell).strip("()[]") in UNITS for cell in cells) or all(
        cell[0] in "([" and not re.fullmatch(r"\W[\d.,]+\W", cell) for cell in cells
    )


def _repeats(grid: Grid, header: list[str], used: Bools) -> Ints:
    same = used.copy()
    for title, cells in zip(header, grid.columns, strict=True):
        if same.any():
            same &= flags(pc.equal(cells, title))
    return np.flatnonzero(same)


def _new_name(title: str, place: int, taken: dict[str, int]) -> str:
    name = " ".join(title.split())[:200] or f"column {place + 1}"
    while name in taken:
        name = f"{name} (column {place + 1})"
    return name


def column_called(table: SourceTable, name: str) -> str:
    """The column that the user means, in any letter case, or by its number."""
    if name in table.columns:
        return name
    for known in table.places:
        if folded(name) == folded(known):
            return known
    for known, place in table.places.items():
        if folded(name) in (str(place + 1), f"column {place + 1}"):
            return known
    known = ", ".join(map(quoted, list(table.columns)[:20]))
    raise Unreadable(f"There is no column {quoted(name)}. The columns are {known}.", "columns")
