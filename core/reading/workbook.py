"""One sheet of a workbook, as a grid.

Calamine reads .xlsx and .ods. It gives an empty cell for an error, which in a column of causes
would be a survivor, so such cells are first made text. An .xls file cannot be mended like that, and
xlrd, which tells errors apart, reads it.
"""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from ..errors import AnalysisError
from ..phrases import named, quoted
from .cues import header_strength
from .grid import Grid, GridBuilder
from .sheet_xml import HAS_HIDDEN_ROWS, mended, shows_plus
from .understood import Understood
from .unreadable import Choice, Notes, Unreadable
from .vocabulary import is_value

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
HEAD_ROWS = 60
Merged = list[tuple[int, int, int]]  # column, top row and bottom row, from 0
Sheet = tuple[Iterable[list[Any]], Merged]


@dataclass(frozen=True)
class Workbook:
    visible: dict[str, bool]  # for each sheet
    sheet: Callable[[str], Sheet]


def split_workbook(content: bytes, name: str | None, understood: Understood) -> Grid:
    """The chosen sheet, or the only one with data."""
    notes = Notes()
    try:
        book = _zipped(content, notes) if content.startswith(ZIP) else _old_excel(content, notes)
        sheets = understood.sheets = list(book.visible)
        if name is None:
            name = _sheet_with_data(book)
        elif name not in sheets:
            raise _which_sheet(f"There is no sheet {quoted(name)}.", sheets)
        understood.sheet = name
        if len(sheets) > 1:
            notes.append(f"Of the workbook's {len(sheets)} sheets, {quoted(name)} was read.")
        cells, merged = book.sheet(name)
        builder = GridBuilder()
        builder.add_rows(_merged_down(_texts(cells), merged) if merged else _texts(cells))
        return builder.build(None, notes)
    except (AnalysisError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged file can raise nearly anything, a panic in Rust included
        raise Unreadable(
            "The file is damaged, has a password, or is not an .xlsx, .xls or .ods workbook. "
            "Save the table again, as CSV or .xlsx."
        ) from None


def _zipped(content: bytes, notes: Notes) -> Workbook:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content, too_large = mended(content, notes)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def sheet(name: str) -> Sheet:
        if name in too_large:
            raise too_large[name]
        found = book.get_sheet_by_name(name)
        merged = [
            (left, top, bottom) for (top, left), (bottom, _) in found.merged_cell_ranges or ()
        ]
        if not found.start:
            return [], []
        margin = [""] * found.start[1]
        return (margin + row for row in found.iter_rows()), merged

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    return Workbook({s.name: s.visible == SheetVisibleEnum.Visible for s in sheets}, sheet)


def _old_excel(content: bytes, notes: Notes) -> Workbook:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        shape = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_DATE:
            if "[h" in shape.lower() or cell.value < 1:
                return timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and shows_plus(shape):
            return f"{_text(cell.value)}+"
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def sheet(name: str) -> Sheet:
        found = book.sheet_by_name(name)
        merged = [(left, top, below - 1) for top, below, left, _ in found.merged_cells]
        return ([value(cell) for cell in row] for row in found.get_rows()), merged

    if any(row.hidden for each in book.sheets() for row in each.rowinfo_map.values()):
        notes.append(HAS_HIDDEN_ROWS)
    return Workbook({each.name: each.visibility == 0 for each in book.sheets()}, sheet)


def _sheet_with_data(book: Workbook) -> str:
    visible = [name for name, shown in book.visible.items() if shown]
    if len(visible) == 1:
        return visible[0]
    promise = {}
    for name in visible:
        try:
            head = list(islice(_texts(book.sheet(name)[0]), HEAD_ROWS))
        except AnalysisError:  # too large to look into
            promise[name] = 3
            continue
        values = sum(any(map(is_value, row)) for row in head)
        promise[name] = min(values, 3) + any(map(header_strength, head)) * (values > 0)
    best = [name for name, score in promise.items() if score >= min(3, max(promise.values()))]
    if len(best) > 1:
        raise _which_sheet(f"The workbook has the sheets {named(best)}.", best)
    return best[0]


def _which_sheet(problem: str, names: list[str]) -> Unreadable:
    choices = [Choice(quoted(name), {"sheet": name}) for name in names[:12]]
    return Unreadable(f"{problem} Which one holds the data?", "sheet", choices)


def _texts(rows: Iterable[list[Any]]) -> Iterator[list[str]]:
    for values in rows:
        row = [value if type(value) is str else _text(value) for value in values]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(value: Any) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"
        # A fourth decimal keeps a true number from being taken for 1.234 thousands.
        return text + "0" if text[-4:-3] == "." and abs(value) < 1000 and "e" not in text else text
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)


def _merged_down(rows: Iterator[list[str]], merged: Merged) -> Iterator[list[str]]:
    """A name merged over several rows belongs to each. A number might be their sum, so it stays."""
    starts: dict[int, list[tuple[int, int]]] = {}
    for column, top, bottom in merged:
        starts.setdefault(top, []).append((column, bottom))
    running: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows):
        running = {column: held for column, held in running.items() if number <= held[1]}
        for column, (text, _) in running.items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        for column, last in starts.get(number, ()):
            if column < len(row):
                running[column] = ("#MERGED!" if is_value(row[column]) else row[column], last)
        yield row
