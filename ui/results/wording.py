"""Quantities and their limits in words."""

import math
from collections.abc import Iterable
from dataclasses import astuple, replace
from typing import NamedTuple

import pandas as pd

from core.confidence import Confidence
from core.intervals import Estimate, Intervals
from core.intervals.methods import METHODS, RECOMMENDED
from core.models.base import Model
from core.phrases import listed, number, percent
from core.quantities import quantity
from core.quantities.kinds import BLife, CauseHazard, Hazard, Reliability
from core.studies.automatic import AUTOMATIC_LIMITS
from ui.results.dataset import Dataset
from ui.results.formatting import rate_unit

METHOD_LABELS = {RECOMMENDED: "Recommended"} | {name: each.label for name, each in METHODS.items()}
SIDE_LABELS = {"two": "Two-sided", "lower": "Lower limit only", "upper": "Upper limit only"}


def label(dataset: Dataset, model: Model, name: str) -> str:
    return quantity(model, name).label(dataset)


class Shown(NamedTuple):
    """A quantity's figures are multiplied by the `factor`, which its `label` states."""

    label: str
    factor: float = 1.0


def readable(dataset: Dataset, model: Model, name: str, estimate: float) -> Shown:
    """A small failure rate is given in a larger unit of time."""
    title, (factor, per) = label(dataset, model, name), rate_unit(estimate, dataset.unit)
    if factor == 1 or not isinstance(quantity(model, name), Hazard | CauseHazard):
        return Shown(title)
    return Shown(f"{title}, {per}", factor)


def sentence(dataset: Dataset, model: Model, name: str, found: Intervals) -> str:
    """Such as '10% fail by 13,600 km (95% interval 9,370 to 17,300).'"""
    if is_model_free(found, name):
        return f"With no model assumed, {_observed(dataset, model, name, found)}"
    return _stated(dataset, model, name, found)


def _observed(dataset: Dataset, model: Model, name: str, found: Intervals) -> str:
    asked, each = quantity(model, name), found[name]
    if not math.isnan(each.estimate):
        text = _stated(dataset, model, name, found)
        return text[0].lower() + text[1:]
    if isinstance(asked, BLife):
        return f"the {name} life is not reached in these data{limits(found, name)}."
    at, ends = dataset.time(asked.at, 8), limits(found, name, as_percent=True)
    return f"the data only bound the share that survive past {at}{ends}."


def _stated(dataset: Dataset, model: Model, name: str, found: Intervals) -> str:
    asked, each = quantity(model, name), found[name]
    digits = digits_of(each)
    if asked.without is None and isinstance(asked, BLife):
        share = f"{100 * asked.at:g}%"
        if math.isinf(each.estimate):
            never = f"Under this model, fewer than {share} ever fail."
            if not math.isfinite(each.lower):
                return never
            return f"{never} But the limits allow that {share} fail by {dataset.time(each.lower)}."
        if each.estimate < 0:
            at = f"{dataset.time(each.estimate, digits)}{limits(found, name)}"
            return f"This model has {share} failed before time 0, at {at}."
        when = f"{dataset.time(each.estimate, digits)}{limits(found, name)}"
        return (
            f"The share failed reaches {share} at {when}."
            if asked.whole
            else f"{share} fail by {when}."
        )
    if asked.without is None and isinstance(asked, Reliability):
        chance, at = percent(each.estimate), dataset.time(asked.at, 8)
        if asked.age:
            chance = f"Of those that reach {dataset.time(asked.age, 8)}, {chance}"
        return f"{chance} survive past {at}{limits(found, name, as_percent=True)}."
    title, factor = readable(dataset, model, name, each.estimate)
    found = replace(found, estimates={name: Estimate(*(factor * value for value in astuple(each)))})
    return f"{title}: {number(found[name].estimate, digits)}{limits(found, name)}."


def limits(found: Intervals, name: str, *, as_percent: bool = False) -> str:
    each = found[name]
    lower, upper = (
        percent(end) if as_percent else number(end, digits_of(each))
        for end in (each.lower, each.upper)
    )
    level, has_lower, has_upper = (
        f"{100 * found.level:g}%",
        *map(math.isfinite, (each.lower, each.upper)),
    )
    if has_lower and has_upper:
        return f" ({level} interval {lower} to {upper})"
    if found.side == "two":
        if has_upper and each.lower == -math.inf:
            return f" ({level} interval up to {upper}, with no lower limit)"
        return f" ({level} interval from {lower}, with no upper limit)" if has_lower else ""
    if has_lower or has_upper:
        return f" ({level} {found.side} limit {lower if has_lower else upper})"
    return ""


def digits_of(each: Estimate) -> int:
    return telling_digits(each.estimate, [each.lower, each.upper])


def telling_digits(value: float, others: Iterable[float]) -> int:
    """Three, or as many more as it takes to tell the others from the value."""
    gaps = [abs(other - value) for other in others]
    gap = min((gap for gap in gaps if 0 < gap < math.inf), default=0)
    if not gap or not 0 < abs(value) < math.inf:
        return 3
    return min(max(3, math.ceil(math.log10(abs(value) / gap)) + 2), 8)


def limit_names(asked: Confidence | Intervals) -> dict[str, str]:
    """The column of each side that was asked for."""
    sides = [side for side in ("lower", "upper") if asked.side in ("two", side)]
    return {side: f"{side.capitalize()} {100 * asked.level:g}%" for side in sides}


def limit_columns(found: Intervals, name: str) -> dict[str, float]:
    return {column: getattr(found[name], side) for side, column in limit_names(found).items()}


def _setter_columns(found: Intervals, name: str) -> dict[str, str]:
    if is_model_free(found, name):
        return {"Limits set by": "No model"}
    allowance = found.allowance
    if not allowance or len(allowance.models) == 1 or name not in allowance.set_by:
        return {}
    return {"Limits set by": "; ".join(dict.fromkeys(filter(None, allowance.set_by[name])))}


def is_model_free(found: Intervals, name: str) -> bool:
    return found.allowance is not None and name in found.allowance.model_free


def limits_source(found: Intervals, name: str) -> str:
    """Where Automatic's limits for this quantity come from, if not from its one model."""
    allowance = found.allowance
    if not allowance or len(allowance.models) == 1 or not any(allowance.set_by.get(name, ())):
        return ""
    return (
        f" They allow for {listed(allowance.models)}, which the data cannot tell apart: "
        f"{allowance.setters(name)}."
    )


def estimates_frame(
    dataset: Dataset, model: Model, found: Intervals, names: list[str]
) -> pd.DataFrame:
    return pd.DataFrame(
        {"Quantity": label(dataset, model, name), "Estimate": found[name].estimate}
        | limit_columns(found, name)
        | {"Standard error": found[name].se}
        | _setter_columns(found, name)
        for name in names
    )


def limit_results(found: Intervals, names: Iterable[str], whose: str = "") -> dict[str, float]:
    """For Section.results."""
    results = {}
    for name in names:
        each = found[name]
        results[f"{name}{whose}"] = each.estimate
        for side, end in (("lower", each.lower), ("upper", each.upper)):
            if found.side in ("two", side):
                results[f"{side} limit of {name}{whose}"] = end
    return results


def method_label(name: str, recommended: str) -> str:
    label = "Automatic" if name == AUTOMATIC_LIMITS else METHODS[name].label
    return label + " (recommended)" * (name == recommended)
