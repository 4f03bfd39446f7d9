"""Size and power of the tests of independence, as the Simulation page sets and shows them."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from core.independence.outcomes import TEST_LABELS
from core.phrases import counted
from core.studies.independence import (
    NOT_COMPUTABLE,
    REJECTED,
    IndependenceStudy,
    liberal_tests,
    solid_rates,
)
from core.studies.study import StudyResult
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.simulation.charts.independence import rejections
from ui.topics.simulation.findings.results import rejections_by_design

RECOMMENDED = TEST_LABELS["recommended"]


def section(study: IndependenceStudy, result: StudyResult) -> Section:
    rejected = result.tables[REJECTED]
    independent = pd.Series([each.independent for each in study.scenarios])
    solid, liberal = solid_rates(result), liberal_tests(study, result)
    error = 100 * np.sqrt(0.05 * 0.95 / study.samples)
    findings = []
    if independent.any():
        findings.append(
            "With independent causes, the recommended test raises a false alarm in "
            f"{_range(rejected[RECOMMENDED][independent])}. It should be 5%, give or take "
            f"{2 * error:.1f} by chance."
        )
    if not independent.all():
        findings.append(
            f"The recommended test finds the dependence in "
            f"{_range(rejected[RECOMMENDED][~independent])}."
        )
    if liberal:
        worst = ", ".join(f"{name} {rate:.0f}%" for name, rate in liberal.items())
        findings.append(
            f"Too many false alarms, at worst: {worst}. Such a test's power is partly false too."
        )
    caption = "The dashed line is 5%. A test is drawn where half the samples or more allow it."
    charts = [
        Chart(title, partial(rejections, rejected[rows], solid[rows]), caption)
        for title, rows in (("False alarms", independent), ("Power", ~independent))
        if rows.any()
    ]
    return Section(
        findings=findings,
        notes=list(result.notes),
        charts=charts,
        tables=[
            Table(title, frame, folded=title == NOT_COMPUTABLE)
            for title, frame in result.tables.items()
        ],
        explanations=[METHOD],
        results=rejections_by_design(rejected[RECOMMENDED]),
    )


def _range(rates: pd.Series) -> str:
    if rates.isna().all():
        return "no sample, as it could never be computed"
    low, high = f"{rates.min():.1f}", f"{rates.max():.1f}"
    span = low if low == high else f"{low} to {high}"
    return f"{span}% of samples" + f", over {counted(len(rates), 'design')}" * (len(rates) > 1)


METHOD = Explanation(
    "Each cause has a latent life, and a unit fails of the causes that come first. Adding one "
    "random delay U to several lives makes them dependent (Alghamdi, 2008, sections 4.5 and 5.5). "
    "The delay also thins out the early failures, which by itself misleads some tests. Giving each "
    "cause its own delay keeps that and removes the dependence, so what a test still rejects there "
    "is false power.",
    r"Y_j = X_j + U, \qquad K = \min_j Y_j",
)
