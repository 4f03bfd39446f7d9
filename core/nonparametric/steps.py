"""A nonparametric curve, which moves only where there were failures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..arrays import Floats, quietly
from ..scales import SURVIVAL


@dataclass(frozen=True)
class Steps:
    """The curve moves to `value[i]` somewhere in (`since[i]`, `time[i]`], or at an exact time.

    It is not determined inside such an interval, nor past `known_until`.
    """

    since: Floats
    time: Floats
    value: Floats
    se: Floats
    initial: float
    known_until: float

    def at(self, times: ArrayLike) -> tuple[Floats, Floats]:
        """The values and their standard errors, NaN where they are not determined."""
        t = np.asarray(times, dtype=float)
        passed = np.searchsorted(self.time, t, side="right")
        unknown = (t > self.known_until) | (t > np.r_[self.since, np.inf][passed])
        values, errors = np.r_[self.initial, self.value], np.r_[0.0, self.se]
        return np.where(unknown, np.nan, values[passed]), np.where(unknown, np.nan, errors[passed])

    def plotting_positions(self, *, discrete: bool) -> Floats:
        """Halfway up the step at an exact continuous time (Meeker and Escobar), else its value."""
        halfway = (np.r_[self.initial, self.value[:-1]] + self.value) / 2
        return np.where((self.since == self.time) & (not discrete), halfway, self.value)

    @quietly
    def limits(self, value: Floats, se: Floats, tail: float) -> tuple[Floats, Floats]:
        """Log-log limits with `tail` outside each. There are none where the curve is 0 or 1."""
        survival = value if self.initial else 1 - value
        centre = SURVIVAL.link(survival)
        reach = -ndtri(tail) * se / SURVIVAL.slope(centre)
        lower, upper = SURVIVAL.natural(centre - reach), SURVIVAL.natural(centre + reach)
        return (lower, upper) if self.initial else (1 - upper, 1 - lower)
