"""Quantities of a model with stresses: `acceleration[volts=40]`, `limit[volts](B10=5000)`."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import AnalysisError
from ..models.accelerated import Accelerated
from ..models.base import Model
from ..phrases import named, quoted
from ..scales import POSITIVE
from .kinds import LABEL_DIGITS, Clock, Family, Quantity

NAME = re.compile(
    r"acceleration\[(?P<level>.+)\]"
    r"|limit\[(?P<column>.+)\]\(B(?P<percent>\d+\.?\d*(?:e-?\d+)?)=(?P<life>\d+\.?\d*(?:e[+-]?\d+)?)\)",
    re.DOTALL,
)


@dataclass(frozen=True)
class Acceleration(Quantity):
    """How many times longer a life is at the use condition than at the level `index`."""

    condition: str = ""

    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        assert isinstance(model, Accelerated)
        return -model.shift(theta, family.index)

    def title(self, clock: Clock) -> str:
        return f"Acceleration factor at {self.condition}"


@dataclass(frozen=True)
class StressLimit(Quantity):
    """The value of the stress behind term `index` at which the share `at` fails by the `age`."""

    column: str = ""

    @staticmethod
    def function(model: Model, theta: Floats, family: Family) -> Floats:
        assert isinstance(model, Accelerated)
        spare = np.log(model.life(theta, -np.log1p(-family.at)) / family.age)
        signs = [each.relationship.sign for each in model.conditions.owners]
        return -spare / family.pick((theta[..., model.own :] * signs)[..., None, :])

    def title(self, clock: Clock) -> str:
        life = clock.time(self.age, LABEL_DIGITS)
        return f"{self.column} at which the B{100 * self.at:g} life is {life}"

    def reaches(self, estimate: float) -> float:
        return 0.0


def acceleration_name(model: Accelerated, level: int) -> str:
    return f"acceleration[{model.conditions.key(level)}]"


def stress_quantity(model: Accelerated, name: str) -> Quantity | None:
    if not (match := NAME.fullmatch(name)):
        return None
    conditions = model.conditions
    if match["level"]:
        levels = {conditions.key(level): int(level) for level in conditions.listed}
        if (level := levels.get(match["level"])) is None:
            raise AnalysisError(f"{name}: choose a level from {named(levels)}.")
        return Acceleration(name, POSITIVE, index=level, condition=conditions.written(level))
    stresses = {each.column: each for each in conditions.stresses if not each.categories}
    if not (stress := stresses.get(match["column"])):
        raise AnalysisError(f"{name}: {quoted(match['column'])} is not a stress with numbers.")
    share, life = float(match["percent"]) / 100, float(match["life"])
    if not (0 < share < 1 and 0 < life < np.inf):
        raise AnalysisError(f"{name}: give a percentage between 0 and 100, and a life above 0.")
    index = conditions.places(stress)[0]
    return StressLimit(name, stress.scale, at=share, age=life, index=index, column=stress.column)
