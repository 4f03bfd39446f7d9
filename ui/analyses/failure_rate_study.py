"""Size and power studies of the failure-rate tests, for the Simulation page."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

from pydantic import Field

from core.distributions import distribution_named
from core.errors import AnalysisError, Schema, validated
from core.failure_rate.verdicts import TESTS
from core.limits import MAX_STUDY_SAMPLES
from core.studies.failure_rate import BESIDE, COLUMNS, NAMED, REJECTED, FailureRateStudy
from core.studies.study import StudyResult
from ui.analyses.failure_rate import TEST_METHOD
from ui.analyses.failure_rate_published import METHOD
from ui.analyses.section import Chart, Section, Table
from ui.charts.failure_rate_study import rejection_chart, thesis_chart
from ui.formatting import counted, number, typed_numbers

OWN, RATES = "own", "rates"


class Settings(Schema):
    """A preset, or with OWN the design below. RATES as the model takes rates by period."""

    preset: str = "table-2.9"
    samples: int = Field(default=200, ge=10, le=MAX_STUDY_SAMPLES)
    seed: int = Field(default=1, ge=0)
    model: str = "negative-binomial"
    parameters: str = Field(default="0.25 2", max_length=200)
    rates: str = Field(default="0.2 0.1 0.05 0.05 0.05 0.05 0.1 0.2", max_length=1000)
    sizes: str = Field(default="25 50 100", max_length=200)
    withdrawal: float = Field(default=0, ge=0, lt=1)
    stop: int | None = Field(default=None, ge=2)
    latest_entry: int = Field(default=0, ge=0)
    part_periods: bool = False
    target: float | None = Field(default=None, gt=0, lt=1)
    smoothing: Literal["grid", "free"] = "grid"


def study(settings: Settings) -> FailureRateStudy:
    values: dict[str, Any] = {"samples": settings.samples, "seed": settings.seed}
    if settings.preset != OWN:
        return validated(FailureRateStudy, values | {"preset": settings.preset}, "The study")
    sizes = typed_numbers(settings.sizes, "Sample sizes")
    if not sizes:
        raise AnalysisError("Give at least one sample size, as in 25 50 100.")
    shared = {"withdrawal", "stop", "latest_entry", "part_periods", "target"}
    design = _truth(settings) | settings.model_dump(include=shared)
    values |= {
        "title": "Tests of a steady failure rate",
        "smoothing": settings.smoothing,
        "scenarios": [design | {"units": units} for units in sizes],
    }
    return validated(FailureRateStudy, values, "The study")


def _truth(settings: Settings) -> dict[str, Any]:
    if settings.model == RATES:
        return {"rates": typed_numbers(settings.rates, "Rates")}
    names = [each.name for each in distribution_named(settings.model).parameters]
    typed = typed_numbers(settings.parameters, "Parameters")
    if len(typed) != len(names):
        raise AnalysisError(
            f"Parameters: give {' and '.join(names)}, with a space between numbers."
        )
    return {"model": settings.model, "parameters": dict(zip(names, typed, strict=True))}


def section(study: FailureRateStudy, result: StudyResult) -> Section:
    rejected = result.tables[REJECTED]
    shown = Section(notes=list(result.notes), methods=[TEST_METHOD, METHOD])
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
