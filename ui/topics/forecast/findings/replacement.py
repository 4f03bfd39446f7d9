"""The best age to replace, in words."""

from __future__ import annotations

import math

import pandas as pd

from core.forecast.replacement import Replacement
from core.phrases import number, percent, singular
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.forecast.charts import replacement_chart

METHOD = Explanation(
    "If every unit is replaced at failure or at age T, the cost per unit of time in the long run "
    "is the mean cost of a cycle over its mean length. The best age makes that least. Its limits, "
    "and those of the saving, come from the same refits as the forecast's.",
    r"C(T) = \frac{c_\text{planned}\,S(T) + c_\text{unplanned}\,[1 - S(T)]}{\int_0^T S(t)\,dt}",
)


def add_replacement(section: Section, dataset: Dataset, found: Replacement, level: float) -> None:
    per = singular(dataset.unit) or "unit of time"
    section.findings.append(_sentence(dataset, found, percent(level, 6)))
    section.warnings += found.warnings
    section.notes += found.notes
    section.explanations.append(METHOD)
    section.charts.append(Chart("Age to replace", lambda: replacement_chart(dataset, found, per)))
    rows = [("At failure", found.at_failure, 100.0)]
    if found.pays:
        policy = f"At {dataset.time(found.age.estimate)}, or at failure"
        rows.append((policy, found.cost, 100 * found.failing))
    frame = pd.DataFrame(rows, columns=["Replace", f"Cost per {per}", "Replaced after failing (%)"])
    section.tables.append(Table("Cost of replacing", frame))
    section.results |= {"age to replace": found.age.estimate, "saving": found.saving.estimate}


def _sentence(dataset: Dataset, found: Replacement, level: str) -> str:
    if not found.pays:
        return "Replacing early does not pay: run each unit until it fails."
    age, saving = found.age, found.saving
    ages = f"from {number(age.lower, 3)}, with no upper limit"
    if math.isfinite(age.upper):
        ages = f"{number(age.lower, 3)} to {number(age.upper, 3)}"
    least = percent(saving.lower, 2) if saving.lower > 0 else "nothing"
    return (
        f"Replace at {dataset.time(age.estimate)} ({level} interval {ages}). That saves "
        f"{percent(saving.estimate, 2)} of the cost of running to failure (from {least} to "
        f"{percent(saving.upper, 2)})."
    )
