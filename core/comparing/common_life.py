"""The one life that all groups would share, estimated with no family of distributions assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, quietly
from ..models.population import Population


@dataclass(frozen=True, eq=False)
class CommonLife(Population):
    """A cumulative hazard that is straight between `knots`, and jumps at a knot given twice.

    The Weibull of `theta` is only the clock: knots are values of its cumulative hazard. Past the
    last knot the hazard grows by `last_rate`.
    """

    knots: Floats
    hazards: Floats
    last_rate: float = 1.0

    @quietly
    def clock(self, times: ArrayLike) -> Floats:
        shape, scale = np.exp(self.theta)
        return np.asarray((np.asarray(times) / scale) ** shape)

    def cumulative_hazard(self, times: ArrayLike) -> Floats:
        return _broken_line(self.clock(times), self.knots, self.hazards, self.last_rate)

    def lives(self, hazards: Floats) -> Floats:
        shape, scale = np.exp(self.theta)
        clock = _broken_line(hazards, self.hazards, self.knots, 1 / self.last_rate)
        return np.asarray(scale * clock ** (1 / shape))


def _broken_line(at: Floats, x: Floats, y: Floats, last_slope: float) -> Floats:
    return np.asarray(np.interp(at, x, y) + last_slope * np.maximum(at - x[-1], 0))
