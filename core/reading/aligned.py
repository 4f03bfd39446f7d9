"""Columns that are lined up with spaces, where a cell may hold a space or be empty."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from .grid import require_cells
from .vocabulary import is_value

WIDE_GAP = re.compile(r" {2,}")
RULE = re.compile(r"[-=_+| ]*")


def aligned_rows(lines: list[str]) -> list[list[str]]:
    """Titles above the columns stay whole."""
    lines = ["" if RULE.fullmatch(line) else line.expandtabs().rstrip() for line in lines]
    top = next((index for index, line in enumerate(lines) if "  " in line), len(lines))
    if top and lines[top - 1] and abs(len(lines[top - 1]) - len(lines[top % len(lines)])) < 8:
        top -= 1  # a header whose names fill their columns
    body = [line for line in lines[top:] if line]
    if not body:
        return [[line] for line in lines]
    if len({len(WIDE_GAP.split(line.strip())) for line in body}) == 1 and "  " in body[0].strip():
        pieces = [WIDE_GAP.split(line.strip()) for line in lines]
        if not any(
            " " in cell and is_value(cell.split()[0]) > is_value(cell)
            for cell in pieces[-1] + WIDE_GAP.split(body[-1].strip())
        ):
            return pieces
    require_cells(len(body) * max(map(len, body)) // 4)
    letters = np.array(body).view(np.uint32).reshape(len(body), -1)
    inked = (letters > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(inked, prepend=False, append=False)).reshape(-1, 2).tolist()
    cuts = [0]
    for (start, end), (next_start, next_end) in pairwise(edges):
        left = [line[start:end].strip() for line in body[:200]]
        right = [line[next_start:next_end].strip() for line in body[:200]]
        # One space parts two columns only if each has a name and values of its own.
        apart = left[0] and right[0] and any(left[1:]) and any(right[1:])
        if next_start - end > 1 or (apart and any(map(is_value, left[1:] + right[1:]))):
            cuts.append(next_start)
    spans = list(pairwise([*cuts, None]))
    return [[line] for line in lines[:top]] + [
        [line[start:end] for start, end in spans] for line in lines[top:]
    ]
