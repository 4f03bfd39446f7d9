"""The grids of designs behind Alghamdi's figures 4.1 to 4.7 and 5.1 to 5.5."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations_with_replacement

from .presets import geometric, negative_binomial, poisson
from .scenarios import CauseScenario, Life

FLAT, FALLING, RISING, STEEP = "G(p)", "NB(p, 0.2)", "NB(p, 2)", "P(λ)"
FAMILIES: dict[str, Callable[[float], Life]] = {
    FLAT: geometric,
    FALLING: partial(negative_binomial, shape=0.2),
    RISING: partial(negative_binomial, shape=2),
    STEEP: lambda p: poisson(round(10 * p, 1)),
}
# By the number of causes, from tables 4.7 and 5.6. The captions of figures 4.4, 4.6 and 4.7 stop
# at p = 0.4, but their 45 ticks for each size need the table's values, up to 0.5.
CHANCES = {
    2: (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5),
    3: (0.1, 0.15, 0.2, 0.25, 0.3, 0.4),
}
SIZES = {2: (50, 100, 150, 200, 250, 300), 3: (50, 100, 200, 400, 600, 900)}
W, MODIFIED, FISHER = "crowder", "modified-crowder", "exact-bonferroni"


@dataclass(frozen=True)
class ThesisFigure:
    """A panel for each family. Along it run the sizes, and within each the causes' parameters."""

    subject: str
    causes: int
    families: tuple[str, ...]
    tests: tuple[str, ...]
    censored: bool = False
    dependent: bool = False
    of_gaps: bool = False  # it shows how often the test cannot be computed

    @property
    def title(self) -> str:
        causes = {2: "two", 3: "three"}[self.causes]
        return f"{self.subject}, {causes} causes{', censored' * self.censored}"


def _gaps(causes: int, *, censored: bool) -> ThesisFigure:
    return ThesisFigure("W not computable", causes, (*FAMILIES,), (W,), censored, of_gaps=True)


def _power(causes: int, *families: str, censored: bool) -> ThesisFigure:
    tests = (MODIFIED, FISHER) if causes == 2 else (MODIFIED,)
    return ThesisFigure("Power", causes, families, tests, censored, dependent=True)


FIGURES = {
    "figure-4.1": ThesisFigure("False alarms", 2, (RISING,), (W, MODIFIED, "yates", FISHER)),
    "figure-4.2": _gaps(2, censored=False),
    "figure-4.3": _gaps(2, censored=True),
    "figure-4.4": _power(2, FLAT, FALLING, RISING, censored=False),
    "figure-4.5": _power(2, STEEP, censored=False),
    "figure-4.6": _power(2, FLAT, FALLING, censored=True),
    "figure-4.7": _power(2, RISING, STEEP, censored=True),
    "figure-5.1": ThesisFigure("False alarms", 3, (RISING,), (W, MODIFIED, "pearson")),
    "figure-5.2": _gaps(3, censored=False),
    "figure-5.3": _gaps(3, censored=True),
    "figure-5.4": _power(3, *FAMILIES, censored=False),
    "figure-5.5": _power(3, *FAMILIES, censored=True),
}


@lru_cache(maxsize=4)
def grid_of(figure: ThesisFigure, sizes: tuple[int, ...] | None) -> tuple[CauseScenario, ...]:
    """Panel by panel, in the order of the ticks. Censoring follows the last cause's life, and
    the delay that the last two share follows the one before it."""
    return tuple(
        CauseScenario(
            causes=lives,
            units=units,
            shared=2 * figure.dependent,
            censoring=lives[-1] if figure.censored else None,
        )
        for family in figure.families
        for units in sizes or SIZES[figure.causes]
        for lives in combinations_with_replacement(
            map(FAMILIES[family], CHANCES[figure.causes]), figure.causes
        )
    )
