"""The verdict on a requirement, in words and numbers."""

from __future__ import annotations

import math

import pandas as pd

from core.phrases import counted, listed, number, percent, rounded_up, time_text
from core.requirement import Compliance
from core.requirement.further import MOST_GROWTH, MoreAlike, SuccessRun
from ui.results.section import Explanation, Section, Table
from ui.results.stress import allowed_sentence
from ui.results.wording import telling_digits

DECIDING = Explanation(
    "A requirement is shown if the one-sided lower limit reaches it, and refuted if the one-sided "
    "upper limit falls short of it. A one-sided 95% limit is nearer the estimate than the end of a "
    "two-sided 95% interval is. Advice on further testing takes the estimate for the truth, and "
    "limits to close in with the square root of the number of units."
)


def add_verdict(section: Section, found: Compliance) -> None:
    section.verdict = verdict_sentences(found)
    section.tables.insert(0, verdict_table(found))
    section.explanations.append(DECIDING)
    section.results |= {
        "lower limit against the requirement": found.lower,
        "upper limit against the requirement": found.upper,
    }
    section.results |= {
        f"{e.stress.column} that the requirement allows": e.sure for e in found.allowed
    }


def verdict_sentences(found: Compliance) -> list[str]:
    """Such as 'Shown with 95% confidence: B10 of at least 3,000 hours, 46% to spare.'"""
    requirement = found.requirement
    sure = f"{percent(requirement.confidence, 6)} confidence"
    lead = {
        "shown": f"Shown with {sure}: {requirement}, {_margin(found)} to spare.",
        "refuted": f"Refuted with {sure}: {requirement}, {_margin(found)} short at best.",
        "undecided": f"Undecided at {sure}: {requirement}, {_margin(found)} short of being shown.",
    }[found.verdict]
    if found.doubts:
        lead += f" But {listed(doubt.brief for doubt in found.doubts)}."
    details = [_limits(found), *(doubt.detail for doubt in found.doubts), _advice(found)]
    details.append(allowed_sentence(found.allowed, requirement.confidence))
    return [lead, " ".join(filter(None, details))]


def verdict_table(found: Compliance) -> Table:
    requirement, level = found.requirement, percent(found.requirement.confidence, 6)
    row = {
        "Requirement": str(requirement),
        "Verdict": found.verdict,
        "Required": requirement.target,
        "Estimate": found.estimate,
        f"Lower {level}": found.lower,
        f"Upper {level}": found.upper,
        "Margin %" if requirement.as_b_life else "Margin, points": 100 * found.margin,
    }
    caption = "Each limit is one-sided. The margin is the lower limit's, or if refuted the upper's."
    return Table("Requirement", pd.DataFrame([row]), caption)


def _margin(found: Compliance) -> str:
    size = 100 * abs(max(found.margin, -1))  # a limit below time 0 shows no life at all
    if found.requirement.as_b_life:
        return f"{number(size, 2)}%" if math.isfinite(size) else "a life without end"
    return f"{(points := number(size, 2))} point{'s' * (points != '1')}"


def _limits(found: Compliance) -> str:
    requirement = found.requirement

    def shown(value: float) -> str:
        digits = telling_digits(value, [requirement.target])
        if not requirement.as_b_life:
            return percent(value, digits)
        return time_text(value, requirement.unit, digits) if math.isfinite(value) else "unbounded"

    side = "upper" if found.verdict == "refuted" else "lower"
    text = f"one-sided {side} limit is {shown(found.limit)}"
    if found.verdict == "undecided" and math.isfinite(found.upper) and found.upper != 1:
        text += f", and the upper {shown(found.upper)}"
    if found.assumed_shape is not None:
        return f"If the Weibull shape is {found.assumed_shape:g}, the {text}."
    return f"{'With no model assumed, the' if found.model_free else 'The'} {text}."


def _advice(found: Compliance) -> str:
    further, requirement = found.further, found.requirement
    if isinstance(further, SuccessRun):
        life = requirement.life_text
        text = f"To show it, run {counted(further.units, 'more unit')} to {life} with no failure"
        if further.running:
            longer = time_text(rounded_up(further.longer), requirement.unit)
            text += f", or the {further.running:,} still running for another {longer} each"
        return f"{text}."
    if not isinstance(further, MoreAlike):
        return ""
    if further.units is None:
        return f"The estimate is so near it that {MOST_GROWTH:g} times the data may not settle it."
    return (
        f"If the estimate is right, about {counted(further.units, 'more unit')} tested like these "
        f"have an {percent(further.chance)} chance to {'show' if further.show else 'refute'} it."
    )
