"""A known failure rate and a way of watching it, from which studies draw their samples."""

from __future__ import annotations

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..arrays import Floats, quietly
from ..distributions import distribution_named
from ..errors import AnalysisError, Schema
from ..limits import MAX_PERIODS
from ..sample import Sample

Chance = Annotated[float, Field(gt=0, lt=1)]


class RateScenario(Schema):
    """The truth is a `model` with `parameters`, or `rates` by period, of which the last goes on.

    Units enter at ages up to `latest_entry`, are withdrawn with chance `withdrawal` a period, and
    all stop at `stop`. With `part_periods` that happens at any moment, not only between periods.
    """

    name: str = Field(default="", max_length=80)
    model: str | None = None
    parameters: dict[str, float] = Field(default_factory=dict)
    rates: tuple[Chance, ...] = Field(default=(), max_length=MAX_PERIODS)
    units: int = Field(ge=2, le=100_000)
    withdrawal: float = Field(default=0, ge=0, lt=1)
    stop: float | None = Field(default=None, gt=1, le=MAX_PERIODS)
    latest_entry: int = Field(default=0, ge=0, lt=MAX_PERIODS)
    part_periods: bool = False
    target: Chance | None = None  # also monitor against this rate

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.model is None) == (not self.rates) or (self.rates and self.parameters):
            raise AnalysisError("give either a model with its parameters, or rates")
        if self.stop is not None and self.stop <= self.latest_entry:
            raise AnalysisError("stop must come after latest_entry")
        if self.stop is not None and self.stop % 1 and not self.part_periods:
            raise AnalysisError("stop must be a whole number, unless part_periods is true")
        hazard = self.cumulative_hazard(np.array([self.latest_entry, MAX_PERIODS], dtype=float))
        if not hazard[0] < 700:
            raise AnalysisError("no unit lives until latest_entry, so lower it")
        leaving = hazard[1] - hazard[0] - np.log1p(-self.withdrawal) * MAX_PERIODS
        if self.stop is None and leaving < np.log(1e4 * self.units):
            raise AnalysisError(f"lives can outlast {MAX_PERIODS:,} periods, so set stop")
        return self

    @property
    def truth(self) -> str:
        values = ", ".join(f"{name} = {value:g}" for name, value in self.parameters.items())
        return self.name or (f"{self.model} ({values})" if self.model else "given rates")

    @property
    @quietly
    def steady(self) -> bool:
        """Whether the true rate is constant for as long as units are watched."""
        rates = np.diff(self.cumulative_hazard(np.arange(np.ceil(self.stop or MAX_PERIODS) + 1)))
        return bool(np.allclose(rates, rates[0], rtol=1e-6, atol=0))

    @property
    def watching(self) -> str:
        parts = [
            f"entry up to {self.latest_entry}" * (self.latest_entry > 0),
            f"{100 * self.withdrawal:g}% withdrawn a period" * (self.withdrawal > 0),
            f"stopped at {self.stop:g}" if self.stop else "",
        ]
        text = ", ".join(filter(None, parts))
        return text + ", mid-period" * self.part_periods if text else "complete"

    @quietly
    def cumulative_hazard(self, periods: Floats) -> Floats:
        if self.model is None:
            rates = np.pad(self.rates, (0, MAX_PERIODS - len(self.rates)), mode="edge")
            return np.append(0, -np.log1p(-rates).cumsum())[periods.astype(int)]
        distribution = distribution_named(self.model)
        return -distribution.log_survival(periods, *distribution.link(self.parameters))

    @quietly
    def samples(self, count: int, rng: np.random.Generator) -> list[Sample]:
        periods = np.arange(MAX_PERIODS + 1.0)
        hazard = np.minimum(self.cumulative_hazard(periods), 1e6)
        size = (count, self.units)
        if self.part_periods:
            entry = rng.uniform(0, self.latest_entry, size)
        else:
            entry = rng.integers(0, self.latest_entry + 1, size).astype(float)
        reached = np.interp(entry, periods, hazard) + rng.exponential(size=size)
        life = np.interp(reached, hazard, periods, right=np.inf)
        stay = rng.exponential(size=size) / np.abs(np.log1p(-self.withdrawal))
        leave = np.minimum(entry + stay, self.stop or MAX_PERIODS)
        if not self.part_periods:
            life, leave = np.ceil(life), np.ceil(leave)
        return [
            Sample.from_times(np.minimum(t, c), t <= c, entry=e)
            for t, c, e in zip(life, leave, entry, strict=True)
        ]

    def cost(self) -> float:
        """Roughly the periods in a sample, plus the work on its units in the same measure."""
        periods = np.geomspace(self.latest_entry + 1, MAX_PERIODS, 40).round()
        leaving = self.cumulative_hazard(periods) - periods * np.log1p(-self.withdrawal)
        last = periods[leaving <= leaving[0] + np.log(2 * self.units)].max()
        return min(float(last), self.stop or MAX_PERIODS) + 20 + self.units / 100
