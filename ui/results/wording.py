"""Quantities and their limits in words."""

import math
from collections.abc import Iterable

import pandas as pd

from core.intervals import Estimate, Intervals
from core.intervals.methods import METHODS, RECOMMENDED
from core.models.base import Model
from core.quantities import quantity
from core.quantities.kinds import BLife, Reliability
from ui.results.dataset import Dataset
from ui.results.formatting import number, percent

METHOD_LABELS = {RECOMMENDED: "Recommended"} | {name: each.label for name, each in METHODS.items()}
SIDE_LABELS = {"two": "Two-sided", "lower": "Lower limit only", "upper": "Upper limit only"}


def label(dataset: Dataset, model: Model, name: str) -> str:
    return quantity(model, name).label(dataset)


def sentence(dataset: Dataset, model: Model, name: str, found: Intervals) -> str:
    """Such as '10% fail by 13,600 km (95% interval 9,370 to 17,300).'"""
    asked, each = quantity(model, name), found[name]
    digits = _digits(each)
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
        if has_upper and each.lower == -math.inf:
            return f" ({level} interval up to {upper}, with no lower limit)"
        return f" ({level} interval from {lower}, with no upper limit)" if has_lower else ""
    if has_lower or has_upper:
        return f" ({level} {found.side} limit {lower if has_lower else upper})"
    return ""


def _digits(each: Estimate) -> int:
    return telling_digits(each.estimate, [each.lower, each.upper])


def telling_digits(value: float, others: Iterable[float]) -> int:
    """Three, or as many more as it takes to tell the others from the value."""
    gaps = [abs(other - value) for other in others]
    gap = min((gap for gap in gaps if 0 < gap < math.inf), default=0)
    if not gap or not 0 < abs(value) < math.inf:
        return 3
    return min(max(3, math.ceil(math.log10(abs(value) / gap)) + 2), 8)


def limit_columns(found: Intervals, name: str) -> dict[str, float]:
    each, level = found[name], f"{100 * found.level:g}%"
    ends = {"lower": each.lower, "upper": each.upper}
    return {
        f"{side.capitalize()} {level}": ends[side] for side in ends if found.side in ("two", side)
    }


def estimates_frame(
    dataset: Dataset, model: Model, found: Intervals, names: list[str]
) -> pd.DataFrame:
    return pd.DataFrame(
        {"Quantity": label(dataset, model, name), "Estimate": found[name].estimate}
        | limit_columns(found, name)
        | {"Standard error": found[name].se}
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
    return METHODS[name].label + " (recommended)" * (name == recommended)
