"""From the stresses and the use condition that a user asked for to a fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..automatic.under_stress import selection_under_stress
from ..conditions.levels import levelled
from ..defaults import Choices, Chosen
from ..errors import AnalysisError
from ..models import Fit
from ..models.accelerated import Accelerated
from ..models.automatic import ChosenFit, Selection
from ..models.comparison import CLEARLY_BETTER
from ..models.fitting import fit_model
from ..phrases import named
from ..sample import Sample

LARGEST_SHIFT = 100.0  # in log life, between a level and the use condition
HOW_CHOSEN = (
    "Automatic takes the first of the Weibull, lognormal and log-logistic whose AICc is within "
    f"{CLEARLY_BETTER:g} of the best and that fits."
)


@dataclass(frozen=True)
class StressChoice:
    """`stresses` maps columns to relationships, and `use` maps them to their values in use."""

    stresses: Mapping[str, str]
    use: Mapping[str, float | str] = field(default_factory=dict)
    cause: str | None = None
    skip_missing: bool = False


def fit_stresses(sample: Sample, model: str, asked: StressChoice, choices: Choices) -> Fit:
    found = levelled(sample, asked.stresses, asked.cause, skip_missing=asked.skip_missing)
    sample, conditions = found.sample, found.conditions(asked.use)
    chosen, notes = Chosen[Selection | str](model), []
    if model == "auto":
        case = ", ".join(filter(None, [f"under {conditions.identity}", asked.cause]))
        chosen = choices.choose("model", case, lambda _: selection_under_stress(sample, conditions))
        notes += [HOW_CHOSEN, *chosen.notes]
    if len(sample.causes) > 1:
        notes.append(
            f"The causes {named(sample.causes)} are pooled. Each may answer to stress in its own "
            "way, so fit them one at a time too."
        )

    def fitted(name: str) -> Fit:
        built = Accelerated(name, conditions)
        fit = fit_model(sample, built, notes)
        if np.abs(built.shift(fit.theta, conditions.listed)).max() > LARGEST_SHIFT:
            raise AnalysisError(
                f"The use condition, {conditions.written()}, is so far from the test that lives "
                "there cannot be computed.",
                remedy="Check its value and its unit.",
            )
        return fit

    if isinstance(selected := chosen.value, str):
        return fitted(selected)
    rivals = tuple(map(fitted, selected.rivals))
    rejected = fitted(selected.rejected) if selected.rejected else None
    return ChosenFit.of(
        fitted(selected.model),
        rivals=rivals,
        rejected=rejected,
        model_free=False,
        curve_as_rival=False,
    )
