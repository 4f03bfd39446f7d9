"""Simulated experiments with several causes, after Alghamdi's sections 4.5 and 5.5."""

from __future__ import annotations

from functools import lru_cache
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ..arrays import Floats, Ints, quietly
from ..distributions import DISTRIBUTIONS
from ..errors import Schema
from ..limits import MAX_FITTED_CAUSES, MAX_PERIODS, MAX_SIMULATED_FAILURES
from ..sample import Sample

DISCRETE_MODELS = [name for name, model in DISTRIBUTIONS.items() if model.discrete]
SHORT_NAMES = {"geometric": "G", "negative-binomial": "NB", "poisson": "P"}


class Life(Schema):
    """A discrete distribution with its parameters."""

    model: str
    parameters: dict[str, float]

    @model_validator(mode="after")
    def _exists(self) -> Self:
        if self.model not in DISCRETE_MODELS:
            raise ValueError(f"the model must be one of {', '.join(DISCRETE_MODELS)}")
        DISTRIBUTIONS[self.model].link(self.parameters)
        return self

    @property
    def label(self) -> str:
        values = (self.parameters[each.name] for each in DISTRIBUTIONS[self.model].parameters)
        return f"{SHORT_NAMES.get(self.model, self.model)}({', '.join(f'{v:g}' for v in values)})"

    @property
    def cumulative_hazard(self) -> Floats:
        """At periods 1 to MAX_PERIODS. Searching it is faster than solving for each life."""
        return _cumulative_hazard(self.model, tuple(self.parameters.items()))

    def draw(self, units: int, rng: np.random.Generator) -> Ints:
        return np.searchsorted(self.cumulative_hazard, rng.standard_exponential(units)) + 1


class CauseScenario(Schema):
    """Each cause has a latent life, and a unit fails of those that come first.

    The last `shared` causes are all put off by one random delay (a `delay` life less 1, by
    default that of the last cause but one), which makes them dependent. If they are all the
    causes, censoring is put off too. `same_margins` gives each its own delay instead: the lives
    keep their distributions but are independent. `masked` is the chance that a cause is unknown.
    """

    causes: tuple[Life, ...] = Field(min_length=2, max_length=MAX_FITTED_CAUSES)
    units: int = Field(ge=2, le=MAX_SIMULATED_FAILURES)
    shared: int = Field(default=0, ge=0)
    delay: Life | None = None
    same_margins: bool = False
    censoring: Life | None = None
    periods: int = Field(default=MAX_PERIODS, ge=1, le=MAX_PERIODS)
    masked: float = Field(default=0, ge=0, le=0.9)

    @model_validator(mode="after")
    def _delay_makes_sense(self) -> Self:
        if self.shared == 1 or self.shared > len(self.causes):
            raise ValueError("shared must be 0, or from 2 to the number of causes")
        if not self.shared and (self.delay or self.same_margins):
            raise ValueError("delay and same_margins need shared, the number of causes delayed")
        return self

    @property
    def independent(self) -> bool:
        return self.same_margins or not self.shared

    @property
    def label(self) -> str:
        lives = [life.label for life in self.causes]
        parts = [f"{len(lives)} × {lives[0]}" if len(set(lives)) == 1 else " and ".join(lives)]
        if self.shared:
            delay = f"{self.delay.label} delay" if self.delay else "delay"
            how = f"own {delay} for" if self.same_margins else f"{delay} shared by"
            parts.append(f"{how} {self.shared}")
        if self.censoring:
            own = self.censoring != self.causes[-1]
            parts.append(f"censored by {self.censoring.label}" if own else "censored")
        if self.periods < MAX_PERIODS:
            parts.append(f"{self.periods} periods")
        if self.masked:
            parts.append(f"{100 * self.masked:g}% masked")
        return ", ".join(parts)

    @property
    def rough_periods(self) -> int:
        """About how many periods have a failure."""
        hazards = [sum(life.cumulative_hazard for life in self.causes)]
        if self.shared:
            hazards.append(self._delay.cumulative_hazard)
        lasting = sum(int(np.searchsorted(each, np.log(self.units))) + 1 for each in hazards)
        return min(lasting, self.periods, self.units)

    def simulate(self, rng: np.random.Generator) -> Sample:
        count = len(self.causes)
        lives = np.array([life.draw(self.units, rng) for life in self.causes])
        end = self.censoring.draw(self.units, rng) if self.censoring else self.periods
        if self.shared:
            draws = self.shared + 1 if self.same_margins else 1
            delays = np.array([self._delay.draw(self.units, rng) - 1 for _ in range(draws)])
            lives[-self.shared :] += delays[: self.shared]
            if self.shared == count:
                end = end + delays[-1]
        time = np.minimum(lives.min(axis=0), np.minimum(end, self.periods))
        cause = (1 << np.arange(count)) @ (lives == time)
        return Sample.from_times(
            time,
            cause > 0,
            cause=cause * (rng.random(self.units) >= self.masked),
            causes=[chr(ord("A") + index) for index in range(count)],
            ties_recorded=True,
        )

    @property
    def _delay(self) -> Life:
        return self.delay or self.causes[-2]


@lru_cache(maxsize=256)
@quietly
def _cumulative_hazard(model: str, parameters: tuple[tuple[str, float], ...]) -> Floats:
    distribution = DISTRIBUTIONS[model]
    periods = np.arange(1.0, MAX_PERIODS + 1)
    hazard = -distribution.log_survival(periods, *distribution.link(dict(parameters)))
    return np.fmax.accumulate(hazard)
