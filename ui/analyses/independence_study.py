"""Size and power of the tests of independence, as the Simulation page sets and shows them."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from core.distributions import distribution_named
from core.errors import AnalysisError, Schema, validated
from core.independence.battery import FEWEST_RESAMPLES, TEST_LABELS
from core.limits import MAX_FITTED_CAUSES, MAX_PERIODS, MAX_REPLICATES, MAX_STUDY_SAMPLES
from core.studies.independence import NOT_COMPUTABLE, REJECTED, IndependenceStudy
from core.studies.study import StudyResult
from ui.analyses.section import Chart, Method, Section, Table
from ui.charts.independence_study import rejections
from ui.formatting import counted, typed_numbers

OWN = "own"
RECOMMENDED = TEST_LABELS["recommended"]


class Settings(Schema):
    """The fields after `seed` describe the user's own design, and a preset ignores them."""

    preset: str = "rare"
    samples: int = Field(default=200, ge=10, le=MAX_STUDY_SAMPLES)
    resamples: int = Field(default=399, ge=FEWEST_RESAMPLES, le=MAX_REPLICATES)
    seed: int = Field(default=1, ge=0)
    model: str = "geometric"
    parameters: str = "0.25"
    causes: int = Field(default=2, ge=2, le=MAX_FITTED_CAUSES)
    units: str = "50 200"
    sharing: Literal["none", "two", "all"] = "all"
    censored: bool = False
    periods: int | None = Field(default=None, ge=1, le=MAX_PERIODS)
    masked_percent: float = Field(default=0.0, ge=0, le=90)
    added: float = Field(default=0.5, ge=1e-6, le=10)


def study(settings: Settings) -> IndependenceStudy:
    values = settings.model_dump(include={"samples", "resamples", "seed"})
    if settings.preset == OWN:
        values |= {
            "title": "Size and power of the tests of independence",
            "scenarios": _scenarios(settings),
            "correction": {"added": settings.added},
        }
    else:
        values["preset"] = settings.preset
    return validated(IndependenceStudy, values, "The study")


def _scenarios(settings: Settings) -> list[dict[str, Any]]:
    """With a shared delay, each size also gets its twin: independent causes, same margins."""
    lives = _lives(settings)
    sizes = typed_numbers(settings.units, "Units")
    if not sizes or any(size != int(size) for size in sizes):
        raise AnalysisError("Units: give one or more whole numbers, as in 50 200.")
    shared = {"none": 0, "two": 2, "all": settings.causes}[settings.sharing]
    return [
        {
            "causes": lives,
            "units": int(units),
            "shared": shared,
            "same_margins": same_margins,
            "censoring": lives[-1] if settings.censored else None,
            "periods": settings.periods or MAX_PERIODS,
            "masked": settings.masked_percent / 100,
        }
        for units in sizes
        for same_margins in ((False, True) if shared else (False,))
    ]


def _lives(settings: Settings) -> list[dict[str, Any]]:
    names = [parameter.name for parameter in distribution_named(settings.model).parameters]
    values = typed_numbers(settings.parameters, "Parameters")
    if len(values) not in (len(names), len(names) * settings.causes):
        raise AnalysisError(
            f"Parameters: give {' and '.join(names)} once for all causes, or once for each of "
            f"the {settings.causes} causes in turn."
        )
    rows = np.resize(values, (settings.causes, len(names))).tolist()
    return [
        {"model": settings.model, "parameters": dict(zip(names, row, strict=True))} for row in rows
    ]


def section(study: IndependenceStudy, result: StudyResult) -> Section:
    rejected = result.tables[REJECTED]
    independent = rejected["Causes are"] == "independent"
    tests = [label for label in TEST_LABELS.values() if label in rejected]
    # A rate from the few samples on which a test could be computed says little.
    solid = rejected[tests].where(result.tables[NOT_COMPUTABLE][tests] <= 50)
    error = 100 * np.sqrt(0.05 * 0.95 / study.samples)
    highest = 5 + max(2, 3 * error)
    liberal = [label for label in tests if solid[label][independent].max() > highest]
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
        worst = ", ".join(f"{name} {solid[name][independent].max():.0f}%" for name in liberal)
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
        methods=[METHOD],
    )


def _range(rates: pd.Series) -> str:
    if rates.isna().all():
        return "no sample, as it could never be computed"
    low, high = f"{rates.min():.1f}", f"{rates.max():.1f}"
    span = low if low == high else f"{low} to {high}"
    return f"{span}% of samples" + f", over {counted(len(rates), 'design')}" * (len(rates) > 1)


METHOD = Method(
    "Each cause has a latent life, and a unit fails of the causes that come first. Adding one "
    "random delay U to several lives makes them dependent (Alghamdi, 2008, sections 4.5 and 5.5). "
    "The delay also thins out the early failures, which by itself misleads some tests. Giving each "
    "cause its own delay keeps that and removes the dependence, so what a test still rejects there "
    "is false power.",
    r"Y_j = X_j + U, \qquad K = \min_j Y_j",
)
