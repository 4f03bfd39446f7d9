"""Size and power of the tests of independence, as the Simulation page sets and shows them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import pandas as pd

from core.independence.figures import ThesisFigure
from core.independence.outcomes import TEST_LABELS
from core.phrases import counted
from core.significance import ALPHA, monte_carlo_error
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
    solid = solid_rates(result)
    if study.figure:
        found = _of_figure(study, study.figure, result, solid)
    else:
        found = _of_designs(study, result.tables[REJECTED], solid)
    if not (study.figure and study.figure.of_gaps) and (liberal := liberal_tests(study, result)):
        worst = ", ".join(f"{name} {rate:.0f}%" for name, rate in liberal.items())
        told = f"Too many false alarms, at worst: {worst}. Such a test's power is partly false too."
        # A figure's averages would hide its peaks, which are what it is there to show.
        found.findings.insert(0 if study.figure else len(found.findings), told)
    found.notes += result.notes
    return replace(
        found,
        tables=[
            Table(title, frame, folded=title == NOT_COMPUTABLE or bool(study.figure))
            for title, frame in result.tables.items()
        ],
        explanations=[METHOD],
        results=rejections_by_design(result.tables[REJECTED][solid.columns[0]]),
    )


def _of_designs(study: IndependenceStudy, rejected: pd.DataFrame, solid: pd.DataFrame) -> Section:
    independent = pd.Series([each.independent for each in study.designs])
    error = 100 * monte_carlo_error(ALPHA, study.samples)
    lead = str(solid.columns[0])
    test = "the recommended test" if lead == TEST_LABELS["recommended"] else f"the test '{lead}'"
    findings = []
    if independent.any():
        findings.append(
            f"With independent causes, {test} raises a false alarm in "
            f"{_range(rejected[lead][independent])}. It should be 5%, give or take "
            f"{2 * error:.1f} by chance."
        )
    if not independent.all():
        findings.append(
            f"T{test[1:]} finds the dependence in {_range(rejected[lead][~independent])}."
        )
    caption = "The dashed line is 5%. A test is drawn where half the samples or more allow it."
    charts = [
        Chart(title, partial(rejections, rejected[rows], solid[rows]), caption)
        for title, rows in (("False alarms", independent), ("Power", ~independent))
        if rows.any()
    ]
    return Section(findings, charts=charts)


def _of_figure(
    study: IndependenceStudy, figure: ThesisFigure, result: StudyResult, solid: pd.DataFrame
) -> Section:
    """Over hundreds of designs most rates run from 0 to 100%, so the sentence gives averages."""
    title = NOT_COMPUTABLE if figure.of_gaps else REJECTED
    table = result.tables[title]
    if figure.of_gaps:
        solid, what = table[solid.columns], "cannot be computed"
    else:
        what = "finds the dependence" if figure.dependent else "raises a false alarm"
    by_size = solid.groupby(table["Units"]).mean()
    told = [
        f"{'The recommended test' if test == TEST_LABELS['recommended'] else test} {what} in "
        f"{_by_size(by_size[test].dropna())}"
        for test in solid
    ]
    thesis = f"In the thesis, {IN_THE_THESIS[figure.subject, figure.causes]}."
    nominal = not (figure.of_gaps or figure.dependent)
    draw = partial(panels, table, solid, title, nominal=nominal)
    caption = TICKS if figure.of_gaps else f"{TICKS} {SELDOM_COMPUTED}"
    return Section(
        [f"{told[0]}, on average over the designs.", ". ".join([*told[1:], thesis])],
        notes=[SYMBOLS],
        charts=[Chart(study.title or figure.title, draw, caption)],
    )


def _by_size(rates: pd.Series) -> str:
    """At the smallest size and the largest."""
    if rates.empty:
        return "too few samples to tell"
    first = f"{rates.iloc[0]:.1f}% of samples with {rates.index[0]:,} units"
    return first + f" and {rates.iloc[-1]:.1f}% with {rates.index[-1]:,}" * (len(rates) > 1)


def _range(rates: pd.Series) -> str:
    if rates.isna().all():
        return "no sample, as it could never be computed"
    low, high = f"{rates.min():.1f}", f"{rates.max():.1f}"
    span = low if low == high else f"{low} to {high}"
    return f"{span}% of samples" + f", over {counted(len(rates), 'design')}" * (len(rates) > 1)


TICKS = (
    "Each tick is a design. Within a sample size, the causes' parameters rise as in the thesis's "
    "tables 4.7 and 5.6, the last cause's fastest."
)
SELDOM_COMPUTED = (
    "A faint point is a share of under half the samples, as the test could not be computed on the "
    "rest. The sentences leave those out."
)
SYMBOLS = (
    "The thesis writes W for Crowder W, W with a tilde for Modified Crowder, and F for the exact "
    "test."
)
# By a figure's subject and number of causes, from sections 4.5 and 5.5.
IN_THE_THESIS = {
    ("False alarms", 2): "Yates and W reject far too often where p is small, and the other two "
    "stay below 5%",
    ("False alarms", 3): "Pearson rejects too often on most designs, and the modified test very "
    "seldom, but for peaks of up to 82% where p is small",
    ("W not computable", 2): "this is so common that W cannot be used routinely",
    ("W not computable", 3): "this reaches 99.7% for G(0.1) with 50 uncensored units",
    ("Power", 2): "the modified test usually has more power than the exact one",
    ("Power", 3): "power grows with the sample, but keeps fluctuating where the failure rate rises",
}
METHOD = Explanation(
    "Each cause has a latent life, and a unit fails of the causes that come first. Adding one "
    "random delay U to several lives makes them dependent (Alghamdi, 2008, sections 4.5 and 5.5). "
    "The delay also thins out the early failures, which by itself misleads some tests. Giving each "
    "cause its own delay keeps that and removes the dependence, so what a test still rejects there "
    "is false power.",
    r"Y_j = X_j + U, \qquad K = \min_j Y_j",
)
