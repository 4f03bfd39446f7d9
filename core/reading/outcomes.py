"""What became of a table's rows, in words."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Ints
from ..phrases import counted, listed
from ..sample import combination_name
from .layouts import Lives

ROWS_IN_WORDS = 5


def rows_in_words(rows: Lives, masks: list[Ints | int], causes: list[str]) -> dict[int, str]:
    """Such as '1 unit failed at 410 hours', for each of the first rows."""
    numbers, unit = rows.book.table.rows, rows.times.unit
    first = np.unique(numbers[:ROWS_IN_WORDS])
    told: dict[int, list[str]] = {int(number): [] for number in first}

    def time(value: float, unit: str = unit) -> str:
        return (
            f"{value:,.10g} {unit}".strip()
            if value < 1
            else f"{round(value, 4):,.12g} {unit}".strip()
        )

    for at in np.flatnonzero(numbers <= first[-1]):
        said = told.setdefault(int(numbers[at]), [])
        if rows.faults.bad[at]:
            said.append("left out")
            continue
        for part, mask in zip(rows.parts, masks, strict=True):
            lower, upper, count = part.lower[at], part.upper[at], int(part.count[at])
            if not count:
                continue
            if np.isinf(upper):
                fate = f"{'was' if count == 1 else 'were'} still running at {time(lower)}"
            elif lower == upper:
                fate = f"failed at {time(upper)}"
            elif lower == 0:
                fate = f"failed before {time(upper)}"
            else:
                fate = f"failed between {time(lower, '')} and {time(upper)}"
            cause = combination_name(causes, int(np.broadcast_to(mask, numbers.shape)[at]))
            fate += f" ({cause})" * bool(cause and np.isfinite(upper))
            if entry := rows.times.entry[at]:
                fate += f", watched from {time(entry)}"
            said.append(f"{counted(count, 'unit')} {fate}")
        if (most := rows.parts_in_words) and len(said) > most:
            said[most - 2 : -1] = [f"and so on for {len(said) - most + 1} more periods"]
    return {number: "; ".join(said) or "no units" for number, said in sorted(told.items())}


def bad_row_outcomes(rows: Lives) -> tuple[str, str]:
    """What the bad rows stand for, and the bias that comes of leaving them out, if any."""

    def units(among: Bools, *, failed: bool) -> int:
        total = 0.0
        for part in rows.parts:
            running = np.isposinf(part.upper)
            count = np.where(np.isfinite(part.count) & (part.count >= 0), part.count, 1)
            total += np.minimum(count, 1e15)[among & rows.outcome_known & (running != failed)].sum()
        return round(total)

    bad = rows.faults.bad
    failures, survivors = units(bad, failed=True), units(bad, failed=False)
    unknown = int((bad & ~rows.outcome_known).sum())
    held = [
        counted(failures, "failure") * bool(failures),
        f"{counted(survivors, 'unit')} still running" * bool(survivors),
        f"{counted(unknown, 'row')} of unknown status" * bool(unknown),
    ]
    bias = ""
    if survivors > failures + unknown:
        bias = "Leaving out mostly survivors biases the life: it comes out too short."
    elif failures > survivors + unknown:
        censored = survivors or units(~bad, failed=False)
        bias = "Leaving out mostly failures biases the life" + (
            ": it comes out too long." if censored else ", unless they are like the others."
        )
    return listed(filter(None, held)) or "no units", bias
