"""Named functions of a model's parameters, such as `B10` or `incidence[seal](700)`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .arrays import Floats, Ints, quietly
from .distributions.numerics import log1mexp
from .errors import AnalysisError
from .models.base import Model
from .models.competing import Competing
from .models.population import Population, whole_periods
from .sample import combination_name
from .scales import POSITIVE, PROBABILITY, SURVIVAL, Scale

NUMBER = r"\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\s*"
NAME = re.compile(
    rf"(?:(?P<mean>mean)|[Bb](?P<percent>{NUMBER})"
    rf"|survival\((?P<survive>{NUMBER})(?:\|(?P<age>{NUMBER}))?\))(?: without (?P<without>.+))?"
    rf"|share\[(?P<share>.+)\]"
    rf"|(?P<curve>hazard|incidence)(?:\[(?P<cause>.+)\])?\((?P<time>{NUMBER})\)",
    re.DOTALL,
)
DIFFERENCE = 1e-4  # in standard errors


@dataclass(frozen=True)
class Quantity:
    """`at` is a time, or a B-life's fraction; `index` picks a parameter, outcome or cause."""

    name: str
    kind: str
    scale: Scale
    at: float = 0.0
    age: float = 0.0
    index: int = 0
    without: str | None = None
    whole: bool = False  # a discrete B-life: smooth for the arithmetic, rounded up at the end

    def rounded(self, value: Floats) -> Floats:
        return whole_periods(value) if self.whole else value


def quantity(model: Model, name: str) -> Quantity:
    for index, parameter in enumerate(model.parameters):
        if parameter.name == name:
            return Quantity(name, "parameter", parameter.scale, index=index)
    if not (match := NAME.fullmatch(name)):
        known = ", ".join(parameter.name for parameter in model.parameters)
        raise AnalysisError(
            f"'{name}' is not a quantity of this model. Use {known}, mean, or a name like B10, "
            "survival(700), survival(700|500) or hazard(700), with plain numbers."
        )
    if match["share"]:
        index = _position(outcome_names(model), match["share"])
        return Quantity(name, "share", PROBABILITY, index=index)
    if match["curve"]:
        return _curve(model, name, match["curve"], match["cause"], float(match["time"]))
    found = _life_quantity(model, name, match)
    if match["without"]:
        _position(model.causes if len(model.causes) > 1 else (), match["without"])
    return replace(found, without=match["without"])


def is_quantity(model: Model, name: str) -> bool:
    try:
        return bool(quantity(model, name))
    except AnalysisError:
        return False


def _life_quantity(model: Model, name: str, match: re.Match[str]) -> Quantity:
    if match["mean"]:
        return Quantity(name, "mean", POSITIVE)
    if match["percent"]:
        percent = float(match["percent"])
        if not 0 < percent < 100:
            raise AnalysisError(f"{name}: give a percentage above 0 and below 100.")
        return Quantity(name, "life", POSITIVE, at=percent / 100, whole=model.discrete)
    time, age = (_time(model, name, float(text or 0)) for text in match.group("survive", "age"))
    if time < age:
        raise AnalysisError(f"{name}: the time to survive to must not be less than the age.")
    return Quantity(name, "survival", SURVIVAL, at=time, age=age)


def _curve(model: Model, name: str, curve: str, cause: str | None, time: float) -> Quantity:
    at = _time(model, name, time)
    if curve == "incidence":
        index = _position(outcome_names(model), cause or "")
        return Quantity(name, "incidence", PROBABILITY, at=at, index=index)
    if at == 0 or at != time:
        raise AnalysisError(f"{name}: give a time above 0, and a whole one for a discrete model.")
    scale = PROBABILITY if model.discrete else POSITIVE
    if cause is None:
        return Quantity(name, "hazard", scale, at=at)
    return Quantity(name, "cause hazard", scale, at=at, index=_position(model.causes, cause))


def _time(model: Model, name: str, time: float) -> float:
    if not 0 <= time < np.inf:
        raise AnalysisError(f"{name}: give a finite time of 0 or more.")
    return float(np.floor(time)) if model.discrete else time


def _position(causes: Sequence[str], cause: str) -> int:
    if cause not in causes:
        known = f"Choose from: {', '.join(causes)}." if causes else "Fit two or more causes first."
        raise AnalysisError(f"This model has no cause '{cause}'. {known}")
    return causes.index(cause)


def outcome_names(model: Model) -> list[str]:
    return [combination_name(model.causes, mask) for mask in model.outcomes]


def standard_names(model: Model, b_lives: Sequence[str], times: Sequence[str]) -> list[str]:
    """What a fit reports: its parameters, shares and mean, and these B-lives and times."""
    outcomes = outcome_names(model) if len(model.causes) > 1 else []  # a lone share is no estimate
    return [
        *(parameter.name for parameter in model.parameters),
        *(f"share[{outcome}]" for outcome in outcomes),
        "mean",
        *(f"B{percent}" for percent in b_lives),
        *(f"survival({time})" for time in times),
        *(f"incidence[{outcome}]({time})" for outcome in outcomes for time in times),
    ]


@dataclass(frozen=True)
class Family:
    """Quantities of one kind, computed together. The arrays broadcast like times."""

    kind: str
    without: str | None
    at: Floats
    age: Floats
    index: Ints

    def lanes(self, members: Ints) -> Family:
        """One member for each lane of a search."""
        arrays = (each[members, None] for each in (self.at, self.age, self.index))
        return Family(self.kind, self.without, *arrays)  # type: ignore[arg-type]

    def linked(self, model: Model, theta: Floats) -> Floats:
        if self.without is not None and isinstance(model, Competing):
            model, theta = model.without(theta, self.without)
        match self.kind:
            case "parameter":
                return self._pick(theta[..., None, :])
            case "mean":
                return np.log(np.maximum(model.mean(theta), 0))[..., None] + 0 * self.at
            case "life":
                return np.log(np.maximum(model.life(theta, -np.log1p(-self.at)), 0))
            case "survival":
                start = model.log_survival(theta, self.age) if self.age.any() else 0.0
                return -np.log(np.abs(start - model.log_survival(theta, self.at)))
            case "hazard":
                return _linked_rate(model, model.log_hazard(theta, self.at))
        assert isinstance(model, Competing)
        if self.kind == "cause hazard":
            return _linked_rate(model, self._pick(model.log_cause_hazards(theta, self.at)))
        if self.kind == "share":
            ever = np.full_like(self.at, np.inf)
            return PROBABILITY.link(self._pick(model.shares_within(theta, 0 * self.at, ever)))
        failed = -np.expm1(model.log_survival(theta, self.at))
        share = self._pick(model.shares_within(theta, 0 * self.at, self.at))
        return PROBABILITY.link(np.where(failed == 0, 0, failed * share))

    def _pick(self, options: Floats) -> Floats:
        shape = np.broadcast_shapes(options.shape[:-1], self.index.shape)
        options = np.broadcast_to(options, (*shape, options.shape[-1]))
        return np.take_along_axis(options, np.broadcast_to(self.index, shape)[..., None], -1)[
            ..., 0
        ]


def _linked_rate(model: Model, log_rate: Floats) -> Floats:
    return log_rate - log1mexp(-log_rate) if model.discrete else log_rate


def families(quantities: Sequence[Quantity]) -> Iterator[tuple[list[int], Family]]:
    """The quantities by kind, each family with its members' positions."""
    for kind, without in dict.fromkeys((each.kind, each.without) for each in quantities):
        positions = [i for i, q in enumerate(quantities) if (q.kind, q.without) == (kind, without)]
        at, age, index = (
            np.array([getattr(quantities[i], field) for i in positions])
            for field in ("at", "age", "index")
        )
        yield positions, Family(kind, without, at, age, index)


@quietly
def linked(model: Model, theta: Floats, quantities: Sequence[Quantity]) -> Floats:
    """Each quantity on its link scale, as (..., quantities)."""
    values = np.empty((*theta.shape[:-1], len(quantities)))
    for positions, family in families(quantities):
        values[..., positions] = family.linked(model, theta)
    return values


@quietly
def linked_errors(
    model: Model, theta: Floats, covariance: Floats, quantities: Sequence[Quantity]
) -> Floats:
    """Standard errors on the link scales by the delta method, as (replicates, quantities)."""
    errors = np.full((len(theta), len(quantities)), np.nan)
    steps = None
    for positions, family in families(quantities):
        if family.kind == "parameter":
            errors[:, positions] = np.sqrt(covariance[:, family.index, family.index])
        elif model.regular:
            if steps is None:
                variances, directions = np.linalg.eigh(covariance)
                steps = DIFFERENCE * (directions * np.sqrt(np.abs(variances))[:, None, :]).T
                steps = steps.transpose(0, 2, 1)
            variance = np.zeros((len(theta), len(positions)))
            for step in steps:
                above, below = (family.linked(model, theta + move) for move in (step, -step))
                variance += np.where(above == below, 0, (above - below) / (2 * DIFFERENCE)) ** 2
            errors[:, positions] = np.sqrt(variance)
    return errors


@quietly
def natural(values: Floats, quantities: Sequence[Quantity]) -> Floats:
    """Off the link scales, which are on the last axis. Discrete B-lives are still smooth."""
    return np.stack([q.scale.natural(values[..., i]) for i, q in enumerate(quantities)], axis=-1)


@quietly
def natural_errors(values: Floats, errors: Floats, quantities: Sequence[Quantity]) -> Floats:
    slopes = np.stack([q.scale.slope(values[..., i]) for i, q in enumerate(quantities)], axis=-1)
    return np.where(errors == 0, 0, errors * slopes)


def rounded(values: Floats, quantities: Sequence[Quantity]) -> Floats:
    return np.stack([q.rounded(values[..., i]) for i, q in enumerate(quantities)], axis=-1)


def values_of(population: Population, names: Sequence[str]) -> dict[str, float]:
    """The named quantities under known parameters."""
    found = [quantity(population.model, name) for name in names]
    values = rounded(natural(linked(population.model, population.theta, found), found), found)
    return dict(zip(names, values.tolist(), strict=True))
