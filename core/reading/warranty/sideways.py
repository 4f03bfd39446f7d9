"""A warranty triangle with its lots across the top, which would pass for a life table."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats
from ..columns import rough_numbers
from ..cues import cues
from ..summaries import is_total
from ..unreadable import Choice, Unreadable
from ..vocabulary import is_blank, is_number, is_value, role_named, words
from .stamps import PERIOD_WORDS, series_of, stamp_of

LOT = re.compile(r"\b(lot|batch|cohort|vintage|shipment|charge|los|lote)(\b|\d)")
OF_LIFE_TABLES = {"failed", "running", "censor", "withdrawn", "at-risk", "remaining", "damage"}
WIDEST_STEP = 92  # a quarter in day numbers
FEWEST_STEPS = 4  # fewer come by chance among causes


def refuse_lots_across(number: int, header: Sequence[str], body: Sequence[Sequence[str]]) -> None:
    """`header` is that row of the file, and `body` the rows under it."""
    if sum(map(bool, header)) < 2:
        return
    first = next(at for at in range(len(header)) if header[at] or any(row[at] for row in body))
    labels = [row[first] for row in body]
    periods = np.array([bool(stamp) for stamp in series_of(labels)], bool)
    if periods.sum() < max(1, len(body) / 2) or _is_data(header[first:], labels):
        return
    lots = [
        at
        for at in range(first + 1, len(header))
        if header[at] and not is_total(header[at]) and "derived" not in cues(header[at])
        if (filled := [row[at] for row in body if not is_blank(row[at])])
        if 2 * sum(map(is_number, filled)) > len(filled)
    ]
    if len(lots) < 2:
        return
    names = [header[at] for at in lots]
    cells = np.column_stack([rough_numbers([row[at] for row in body]) for at in lots])
    returns = cells[periods]
    stamps = series_of(names)
    dated = all(stamp and stamp.form != "numbered" for stamp in stamps)
    called_lots = dated or all(LOT.search(words(name)) for name in names)
    if any(cues(name) & OF_LIFE_TABLES for name in names) and not dated:
        return
    if not called_lots and _has_own_sizes(names, returns):
        return
    most = np.nansum(returns, axis=0)
    sized = [at for at in np.flatnonzero(~periods) if _gives_sizes(labels[at], cells[at], most)]
    # Under other names, a large last row may be the survivors of each group.
    if any(called_lots or at == 0 or "shipped" in cues(labels[at]) for at in sized):
        under, remedy = "the numbers shipped", ", so swap the rows and columns"
    elif _counts_ages(header[first], labels) and not np.any(returns % 1 > 0):
        if not ((called_lots and len(lots) > 2 - dated) or is_staircase(returns)):
            return
        under = "their returns"
        remedy = " and a column of the numbers shipped, so swap the rows and columns, and add those"
        if not dated and all(stamp and stamp.unit for stamp in stamps):
            return  # ages across the top: it is upright
    else:
        return
    raise Unreadable(
        f"Row {number} seems to name lots, with {under} under them. A warranty triangle needs a "
        f"row for each lot{remedy}.",
        "header_row",
        [Choice("if it is no triangle", {"header_row": number})],
        likely=False,
    )


def _is_data(row: Sequence[str], labels: list[str]) -> bool:
    """Numbers name lots only if they go in small steps, as years do."""
    steps = np.diff(rough_numbers([cell for cell in row[1:] if cell.isdigit()]))
    uneven = np.any((steps == 0) | (np.abs(steps) > WIDEST_STEP))
    return is_value(row[0]) or bool(series_of([*labels, row[0]])[-1] or uneven)


def _has_own_sizes(names: list[str], cells: Floats) -> bool:
    """Whether a column could be the numbers shipped, or has some other role."""
    if any(role_named(name) or ("shipped" in cues(name) and not stamp_of(name)) for name in names):
        return True
    ranked = np.sort(np.nan_to_num(cells), axis=1)
    largest = np.nan_to_num(cells).argmax(axis=1)
    return bool(np.ptp(largest) == 0 and np.all(ranked[:, -1] > 2 * ranked[:, -2]))


def _gives_sizes(label: str, row: Floats, returned: Floats) -> bool:
    given = row > 0
    if given.mean() <= 0.5 or not label or is_value(label):
        return False
    if "shipped" in cues(label):
        return not stamp_of(label)
    return bool(np.all(row[given] > 2 * returned[given]) and returned.any())


def _counts_ages(name: str, labels: list[str]) -> bool:
    """Whether the rows are one period after another, and not just numbered."""
    stamps = [stamp for stamp in series_of(labels) if stamp]
    if stamps[0].form != "numbered":
        return False
    timed = stamps[0].unit or "time" in cues(name) or set(words(name).split()) & set(PERIOD_WORDS)
    return bool(timed) and np.median(np.abs(np.diff([stamp.place for stamp in stamps]))) == 1


def is_staircase(cells: Floats) -> bool:
    """Whether each column is a period shorter than its neighbour, from any corner."""
    return any(
        _steps_down(marked[::down, ::across], fewest)
        for marked, fewest in ((~np.isnan(cells), FEWEST_STEPS), (cells > 0, FEWEST_STEPS + 2))
        for down in (1, -1)
        for across in (1, -1)
    )


def _steps_down(marked: Bools, fewest: int) -> bool:
    lengths = np.max(marked * np.arange(1, len(marked) + 1)[:, None], axis=0)
    ends = lengths + np.arange(len(lengths))
    steps = np.sum(ends == ends.max())
    short = np.sum(lengths < len(marked))
    return bool(steps >= max(fewest, short / 2) and marked.sum() >= 0.75 * lengths.sum())
