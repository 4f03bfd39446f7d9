"""How sure limits are to be, and on which sides."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from .arrays import Floats
from .errors import AnalysisError

SIDES = ("two", "lower", "upper")


@dataclass(frozen=True)
class Confidence:
    level: float = 0.95
    side: str = "two"

    def __post_init__(self) -> None:
        if self.side not in SIDES:
            raise AnalysisError(f"There is no side '{self.side}'. Choose from: {', '.join(SIDES)}.")
        if not (0 < self.level < 1 and self.tail <= 0.5):
            raise AnalysisError(
                f"The level cannot be {self.level:g}. Give a fraction below 1, such as 0.95, and "
                "of at least 0.5 for a one-sided limit."
            )

    @property
    def tail(self) -> float:
        """The chance that the truth lies beyond one limit."""
        return (1 - self.level) / (2 if self.side == "two" else 1)

    @property
    def probabilities(self) -> Floats:
        return np.array([self.tail, 1 - self.tail])

    @property
    def deviates(self) -> Floats:
        return ndtri(self.tail) * np.array([1, -1])

    def asked(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The limits, with NaN for the one that was not asked for."""
        return (
            np.where(self.side == "upper", np.nan, lower),
            np.where(self.side == "lower", np.nan, upper),
        )


def require_confidence(level: float) -> float:
    """Of a one-sided claim."""
    if not 0.5 < level < 1:
        raise AnalysisError(
            f"The confidence cannot be {100 * level:g}%.",
            remedy="Give one above 50% and below 100%, such as 90%, which as a fraction is 0.9.",
        )
    return level
