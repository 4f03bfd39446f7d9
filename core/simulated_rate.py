"""How often something happened in simulated samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr

from .significance import monte_carlo_error

RARE = 0.005  # a tail of the binomial in which a count is not put down to chance


@dataclass(frozen=True)
class SimulatedRate:
    count: int
    samples: int

    @classmethod
    def of(cls, outcomes: ArrayLike) -> SimulatedRate:
        return cls(int(np.count_nonzero(outcomes)), int(np.size(outcomes)))

    @property
    def share(self) -> float:
        return self.count / self.samples if self.samples else np.nan

    @property
    def error(self) -> float:
        """The Monte Carlo standard error."""
        return monte_carlo_error(self.share, self.samples) if self.samples else np.nan

    def by_chance(self, true_share: float) -> tuple[int, int]:
        """The fewest and the most that this true share gives in at least 99 runs of 100."""
        up_to = bdtr(np.arange(self.samples + 1), self.samples, true_share)
        fewest, most = np.searchsorted(up_to, [RARE, 1 - RARE])
        return int(fewest), int(most)

    def against(self, true_share: float) -> int:
        """−1 if the count is too low for chance to explain, 1 if too high, and otherwise 0."""
        fewest, most = self.by_chance(true_share)
        return (self.count > most) - (self.count < fewest)
