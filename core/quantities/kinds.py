"""Each kind of quantity: how it follows from the parameters, and what it is called."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..arrays import Floats, Ints
from ..distributions.numerics import log1mexp
from ..effort import count_sum
from ..models.base import Model
from ..models.competing import Competing
from ..models.population import whole_periods
from ..scales import PROBABILITY, Scale

LABEL_DIGITS = 8


class Clock(Protocol):
    """How the reader of a label measures and writes time."""

    @property
    def unit(self) -> str: ...
    def time(self, value: float, digits: int) -> str: ...


@dataclass(frozen=True)
class Quantity(ABC):
    """`at` is a time, or a B-life's fraction; `index` picks a parameter, outcome or cause."""

    name: str
    scale: Scale
    at: float = 0.0
    age: float = 0.0
    index: int = 0
    cause: str = ""
    without: str | None = None
    in_time_units: bool = False
    whole: bool = False  # a discrete B-life: smooth for the arithmetic, rounded up at the end

    @staticmethod
    @abstractmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        """The values of a family of this kind, on their link scale."""

    @abstractmethod
    def title(self, clock: Clock) -> str: ...

    def label(self, clock: Clock) -> str:
        """Such as 'B10 life (km)'."""
        unit = f" ({clock.unit})" if clock.unit and self.in_time_units else ""
        return self.title(clock) + unit + (f", without {self.without}" if self.without else "")

    def reaches(self, estimate: float) -> float:
        """The age up to which a statement about this quantity relies on the model."""
        return self.at

    def rounded(self, value: Floats) -> Floats:
        return whole_periods(value) if self.whole else value


class ParameterValue(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        return family.pick(theta[..., None, :])

    def title(self, clock: Clock) -> str:
        return self.name


class Complement(Quantity):
    """q = 1 − p, a geometric life's chance to survive each period."""

    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        return -family.pick(theta[..., None, :])

    def title(self, clock: Clock) -> str:
        return self.name


class MeanLife(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        return _linked_life(model, model.mean(theta))[..., None] + 0 * family.at

    def title(self, clock: Clock) -> str:
        return "Mean life"


class BLife(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        return _linked_life(model, model.life(theta, -np.log1p(-family.at)))

    def title(self, clock: Clock) -> str:
        return f"B{100 * self.at:g} life"

    def reaches(self, estimate: float) -> float:
        return estimate


class Reliability(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        start: Floats | float = 0.0
        if family.age.any():
            start = np.where(family.age > 0, model.log_survival(theta, family.age), 0)
        return -np.log(np.abs(start - model.log_survival(theta, family.at)))

    def title(self, clock: Clock) -> str:
        given = f", given age {clock.time(self.age, LABEL_DIGITS)}" if self.age else ""
        return f"Reliability at {clock.time(self.at, LABEL_DIGITS)}{given}"


class Hazard(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        return _linked_rate(model, model.log_hazard(theta, family.at))

    def title(self, clock: Clock) -> str:
        return f"Failure rate at {clock.time(self.at, LABEL_DIGITS)}"


class CauseHazard(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        assert isinstance(model, Competing)
        return _linked_rate(model, family.pick(model.log_cause_hazards(theta, family.at)))

    def title(self, clock: Clock) -> str:
        return f"Failure rate of {self.cause} at {clock.time(self.at, LABEL_DIGITS)}"


class Share(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        assert isinstance(model, Competing)
        ever = np.full_like(family.at, np.inf)
        return PROBABILITY.link(family.pick(model.shares_within(theta, 0 * family.at, ever)))

    def title(self, clock: Clock) -> str:
        return f"Share of failures from {self.cause}"


class Incidence(Quantity):
    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        assert isinstance(model, Competing)
        failed = -np.expm1(model.log_survival(theta, family.at))
        share = family.pick(model.shares_within(theta, 0 * family.at, family.at))
        return PROBABILITY.link(np.where(failed == 0, 0, failed * share))

    def title(self, clock: Clock) -> str:
        return f"Failed from {self.cause} by {clock.time(self.at, LABEL_DIGITS)}"

    def reaches(self, estimate: float) -> float:
        """It comes with the reliability at the same time, which speaks for both."""
        return 0.0


def _linked_life(model: Model, life: Floats) -> Floats:
    return model.support.link(np.maximum(life, model.support.lowest))


def _linked_rate(model: Model, log_rate: Floats) -> Floats:
    return log_rate - log1mexp(-log_rate) if model.discrete else log_rate


@dataclass(frozen=True)
class Family:
    """Quantities of one kind, computed together. The arrays broadcast like times."""

    kind: type[Quantity]
    without: str | None
    at: Floats
    age: Floats
    index: Ints

    def one_each(self, members: Ints) -> Family:
        """One member for each set of parameters, instead of all members for every set."""
        at, age, index = self.at[members, None], self.age[members, None], self.index[members, None]
        return replace(self, at=at, age=age, index=index)

    def linked(self, model: Model, theta: Floats) -> Floats:
        if self.without is not None and isinstance(model, Competing):
            model, theta = model.without(theta, self.without)
        values = self.kind.function(model, theta, self)
        count_sum(values.size)
        return values

    def pick(self, options: Floats) -> Floats:
        """Each member's own entry on the last axis."""
        shape = np.broadcast_shapes(options.shape[:-1], self.index.shape)
        options = np.broadcast_to(options, (*shape, options.shape[-1]))
        index = np.broadcast_to(self.index, shape)[..., None]
        return np.take_along_axis(options, index, -1)[..., 0]


def families(quantities: Sequence[Quantity]) -> Iterator[tuple[list[int], Family]]:
    """The quantities by kind, each family with its members' positions."""
    keys = [(type(each), each.without) for each in quantities]
    for key in dict.fromkeys(keys):
        positions = [position for position, other in enumerate(keys) if other == key]
        at, age, index = (
            np.array([getattr(quantities[i], field) for i in positions])
            for field in ("at", "age", "index")
        )
        yield positions, Family(*key, at, age, index)
