"""A coverage study, as the page sets it."""

from __future__ import annotations

from typing import Any

from pydantic import Field

from core.designs.failure_censored import FailureCensored
from core.designs.plan import FIELDS, Plan
from core.errors import AnalysisError, validated
from core.intervals.methods import RECOMMENDED
from core.limits import MAX_REPLICATES, MAX_STUDY_SAMPLES
from core.studies.coverage import CoverageStudy
from ui.results.formatting import typed_counts, typed_names
from ui.settings.experiment import PlanSettings, TruthSettings
from ui.settings.modelling import LevelSettings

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
    units = typed_counts(settings.units, "Units")
    failures = typed_counts(settings.failures, "Failures") if "failures" in used else [1]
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
