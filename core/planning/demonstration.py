"""A pass-or-fail test: so many units run for so long, and no more than so many may fail."""

from __future__ import annotations

import math
from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc, betainccinv

from ..arrays import Floats, quietly
from ..confidence import require_confidence
from ..errors import AnalysisError
from ..limits import MAX_UNITS
from ..phrases import counted, percent
from ..requirement.statement import require_reliability

Unknown = Literal["units", "duration", "failures"]
ROUNDING = 1e-12  # a risk that equals the one allowed must count as within it
LIKELY = 0.8  # a chance to pass that makes a test worth running


@dataclass(frozen=True)
class Demonstration:
    """Passing shows the `reliability` at the `life`. `found` names what was worked out.

    With no `life` or `duration`, the units run for the required life, whatever that is.
    """

    reliability: float
    confidence: float
    units: int
    failures: int
    life: float | None
    duration: float | None
    shape: float | None
    found: Unknown

    @property
    def lives(self) -> float:
        """The duration, in required lives."""
        return self.duration / self.life if self.duration and self.life else 1.0

    @property
    def needs_shape(self) -> bool:
        return self.lives != 1

    @quietly
    def chance_to_pass(self, reliability: ArrayLike, shape: ArrayLike | None = None) -> Floats:
        """Of a product with this true reliability at the life, and this true Weibull shape."""
        failing = -np.expm1(np.log(reliability) * self._exposure(shape))
        if self.failures >= self.units:
            return np.ones_like(failing)
        return np.asarray(betaincc(self.failures + 1, self.units - self.failures, failing))

    @quietly
    def reliability_passing(self, chance: float, shape: ArrayLike | None = None) -> Floats:
        """The true reliability at the life that passes with this chance."""
        return np.asarray(np.exp(-self._hazard_passing(chance) / self._exposure(shape)))

    def reliability_shown(self, shape: ArrayLike | None = None) -> Floats:
        """What a pass shows with the stated confidence, if this is the true shape."""
        return self.reliability_passing(1 - self.confidence, shape)

    def confidence_reached(self, shape: ArrayLike | None = None) -> Floats:
        return 1 - self.chance_to_pass(self.reliability, shape)

    def alternatives(self) -> list[Demonstration]:
        """Tests that show the same with other numbers of failures, as far as any can."""
        found: Unknown = "duration" if self.found == "duration" else "units"
        tests = []
        for failures in sorted({0, 1, 2, 3, 5, 10, self.failures}):
            with suppress(AnalysisError):
                tests.append(replace(self, failures=failures, found=found).solved())
        return tests

    def units_for(self, shape: float) -> int | None:
        """That the same test would need if this were the shape."""
        with suppress(AnalysisError):
            return replace(self, shape=shape, found="units").solved().units
        return None

    def unsafe_shape(self, likely: tuple[float, float] | None = None) -> float:
        """The end of the `likely` shapes at which a pass shows least, or else a quarter off."""
        shape = self.shape or 1.0
        return (likely or (0.75 * shape, 1.25 * shape))[self.lives < 1]

    def solved(self) -> Demonstration:
        """With what is to be `found` worked out from the rest."""
        if self.found == "duration":
            return self._with_duration()
        if self.found == "failures":
            too_many = bisect_left(
                range(self.units), True, key=lambda c: not replace(self, failures=c)._suffices()
            )
            if not too_many:
                least = replace(self, failures=0, found="units").solved().units
                raise AnalysisError(
                    f"Even with no failure, {counted(self.units, 'unit')} cannot show that.",
                    remedy=f"It takes {least:,} units, or a longer test.",
                )
            return replace(self, failures=too_many - 1)
        units = bisect_left(
            range(MAX_UNITS + 1), True, key=lambda n: replace(self, units=n)._suffices()
        )
        if units > MAX_UNITS:
            raise AnalysisError(
                f"That would take over {MAX_UNITS:,} units.",
                remedy="Test for longer, or ask for a lower reliability.",
            )
        return replace(self, units=units)

    def _suffices(self) -> bool:
        return bool(self.chance_to_pass(self.reliability) <= (1 - self.confidence) * (1 + ROUNDING))

    def _exposure(self, shape: ArrayLike | None) -> Floats:
        """The cumulative hazard of the test, over that of the required life."""
        return np.asarray(np.power(self.lives, (self.shape or 1.0) if shape is None else shape))

    def _hazard_passing(self, chance: float) -> float:
        return float(-np.log1p(-betainccinv(self.failures + 1, self.units - self.failures, chance)))

    @quietly
    def _with_duration(self) -> Demonstration:
        assert self.life and self.shape
        if self.failures >= self.units:
            raise AnalysisError(
                "A test that allows all its units to fail shows nothing.",
                remedy="Allow fewer failures than there are units.",
            )
        exposure = self._hazard_passing(1 - self.confidence) / -math.log(self.reliability)
        duration = float(self.life * np.power(exposure, 1 / self.shape))
        if not 0 < duration < math.inf:
            raise AnalysisError("The duration is beyond computing. Check the shape and the life.")
        return replace(self, duration=duration)


def plan_demonstration(
    reliability: float,
    confidence: float,
    *,
    failures: int | None = None,
    units: int | None = None,
    duration: float | None = None,
    life: float | None = None,
    shape: float | None = None,
) -> Demonstration:
    """The `units`, the `duration` or the allowed `failures`, from the others.

    Unless stated, no failure is allowed and the units run for the required `life`. A test of
    another duration needs the Weibull `shape`.
    """
    require_reliability(reliability)
    require_confidence(confidence)
    for name, value in (("life", life), ("duration", duration), ("shape", shape)):
        if value is not None and not 0 < value < math.inf:
            raise AnalysisError(f"The {name} cannot be {value:g}. Give a number above 0.")
    for name, count, least in (("units", units, 1), ("failures", failures, 0)):
        if count is not None and not (least <= count <= MAX_UNITS and count % 1 == 0):
            raise AnalysisError(f"Give the {name} as a whole number from {least} to {MAX_UNITS:,}.")
    found: Unknown = "units"
    if units is not None:
        found = "duration" if duration is None and (life or failures is not None) else "failures"
    if found == "failures" and failures is not None:
        raise AnalysisError(
            "The units, the duration and the failures are all given.",
            remedy="Leave out the one to be found.",
        )
    if life is None and (duration or found == "duration"):
        raise AnalysisError(
            "A duration means nothing without the life at which the reliability is required.",
            remedy="Give that life.",
        )
    if shape is None and (found == "duration" or duration not in (None, life)):
        raise AnalysisError(
            "A test that is longer or shorter than the required life rests on the Weibull shape.",
            remedy="Give the shape: 1 for a steady failure rate, more for wear-out.",
        )
    given = int(units or 1), int(failures or 0), life, duration or life, shape
    return Demonstration(reliability, confidence, *given, found).solved()


def pass_warnings(test: Demonstration, expected: float | None) -> list[str]:
    """For a product whose true reliability at the life is `expected`."""
    if expected is None or test.chance_to_pass(expected) >= 0.5:
        return []
    if expected <= test.reliability:
        return [
            f"The expected reliability, {percent(expected)}, does not exceed the one required. "
            "No test is likely to show what is not so."
        ]
    return [
        "The product should be good enough, yet will more likely than not fail this test. Allow "
        "more failures, in a larger one."
    ]
