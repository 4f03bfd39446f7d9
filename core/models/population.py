"""A model with values for its parameters: a fitted one, or the truth of a simulation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, quietly
from ..distributions.base import linked_values
from ..errors import AnalysisError
from .base import Model
from .choice import build_model
from .common_shock import COMMON_SHOCK
from .competing import Competing

TABLED_PERIODS = 20_000


@dataclass(frozen=True, eq=False)
class Population:
    model: Model
    theta: Floats  # the parameters on their link scales

    @property
    @quietly
    def parameters(self) -> dict[str, float]:
        pairs = zip(self.model.parameters, self.theta, strict=True)
        return {each.name: float(each.scale.natural(value)) for each, value in pairs}

    def at(self, level: Ints) -> Population:
        """At these levels of stress, which broadcast like times."""
        return Population(self.model.at(level), self.theta)

    @quietly
    def cumulative_hazard(self, times: ArrayLike) -> Floats:
        t = np.maximum(np.array(times, dtype=float, ndmin=1), self.model.support.lowest)
        all_failed = np.isposinf(t) & (not self.model.endless)
        finite = np.where(all_failed, 1, np.floor(t) if self.model.discrete else t)
        hazard = np.where(all_failed, np.inf, -self.model.log_survival(self.theta, finite))
        return hazard.reshape(np.shape(times))

    def hazard_before(self, ages: Floats) -> Floats:
        """The cumulative hazard spent before watching begins. From age 0, every life is seen."""
        return np.where(ages == 0, 0, self.cumulative_hazard(ages))

    @property
    def failed_before_start(self) -> float:
        """The share of lives that end before time 0."""
        return float(-np.expm1(-self.cumulative_hazard(0.0)))

    def survival(self, times: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(times))

    @quietly
    def hazard(self, times: ArrayLike) -> Floats:
        t = np.array(times, dtype=float, ndmin=1)
        possible = (
            (t >= 1) & (t == np.floor(t)) if self.model.discrete else t >= self.model.support.lowest
        )
        rates = np.exp(self.model.log_hazard(self.theta, np.where(possible, t, 1)))
        return np.where(possible, rates, 0).reshape(np.shape(times))

    def density(self, times: ArrayLike) -> Floats:
        """The density or, for a discrete model, the mass."""
        return self.hazard(times) * self.survival(np.subtract(times, self.model.discrete))

    def second_rate(self, times: ArrayLike) -> Floats:
        """The second rate of failure: the growth of the cumulative hazard over the last period."""
        return self.cumulative_hazard(times) - self.cumulative_hazard(np.subtract(times, 1))

    @quietly
    def quantile(self, fractions: ArrayLike) -> Floats:
        """The earliest times by which these fractions have failed."""
        hazard = -np.log1p(-np.array(fractions, dtype=float, ndmin=1))
        return self.lives(hazard).reshape(np.shape(fractions))

    @quietly
    def lives(self, hazards: Floats) -> Floats:
        """The lives that end at these cumulative hazards. Exp(1) draws give a random sample."""
        if not self.model.discrete:
            return self.model.life(self.theta, hazards)
        longest = self.model.life(self.theta, np.array([hazards.max(initial=0)]))[0]
        if longest < min(TABLED_PERIODS, hazards.size):
            table = self.cumulative_hazard(np.arange(1, longest + 2))
            return np.searchsorted(table, hazards) + 1.0
        return whole_periods(self.model.life(self.theta, hazards))

    @quietly
    def draw_causes(self, times: Floats, rng: np.random.Generator) -> Ints:
        """A cause mask for a failure at each time."""
        if not isinstance(self.model, Competing):
            return np.zeros((1, 1), dtype=np.int64)
        shares, uniform = self.model.shares_at(self.theta, times), rng.random(times.shape)
        index, bound = np.zeros(times.shape, dtype=np.int8), np.zeros(1)
        for position in range(len(self.model.outcomes) - 1):
            bound = bound + shares[..., position]
            index += uniform > bound
        return np.take(self.model.outcomes, index)


def whole_periods(life: Floats) -> Floats:
    """Round a smooth life up to its period, but not for an excess that is only rounding."""
    return np.maximum(np.ceil(life * (1 - 1e-13)), 1)


def population(
    model: str,
    parameters: Mapping[str, float],
    *,
    ties_recorded: bool = False,
) -> Population:
    """A population from parameters named as a fit names them, such as `shape` and `scale[seal]`.

    Those of a combination, such as `scale[seal+gear]`, are a common shock's.
    """
    causes = _named_causes(list(parameters))
    sharing = "pooled" if not causes else "common-shape" if "shape" in parameters else "separate"
    shocks = [name for name in causes if "+" in name and {*name.split("+")} <= {*causes}]
    if shocks:
        causes, sharing = [name for name in causes if name not in shocks], COMMON_SHOCK
    masks = [sum(1 << causes.index(part) for part in {*name.split("+")}) for name in shocks]
    if len(causes) == 1:
        raise AnalysisError("Name two or more causes, or none, as in scale[A] and scale[B].")
    built = build_model(model, sharing, causes, ties_recorded=ties_recorded, shocks=lambda _: masks)
    return Population(built, linked_values(built.parameters, parameters))


def _named_causes(names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name.partition("[")[2][:-1] for name in names if "[" in name))
