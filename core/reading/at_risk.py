"""Withdrawals that a life table shows only through its numbers at risk."""

import numpy as np

from ..arrays import Floats
from ..phrases import quoted
from .grid import Column
from .role_book import RoleBook
from .understood import Faults
from .unreadable import Choice, Unreadable


def uncounted(
    book: RoleBook, column: Column, at_risk: Floats, gone: Floats, time: Floats, faults: Faults
) -> Floats:
    """Units that are neither counted as `gone` on their row nor at risk on the next."""
    left = at_risk - gone
    groups = book.one("group")
    group = groups.codes if groups else np.zeros(len(left), int)
    order = np.lexsort((time, group))
    order = order[~faults.bad[order]]
    followed = group[order[:-1]] == group[order[1:]]
    left[order[:-1][followed]] -= at_risk[order[1:][followed]]
    if (wrong := (left < 0) & ~faults.bad).any():
        raise Unreadable(
            f"Row {book.table.rows[wrong.argmax()]}: {quoted(column.name)} is too small for this "
            "row's units and those seen later. Correct it, or ignore the column.",
            "columns",
            [Choice("ignore the column", {"columns": {column.name: "ignore"}})],
        )
    if total := left[~faults.bad].sum():
        book.notes.append(
            f"{quoted(column.name)} shows {total:,.0f} more units than are counted as failed or "
            "removed. They were taken as withdrawn at their last time at risk."
        )
    return left
