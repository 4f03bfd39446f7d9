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
from ui.topics.simulation.charts.independence import panels, rejections
from ui.topics.simulation.findings.results import rejections_by_design


def section(study: IndependenceStudy, result: StudyResult) -> Section:
    rejected = result.tables[REJECTED]
    independent = pd.Series([each.independent for each in study.designs])
    solid, liberal = solid_rates(result), liberal_tests(study, result)
    error = 100 * np.sqrt(0.05 * 0.95 / study.samples)
    lead = str(solid.columns[0])
    test = "the recommended test" if lead == TEST_LABELS["recommended"] else f"the test '{lead}'"
    findings, of_gaps = [], bool(study.figure and study.figure.of_gaps)
    if of_gaps:
        findings.append(
            f"{lead} cannot be computed in {_range(result.tables[NOT_COMPUTABLE][lead])}."
        )
    elif independent.any():
        findings.append(
            f"With independent causes, {test} raises a false alarm in "
            f"{_range(rejected[lead][independent])}. It should be 5%, give or take "
            f"{2 * error:.1f} by chance."
        )
    if not independent.all():
        findings.append(
            f"T{test[1:]} finds the dependence in {_range(rejected[lead][~independent])}."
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
    if study.figure:
        shown = result.tables[NOT_COMPUTABLE if of_gaps else REJECTED]
        title = NOT_COMPUTABLE if of_gaps else REJECTED
        draw = partial(panels, shown, title, nominal=not (of_gaps or study.figure.dependent))
        charts = [Chart(study.title or study.figure.title, draw, TICKS)]
    return Section(
        findings=findings,
        notes=list(result.notes),
        charts=charts,
        tables=[
            Table(title, frame, folded=title == NOT_COMPUTABLE or bool(study.figure))
            for title, frame in result.tables.items()
        ],
        explanations=[METHOD],
        results=rejections_by_design(rejected[lead]),
    )


def _range(rates: pd.Series) -> str:
    if rates.isna().all():
        return "no sample, as it could never be computed"
    low, high = f"{rates.min():.1f}", f"{rates.max():.1f}"
    span = low if low == high else f"{low} to {high}"
    return f"{span}% of samples" + f", over {counted(len(rates), 'design')}" * (len(rates) > 1)


TICKS = (
    "Each tick is a design. Within a sample size, the causes' parameters rise as in the thesis's "
    "tables 4.7 and 5.6, the last cause's fastest. A test's rejections are a share of the samples "
    "on which it could be computed, however few."
)
METHOD = Explanation(
    "Each cause has a latent life, and a unit fails of the causes that come first. Adding one "
    "random delay U to several lives makes them dependent (Alghamdi, 2008, sections 4.5 and 5.5). "
    "The delay also thins out the early failures, which by itself misleads some tests. Giving each "
    "cause its own delay keeps that and removes the dependence, so what a test still rejects there "
    "is false power.",
    r"Y_j = X_j + U, \qquad K = \min_j Y_j",
)
