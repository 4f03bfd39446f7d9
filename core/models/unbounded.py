"""Why a likelihood with stresses has no peak, decided from the data alone.

With z = c + a y + b·x, it rises for ever along any direction that lowers z wherever a unit was seen
working, raises it wherever one was seen failed, and does not lower a. A linear program finds one.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from ..batch import Batch, Rows, joined
from ..conditions.stresses import Conditions
from ..phrases import named

MOST_LEVELS = 5000  # in the program; any others are checked against its answer
NO_SPREAD = (
    "the relationship can pass through every failure exactly, so the data do not show how much "
    "lives vary at one level. It takes more failures or finer inspections, or use the exponential"
)


def why_unbounded(conditions: Conditions, batch: Batch, *, has_shape: bool) -> str:
    """For a batch of one. It is blank where no such direction exists."""
    since = Rows(batch.interval.since, batch.interval.count, level=batch.interval.level)
    working = _extremes(joined(batch.exact, batch.running, since), 1)
    failed = _extremes(joined(batch.exact, batch.interval), -1)
    terms = conditions.terms - conditions.centre[:, None]
    # Each row of these, times a direction (a, c, b), must not be negative.
    rules = np.vstack(
        [
            sign * np.column_stack([y, np.ones(len(y)), terms[:, level].T])
            for sign, (level, y) in ((-1, working), (1, failed))
        ]
    )
    if (direction := _direction(rules[:, 1:], with_shape=False)) is not None:
        pairs = zip(conditions.owners, np.abs(direction[1:]) > 1e-6, strict=False)
        columns = list(dict.fromkeys(each.column for each, moves in pairs if moves))
        return _unbounded_slope(conditions, columns, failed[0])
    return NO_SPREAD if has_shape and _direction(rules, with_shape=True) is not None else ""


def _extremes(rows: Rows, sign: int) -> tuple[Ints, Floats]:
    """The levels that have any such rows, and the latest log time at each, or the earliest."""
    time, count, level = (e[0] for e in np.broadcast_arrays(rows.time, rows.count, rows.level))
    kept = (count > 0) & (time > 0)
    levels, place = np.unique(level[kept], return_inverse=True)
    most = np.full(len(levels), -np.inf)
    np.maximum.at(most, place, sign * np.log(time[kept]))
    return levels, sign * most


def _direction(rules: Floats, *, with_shape: bool) -> Floats | None:
    from scipy.optimize import linprog

    bounds = [(0 if with_shape and place == 0 else -1e3, 1e3) for place in range(rules.shape[1])]
    gain = np.eye(rules.shape[1])[0] if with_shape else rules.mean(axis=0)
    used = np.zeros(len(rules), dtype=bool)
    broken = np.arange(len(rules))
    while len(broken):
        used[broken[:: len(broken) // MOST_LEVELS + 1]] = True
        best = linprog(-gain, A_ub=-rules[used], b_ub=np.zeros(used.sum()), bounds=bounds)
        if not best.success or -best.fun < 1e-5:
            return None
        broken = np.flatnonzero((rules @ best.x < -1e-5) & ~used)
    return np.asarray(best.x / np.abs(best.x).max())


def _unbounded_slope(conditions: Conditions, columns: list[str], failing: Ints) -> str:
    if not columns:
        return (
            "every unit had failed by its first inspection, so a shorter life always fits "
            "better. Inspect earlier"
        )
    why = "some levels have no failure, or no unit seen working, and the others do not fix it"
    if len(failing) == 1:
        why = f"all the failures are at one level ({conditions.written(int(failing[0]))})"
    for stress in conditions.stresses:
        seen = stress.values[failing]
        silent = [name for place, name in enumerate(stress.categories) if place not in seen]
        if silent and stress.column in columns:
            why = f"no unit failed in the category {named(silent)}"
    return (
        f"the slope of {named(columns)} is unbounded, as {why}, so an ever stronger effect always "
        "fits better. Run the other levels until some units fail, or add a level between"
    )
