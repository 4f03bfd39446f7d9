"""A study of the failure-rate tests, as the page sets it."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import Field

from core.distributions import distribution_named
from core.errors import AnalysisError, Schema, validated
from core.limits import MAX_STUDY_SAMPLES
from core.studies.failure_rate import FailureRateStudy
from ui.results.formatting import typed_numbers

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
