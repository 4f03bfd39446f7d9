"""Size and power studies of the failure-rate tests, for the Simulation page."""

from __future__ import annotations

from functools import partial

from core.failure_rate.verdicts import TESTS
from core.phrases import counted, number
from core.studies.failure_rate import BESIDE, COLUMNS, NAMED, REJECTED, FailureRateStudy
from core.studies.study import StudyResult
from ui.results.rate_tests import CALIBRATED, PUBLISHED
from ui.results.section import Chart, Section, Table
from ui.topics.simulation.charts.failure_rate import rejection_chart, thesis_chart
from ui.topics.simulation.findings.results import rejections_by_design


def section(study: FailureRateStudy, result: StudyResult) -> Section:
    rejected = result.tables[REJECTED]
    shown = Section(notes=list(result.notes), explanations=[CALIBRATED, PUBLISHED])
    shown.results = rejections_by_design(rejected.get(TESTS["recommended"], []))
    steady = [scenario.steady for scenario in study.scenarios]
    kinds = [
        (rejected[steady], "with a steady rate", "raises a false alarm in"),
        (rejected[[not each for each in steady]], "with a changing rate", "finds the change in"),
    ]
    for rows, kind, does in kinds:
        spans = {
            name: _span(rows[name].min(), rows[name].max())
            for name in TESTS.values()
            if name in rows and rows[name].notna().any()
        }
        if own := spans.pop(TESTS["recommended"], None):
            designs = counted(len(rows), "design")
            shown.findings += [
                f"On {designs} {kind}, the calibrated test {does} {own} of samples.",
                "; ".join(f"{name}: {span}" for name, span in spans.items()) + ".",
            ]
    if not all(steady):
        shown.warnings.append(
            "FRCC1, FRCC2 and Pearson's test reject many steady samples too, so their figures for "
            "a changing rate overstate what they can tell."
        )
    if not shown.findings:
        shown.findings.append("No sample could be tested. Use more units or a higher rate.")
    tests = [name for name in COLUMNS.values() if name in rejected]
    caption = "One mark a design. The dashed line is the 5% that a steady rate should give."
    shown.charts.append(Chart("Rejections", partial(rejection_chart, rejected, tests), caption))
    if BESIDE in result.tables:
        draw = partial(thesis_chart, result.tables[BESIDE])
        caption = "Figures that reproduce lie along the diagonal."
        shown.charts.append(Chart("Beside the thesis", draw, caption))
    shown.tables += [
        Table(title, frame, folded=title in (BESIDE, NAMED))
        for title, frame in result.tables.items()
    ]
    return shown


def _span(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(number(value, 3) for value in (low, high))) + "%"
