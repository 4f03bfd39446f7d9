"""What a distribution must define, and what follows from that."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, quietly
from ..errors import AnalysisError
from ..scales import Scale
from .numerics import log1mexp, mean_life, period_reached


class Anchor(NamedTuple):
    """A rough reading of the data: the cumulative hazard at one time, and its log-log slope."""

    time: Floats
    hazard: Floats
    slope: Floats


@dataclass(frozen=True)
class Parameter:
    name: str
    scale: Scale
    meaning: str
    in_time_units: bool = False


class Distribution(ABC):
    """A family of lifetimes.

    Methods take each parameter on its link scale (the log of a positive one, and so on), which
    keeps a value such as q = 1 − 1e-20 exact. Times and parameters broadcast.
    """

    name: str
    label: str
    formula: str  # LaTeX, spelling out the parameterisation
    parameters: tuple[Parameter, ...]
    discrete = False
    memoryless = False
    # What it means when the likelihood is highest at an edge that is still a distribution.
    edge: str | None = None
    location: int | None = None  # the position of the parameter that only shifts log time

    @abstractmethod
    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        """ln P(T > t)."""

    @abstractmethod
    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        """The log of the density, or of the mass if discrete."""

    @abstractmethod
    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        """The time at which −ln S reaches `hazard`. A discrete life is this, rounded up."""

    @abstractmethod
    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        """Linked parameters from which to search for the estimate."""

    def spread(self, *linked: Floats) -> Floats:
        """Roughly how widely log lives vary, where there is a `location`."""
        return np.ones(())

    def rough_life(self, hazard: Floats, *linked: Floats) -> Floats:
        """A quicker `life` for cutting integrals into panels. Late ones must not fall short."""
        return self.life(hazard, *linked)

    def mean(self, *linked: Floats) -> Floats:
        columns = [np.asarray(value)[..., None] for value in linked]
        return mean_life(
            lambda t: self.log_survival(t, *columns),
            lambda hazard: self.rough_life(hazard, *columns),
            discrete=self.discrete,
        )

    def log_hazard(self, t: Floats, *linked: Floats) -> Floats:
        """The log failure rate. If discrete, the chance to fail at t having reached it."""
        return self.log_density(t, *linked) - self.log_survival(t - self.discrete, *linked)

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        """The height of a cumulative hazard on probability paper, against log time."""
        return np.log(hazard)

    def link(self, values: Mapping[str, float]) -> Floats:
        return linked_values(self.parameters, values)


class Discrete(Distribution):
    """Lifetimes 1, 2, 3 … Past period 250, the functions must also be smooth between periods."""

    discrete = True

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        """The second rate of failure, −ln(1 − h(k))."""
        return self.log_survival(k - 1, *linked) - self.log_survival(k, *linked)

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        return self.log_survival(t - 1, *linked) + log1mexp(self.second_rate(t, *linked))

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        return period_reached(lambda k: -self.log_survival(k, *linked), hazard)


@quietly
def linked_values(parameters: Sequence[Parameter], values: Mapping[str, float]) -> Floats:
    """Linked parameters from their natural values, by name."""
    names = [parameter.name for parameter in parameters]
    if set(values) != set(names):
        raise AnalysisError(f"Give exactly these parameters: {', '.join(names)}.")
    linked = []
    for parameter in parameters:
        value, scale = np.asarray(values[parameter.name], dtype=float), parameter.scale
        linked.append(scale.link(value))
        if not (np.isfinite(linked[-1]) and scale.lowest <= value <= scale.highest):
            raise AnalysisError(
                f"The parameter {parameter.name} cannot be {value:g}. "
                f"Choose a value between {scale.lowest:g} and {scale.highest:g}."
            )
    return np.array(linked)
