"""Groups in blocks of columns, one beside the other, as one table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ..phrases import named
from .columns import Column
from .options import Role
from .role_book import RoleBook
from .unreadable import Unreadable
from .vocabulary import unit_named


def stacked(book: RoleBook) -> tuple[RoleBook, dict[str, str]]:
    """The blocks one under another, and for each column the one that now stands for it."""
    table, times = book.table, book.all("group-times")
    columns = [c for c in table.columns.values() if c.filled.any() or c in times]
    places = [columns.index(time) for time in times]
    strides = set(np.diff(places).tolist()) or {len(columns)}
    if len(strides) > 1 or len({unit_named(time.name) for time in times} - {""}) > 1:
        raise Unreadable(
            f"The groups under {named(c.name for c in times)} need the same columns and the same "
            "unit each. Put them one under another, with a column that names the group.",
            "columns",
        )
    width = strides.pop()
    lead = min(places[0], max(0, places[-1] + width - len(columns)))
    blocks = [columns[place - lead : place - lead + width] for place in places]
    blocks = [block[: len(blocks[-1])] for block in blocks]
    kept = [np.flatnonzero(np.any([c.filled for c in block[lead:]], axis=0)) for block in blocks]
    joined = {
        alike[0].name: pa.concat_arrays(
            [c.cells.take(at) for c, at in zip(alike, kept, strict=True)]
        )
        for alike in zip(*blocks, strict=True)
    }
    rows = np.concatenate(kept)
    chosen: dict[str, Role] = {name: book.chosen[name] for name in joined if name in book.chosen}
    for name, role in book.chosen.items():  # outside the blocks, it holds for all of them
        if role != "ignore" and not any(table.columns[name] in block for block in blocks):
            joined[name], chosen[name] = table.columns[name].cells.take(rows), role
    names = [table.titles.get(block[0].name) for block in blocks]
    if not all(names):
        names = [time.name for time in times]
    group = " ".join(joined)[:200] + " group"  # unlike any name in the table
    joined[group] = pa.array(names).take(np.repeat(np.arange(len(kept)), list(map(len, kept))))
    chosen = {name: "ignore" if role == "group" else role for name, role in chosen.items()}
    long = replace(
        table,
        rows=table.rows[rows],
        overlong=table.overlong[rows],
        beyond_header=[],
        columns={name: Column(name, cells) for name, cells in joined.items()},
    )
    book.notes.add_newer(f"The columns {named(c.name for c in times)} were read as groups.")
    stands_for = {c.name: first.name for b in blocks for c, first in zip(b, blocks[0], strict=True)}
    return RoleBook(long, chosen | {times[0].name: "time", group: "group"}, book.notes), stands_for
