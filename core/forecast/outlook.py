"""What a forecast is asked for, and the periods that this comes to."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import AnalysisError
from ..limits import MAX_UNITS, require_at_most
from ..sample import Sample

MOST_PERIODS = 200
USUAL_PERIODS, USUAL_PARTS = 12, 10
USUAL_REACH = 0.2  # of the longest time in the data
LARGEST = 1e15


@dataclass(frozen=True)
class Outlook:
    """Any two of `horizon`, `periods` and `rate`, the use in one period, give the third.

    Failures past the age `warranty` do not count. `shipments` are the new units of each period,
    or one number for every period. `back_test` is the number of periods to hide.
    """

    horizon: float | None = None
    periods: int | None = None
    rate: float | None = None
    warranty: float | None = None
    shipments: tuple[float, ...] = ()
    cost: float | None = None
    service_level: float = 0.95
    back_test: int | None = None

    def __post_init__(self) -> None:
        require_positive(
            {
                "horizon": self.horizon,
                "use per period": self.rate,
                "warranty limit": self.warranty,
                "cost per failure": self.cost,
            }
        )
        _require_whole("number of periods", self.periods, 1)
        _require_whole("number of periods to hide", self.back_test, 0)
        for units in self.shipments:
            _require_whole("number of units in a shipment", units, 0)
            require_at_most(units, MAX_UNITS, "units in a shipment", "Check the shipments.")
        if not 0.5 <= self.service_level < 1:
            raise AnalysisError(
                f"The service level cannot be {100 * self.service_level:g}%. Give at least 50% and "
                "less than 100%, such as 95% (0.95 as a fraction)."
            )
        if None not in (self.horizon, self.periods, self.rate):
            raise AnalysisError(
                "The horizon is the number of periods times the use per period. Give at most two "
                "of the three."
            )


def require_positive(amounts: dict[str, float | None]) -> None:
    for name, amount in amounts.items():
        if amount is not None and not 0 < amount < LARGEST:
            raise AnalysisError(
                f"The {name} cannot be {amount:g}. Give a number above 0 and below {LARGEST:g}."
            )


def _require_whole(name: str, amount: float | None, least: int) -> None:
    if amount is not None and not (least <= amount < LARGEST and amount % 1 == 0):
        raise AnalysisError(
            f"The {name} cannot be {amount:g}. Give a whole number of {least} or more."
        )


@dataclass(frozen=True)
class Schedule:
    """`use` is the age that a running unit gains by the end of each period, from 0."""

    use: Floats
    shipments: Floats
    warranty: float | None = None

    @property
    def periods(self) -> int:
        return len(self.use) - 1

    @property
    def horizon(self) -> float:
        return float(self.use[-1])

    def last_age(self, sample: Sample) -> float:
        """Past which failures do not count: the warranty's, or else the last that records hold."""
        if not self.warranty and sample.triangle and sample.triangle.limit:
            return float(sample.triangle.convention.age_after(sample.triangle.limit))
        return self.warranty or math.inf


def schedule_for(sample: Sample, asked: Outlook, *, discrete: bool) -> Schedule:
    horizon, rate = _span(sample, asked, whole=discrete)
    periods = max(math.ceil(min(horizon / rate, LARGEST) - 1e-9), 1)
    require_at_most(periods, MOST_PERIODS, "periods", "Use longer periods, or a shorter horizon.")
    if discrete and horizon < 1:
        raise AnalysisError("A discrete model counts whole periods. Give a horizon of 1 or more.")
    shipments = np.zeros(periods)
    if len(asked.shipments) > periods:
        raise AnalysisError(
            f"There are {len(asked.shipments)} shipments for a forecast of {periods}. Give one for "
            "each period, or one for all."
        )
    shipments[: periods if len(asked.shipments) == 1 else len(asked.shipments)] = asked.shipments
    use = np.minimum(rate * np.arange(periods + 1.0), horizon)
    return Schedule(use, shipments, asked.warranty)


def _span(sample: Sample, asked: Outlook, *, whole: bool) -> tuple[float, float]:
    """The horizon, and the use in one period."""
    horizon, periods, rate = asked.horizon, asked.periods, asked.rate
    if triangle := sample.triangle:
        if rate not in (None, 1) or (horizon and (horizon % 1 or periods not in (None, horizon))):
            raise AnalysisError(
                f"A warranty triangle counts age in whole {triangle.calendar.unit}, so it takes no "
                "rate of use and no part of one. Give only the number of periods."
            )
        return horizon or periods or min(max(triangle.periods, 1), USUAL_PERIODS), 1.0
    if horizon is None and (periods or rate):
        return (periods or USUAL_PERIODS) * (rate or 1.0), rate or 1.0
    whole |= sample.whole_times and horizon is None
    horizon = horizon or max(_round_below(USUAL_REACH * (sample.last_time or 1)), float(whole))
    if whole and not periods:
        return horizon, rate or math.ceil(horizon / USUAL_PARTS)
    return horizon, rate or horizon / (periods or USUAL_PARTS)


def _round_below(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return max((each for each in (2, 3, 5) if each * power <= value), default=1) * power
