"""A warranty triangle: lots that were shipped period by period, and their returns since."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Literal

import numpy as np

from .arrays import Bools, Floats, Ints

Ages = Literal["exact", "interval", "spread"]
AGE_LABELS: dict[Ages, str] = {
    "interval": "Interval: within a whole period of age",
    "spread": "Spread: shipped all through the period",
    "exact": "Exact: at the period's end",
}
MONTHS_IN = {"months": 1, "quarters": 3, "years": 12}
EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Convention:
    """How returns get their ages. A lot's first period of returns is its step 1.

    With `same_period`, that is the period in which it was shipped, and otherwise the next.
    """

    ages: Ages
    same_period: bool

    @property
    def lead(self) -> float:
        """How much longer step 1 is than the others."""
        return 0.0 if self.ages != "spread" else -0.5 if self.same_period else 0.5

    def age_after(self, steps: Any) -> Floats:
        return np.where(np.greater(steps, 0), np.add(steps, self.lead), 0.0)

    def failed_within(self, steps: Any) -> tuple[Floats, Floats]:
        """The lower and upper age of a return at each step."""
        return self.age_after(np.subtract(steps, self.ages != "exact")), self.age_after(steps)

    def describe(self, period: str) -> str:
        lower, upper = self.failed_within(3 + self.same_period)
        age = f"at age {upper:g}" if lower == upper else f"between ages {lower:g} and {upper:g}"
        return (
            f"The age convention is '{self.ages}': a unit returned 3 {period}s after its {period} "
            f"of shipment failed {age}."
        )


@dataclass(frozen=True)
class Calendar:
    """`last` is the period in which the data end, counted from 1970. None if that is not known."""

    unit: str = "periods"
    last: int | None = None
    has_years: bool = True

    @property
    def period(self) -> str:
        return self.unit.removesuffix("s")

    def name(self, after: int) -> str:
        """Of the period that comes this many after the last."""
        if self.last is None:
            return f"{self.period.capitalize()} {after:+d}"
        if self.unit not in MONTHS_IN:
            days = self.last + after if self.unit == "days" else 7 * (self.last + after) - 3
            day = EPOCH + timedelta(days)
            return day.isoformat() if self.unit == "days" else f"{day:%G-W%V}"
        years, month = divmod((self.last + after) * MONTHS_IN[self.unit], 12)
        within = {"months": f"{date(1970, month + 1, 1):%b}", "quarters": f"Q{month // 3 + 1}"}
        year = f"{1970 + years}" if self.has_years else f"({after:+d})"
        return f"{within.get(self.unit, '')} {year}".strip()


@dataclass(frozen=True, eq=False)
class Triangle:
    """`returns` is (lots, steps). By the end of the data, each lot has run `elapsed` steps.

    Records begin after a lot's `unseen` steps, and hold no more than `limit`.
    """

    lots: tuple[str, ...]
    shipped: Ints
    returns: Ints
    elapsed: Ints
    unseen: Ints
    convention: Convention
    calendar: Calendar = Calendar()
    limit: int | None = None

    @property
    def watched(self) -> Ints:
        """The last step on record."""
        return np.clip(self.elapsed, 0, self.limit)

    @property
    def steps(self) -> Ints:
        return np.arange(1, self.returns.shape[1] + 1)

    @property
    def on_record(self) -> Bools:
        return (self.steps > self.unseen[:, None]) & (self.steps <= self.watched[:, None])

    @property
    def survivors(self) -> Ints:
        return self.shipped - self.returns.sum(axis=1)

    @property
    def periods(self) -> int:
        """The number of calendar periods on record."""
        return int((self.elapsed - self.unseen).max())

    def step_names(self) -> list[str]:
        """Their ages, such as '2–3'."""
        spans = zip(*self.convention.failed_within(self.steps), strict=True)
        return [
            f"{upper:g}" if lower == upper else f"{lower:g}–{upper:g}" for lower, upper in spans
        ]

    def by_period(self) -> Ints:
        """The returns of all lots in each of those, the oldest first."""
        ago, kept = self.elapsed[:, None] - self.steps, self.on_record
        return np.bincount(ago[kept], self.returns[kept], self.periods)[::-1].astype(np.int64)

    def earlier(self, periods: int) -> Triangle:
        """As it stood that many periods ago. Lots not yet shipped have negative `elapsed`."""
        then = replace(self, elapsed=self.elapsed - periods)
        last = None if self.calendar.last is None else self.calendar.last - periods
        calendar = replace(self.calendar, last=last)
        return replace(then, returns=self.returns * then.on_record, calendar=calendar)

    def with_ages(self, ages: Ages) -> Triangle:
        return replace(self, convention=replace(self.convention, ages=ages))

    def rows(self) -> dict[str, Any]:
        """The columns of a Sample."""
        (lot, place), age_after = np.nonzero(self.returns), self.convention.age_after
        lower, upper = self.convention.failed_within(place + 1)
        entry = age_after(np.minimum(self.unseen, self.watched))
        return {
            "lower": np.r_[lower, age_after(self.watched)],
            "upper": np.r_[upper, np.full(len(entry), np.inf)],
            "entry": np.r_[entry[lot], entry],
            "count": np.r_[self.returns[lot, place], self.survivors * (self.elapsed >= 0)],
        }
