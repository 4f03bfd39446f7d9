"""A study of the tests of independence, as the page sets it."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from pydantic import Field

from core.distributions import distribution_named
from core.errors import AnalysisError, Schema, validated
from core.independence.battery import FEWEST_RESAMPLES
from core.independence.figures import FIGURES
from core.limits import MAX_FITTED_CAUSES, MAX_PERIODS, MAX_REPLICATES, MAX_STUDY_SAMPLES
from core.studies.independence import IndependenceStudy
from ui.results.formatting import typed_counts, typed_numbers

OWN = "own"


class Settings(Schema):
    """`sizes` and `with_recommended` are for a figure, and the fields after them for the user's
    own design."""

    preset: str = "rare"
    samples: int = Field(default=200, ge=10, le=MAX_STUDY_SAMPLES)
    resamples: int = Field(default=399, ge=FEWEST_RESAMPLES, le=MAX_REPLICATES)
    seed: int = Field(default=1, ge=0)
    sizes: str = ""
    with_recommended: bool = False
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
    if figure := FIGURES.get(settings.preset):
        if settings.sizes.strip():
            values["sizes"] = sorted(set(typed_counts(settings.sizes, "Sample sizes")))
        if settings.with_recommended and not figure.of_gaps:
            values["tests"] = ["recommended", *figure.tests]
    return validated(IndependenceStudy, values, "The study")


def _scenarios(settings: Settings) -> list[dict[str, Any]]:
    """With a shared delay, each size also gets its twin: independent causes, same margins."""
    lives = _lives(settings)
    sizes = typed_counts(settings.units, "Units")
    shared = {"none": 0, "two": 2, "all": settings.causes}[settings.sharing]
    return [
        {
            "causes": lives,
            "units": units,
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
