"""Interval methods and withdrawal schemes compared under a chosen truth."""

from __future__ import annotations

from typing import Any

import pandas as pd
from pydantic import Field

from core.designs.failure_censored import FailureCensored
from core.designs.plan import FIELDS, Plan
from core.errors import AnalysisError, validated
from core.intervals.methods import RECOMMENDED
from core.limits import MAX_REPLICATES, MAX_STUDY_SAMPLES
from core.studies.coverage import CoverageStudy
from core.studies.scoring import UNDER
from core.studies.study import StudyResult
from ui.analyses.coverage import CAPTION, SCORING, WIDTHS
from ui.analyses.experiment import PlanSettings, TruthSettings
from ui.analyses.modelling import LevelSettings
from ui.analyses.section import Chart, Section, Table
from ui.analyses.wording import METHOD_LABELS
from ui.charts.coverage import coverage_chart, trade_off
from ui.formatting import counted, number, typed_names, typed_numbers

OWN = "own"


class Settings(TruthSettings, PlanSettings, LevelSettings):
    """A preset takes only the samples, replicates and seed."""

    preset: str = OWN
    samples: int = Field(default=1000, ge=10, le=MAX_STUDY_SAMPLES)
    replicates: int = Field(default=999, ge=19, le=MAX_REPLICATES)
    seed: int = Field(default=1, ge=0)
    units: str = "30"
    failures: str = "10"
    schemes: tuple[str, ...] = ("C1", "C2", "C3", "C4")
    withdrawals: tuple[str, ...] = ("0",)
    quantities: tuple[str, ...] = ("B10",)
    other_quantities: str = ""
    methods: tuple[str, ...] = (RECOMMENDED, "wald", "profile")


def study(settings: Settings) -> CoverageStudy:
    values: dict[str, Any] = settings.model_dump(include={"samples", "replicates", "seed"})
    if settings.preset != OWN:
        return validated(CoverageStudy, values | {"preset": settings.preset}, "The study")
    values |= settings.model_dump(include={"model", "ties_recorded", "methods", "side"})
    values |= {"title": settings.built_model().label, "parameters": settings.parameters()}
    values["quantities"] = [*typed_names(settings.other_quantities), *settings.quantities]
    values |= {"level": settings.level / 100, "designs": _plans(settings)}
    return validated(CoverageStudy, values, "The study")


def _plans(settings: Settings) -> list[Plan]:
    used = FIELDS[settings.design]
    units = _counts(settings.units, "Units")
    failures = _counts(settings.failures, "Failures") if "failures" in used else [1]
    if len(failures) not in (1, len(units)):
        raise AnalysisError("Failures: give one number, or one for each number of units.")
    plans = [
        settings.plan_with(size, failures[position % len(failures)], scheme, withdrawals)
        for position, size in enumerate(units)
        for scheme in settings.schemes or [""]
        for withdrawals in settings.withdrawals or ["0"]
    ]
    return list({_identity(plan): plan for plan in plans}.values())


def _identity(plan: Plan) -> object:
    """The same for a scheme whether it is named or written out."""
    design = plan.build()
    return design.removals.tobytes() if isinstance(design, FailureCensored) else plan


def _counts(text: str, what: str) -> list[int]:
    values = typed_numbers(text, what)
    if not values or any(value % 1 for value in values):
        raise AnalysisError(f"{what}: give one or more whole numbers, as in 30 50.")
    return [int(value) for value in values]


def section(study: CoverageStudy, result: StudyResult) -> Section:
    tables = dict(result.tables)
    truth = ", ".join(f"{name} = {value:g}" for name, value in study.parameters.items())
    found = Section(notes=[f"Truth: {study.model} with {truth}.", *result.notes], methods=[SCORING])
    if "Coverage" in tables:
        frame = tables["Coverage"].assign(Method=tables["Coverage"]["Method"].map(METHOD_LABELS))
        tables["Coverage"], level = frame, 100 * study.level
        found.findings = _verdict(frame, level)
        found.charts.append(Chart("Coverage", lambda: coverage_chart(frame, level), CAPTION))
        lead = frame[
            (frame[["Quantity", "Method"]] == frame.iloc[0][["Quantity", "Method"]]).all(axis=1)
        ]
        if len(lead) > 1:
            designs = lead.merge(tables["Experiments"], on="Design")
            found.findings.append(_best_designs(designs))
            caption = "Lower is more precise; further left is over sooner."
            found.charts.append(
                Chart("Precision against duration", lambda: trade_off(designs), caption)
            )
    captions = {"Coverage": WIDTHS}
    found.tables = [Table(title, each, captions.get(title, "")) for title, each in tables.items()]
    return found


def _verdict(frame: pd.DataFrame, level: float) -> list[str]:
    sentences = []
    for method, rows in frame.groupby("Method", sort=False):
        low, high = (f"{end:.1f}" for end in rows["Coverage %"].agg(["min", "max"]))
        misses = int((rows["Verdict"] == UNDER).sum())
        sentences.append(
            f"{method} limits cover {low if low == high else f'{low} to {high}'}%"
            + (f", too seldom in {misses} of {counted(len(rows), 'case')}" if misses else "")
        )
    others = " ".join(f"{sentence}." for sentence in sentences[1:])
    return [f"{sentences[0]}, against a stated {level:g}%.", *filter(None, [others])]


def _best_designs(designs: pd.DataFrame) -> str:
    text = f"Quickest: {_lowest(designs, 'Expected duration')}."
    sound = designs[designs["Verdict"] != UNDER]
    if sound.empty:
        return text
    narrowest = _lowest(sound, "Median width")
    return f"{text} Narrowest sound interval for {sound['Quantity'].iloc[0]}: {narrowest}."


def _lowest(designs: pd.DataFrame, column: str) -> str:
    """The best design, with any that are too close to it to tell apart."""
    best = designs[column].min()
    # Durations and widths vary by about half their size from sample to sample.
    close = designs[designs[column] <= best * (1 + 1.5 / designs["Samples"] ** 0.5)]
    names = " or ".join(close.sort_values(column)["Design"].head(3))
    return f"{names} ({column.lower()} about {number(best, 3)})"
