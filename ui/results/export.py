"""Tables as files that spreadsheets open without running anything."""

import io
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from core.watching import in_steps

WHERE_ALL = "The table's CSV download has them all, and the project holds all the data."
FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")
SHEET_NAME_LENGTH = 31
SHEET_ROWS = 20_000  # a workbook is written at some 100,000 cells a second


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """CSV has no text type, so text that starts like a formula gets a leading apostrophe."""

    def as_text(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and FORMULA_START.match(value) else value

    safe = frame.rename(columns=as_text)
    for name in safe.select_dtypes(exclude="number"):
        safe[name] = safe[name].map(as_text)
    return safe.to_csv(index=False).encode("utf-8-sig")


def workbook_bytes(tables: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    def as_cell(value: Any) -> Any:
        if pd.isna(value):
            return None
        if isinstance(value, float) and np.isinf(value):
            value = "unbounded"
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"
        return text

    book = Workbook(write_only=True)
    for position, (title, frame) in enumerate(tables, start=1):
        name = re.sub(r"[^\w %(),-]", " ", f"{position} {title}")
        sheet = book.create_sheet(name[:SHEET_NAME_LENGTH].strip())
        if len(frame) > SHEET_ROWS:
            title += f": only the first {SHEET_ROWS:,} of {len(frame):,} rows. {WHERE_ALL}"
        rows = [title], frame.columns, *frame.head(SHEET_ROWS).itertuples(index=False)
        for row in in_steps(f"Writing sheet {position}", rows):
            sheet.append([as_cell(value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "hazardlab"
