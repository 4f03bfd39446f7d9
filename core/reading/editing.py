"""Changes to a table, as a new CSV source in which the rows keep their numbers."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .delimited import SEPARATORS
from .grid import Texts
from .options import ReadOptions, Separator, Source
from .table import SourceTable

EDITED = " (edited)"
FORMULA = r"^(?:[=@]|[+-].*[^\d.,])(?s:.*)"


def edited(
    source: Source,
    options: ReadOptions,
    table: SourceTable,
    *,
    changed: Mapping[int, Mapping[str, str]],
    added: Sequence[Mapping[str, str]] = (),
    deleted: Iterable[int] = (),
    inert: bool = False,
) -> tuple[Source, ReadOptions]:
    """`changed` and `deleted` go by the rows' numbers in the file. A deleted row stays, empty.

    `inert` puts an apostrophe before whatever a spreadsheet would run as a formula.
    """
    grid = table.grid
    separator: Separator = (
        grid.separator if grid.separator and grid.separator not in ("space", "aligned") else "comma"
    )
    mark = SEPARATORS[separator]
    names = {place: name for name, place in table.places.items()}
    emptied = dict.fromkeys(deleted, "")
    end = int(table.rows.max(initial=table.header_row))  # new rows go above a row of totals
    columns = []
    for place, cells in enumerate(grid.columns):
        name = names.get(place, "")
        texts = {row: new[name] for row, new in changed.items() if name in new} | emptied
        cells = _replaced(cells, texts)
        if inert:
            cells = pc.replace_substring_regex(cells, FORMULA, r"'\0")
        new_cells = pa.array([row.get(name, "") for row in added], pa.string())
        columns.append(_quoted(pa.concat_arrays([cells[:end], new_cells, cells[end:]]), mark))
    lines = pc.binary_join_element_wise(*columns, mark)
    if table.header_row and grid.separator:
        # The header keeps its length, or rows with too many cells would no longer stand out.
        width = grid.widths[table.header_row - 1]
        header = mark.join(cells[table.header_row - 1].as_py() for cells in columns[:width])
        lines = _replaced(lines, {table.header_row: header})
    text = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0].as_buffer()
    file = PurePath(source.name)
    name = f"{file.stem.removesuffix(EDITED)}{EDITED}.csv" if file.suffix else source.name
    return (
        Source(name, codecs.BOM_UTF8 + text.to_pybytes() + b"\n"),
        options.changed(
            sheet=None,
            encoding=None,
            separator=separator,
            header_row=table.header_row,
            last_row=options.last_row and options.last_row + len(added),
        ),
    )


def _replaced(cells: Texts, texts: Mapping[int, str]) -> Texts:
    if not texts:
        return cells
    rows = sorted(texts)
    mask = np.zeros(len(cells), bool)
    mask[np.array(rows) - 1] = True
    return pc.replace_with_mask(cells, pa.array(mask), pa.array([texts[row] for row in rows]))


def _quoted(cells: Texts, mark: str) -> Texts:
    needed = pc.match_substring_regex(cells, rf'["\r\n\x{{{ord(mark):x}}}]')
    if not pc.any(needed).as_py():
        return cells
    inside = pc.replace_substring(cells, '"', '""')
    return pc.if_else(needed, pc.binary_join_element_wise('"', inside, '"', ""), cells)
