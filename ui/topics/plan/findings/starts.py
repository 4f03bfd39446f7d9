"""What a plan starts from: the open fit, or values of the user's own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from core.distributions.base import linked_values
from core.errors import AnalysisError
from core.models import Fit, Population
from core.planning.start import PlanningValues, shape_from, values_from
from ui.results.dataset import Dataset
from ui.results.formatting import typed
from ui.settings.modelling import DesignSettings, modelled
from ui.topics.plan.findings.rated import values_text
from ui.topics.plan.settings import DemonstrationSettings, QuestionSettings


@dataclass(frozen=True)
class Beliefs:
    """For a demonstration: the shape, the `likely` range of it, and the `expected` reliability."""

    shape: float | None
    likely: tuple[float, float] | None
    expected: float | None
    notes: list[str]
    warnings: list[str]


def planning_values(dataset: Dataset, settings: QuestionSettings) -> PlanningValues:
    own = settings.planning
    if own.start == "fit":
        return values_from(_open_fit(dataset, settings))
    model = own.built_model()
    return PlanningValues(Population(model, linked_values(model.parameters, own.parameters())))


def beliefs(dataset: Dataset, settings: DemonstrationSettings) -> Beliefs:
    """What the user left blank comes from the open fit, if the plan starts from that."""
    shape, expected, life = (
        settings.shape,
        settings.expected and settings.expected / 100,
        settings.life,
    )
    notes, warnings, likely = list[str](), list[str](), None
    if settings.planning.start == "fit" and life:
        if shape is None and settings.asked()["duration"] != life:
            shape, likely, doubts = shape_from(_open_fit(dataset, settings).sample)
            notes.append("The shape is that of a Weibull fit to the open data.")
            warnings += doubts
        if expected is None:
            try:
                values = planning_values(dataset, settings)
            except AnalysisError:  # the test needs no guess at it
                notes.append("The open data give no fit, and so no expected reliability.")
            else:
                expected = float(values.truth.survival(life))
                notes.append(f"The expected reliability is from {values_text(values.truth)}.")
                warnings += values.warnings
    return Beliefs(shape, likely, expected, notes, list(dict.fromkeys(warnings)))


def value_options(truth: Population) -> dict[str, Any] | None:
    """The same on the command line, which takes one distribution for all causes."""
    model = truth.model
    if len({each.name for each in model.distributions}) > 1 or len(model.causes) == 1:
        return None
    values = [f"{name}={typed(value)}" for name, value in truth.parameters.items()]
    return {"model": model.distributions[0].name, "parameter": values, "ties": model.ties_recorded}


def _open_fit(dataset: Dataset, settings: QuestionSettings) -> Fit:
    try:
        return modelled(dataset, settings.fit, DesignSettings()).fit
    except AnalysisError as error:
        raise AnalysisError(
            f"There is no open fit to start from. {error.problem}",
            remedy="Start from no data, with values of your own.",
        ) from None
