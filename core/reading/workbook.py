"""One sheet of an .xlsx workbook, as a grid."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from ..errors import AnalysisError
from ..limits import MAX_UNPACKED_BYTES
from ..phrases import named, quoted
from .grid import MAX_LINES, Grid, GridBuilder, require_rows
from .understood import Understood
from .unreadable import Choice, Unreadable
from .vocabulary import header_strength, is_value

ZIP = b"PK\x03\x04"
UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
HIDDEN_ROW = re.compile(rb'<row [^>]{0,300}hidden="(?:1|true)"')
LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")
HEAD_ROWS = 60


def split_workbook(content: bytes, sheet: str | None, understood: Understood) -> Grid:
    """The chosen sheet, or the only one with data."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles that it does not keep
            return _split(content, sheet, understood)
    except AnalysisError:
        raise
    except Exception:  # a damaged zip or XML file can raise nearly anything inside openpyxl
        raise Unreadable(
            "The file is damaged, or is not an .xlsx workbook. Save the table again, "
            "as CSV or .xlsx."
        ) from None


def _split(content: bytes, name: str | None, understood: Understood) -> Grid:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise Unreadable(
            f"The workbook unpacks to {unpacked / 2**20:,.0f} MB, over the limit of "
            f"{MAX_UNPACKED_BYTES // 2**20} MB. Save the one sheet as CSV."
        )
    book = _open(content, values=True)
    sheets = understood.sheets = [sheet.title for sheet in book.worksheets]
    notes = []
    if name is None:
        name = _sheet_with_data(book)
    elif name not in sheets:
        raise _which_sheet(f"There is no sheet {quoted(name)}.", sheets)
    understood.sheet = name
    if len(sheets) > 1:
        notes.append(f"Of the workbook's {len(sheets)} sheets, {quoted(name)} was read.")

    # openpyxl's fast mode tells nothing of merged cells, hidden rows or missing results.
    xml = archive.read(book[name]._worksheet_path)
    if (lines := xml.count(b"</row>")) > MAX_LINES:
        require_rows(lines)
    merged, uncalculated = MERGED.findall(xml), UNCALCULATED.search(xml) is not None
    if b"hidden=" in xml and HIDDEN_ROW.search(xml):
        notes.append("The sheet has hidden or filtered rows. They were read like the others.")
    del xml
    rows = _rows(book[name])
    if uncalculated:
        rows = _with_formulas(rows, _rows(_open(content, values=False)[name]))
    builder = GridBuilder()
    builder.add_rows(_merged_down(rows, merged))
    return builder.build(None, notes)


def _open(content: bytes, *, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _sheet_with_data(book: Any) -> str:
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(visible) == 1:
        return visible[0].title
    promise = {}
    for sheet in visible:
        head = list(islice(_rows(sheet), HEAD_ROWS))
        values = sum(any(map(is_value, row)) for row in head)
        promise[sheet.title] = min(values, 3) + any(map(header_strength, head)) * (values > 0)
    best = [name for name, score in promise.items() if score >= min(3, max(promise.values()))]
    if len(best) > 1:
        raise _which_sheet(f"The workbook has the sheets {named(best)}.", best)
    return best[0]


def _which_sheet(problem: str, names: list[str]) -> Unreadable:
    choices = [Choice(quoted(name), {"sheet": name}) for name in names[:12]]
    return Unreadable(f"{problem} Which one holds the data?", "sheet", choices)


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    for values in sheet.iter_rows(values_only=True):
        row = [_text(value) for value in values]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = f"{value:.15g}"
        # A fourth decimal keeps a true number from being taken for 1.234 thousands.
        return text + "0" if LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value)


def _with_formulas(rows: Iterator[list[str]], formulas: Iterator[list[str]]) -> Iterator[list[str]]:
    """A formula with no saved result must not pass for an empty cell, which has a meaning."""
    for row, written in zip(rows, formulas, strict=True):
        row += [""] * (len(written) - len(row))
        yield [
            text or ("#UNCALCULATED!" if formula else "")
            for text, formula in zip(row, written, strict=False)
        ]


def _merged_down(rows: Iterator[list[str]], merged: list[tuple[bytes, ...]]) -> Iterator[list[str]]:
    """A name merged over several rows belongs to each. A number might be their sum, so it stays."""
    from openpyxl.utils import column_index_from_string

    starts: dict[int, list[tuple[int, int]]] = {}
    for letters, top, bottom in merged:
        column = column_index_from_string(letters.decode()) - 1
        starts.setdefault(int(top), []).append((column, int(bottom)))
    running: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows, start=1):
        running = {column: held for column, held in running.items() if number <= held[1]}
        for column, (text, _) in running.items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        for column, last in starts.get(number, ()):
            if column < len(row):
                running[column] = ("#MERGED!" if is_value(row[column]) else row[column], last)
        yield row
