"""Planning values from a fit, with the reasons to doubt them."""

from __future__ import annotations

from dataclasses import dataclass

from ..confidence import Confidence
from ..goodness.verdict import assess_fit
from ..intervals.cautions import FEW_FAILURES
from ..intervals.inference import Inference
from ..intervals.methods import RECOMMENDED
from ..models import Fit, Population
from ..models.fitting import fit_named
from ..phrases import counted
from ..sample import Sample
from ..stress.overlooked import overlooked_warnings


@dataclass(frozen=True)
class PlanningValues:
    truth: Population
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def values_from(fit: Fit) -> PlanningValues:
    """A fit for which large-sample theory fails gives way to the Weibull's."""
    notes, warnings = [], [*fit.sample.warnings, *overlooked_warnings(fit.sample)]
    if not fit.model.regular or fit.on_edge:
        why = "is on a boundary" if fit.model.regular else "has a threshold"
        notes.append(f"{fit.model.label} {why}, so the plan starts from a Weibull fit instead.")
        fit = fit_named(fit.sample, "weibull")
    if assess_fit(fit).rejected:
        warnings.append(f"{fit.model.label} does not fit the open data, so it is a doubtful guide.")
    if fit.sample.failures < FEW_FAILURES:
        seen = counted(fit.sample.failures, "failure")
        warnings.append(f"The planning values rest on only {seen}. Try others beside them.")
    return PlanningValues(fit, tuple(warnings), tuple(notes))


def shape_from(sample: Sample) -> tuple[float, tuple[float, float], tuple[str, ...]]:
    """The Weibull shape of these data, its 95% limits, and the warnings that go with it."""
    weibull = fit_named(sample, "weibull")
    shape = Inference(weibull, ["shape"]).intervals(RECOMMENDED, Confidence())["shape"]
    return shape.estimate, (shape.lower, shape.upper), values_from(weibull).warnings
