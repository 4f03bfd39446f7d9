"""The model and design that the user chose, which several pages share."""

from __future__ import annotations

from typing import Any, Literal

from pydantic import Field

from core.designs.plan import DesignName
from core.errors import Schema
from core.goodness.diagnosis import Diagnosis
from core.intervals.evidence import Confidence
from core.intervals.methods import RECOMMENDED
from core.limits import MAX_REPLICATES
from core.modelling import ModelChoice, Modelling, modelling
from core.models.rank_regression import LIKELIHOOD
from core.streams import DEFAULT_REPLICATES, DEFAULT_SEED, FEWEST_FOR_A_TEST
from ui.results.dataset import Dataset
from ui.results.formatting import typed, typed_numbers
from ui.results.section import Remedy, Section

MISFIT = " But the model does not fit."


class DesignSettings(Schema):
    name: DesignName | Literal["inferred"] = "inferred"


class LevelSettings(Schema):
    level: float = Field(default=95.0, gt=0, lt=100)
    side: Literal["two", "lower", "upper"] = "two"

    @property
    def confidence(self) -> Confidence:
        return Confidence(self.level / 100, self.side)

    def options(self) -> dict[str, Any]:
        """For a command."""
        side = self.side if self.side != "two" else None
        return {"level": round(self.confidence.level, 14), "side": side}


class LimitSettings(LevelSettings):
    replicates: int = Field(default=DEFAULT_REPLICATES, ge=FEWEST_FOR_A_TEST, le=MAX_REPLICATES)
    seed: int = Field(default=DEFAULT_SEED, ge=0)


class FitSettings(ModelChoice, LimitSettings):
    estimator: Literal["likelihood", "rank-x", "rank-y"] = "likelihood"  # on the Fit page alone
    method: str = RECOMMENDED
    distances: bool = False
    b_lives: str = "10"
    times: str = ""
    age: float | None = Field(default=None, ge=0)
    assumed_shape: float = Field(default=1.0, ge=0.05, le=100)
    inspection_scale: float | None = Field(default=None, gt=0)

    def estimator_notes(self) -> list[str]:
        """For the pages that rest on the likelihood, whatever the Fit page shows."""
        note = "These are maximum likelihood estimates. The Fit page shows rank regression."
        return [note] * (self.estimator != LIKELIHOOD)

    def typed_b_lives(self) -> list[str]:
        return [
            typed(each) for each in typed_numbers(self.b_lives, "B-lives, on the Fit page")
        ] or ["10"]

    def typed_times(self) -> list[str]:
        return [
            typed(each) for each in typed_numbers(self.times, "Reliability at, on the Fit page")
        ]


def modelled(
    dataset: Dataset, settings: FitSettings, design: DesignSettings, estimator: str = LIKELIHOOD
) -> Modelling:
    return modelling(dataset.sample, settings, design.name, dataset.choices, estimator=estimator)


def fit_options(
    chosen: Modelling, model: FitSettings, design: DesignSettings, limits: LimitSettings
) -> dict[str, Any] | None:
    """Those with which `hazardlab fit` makes this fit and such limits, if there are any."""
    if model.causes == "separate" and model.cause_models:
        return None
    return {
        "model": model.model,
        "causes": model.causes if model.causes != "pooled" else None,
        "ties": model.ties if model.ties != "as-data" else None,
        "design": design.name if design.name == chosen.design.name else None,
        **limits.options(),
        "replicates": limits.replicates,
        "seed": limits.seed,
    }


def add_misfit(
    section: Section, goodness: Diagnosis | None, whose: str = "", *, model_free: bool = False
) -> None:
    """Tie the warning of a rejected model to the headline, and offer the model that fits."""
    if goodness is None or not goodness.rejected:
        return
    if not (whose or model_free):
        section.findings[0] += MISFIT
    section.misfits.append(whose + goodness.summary)
    if (other := goodness.alternative) and not section.remedy:
        values: dict[str, object] = {"model": other.model}
        if other.causes != "pooled":
            values |= {"causes": other.causes, "cause_models": {}}
        section.remedy = Remedy(f"Fit this model instead: {other.label}", "fit", values)


def fit_remarks(goodness: Diagnosis | None) -> list[str]:
    """What the test of fit showed, unless that is among the warnings."""
    return [goodness.summary] if goodness and not goodness.rejected else []
