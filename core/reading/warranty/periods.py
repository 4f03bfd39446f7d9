"""A series of named periods, placed in time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...triangle import MONTHS_IN
from ..dates import days_by_order
from ..options import DateOrder
from .stamps import CYCLES, Form, as_written, series_of


@dataclass(frozen=True)
class PeriodSeries:
    """One entry for each name, with NaN for one that is not of the series."""

    form: Form
    unit: str
    place: Floats
    order: DateOrder | None = None  # of day and month, where it mattered

    @property
    def known(self) -> Floats:
        return self.place[~np.isnan(self.place)]

    def counted_in(self, unit: str) -> Floats:
        """Periods since 1970 if dated, and otherwise running on from one year to the next."""
        if self.form != "dated":
            return _unrolled(self.place, CYCLES.get(self.unit or unit, 0), self.form == "named")
        if unit not in MONTHS_IN:
            return (self.place + 3) // 7 if unit == "weeks" else self.place
        days = np.nan_to_num(self.place).astype(np.int64).astype("datetime64[D]")
        months = days.astype("datetime64[M]").astype(np.int64)
        return np.where(np.isnan(self.place), np.nan, months // MONTHS_IN[unit])

    @property
    def spacing(self) -> str:
        """The longest unit in which the periods stay apart, as dates a month apart are months."""
        if self.form != "dated" or len(days := np.unique(self.known)) < 2:
            return self.unit
        gaps = np.diff(days)
        if gaps.min() < 25 or (gaps.max() == 28 and len(gaps) > 1):
            return "days" if gaps.min() < 5 else "weeks"
        months = np.unique(replace(self, place=days).counted_in("months"))
        step = np.gcd.reduce(np.diff(months).astype(int)) if len(months) > 2 else 1
        coarser = [unit for unit, size in MONTHS_IN.items() if step % size == 0][-1]
        return max(coarser, self.unit, key=lambda unit: MONTHS_IN.get(unit, 0))


def read_periods(names: Sequence[str], order: DateOrder | None = None) -> PeriodSeries | None:
    stamps = series_of(names)
    if not (first := next(filter(None, stamps), None)):
        return None
    found = PeriodSeries(
        first.form, first.unit, np.array([s.place if s else np.nan for s in stamps])
    )
    if (first.form, first.unit) != ("dated", "days"):
        return found
    texts = [as_written(name) if stamp else "" for name, stamp in zip(names, stamps, strict=True)]
    readings = {
        name: replace(found, place=np.floor(days), order=name)
        for name, days in days_by_order(texts).items()
    }
    best = readings[order] if order else min(readings.values(), key=_irregularity)
    alike = all(np.array_equal(best.place, each.place, True) for each in readings.values())
    return None if not len(best.known) else replace(best, order=None) if alike else best


def _irregularity(periods: PeriodSeries) -> tuple[int, float, bool]:
    """Periods follow one another, which settles the order of day and month."""
    if not len(periods.known):
        return 0, np.inf, True
    places = np.unique(replace(periods, place=periods.known).counted_in(periods.spacing))
    return -len(periods.known), float(np.ptp(places)) - len(places), periods.spacing == "days"


def _unrolled(place: Floats, cycle: int, named: bool) -> Floats:
    """November, December, January is 10, 11, 12, whichever way the list runs."""
    kept = ~np.isnan(place)
    steps = np.diff(place[kept])
    if not cycle or not (named or place[kept].max() <= cycle + (cycle == CYCLES["weeks"])):
        return place
    if not named and (np.all(steps >= 0) or np.all(steps <= 0)):
        return place
    cycle = max(cycle, int(place[kept].max()) * (not named))  # a year may have 53 weeks
    moves = min(steps % cycle, -(-steps % cycle), key=lambda each: np.abs(each).sum())
    unrolled = place.copy()
    unrolled[kept] = place[kept][0] + np.r_[0, np.cumsum(moves)]
    return unrolled
