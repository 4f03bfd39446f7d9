"""Quantities and their limits in words."""

import math

import pandas as pd

from core.intervals import Estimate, Intervals
from core.intervals.methods import METHODS, RECOMMENDED
from core.models.base import Model
from core.quantities import outcome_names, quantity
from ui.dataset import Dataset
from ui.formatting import number, percent

METHOD_LABELS = {RECOMMENDED: "Recommended"} | {name: each.label for name, each in METHODS.items()}
SIDE_LABELS = {"two": "Two-sided", "lower": "Lower limit only", "upper": "Upper limit only"}


def label(dataset: Dataset, model: Model, name: str) -> str:
    """Such as 'B10 life (km)'."""
    asked = quantity(model, name)
    unit, at = f" ({dataset.unit})" if dataset.unit else "", dataset.time(asked.at, 8)
    match asked.kind:
        case "parameter":
            text = name + unit * model.parameters[asked.index].in_time_units
        case "mean":
            text = f"Mean life{unit}"
        case "life":
            text = f"B{100 * asked.at:g} life{unit}"
        case "survival":
            given = f", given age {number(asked.age, 8)}" if asked.age else ""
            text = f"Reliability at {at}{given}"
        case "share":
            text = f"Share of failures from {outcome_names(model)[asked.index]}"
        case "incidence":
            text = f"Failed from {outcome_names(model)[asked.index]} by {at}"
        case "cause hazard":
            text = f"Failure rate of {model.causes[asked.index]} at {at}"
        case _:
            text = f"Failure rate at {at}"
    return f"{text}, without {asked.without}" if asked.without else text


def sentence(dataset: Dataset, model: Model, name: str, found: Intervals) -> str:
    """Such as '10% fail by 13,600 km (95% interval 9,370 to 17,300).'"""
    asked, each = quantity(model, name), found[name]
    digits = _digits(each)
    if asked.without is None and asked.kind == "life":
        share = f"{100 * asked.at:g}%"
        if math.isinf(each.estimate):
            return f"Under this model, fewer than {share} ever fail."
        when = f"{dataset.time(each.estimate, digits)}{limits(found, name)}"
        return (
            f"The share failed reaches {share} at {when}."
            if asked.whole
            else f"{share} fail by {when}."
        )
    if asked.without is None and asked.kind == "survival":
        chance, at = percent(each.estimate), dataset.time(asked.at, 8)
        if asked.age:
            chance = f"Of those that reach {dataset.time(asked.age, 8)}, {chance}"
        return f"{chance} survive past {at}{limits(found, name, as_percent=True)}."
    return f"{label(dataset, model, name)}: {number(each.estimate, digits)}{limits(found, name)}."


def limits(found: Intervals, name: str, *, as_percent: bool = False) -> str:
    each = found[name]
    lower, upper = (
        percent(end) if as_percent else number(end, _digits(each))
        for end in (each.lower, each.upper)
    )
    level, has_lower, has_upper = (
        f"{100 * found.level:g}%",
        *map(math.isfinite, (each.lower, each.upper)),
    )
    if has_lower and has_upper:
        return f" ({level} interval {lower} to {upper})"
    if found.side == "two":
        return f" ({level} interval from {lower}, with no upper limit)" if has_lower else ""
    if has_lower or has_upper:
        return f" ({level} {found.side} limit {lower if has_lower else upper})"
    return ""


def _digits(each: Estimate) -> int:
    """Three, or as many more as it takes to tell the limits from the estimate."""
    gaps = [abs(end - each.estimate) for end in (each.lower, each.upper)]
    gap = min((gap for gap in gaps if 0 < gap < math.inf), default=0)
    if not gap or not 0 < abs(each.estimate) < math.inf:
        return 3
    return min(max(3, math.ceil(math.log10(abs(each.estimate) / gap)) + 2), 8)


def limit_columns(found: Intervals, name: str) -> dict[str, float]:
    each, level = found[name], f"{100 * found.level:g}%"
    ends = {f"Lower {level}": each.lower, f"Upper {level}": each.upper}
    return {title: end for title, end in ends.items() if found.side in ("two", title[:5].lower())}


def estimates_frame(
    dataset: Dataset, model: Model, found: Intervals, names: list[str]
) -> pd.DataFrame:
    return pd.DataFrame(
        {"Quantity": label(dataset, model, name), "Estimate": found[name].estimate}
        | limit_columns(found, name)
        | {"Standard error": found[name].se}
        for name in names
    )
