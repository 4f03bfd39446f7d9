"""From names such as `B10` or `incidence[seal](700)` to quantities."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import AnalysisError
from ..models.accelerated import Accelerated
from ..models.base import Model
from ..models.competing import Competing
from ..sample import combination_name
from ..scales import POSITIVE, PROBABILITY, SURVIVAL
from .kinds import (
    BLife,
    CauseHazard,
    Complement,
    Hazard,
    Incidence,
    MeanLife,
    ParameterValue,
    Quantity,
    Reliability,
    Share,
)
from .stress import stress_quantity

NUMBER = r"\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\s*"
NAME = re.compile(
    rf"(?:(?P<mean>mean)|[Bb](?P<percent>{NUMBER})"
    rf"|survival\((?P<survive>{NUMBER})(?:\|(?P<age>{NUMBER}))?\))(?: without (?P<without>.+))?"
    rf"|share\[(?P<share>.+)\]"
    rf"|(?P<curve>hazard|incidence)(?:\[(?P<cause>.+)\])?\((?P<time>{NUMBER})\)",
    re.DOTALL,
)


def quantity(model: Model, name: str) -> Quantity:
    for index, parameter in enumerate(model.parameters):
        if parameter.name == name:
            timed = parameter.in_time_units
            return ParameterValue(name, parameter.scale, index=index, in_time_units=timed)
    if name in (complements := complement_names(model)):
        return Complement(name, PROBABILITY, index=complements[name])
    if isinstance(model, Accelerated) and (own := stress_quantity(model, name)):
        return own
    if not (match := NAME.fullmatch(name)):
        known = ", ".join(parameter.name for parameter in model.parameters)
        raise AnalysisError(
            f"'{name}' is not a quantity of this model. Use {known}, mean, or a name like B10, "
            "survival(700), survival(700|500) or hazard(700), with plain numbers."
        )
    if cause := match["share"]:
        return Share(name, PROBABILITY, index=_position(outcome_names(model), cause), cause=cause)
    if match["curve"]:
        return _curve(model, name, match["curve"], match["cause"] or "", float(match["time"]))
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
        return MeanLife(name, model.support, in_time_units=True)
    if match["percent"]:
        percent = float(match["percent"])
        if not 0 < percent < 100:
            raise AnalysisError(f"{name}: give a percentage above 0 and below 100.")
        return BLife(
            name, model.support, at=percent / 100, in_time_units=True, whole=model.discrete
        )
    time, age = (_time(model, name, float(text or 0)) for text in match.group("survive", "age"))
    if time < age:
        raise AnalysisError(f"{name}: the time to survive to must not be less than the age.")
    return Reliability(name, SURVIVAL, at=time, age=age)


def _curve(model: Model, name: str, curve: str, cause: str, time: float) -> Quantity:
    at = _time(model, name, time)
    if curve == "incidence":
        index = _position(outcome_names(model), cause)
        return Incidence(name, PROBABILITY, at=at, index=index, cause=cause)
    if at == 0 or at != time:
        raise AnalysisError(f"{name}: give a time above 0, and a whole one for a discrete model.")
    scale = PROBABILITY if model.discrete else POSITIVE
    if not cause:
        return Hazard(name, scale, at=at)
    sources = model.sources if isinstance(model, Competing) else ()
    return CauseHazard(name, scale, at=at, index=_position(sources, cause), cause=cause)


def _time(model: Model, name: str, time: float) -> float:
    if not 0 <= time < np.inf:
        raise AnalysisError(f"{name}: give a finite time of 0 or more.")
    return float(np.floor(time)) if model.discrete else time


def _position(causes: Sequence[str], cause: str) -> int:
    if cause not in causes:
        known = f"Choose from: {', '.join(causes)}." if causes else "Fit two or more causes first."
        raise AnalysisError(f"This model has no cause '{cause}'. {known}")
    return causes.index(cause)


def complement_names(model: Model) -> dict[str, int]:
    """The q of each geometric life, with the position of its p."""
    return {
        "q" + model.parameters[own[0]].name.removeprefix("p"): int(own[0])
        for each, own in zip(model.distributions, model.positions, strict=True)
        if each.name == "geometric"
    }


def outcome_names(model: Model) -> list[str]:
    return [combination_name(model.causes, mask) for mask in model.outcomes]


def standard_names(model: Model, b_lives: Sequence[str], times: Sequence[str]) -> list[str]:
    """What a fit reports: its parameters, shares and mean, and these B-lives and times."""
    outcomes = outcome_names(model) if len(model.causes) > 1 else []  # a lone share is no estimate
    return [
        *(parameter.name for parameter in model.parameters),
        *(complement_names(model) if outcomes else ()),
        *(f"share[{outcome}]" for outcome in outcomes),
        "mean",
        *(f"B{percent}" for percent in b_lives),
        *(f"survival({time})" for time in times),
        *(f"incidence[{outcome}]({time})" for outcome in outcomes for time in times),
    ]
