"""Text with separators, as a grid."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..phrases import quoted
from .aligned import aligned_rows
from .cues import header_strength
from .grid import Grid, GridBuilder, flags, require_cells, require_size
from .options import Separator
from .unreadable import Choice, Notes, Unreadable
from .vocabulary import is_number, is_value
from .warranty.header import names_periods

# In order of preference: a comma or a space may also stand inside a number.
SEPARATORS: dict[Separator, str] = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": " ",
    "none": "\x1f",
}
DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
HEAD_ROWS = 200
TITLE_ROWS = 10
HEAD_CHARACTERS = 100_000
LONGEST_LINE = 200_000


def split_text(text: str, separator: Separator | None, notes: Notes) -> Grid:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    require_size(text.count("\n"), 1)
    separator = separator or _find_separator(text[:HEAD_CHARACTERS].split("\n")[:HEAD_ROWS])
    content = text.encode()
    _require_lines(content)
    builder = GridBuilder()
    if separator == "aligned":
        notes.add_newer("The columns were told apart by how they line up.")
        builder.add_rows(aligned_rows(text.removesuffix("\n").split("\n")))
        return builder.build(separator, notes)
    mark = SEPARATORS[separator]
    require_cells(text.count(mark))
    stream = io.BytesIO(content)
    rows = _rows(map(bytes.decode, stream), mark)
    try:
        head = list(islice(rows, HEAD_ROWS))
        if _has_row_names(head, text):
            head[0].insert(0, "")
            notes.add_newer("The header is one name short, so the first column names the rows.")
        builder.add_rows(head)
        rest = memoryview(content)[stream.tell() :]
        # Arrow is several times faster, but takes only even rows and no space before a quote.
        arrow_suits = len(rest) > 0 and mark != " " and f'{mark} "' not in text
        if not (arrow_suits and _add_even_rows(builder, rest, mark, len(head[-1]))):
            builder.add_rows(rows)
    except csv.Error:
        raise Unreadable(
            f"A quotation mark before line {content.count(10, 0, stream.tell())} is never "
            "closed, or a cell is far too long. Correct the file."
        ) from None
    grid = builder.build(separator, notes)
    if '"' in text:
        _require_closed_quotes(grid, mark)
    return grid


def _rows(lines: Iterable[str], mark: str) -> Iterator[list[str]]:
    if mark == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)


def _has_row_names(head: list[list[str]], text: str) -> bool:
    """As R's write.table writes them: a first column with no place in the header."""
    body = [row for row in head[1:] if row]
    if len(body) < 2 or not head[0] or any(map(is_number, head[0])):
        return False
    if any(len(row) != len(head[0]) + 1 for row in body) or not any(row[-1] for row in body):
        return False
    names = [row[0] for row in body]
    counting = names == [str(index + 1) for index in range(len(names))]
    in_quotes = text.startswith('"') and f'\n"{names[0]}"' in text[:HEAD_CHARACTERS]
    return len(set(names)) == len(names) and (
        counting or in_quotes or not any(map(is_value, names))
    )


def _add_even_rows(builder: GridBuilder, content: memoryview, mark: str, width: int) -> bool:
    names = [str(index) for index in range(width)]
    if not names:
        return False
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=mark, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return False
    for batch in table.to_batches():
        builder.add_columns(batch.columns)
    return True


def _find_separator(lines: list[str]) -> Separator:
    if declared := DECLARED.match(lines[0]):
        for name, mark in SEPARATORS.items():
            if mark == declared[1]:
                return name
    lines = [line for line in lines if line.strip()]
    scores = {name: _score(lines, mark) for name, mark in SEPARATORS.items() if name != "none"}
    best = max(scores, key=lambda name: scores[name])
    for name in ("tab", "semicolon", "comma") if scores[best][1] < len(lines) / 2 else ():
        # The rows of a warranty triangle may each be of another length.
        rows = [row for line in lines[:TITLE_ROWS] for row in _rows([line], SEPARATORS[name])]
        if any(names_periods(*pair) for pair in pairwise(rows)):
            return name
    known_names, even_rows = scores[best]
    if (best == "space" or even_rows < len(lines) / 2) and _is_aligned(lines):
        return "aligned"
    if known_names:
        return best
    lone = [line.strip() for line in lines if is_number(line.strip(' "'))]
    if len(lone) > len(lines) / 2 and best in ("comma", "space"):
        stripped = [line.strip() for line in lines]
        mark, first = SEPARATORS[best], stripped[max(stripped.index(lone[0]) - 1, 0)]
        if not all(mark in line and '"' not in line for line in lone):
            return "none"
        if first != lone[0]:
            return best if mark == "," and mark in first else "none"
        raise Unreadable(
            f"There is no header, so {quoted(first)} may be one number or two columns. "
            "Which is it?",
            "separator",
            [
                Choice("one number", {"separator": "none"}),
                Choice("two columns", {"separator": best}),
            ],
        )
    return best if even_rows >= len(lines) / 3 else "none"


def _is_aligned(lines: list[str]) -> bool:
    """Whether the columns line up, where cutting at every space would give uneven rows."""
    spaced = [line for line in lines if "  " in line]
    if 2 * len(spaced) < len(lines) or any('"' in line for line in spaced):
        return False
    rows = [row for row in aligned_rows(lines) if len(row) > 1]
    words = [" ".join(row).split() for row in rows]
    uneven = len(set(map(len, words))) > 1 or any(
        len(w) != len(r) for w, r in zip(words, rows, strict=True)
    )
    return uneven and len(rows) > 1 and any(is_number(cell.strip()) for cell in rows[-1] + rows[1])


def _score(lines: list[str], mark: str) -> tuple[int, float]:
    """How many known names the separator sets apart in one row, and how many rows it cuts alike."""
    rows = [row for line in lines for row in _rows([line], mark) if len(row) > 1]
    if not rows:
        return 0, 0
    width, even_rows = Counter(map(len, rows)).most_common(1)[0]
    if mark == " ":  # any title has spaces, so ask more of them
        if even_rows < 0.7 * len(lines) or any(c in lines[-1] for c in ";|"):
            return 0, 0
        rows = [row for row in rows if len(row) == width]
    known_names = max(header_strength(row) for row in rows[:60])
    named = known_names > 1 and even_rows >= min(2, len(lines))
    return known_names * named, even_rows / 2 if mark == " " else even_rows


def _require_lines(content: bytes) -> None:
    ends = np.flatnonzero(np.frombuffer(content, np.uint8) == ord("\n"))
    lengths = np.diff(ends, prepend=0, append=len(content))
    if lengths.max() > LONGEST_LINE:
        raise Unreadable(
            f"Row {lengths.argmax() + 1} is over the limit of {LONGEST_LINE:,} characters. "
            "Put each unit on a row of its own."
        )


def _require_closed_quotes(grid: Grid, mark: str) -> None:
    """A stray quotation mark would hide the rows after it inside one cell."""
    separators = int(np.median(grid.widths[grid.widths > 0])) - 1
    for cells in grid.columns:
        rows = np.flatnonzero(flags(pc.match_substring(cells, "\n")))
        broken = cells.take(rows)
        hiding = (pc.count_substring(broken, mark).to_numpy() >= separators) & flags(
            pc.match_substring_regex(broken, rf"(^|\n|\x{{{ord(mark):x}}}) *\d")
        )
        if hiding.any():
            raise Unreadable(
                f"Row {rows[hiding.argmax()] + 1} opens a quotation mark that takes in the rows "
                "after it. Close or remove the mark."
            )
