"""From what a user asked for to a fit, its design and its limits, for every page and verb."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from pydantic import Field

from .automatic.fits import (
    automatic_model,
    automatic_selection,
    by_cause,
    fit_selected,
    how_chosen,
    simple_model,
)
from .defaults import Choices, Chosen
from .designs import Design, infer_design
from .designs.inference import possible_designs
from .distributions import distribution_named
from .errors import AnalysisError, Schema
from .goodness.alternatives import richer_are_quick
from .intervals.evidence import Confidence, Evidence, Method
from .intervals.inference import Inference, Intervals
from .intervals.methods import RECOMMENDED, method_named, recommend
from .models import Fit
from .models.automatic import AUTOMATIC, Selection
from .models.base import Model
from .models.choice import compared_as
from .models.comparison import Ranking, rank
from .models.fitting import fit_named
from .models.rank_regression import ESTIMATORS, LIKELIHOOD, fit_ranks, has_straight_paper
from .phrases import LISTED, listed
from .sample import Sample, require_sample
from .streams import DEFAULT_REPLICATES, DEFAULT_SEED
from .stress.fitting import StressChoice, fit_stresses

INFERRED = "inferred"


class ModelChoice(Schema):
    """`cause_models` holds the causes whose distribution differs from `model`."""

    model: str = "auto"
    causes: Literal["pooled", "separate", "common-shape", "common-shock"] = "pooled"
    cause_models: dict[str, str] = Field(default_factory=dict)
    ties: Literal["as-data", "recorded", "unrecorded"] = "as-data"

    @property
    def discrete(self) -> bool:
        if self.model in AUTOMATIC:
            return self.model == "auto-discrete"
        return distribution_named(self.model).discrete

    @property
    def ties_recorded(self) -> bool | None:
        return {"recorded": True, "unrecorded": False}.get(self.ties)

    def ranking(self, sample: Sample) -> Ranking:
        """With the richer models too, where they are quick to fit."""
        return rank(
            sample,
            discrete=self.discrete,
            causes=compared_as(self.causes),
            ties_recorded=self.ties_recorded,
            richer=self.causes == "pooled" and richer_are_quick(sample),
        )


def fit(
    sample: Sample,
    model: str | Mapping[str, str] = "auto",
    *,
    causes: str = "pooled",
    ties_recorded: bool | None = None,
    estimator: str = LIKELIHOOD,
    stresses: Mapping[str, str] | None = None,
    use: Mapping[str, float | str] | None = None,
    only_cause: str | None = None,
    skip_missing: bool = False,
) -> Fit:
    """Fit a distribution by name, or one for each cause as {cause: name}.

    "auto" chooses among the continuous models, and "auto-discrete" among the discrete ones. The
    recommended limits of such a fit allow for the choice.
    `causes` is "pooled", "separate", "common-shape" or "common-shock". `ties_recorded` overrides
    what the data say about whether discrete causes that strike together are recorded as such.
    `estimator` is "likelihood", or rank regression of x on y ("rank-x") or of y on x ("rank-y").

    `stresses` maps covariates to "arrhenius", "power", "linear" or "category". The fit is then of
    the life at their values in `use`, from `only_cause` if one is named. `skip_missing` leaves
    out the rows that lack a stress.
    """
    require_sample(sample)
    if stresses or use or only_cause:
        name = one_model(model, causes, estimator)
        asked = StressChoice(stresses or {}, use or {}, only_cause, skip_missing)
        return fit_stresses(sample, name, asked, Choices())
    if estimator not in ESTIMATORS:
        known = ", ".join(ESTIMATORS)
        raise AnalysisError(f"There is no estimator '{estimator}'. Choose from: {known}.")
    if not (isinstance(model, str) and model in AUTOMATIC):
        if estimator == LIKELIHOOD:
            return fit_named(sample, model, causes=causes, ties_recorded=ties_recorded)
        return fit_ranks(sample, model, estimator, causes=causes)
    notes: list[str] = []
    if estimator == LIKELIHOOD:
        chosen = automatic_selection(sample, model, causes, ties_recorded)
        found = fit_selected(sample, chosen, causes, ties_recorded, {})
    else:
        name = automatic_model(sample, model, causes, ties_recorded)
        name, notes = _with_a_line(sample, name, causes)
        found = fit_ranks(sample, name, estimator, causes=causes)
    return replace(found, notes=(*found.notes, how_chosen(found), *notes))


def one_model(model: str | Mapping[str, str], causes: str, estimator: str) -> str:
    """The model's name, if the rest of the request can go with stresses."""
    if causes != "pooled" or not isinstance(model, str):
        raise AnalysisError(
            "With stresses, causes are fitted one at a time.",
            remedy="Name one with --only-cause, or in Python with only_cause.",
        )
    if estimator != LIKELIHOOD:
        raise AnalysisError("Stresses are fitted by maximum likelihood. Choose that estimator.")
    return model


def _with_a_line(sample: Sample, name: str, causes: str) -> tuple[str, list[str]]:
    """Automatic's choice, or the best that rank regression can fit, with a note that says so."""
    chosen = distribution_named(name)
    if not (has_straight_paper(chosen) or chosen.discrete):
        for other in rank(sample, causes=causes).sound:
            if has_straight_paper(distribution_named(other)):
                return other, [f"{chosen.label} has no straight line, so the next best is fitted."]
    return name, []


@dataclass(frozen=True)
class Modelling:
    name: str  # of the distribution
    fit: Fit
    design: Design
    choices: Choices
    part: str  # of the data, where the sample is only some of them
    warnings: tuple[str, ...]  # beyond the fit's own
    notes: tuple[str, ...]

    def inference(
        self, names: Iterable[str], replicates: int = DEFAULT_REPLICATES, seed: int = DEFAULT_SEED
    ) -> Inference:
        return Inference(self.fit, names, self.design, replicates, seed, advise=self._advice)

    def limits(self, inference: Inference, method: str, confidence: Confidence) -> Intervals:
        """With every warning that belongs beside them."""
        found = inference.with_warnings(inference.intervals(method, confidence))
        more = (*self.warnings, *self.corrections(inference, found))
        return replace(found, warnings=found.warnings + more)

    def corrections(self, inference: Inference, found: Intervals) -> list[str]:
        """Where the release that saved the project gave other limits, and wrong ones."""
        method, confidence = found.used, Confidence(found.level, found.side)
        if not (names := self.choices.rules.misstated(inference.evidence, method, confidence)):
            return []
        return [
            f"The release that saved this project gave wrong {method.name} limits for "
            f"{listed(names, most=LISTED)}. They are corrected here."
        ]

    def _advice(self, evidence: Evidence) -> tuple[Method, str]:
        replicates = f"{evidence.replicates} replicates"
        case = _case(self.part, evidence.model.identity, evidence.design.name, replicates)
        chosen = self.choices.choose("method", case, lambda rules: rules.method(evidence)[0].name)
        method, why = recommend(evidence)
        if chosen.value in (method.name, RECOMMENDED):
            return method, why
        return method_named(chosen.value, evidence), (
            f"it was when the project was saved, and today's default is {method.name}"
        )


def modelling(
    sample: Sample,
    asked: ModelChoice,
    design: str = INFERRED,
    choices: Choices | None = None,
    *,
    part: str = "",
    estimator: str = LIKELIHOOD,
    simple: bool = False,
) -> Modelling:
    """`part` names the sample where it is only some of the data that `choices` are made for.

    With `simple`, Automatic keeps to the first simple model, whether or not it fits.
    """
    choices, selected = choices or Choices(), Chosen[Selection | str](asked.model)
    if asked.model in AUTOMATIC:
        selected = choices.choose(
            "model",
            _case(part, asked.model, asked.causes, f"ties {asked.ties}"),
            lambda rules: rules.model(sample, asked.model, asked.causes, asked.ties_recorded),
        )
    value, changed = simple_model(selected.value) if simple else selected.value, list[str]()
    name = value if isinstance(value, str) else value.model
    if estimator == LIKELIHOOD:
        fitted = fit_selected(sample, value, asked.causes, asked.ties_recorded, asked.cause_models)
    else:
        if asked.model in AUTOMATIC:
            name, changed = _with_a_line(sample, simple_model(value), asked.causes)
        model = by_cause(sample, name, asked.causes, asked.cause_models)
        fitted = fit(sample, model, causes=asked.causes, estimator=estimator)
    notes = [*selected.notes, *[how_chosen(fitted)] * (asked.model in AUTOMATIC), *changed]
    used = design_in_use(sample, design, choices, fitted.model, part=part)
    warnings = []
    if design not in (INFERRED, used.value.name):
        warnings.append(
            "The design chosen on the Data page does not suit these data or this model, so "
            f"'{used.value.label}' is used."
        )
    notes = [*fitted.notes, *notes, *used.notes]
    return Modelling(name, fitted, used.value, choices, part, tuple(warnings), tuple(notes))


def stress_modelling(
    sample: Sample,
    model: str,
    asked: StressChoice,
    design: str | None = None,
    choices: Choices | None = None,
) -> Modelling:
    """A `design` that is named must suit every level."""
    choices = (choices or Choices()).by_todays_rules()
    fitted = fit_stresses(sample, model, asked, choices)
    name, used = fitted.model.distributions[0].name, infer_design(fitted.sample, name=design)
    return Modelling(name, fitted, used, choices, asked.cause or "", (), fitted.notes)


def design_in_use(
    sample: Sample, name: str, choices: Choices, model: Model | None = None, *, part: str = ""
) -> Chosen[Design]:
    """The design that is named, if it suits the data and the model, or else the likeliest."""
    designs = possible_designs(sample).items()
    usable = {name: each for name, each in designs if not (model and each.objection(model))}
    if name in usable:
        return Chosen(usable[name])
    kind = "any model" if model is None else "discrete" if model.discrete else "continuous"
    if model and model.richer:  # it may rule out a design that the simple models use
        kind = model.identity
    chosen = choices.choose(
        "design", _case(part, kind), lambda rules: rules.design(sample, model).name
    )
    if chosen.value not in usable:
        return Chosen(next(iter(usable.values())))
    return Chosen(usable[chosen.value], chosen.notes)


def rate_trend(fit: Fit, found: Intervals) -> Literal["rises", "falls", "may be steady"] | None:
    """What the limits of a Weibull or gamma shape show of the failure rate, if anything.

    Any departure from the model, even one too small to matter for a life, can move the shape.
    """
    if found.goodness is None or found.goodness.departure:
        return None
    if "shape" not in found.estimates or fit.model.distributions[0].name not in (
        "weibull",
        "gamma",
    ):
        return None
    if found["shape"].lower > 1:
        return "rises"
    if found["shape"].upper < 1:
        return "falls"
    return "may be steady" if found.side == "two" else None


def _case(*parts: str) -> str:
    return ", ".join(filter(None, parts))
