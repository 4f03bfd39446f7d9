"""Rows under a table that sum it up."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..phrases import rows_named
from .columns import rough_numbers
from .cues import cues
from .grid import Grid
from .unreadable import Choice, Unreadable
from .vocabulary import CENSORED, FAILED, is_blank, is_number, is_value, words

MOST_SUMMARIES = 12
MOST_SUMMED = 5000
USUAL_LABELS = re.compile("total|totals|grand total|sum|summe|gesamt|average|mean|median")
LABELS = re.compile(
    r"((grand|sub|overall) ?)?(totals?|sum|average|avg|mean|median|mt[bt]f|std|st ?dev|standard"
    r"|variance|minimum|maximum|summe|gesamt\w*|mittel\w*|durchschnitt|standardabw\w*|suma|soma"
    r"|somme|promedio|media|mediana|moyenne|mediane|desvi\w+|ecart type|totaux)( \D*)?"
)
# These may as well name a unit or a group.
SHORT_LABELS = re.compile(r"min|max|n|sd|se|cv|count|range|anzahl|b ?\d\d?|beta|eta|shape|scale")


def is_total(text: str) -> bool:
    return "total" in cues(text) or bool(
        re.search(r"\b(sub ?totals?|totaux|s[ou]m+[ae])\b", words(text))
    )


def summary_rows(grid: Grid, header: list[str], used: Bools) -> tuple[list[int], bool]:
    """Their positions, and whether a plain 'Total' or 'Mean' marks each. Asks if in doubt."""
    positions = np.flatnonzero(used)
    top = [grid.row(at) for at in positions[: min(30, max(1, len(positions) // 2))]]
    labels: dict[int, str] = {}  # from the bottom up; "" for a row of words alone
    for at in positions[: -MOST_SUMMARIES - 1 : -1][: len(positions) - 1].tolist():
        row = grid.row(at)
        stated = (place for place, cell in enumerate(row) if words(cell) in FAILED | CENSORED)
        if any(place or not _stands_among_numbers(row, top) for place in stated):
            break
        label = next(
            (cell for place, cell in enumerate(row) if _is_label(cell, place, top, header)), ""
        )
        if not label and any(map(is_value, row)):
            break
        labels[at] = words(label)
    several = (
        sum(bool(LABELS.fullmatch(t) or SHORT_LABELS.fullmatch(t)) for t in labels.values()) > 1
    )
    sure = [
        at
        for at, text in labels.items()
        if list(labels.values()).count(text) == 1
        if LABELS.fullmatch(text) or (several and SHORT_LABELS.fullmatch(text))
    ]
    found = [at for at in labels if sure and at >= min(sure)]
    rest = positions[: len(positions) - len(found)]
    odd = [
        at
        for at, text in labels.items()
        if text and at not in found and any(map(is_number, grid.row(at)))
        if _stands_among_numbers(grid.row(at), top)
    ]
    if doubtful := odd or _unlabelled(grid, rest):
        above, below = rest[rest < min(doubtful)], rest[rest >= min(doubtful)]
        raise Unreadable(
            f"The data may end before {rows_named(below + 1)}, which could be a total or an "
            "average. Where do they end?",
            "last_row",
            [
                Choice(f"at row {above[-1] + 1}", {"last_row": int(above[-1] + 1)}),
                Choice(f"at row {below[-1] + 1}: all are units", {"last_row": int(below[-1] + 1)}),
            ],
        )
    usual = len(found) <= 4 and all(USUAL_LABELS.fullmatch(labels[at]) for at in found)
    return sorted(found), usual


def _is_label(cell: str, place: int, top: list[list[str]], header: list[str]) -> bool:
    """A word that the rows of data do not use."""
    if is_blank(cell) or is_value(cell) or any(row[place] == cell for row in top):
        return False
    if LABELS.fullmatch(words(cell)) or SHORT_LABELS.fullmatch(words(cell)):
        return not re.search(r"\d", cell) or all(row[place].isdigit() for row in top)
    numbered = len({row[place] for row in top if re.search(r"\d", row[place])}) == len(top)
    names_units = cues(header[place]) & {"id", "things"} or top[0][place] == "1"
    return numbered and place == 0 and bool(names_units) and not re.search(r"\d", cell)


def _stands_among_numbers(row: list[str], top: list[list[str]]) -> bool:
    return not re.search(r"\d", row[0]) and all(re.search(r"\d", each[0]) for each in top)


def _unlabelled(grid: Grid, rows: Ints) -> list[int]:
    """A row near the end whose number is the sum or the mean of those above it."""
    if not 4 < len(rows) < MOST_SUMMED:
        return []
    for cells in grid.columns[:20]:
        if not is_number(cells[int(rows[0])].as_py()):
            continue
        texts = cells.take(rows).to_pylist()
        values = rough_numbers(texts)
        for index in range(max(4, len(rows) - 4), len(rows)):
            row = grid.row(rows[index])
            apart = rows[index] - rows[index - 1] > rows[1] - rows[0]
            apart |= not row[0] and bool(grid.row(rows[0])[0])
            stated = any(words(cell) in FAILED | CENSORED for cell in row)
            if not stated and _sums_up(values[index], texts[index], values[:index], apart=apart):
                return [int(rows[index])]
    return []


def _sums_up(value: float, text: str, above: Floats, *, apart: bool) -> bool:
    """So closely that chance is unlikely: within rounding, which is tiny beside the scatter."""
    rounding = 0.5 / 10 ** len("".join(re.findall(r"[.,](\d{1,15})$", text)))
    if np.isnan(above).any() or above.std() < (20 if apart else 500) * rounding:
        return bool(value == above.sum() > 100 and value < 20 * above.max() * len(above) and apart)
    return min(abs(value - above.sum()), abs(value - above.mean())) <= rounding
