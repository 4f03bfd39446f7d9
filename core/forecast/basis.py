"""What a forecast or a replacement age rests on: the model, its rivals and their doubts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..confidence import Confidence
from ..defaults import Choices
from ..errors import AnalysisError, validated
from ..goodness.diagnosis import Diagnosis, diagnose
from ..intervals.allowance import Allowance, departures
from ..intervals.cautions import cautions
from ..intervals.ranks import NO_LIMITS
from ..modelling import INFERRED, ModelChoice, Modelling, modelling
from ..models import Fit
from ..models.automatic import ChosenFit
from ..models.threshold import Threshold
from ..phrases import counted, listed
from ..sample import Sample, require_sample
from .laws import LifeLaw, ModelLaw, Resampling, laws_of

LATE_THRESHOLD = (
    "The threshold is estimated at the first failure, and no refit puts it earlier. So the limits "
    "do not allow for units that fail before that age."
)
NO_MODEL = (
    "The data establish no model that fits, so Automatic works from the failure rates seen at each "
    "age. Past the oldest unit the last of them is taken to hold, and the limits also allow for "
    "the tail of {}."
)


@dataclass(frozen=True)
class Basis:
    """The model behind a forecast or a replacement age, and how its doubt is to be measured."""

    sample: Sample
    asked: ModelChoice
    confidence: Confidence = field(default_factory=Confidence)
    resampling: Resampling = field(default_factory=Resampling)
    design: str = INFERRED
    choices: Choices = field(default_factory=Choices)

    @classmethod
    def of(
        cls, sample: Sample, model: str, causes: str, confidence: Confidence, resampling: Resampling
    ) -> Basis:
        asked = validated(ModelChoice, {"model": model, "causes": causes}, "An option")
        return cls(require_sample(sample), asked, confidence, resampling)

    def modelled(self, sample: Sample | None = None, part: str = "") -> Modelling:
        if not (sample := sample or self.sample).failures:
            raise AnalysisError(
                "No unit has failed, so there is no failure rate to carry forward. The Fit page, "
                "or `fit --assume-shape`, gives a lower limit of the life for an assumed shape."
            )
        return modelling(sample, self.asked, self.design, self.choices, part=part)

    def laws(self, chosen: Modelling) -> list[LifeLaw]:
        return laws_of(chosen.fit, chosen.design, self.resampling)

    def grounds(self, chosen: Modelling, laws: Sequence[LifeLaw]) -> Grounds:
        fit, labels = chosen.fit, tuple(dict.fromkeys(law.label for law in laws))
        goodness = diagnose(fit, chosen.design, seed=self.resampling.seed)
        warnings = cautions(fit, NO_LIMITS, {}, goodness, Allowance(labels, {}))
        left = departures(fit, None) if isinstance(fit, ChosenFit) else []
        if model_free := isinstance(fit, ChosenFit) and fit.model_free:
            left = [NO_MODEL.format(fit.model.label)]
            warnings.insert(goodness.rejected, left[0])
        notes = (*chosen.notes, _how_resampled(laws, self.resampling.seed))
        doubts = (*warnings, *[LATE_THRESHOLD] * isinstance(fit.model, Threshold), *chosen.warnings)
        return Grounds(chosen.name, fit, goodness, labels, model_free, tuple(left), doubts, notes)


@dataclass(frozen=True)
class Grounds:
    """What a result rests on. The first of the `laws` gives it, and its limits span them all.

    `departures` are those of the `warnings` that say that Automatic left a rejected model.
    """

    model: str
    fit: Fit
    goodness: Diagnosis
    laws: tuple[str, ...]
    model_free: bool
    departures: tuple[str, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def _how_resampled(laws: Sequence[LifeLaw], seed: int) -> str:
    told = [
        f"{counted(law.rows - 1, 'bootstrap refit' if law.refitted else 'normal draw')} of "
        f"{law.label}"
        if isinstance(law, ModelLaw)
        else f"{counted(law.rows - 1, 'draw')} of the failure rates seen"
        for law in laws
    ]
    return f"The estimate's own doubt is from {listed(dict.fromkeys(told))} (seed {seed})."
