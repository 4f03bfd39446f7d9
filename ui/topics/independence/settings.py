"""The Independence page's section of a project."""

from typing import Self

from pydantic import Field, model_validator

from core.independence import Correction
from core.independence.battery import FEWEST_RESAMPLES
from core.limits import MAX_CAUSES, MAX_REPLICATES

ANY_CAUSES = "any"


class Settings(Correction):
    causes: tuple[str, ...] = Field(default=(), max_length=MAX_CAUSES)  # none means all
    after: float | None = Field(default=None, ge=0)
    until: float | None = Field(default=None, gt=0)
    ties_recorded: bool = False
    resamples: int | None = Field(default=None, ge=FEWEST_RESAMPLES, le=MAX_REPLICATES)
    seed: int = Field(default=1, ge=0)
    structure: bool = False
    # What the charts show. By default, the pair and the period that depart most.
    ties: str = ""  # a pair or ANY_CAUSES, which is the default when no pair is linked
    pair: str = ""
    period: float = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _window_is_open(self) -> Self:
        if self.after is not None and self.until is not None and self.after >= self.until:
            raise ValueError("the last time to test must come after the first")
        return self


SECTIONS = {"independence": Settings}
