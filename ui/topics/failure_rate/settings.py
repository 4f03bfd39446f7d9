"""The Failure rate page's section of a project."""

from typing import Literal

from pydantic import Field

from core.errors import Schema
from core.failure_rate.calibrated import FEWEST_REPLICATES
from core.failure_rate.published import Smoothing
from core.failure_rate.verdicts import FEWEST_SAMPLES
from core.limits import MAX_PERIODS, MAX_RATE_REPLICATES, MAX_UNITS
from core.streams import DEFAULT_REPLICATES


class TheorySettings(Schema):
    """Whatever is left blank follows the data."""

    theory: bool = False
    theory_model: str = "geometric"
    theory_parameters: str = Field(default="", max_length=200)
    theory_units: int | None = Field(default=None, ge=1, le=MAX_UNITS)
    theory_last: int | None = Field(default=None, ge=2, le=MAX_PERIODS)
    theory_period: int = Field(default=2, ge=1, le=MAX_PERIODS)


class Settings(TheorySettings):
    width: float | None = Field(default=None, gt=0)
    model: str = ""  # whose rate is drawn over the points
    target: float | None = Field(default=None, gt=0, lt=1)
    replicates: int = Field(
        default=DEFAULT_REPLICATES, ge=FEWEST_REPLICATES, le=MAX_RATE_REPLICATES
    )
    seed: int = Field(default=1, ge=0)
    published: bool = True
    smoothing: Literal["grid", "free", "chosen"] = "grid"
    factor: float = Field(default=0.2, gt=0, lt=1)
    simulate: bool = False  # each test's false-alarm rate for these data
    samples: int = Field(default=500, ge=FEWEST_SAMPLES, le=2000)

    @property
    def smoothing_rule(self) -> Smoothing:
        return self.factor if self.smoothing == "chosen" else self.smoothing


SECTIONS = {"failure_rate": Settings}
