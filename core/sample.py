"""The one data model: every file layout becomes a Sample."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bools, Floats, Ints
from .covariates import Covariates
from .errors import AnalysisError
from .labels import are_names, cause_masks, group_positions
from .limits import MAX_CAUSES, MAX_UNITS, require_at_most
from .phrases import named
from .triangle import Triangle


def row_faults(
    lower: Floats, upper: Floats, entry: Floats, count: Floats
) -> list[tuple[Bools, str]]:
    """Each rule of a valid row, as (the rows that break it, why)."""
    exact = lower == upper
    return [
        (~np.isfinite(lower) | np.isnan(upper), "the time is missing or infinite"),
        ((lower < 0) | (upper < 0), "the time is negative"),
        (upper < lower, "the interval ends before it starts"),
        (exact & (upper == 0), "a failure at time 0 has no lifetime"),
        (~np.isfinite(entry) | (entry < 0), "the entry time is missing or negative"),
        (entry > lower, "the unit enters after its time"),
        (exact & (entry == upper) & (upper > 0), "the unit fails at its entry time"),
        (
            ~np.isfinite(count) | (count < 0) | (count != np.floor(count)),
            "the count is not a whole number of 0 or more",
        ),
    ]


@dataclass(frozen=True, eq=False, init=False)
class Sample:
    """Rows of `count` units that were watched from `entry` and failed in (lower, upper].

    Equal bounds are an exact time, and an infinite `upper` is a unit still running. Bit j of
    `cause` stands for `causes[j]`; 0 on a failure is a masked cause. `group` indexes `groups`.
    `ties_recorded` says that causes striking together would show as a combination.
    Rows that count no units are checked, then left out.

    `cause` and `group` may instead be given as names, such as "seal" or "seal+bearing". A blank
    cause is masked. `causes` and `groups` then only set the order.

    `covariates` are other columns by name, with a number or a name for each row. They are ignored
    unless a fit takes some as stresses. Its sample then numbers their combinations in `level`.

    `warnings` bear on every result; `notes` say what was assumed in reading the data.
    `triangle` holds the lots and the calendar of a sample that was read from warranty returns.
    """

    lower: Floats
    upper: Floats
    entry: Floats
    count: Ints
    cause: Ints
    group: Ints
    level: Ints
    covariates: Covariates
    causes: tuple[str, ...]
    groups: tuple[str, ...]
    ties_recorded: bool
    warnings: tuple[str, ...]
    reading_notes: tuple[str, ...]
    triangle: Triangle | None

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        entry: ArrayLike = 0.0,
        count: ArrayLike = 1,
        cause: ArrayLike | Sequence[str | None] = 0,
        causes: Sequence[str] = (),
        group: ArrayLike = 0,
        groups: Sequence[str] = (),
        ties_recorded: bool = False,
        warnings: Sequence[str] = (),
        reading_notes: Sequence[str] = (),
        covariates: Covariates | Mapping[str, ArrayLike] | None = None,
        level: ArrayLike = 0,
        triangle: Triangle | None = None,
    ) -> None:
        by_name = are_names(cause, causes)
        if by_name:
            cause, causes = cause_masks(cause, causes, running=np.asarray(upper) == np.inf)
        if are_names(group, groups):
            group, groups = group_positions(group, groups)
        require_at_most(len(causes), MAX_CAUSES, "causes", "Merge the rare ones.")
        arrays = _as_numbers(lower, upper, entry, count, codes=(cause, group))
        columns: dict[str, Any] = dict(zip(_COLUMNS, arrays, strict=True))
        _check(columns, len(causes), len(groups))
        columns["count"] = columns["count"].astype(np.int64)
        columns["cause"] = np.where(np.isfinite(columns["upper"]), columns["cause"], 0)
        kept = columns["count"] > 0
        for name, column in columns.items():
            stored = column[kept]
            stored.flags.writeable = False
            object.__setattr__(self, name, stored)
        if not isinstance(covariates, Covariates):
            covariates = Covariates.given({} if covariates is None else covariates, len(kept))
        object.__setattr__(self, "covariates", covariates if kept.all() else covariates.take(kept))
        levels = np.asarray(level)[kept] if np.any(level) else 0
        object.__setattr__(self, "level", np.broadcast_to(levels, self.count.shape))
        object.__setattr__(self, "causes", tuple(causes))
        object.__setattr__(self, "groups", tuple(groups))
        tied = bool(np.any(self.cause & (self.cause - 1)))
        object.__setattr__(self, "ties_recorded", ties_recorded or tied)
        if tied and not (by_name or ties_recorded) and self.cause.max() <= len(causes):
            warnings = [*warnings, _mask_warning(self.cause, causes)]
        object.__setattr__(self, "warnings", tuple(warnings))
        object.__setattr__(self, "reading_notes", tuple(reading_notes))
        object.__setattr__(self, "triangle", triangle)

    @classmethod
    def from_times(cls, time: ArrayLike, failed: ArrayLike = True, **columns: Any) -> Sample:
        """Exact failure times, with the units where `failed` is false still running."""
        status = np.asarray(failed)
        if not np.isin(status, (0, 1)).all():
            raise AnalysisError("Give `failed` as True or False (or 1 or 0) for each unit.")
        ages, status = _as_numbers(time, status)
        return cls(ages, np.where(status, ages, np.inf), **columns)

    @cached_property
    def failed(self) -> Bools:
        return np.isfinite(self.upper)

    @cached_property
    def exact(self) -> Bools:
        return self.lower == self.upper

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def masked(self) -> int:
        """Failures of unknown cause, in data that name causes."""
        return int(self.count[self.failed & (self.cause == 0)].sum()) if self.causes else 0

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self.reading_notes)
        if len(self.groups) > 1:
            notes.append(f"The groups {named(self.groups)} are pooled.")
        if self.masked:
            notes.append(f"The cause is unknown for {self.masked:,} of the failures.")
        return tuple(notes)

    @property
    def has_intervals(self) -> bool:
        return bool(np.any(self.failed & ~self.exact))

    @property
    def has_entry(self) -> bool:
        return bool(np.any(self.entry > 0))

    @cached_property
    def whole_times(self) -> bool:
        """Whether every time could be a count of periods."""
        return all(bool(np.all(t == np.floor(t))) for t in (self.lower, self.upper, self.entry))

    @property
    def last_time(self) -> float:
        return float(np.where(self.failed, self.upper, self.lower).max())

    @cached_property
    def digest(self) -> str:
        """A checksum of the lives, with their causes and groups. It leaves out the covariates."""
        state = hashlib.sha256(repr((self.causes, self.groups, self.ties_recorded)).encode())
        for name in _COLUMNS:
            state.update(getattr(self, name).tobytes())
        return state.hexdigest()

    def cause_name(self, mask: int) -> str:
        return combination_name(self.causes, mask)

    def failures_from(self, cause: str) -> int:
        """Failures in which `cause` struck, alone or with others."""
        return int(self.count[self.cause & (1 << self.causes.index(cause)) > 0].sum())

    def replace(self, **changes: Any) -> Sample:
        """With new times the rows may be other units, so their conditions must be given again."""
        names = [*_COLUMNS, "causes", "groups", "ties_recorded", "warnings", "reading_notes"]
        names += [] if "lower" in changes else ["covariates", "level"]
        if changes.keys().isdisjoint(("lower", "upper", "entry", "count")):
            changes.setdefault("triangle", self.triangle)
        return Sample(**({name: getattr(self, name) for name in names} | changes))

    def thinned(self, share: float) -> Sample:
        """About this share of the units, drawn at random but always the same."""
        return self.replace(count=np.random.default_rng(0).binomial(self.count, min(share, 1)))

    def take(self, rows: Ints | Bools, **changes: Any) -> Sample:
        own = {name: getattr(self, name)[rows] for name in (*_COLUMNS, "level")}
        return self.replace(**(own | {"covariates": self.covariates.take(rows)} | changes))

    def only_group(self, name: str) -> Sample:
        if name not in self.groups:
            known = ", ".join(self.groups[:20]) or "none, as the data have no group column"
            raise AnalysisError(f"There is no group '{name}'. The groups are: {known}.")
        chosen = self.group == self.groups.index(name)
        return self.replace(count=self.count * chosen, group=0, groups=(name,))

    def rename_causes(self, names: Mapping[str, str]) -> Sample:
        """Give causes new names. Causes that end up with the same name are merged."""
        renamed = [names.get(name, name) for name in self.causes]
        causes = list(dict.fromkeys(renamed))
        cause = np.zeros_like(self.cause)
        for bit, name in enumerate(renamed):
            cause |= ((self.cause >> bit) & 1) << causes.index(name)
        return self.replace(cause=cause, causes=causes)


def combination_name(causes: Sequence[str], mask: int) -> str:
    return "+".join(name for bit, name in enumerate(causes) if mask >> bit & 1)


def _mask_warning(masks: Ints, causes: Sequence[str]) -> str:
    mask = int(masks[masks & (masks - 1) > 0][0])
    return (
        f"Numbers in `cause` are bit masks, so {mask} was read as {combination_name(causes, mask)} "
        f"and not as {causes[mask - 1]}. Give the causes by name, or say ties_recorded=True."
    )


_COLUMNS = ("lower", "upper", "entry", "count", "cause", "group")


def require_sample(given: object) -> Sample:
    if not isinstance(given, Sample):
        raise AnalysisError(
            f"The data must be a Sample, and not a {type(given).__name__}.",
            remedy="Make one with read_sample or Sample.from_times. A fit has its own as .sample.",
        )
    return given


def _as_numbers(*columns: Any, codes: Sequence[Any] = ()) -> Sequence[Any]:
    try:
        if any(np.asarray(each).dtype.kind in "mM" for each in columns):
            raise AnalysisError("Give times as numbers in one unit, not as dates or durations.")
        numbers = [np.array(each, dtype=float, ndmin=1) for each in columns]
        whole = [np.array(each, dtype=np.int64, ndmin=1) for each in codes]
        return np.broadcast_arrays(*numbers, *whole)
    except AnalysisError:
        raise
    except (TypeError, ValueError):
        raise AnalysisError("Give each column as numbers, all of the same length.") from None


def _check(columns: dict[str, Any], causes: int, groups: int) -> None:
    if columns["lower"].ndim != 1:
        raise AnalysisError("Give each column as a flat list of numbers.")
    cause, group = columns["cause"], columns["group"]
    faults = [
        *row_faults(*(columns[name] for name in _COLUMNS[:4])),
        (
            (cause < 0) | (cause >> causes > 0),
            "the cause is not a bit mask of `causes` (give causes as text to name them)",
        ),
        ((group < 0) | (group >= max(groups, 1)), "the group is not among `groups`"),
    ]
    for rows, reason in faults:
        if rows.any():
            raise AnalysisError(f"Row {rows.argmax() + 1}: {reason}. Correct or remove it.")
    units = columns["count"].sum()
    if units == 0:
        raise AnalysisError("The data hold no units. Add at least one row with a time.")
    require_at_most(units, MAX_UNITS, "units", "Check the count column.")
