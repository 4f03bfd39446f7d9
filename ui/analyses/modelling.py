"""The model and design that the user chose, which several pages share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from core.designs import Design
from core.designs.inference import possible_designs
from core.designs.plan import DesignName
from core.distributions import DISTRIBUTIONS, distribution_named
from core.errors import Schema
from core.intervals.evidence import Confidence
from core.intervals.inference import DEFAULT_REPLICATES, DEFAULT_SEED
from core.intervals.methods import RECOMMENDED
from core.limits import MAX_REPLICATES
from core.models import Fit, fit
from core.models.base import Model
from core.models.comparison import Ranking, rank
from ui.dataset import Dataset
from ui.formatting import counted, typed, typed_numbers

AUTOMATIC = {"auto": "Automatic", "auto-discrete": "Automatic, lives counted in cycles"}
CLEARLY_BETTER = 4.0  # in AICc


class DesignSettings(Schema):
    name: DesignName | Literal["inferred"] = "inferred"


class LevelSettings(Schema):
    level: float = Field(default=95.0, gt=0, lt=100)
    side: Literal["two", "lower", "upper"] = "two"

    @property
    def confidence(self) -> Confidence:
        return Confidence(self.level / 100, self.side)


class LimitSettings(LevelSettings):
    replicates: int = Field(default=DEFAULT_REPLICATES, ge=19, le=MAX_REPLICATES)
    seed: int = Field(default=DEFAULT_SEED, ge=0)


class FitSettings(LimitSettings):
    """`cause_models` holds the causes whose distribution differs from `model`."""

    model: str = "auto"
    causes: Literal["pooled", "separate", "common-shape"] = "pooled"
    cause_models: dict[str, str] = Field(default_factory=dict)
    ties: Literal["as-data", "recorded", "unrecorded"] = "as-data"
    method: str = RECOMMENDED
    b_lives: str = "10"
    times: str = ""
    age: float | None = Field(default=None, ge=0)
    assumed_shape: float = Field(default=1.0, ge=0.05, le=100)
    inspection_scale: float | None = Field(default=None, gt=0)

    @property
    def discrete(self) -> bool:
        if self.model in AUTOMATIC:
            return self.model == "auto-discrete"
        return distribution_named(self.model).discrete

    @property
    def ties_recorded(self) -> bool | None:
        return {"recorded": True, "unrecorded": False}.get(self.ties)

    def typed_b_lives(self) -> list[str]:
        return [
            typed(each) for each in typed_numbers(self.b_lives, "B-lives, on the Fit page")
        ] or ["10"]

    def typed_times(self) -> list[str]:
        return [
            typed(each) for each in typed_numbers(self.times, "Reliability at, on the Fit page")
        ]


@dataclass(frozen=True)
class Modelling:
    name: str  # of the distribution
    fit: Fit
    design: Design
    warnings: tuple[str, ...]


def designs_of(dataset: Dataset) -> dict[str, Design]:
    return dataset.cached("designs", lambda: possible_designs(dataset.sample))


def design_in_use(dataset: Dataset, settings: DesignSettings, model: Model | None = None) -> Design:
    """The chosen design if it suits the data and the model, or else the likeliest that does."""
    designs = designs_of(dataset).items()
    usable = {name: each for name, each in designs if not (model and each.objection(model))}
    return usable.get(settings.name) or next(iter(usable.values()))


def ranking_of(dataset: Dataset, settings: FitSettings) -> Ranking:
    causes = "pooled" if settings.causes == "pooled" else "separate"
    discrete, ties = settings.discrete, settings.ties_recorded
    return dataset.cached(
        ("ranking", discrete, causes, ties),
        lambda: rank(dataset.sample, discrete=discrete, causes=causes, ties_recorded=ties),
    )


def modelling(dataset: Dataset, settings: FitSettings, design: DesignSettings) -> Modelling:
    name, sample = _model_name(dataset, settings), dataset.sample
    own = {cause: settings.cause_models.get(cause) or name for cause in sample.causes}
    model = own if settings.causes == "separate" and own else name
    fitted = dataset.cached(
        ("fit", repr(model), settings.causes, settings.ties),
        lambda: fit(sample, model, causes=settings.causes, ties_recorded=settings.ties_recorded),
    )
    used = design_in_use(dataset, design, fitted.model)
    warnings = list(fitted.warnings)
    if left_out := len(dataset.reading.left_out):
        warnings.append(
            f"Left out as unusable: {counted(left_out, 'row')}. The Data page lists them."
        )
    if design.name not in ("inferred", used.name):
        warnings.append(
            "The design chosen on the Data page does not suit these data or this model, so "
            f"'{used.label}' is used."
        )
    return Modelling(name, fitted, used, tuple(warnings))


def _model_name(dataset: Dataset, settings: FitSettings) -> str:
    """Automatic takes the first model of the list that no other is clearly better than.

    Always taking the winner would change the answer on differences that are mere chance.
    """
    if settings.model not in AUTOMATIC:
        return settings.model
    if settings.causes == "common-shape":
        return "discrete-weibull-1" if settings.discrete else "weibull"
    ranking = ranking_of(dataset, settings)
    sound = sound_fits(ranking)
    if not sound:
        return next(iter(ranking.refusals))  # fitting it will say why not
    best = next(iter(sound.values()))
    return next(
        name
        for name in DISTRIBUTIONS
        if name in sound and not lead(best, sound[name]) > CLEARLY_BETTER
    )


def sound_fits(ranking: Ranking) -> dict[str, Fit]:
    """AICc flatters a threshold or a boundary, so such fits count only if there are no others."""
    fits = ranking.fits
    return {
        name: each for name, each in fits.items() if each.model.regular and not each.on_edge
    } or fits


def lead(better: Fit, worse: Fit) -> float:
    return worse.aicc - better.aicc
