"""A design as a user writes it down, on a page or in a study file."""

from __future__ import annotations

from typing import Literal

import numpy as np
from pydantic import Field

from ..arrays import Floats, Ints, even_parts
from ..errors import AnalysisError, Schema
from ..limits import MAX_PERIODS, MAX_SIMULATED_FAILURES, require_at_most
from .base import Design
from .failure_censored import FailureCensored
from .inspected import OneInspection, ProgressiveInspection
from .schemes import SCHEMES, expand, preset_removals
from .time_censored import TimeCensored

FIELD_COHORTS = 100

DesignName = Literal[
    "complete",
    "type-1",
    "type-2",
    "progressive-type-2",
    "inspection",
    "inspection-fractions",
    "one-inspection",
    "field",
]
# What each design reads, beside the number of units.
FIELDS: dict[str, tuple[str, ...]] = {
    "complete": (),
    "type-1": ("end",),
    "type-2": ("failures",),
    "progressive-type-2": ("failures", "scheme"),
    "inspection": ("times", "withdrawals"),
    "inspection-fractions": ("times", "withdrawals"),
    "one-inspection": ("times",),
    "field": ("end",),
}


class Plan(Schema):
    """`scheme` is C1 to C4 or a list of withdrawals. Lists may use the shorthand `0*9, 20`."""

    design: DesignName = "complete"
    units: int = Field(default=30, ge=1, le=MAX_SIMULATED_FAILURES)
    failures: int | None = Field(default=None, ge=1)
    scheme: str = ""
    end: float | None = Field(default=None, gt=0)
    times: str = ""
    withdrawals: str = ""

    @property
    def label(self) -> str:
        short = {"failures": "m = ", "end": "to ", "times": "at ", "withdrawals": "less "}
        values = {name: getattr(self, name) for name in FIELDS[self.design]}
        parts = [
            short.get(name, "") + (f"{value:g}" if name == "end" else str(value))
            for name, value in values.items()
            if value
        ]
        kind = [] if self.design == "progressive-type-2" else [self.design]
        return ", ".join([*kind, f"n = {self.units}", *parts])

    def build(self) -> Design:
        for name in ("failures", "scheme", "end", "times", "withdrawals"):
            if getattr(self, name) and name not in FIELDS[self.design]:
                raise AnalysisError(f"The design '{self.design}' takes no {name}. Leave it out.")
        match self.design:
            case "complete":
                return FailureCensored(np.zeros(self.units, dtype=np.int64))
            case "type-2":
                return FailureCensored(self._removals("C4"))
            case "progressive-type-2":
                return FailureCensored(self._removals(self.scheme.strip()))
            case "type-1" | "field":
                return self._timed()
            case "one-inspection":
                times = self._times()
                return OneInspection(times, even_parts(self.units, len(times)))
        times, fractions = self._times(), self.design == "inspection-fractions"
        withdrawals = self._withdrawals(len(times), fractions)
        return ProgressiveInspection(times, self.units, withdrawals, fractions)

    def _timed(self) -> TimeCensored:
        if self.end is None:
            raise AnalysisError("Give the time at which the test or the data end.")
        if self.design == "type-1":
            return TimeCensored(np.array([self.end]), np.array([self.units]))
        # Units went into service at a steady rate, in cohorts.
        cohorts = min(self.units, FIELD_COHORTS)
        ages = self.end * np.arange(1, cohorts + 1) / cohorts
        return TimeCensored(ages, even_parts(self.units, cohorts))

    def _removals(self, scheme: str) -> Ints:
        if scheme.upper() in SCHEMES:
            if self.failures is None or self.failures > self.units:
                raise AnalysisError(f"Give the number of failures, from 1 to {self.units:,}.")
            return preset_removals(scheme.upper(), self.units, self.failures)
        removals = _whole(expand(scheme))
        if not len(removals):
            raise AnalysisError("Give a scheme: C1 to C4, or withdrawals such as 0*9, 20.")
        failures, withdrawn = len(removals), removals.sum()
        if self.failures not in (None, failures) or failures + withdrawn != self.units:
            raise AnalysisError(
                f"The scheme has {failures:,} failures and {withdrawn:,} withdrawals, which is "
                f"{failures + withdrawn:,} units. Make the scheme, the units and the "
                "failures agree."
            )
        return removals

    def _times(self) -> Floats:
        times = expand(self.times)
        if not len(times) or np.any(np.diff(times, prepend=0) <= 0):
            raise AnalysisError(
                "Give inspection times above 0 in rising order, as in 50, 100, 150."
            )
        require_at_most(len(times), MAX_PERIODS, "inspections", "Inspect less often.")
        return times

    def _withdrawals(self, inspections: int, fractions: bool) -> Floats:
        values = expand(self.withdrawals or "0")
        if fractions and np.any(values > 1):
            raise AnalysisError("Give the fractions withdrawn between 0 and 1, such as 0.1.")
        if not fractions:
            _whole(values)
        if len(values) not in (1, inspections - 1, inspections):
            raise AnalysisError(
                f"Give one withdrawal for all inspections, or {inspections - 1} in a list. "
                "The last inspection withdraws all that are left."
            )
        return np.resize(values, inspections)


def _whole(values: Floats) -> Ints:
    if np.any(values % 1):
        raise AnalysisError("Give the numbers withdrawn as whole numbers.")
    return values.astype(np.int64)
