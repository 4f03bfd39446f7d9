"""What a test is to estimate, and how well a plan does that."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, quietly
from ..confidence import Confidence
from ..designs import Design, Plan
from ..errors import AnalysisError
from ..models import Population
from ..models.accelerated import Accelerated
from ..phrases import number
from ..quantities import linked, natural, quantity
from .information import slopes

PARAMETERS = "parameters"  # the aim of knowing them all
SINGULAR = 1e-10  # the smallest eigenvalue of the information, over the largest
FEW_FAILURES = 20


@dataclass(frozen=True)
class RatedPlan:
    """All but the `plan` are expected values, and `variance` and `factor` hold in large samples.

    The limits lie about that `factor` above and below the estimate.
    """

    name: str
    plan: Plan
    variance: float
    factor: float
    duration: float
    failures: float


class Aim:
    """The least variance of the log of a quantity, such as "B10", under the planning values.

    For "parameters" it is the generalised variance: the determinant of their covariance, to the
    power of one over their number.
    """

    def __init__(self, truth: Population, name: str = "B10", level: float = 0.95) -> None:
        model = truth.model
        if isinstance(model, Accelerated):
            raise AnalysisError(
                "A plan is for a test at one condition, and this fit has stresses.",
                remedy="Give a population with the fit's parameters at that condition.",
            )
        if not model.regular:
            raise AnalysisError(
                f"{model.label} has a threshold, for which large-sample precision does not hold.",
                remedy="Plan with another model.",
            )
        self.truth, self.name, self.confidence = truth, name, Confidence(level)
        self.quantity = None if name == PARAMETERS else quantity(model, name)
        if not np.isfinite(self.measured(truth.theta)).all():
            raise AnalysisError(
                f"Under these planning values {name} is not a finite number above 0, so it "
                "cannot be known within a factor.",
                remedy="Choose another aim.",
            )
        if self.quantity and self.quantity.whole and self.measured(truth.theta)[0] <= 0:
            raise AnalysisError(
                f"Under these planning values {name} falls in the very first period.",
                remedy="Aim at a later B-life, or at the mean.",
            )
        self._slopes = slopes(truth, self.measured)

    @quietly
    def measured(self, theta: Floats) -> Floats:
        """What the variance is of, on a last axis."""
        model = self.truth.model
        if self.quantity is None:
            return theta / model.units(self.truth.theta)
        return np.log(natural(linked(model, theta, [self.quantity]), [self.quantity]))

    @quietly
    def variance(self, information: Floats) -> Floats:
        """Infinite where the plan cannot tell the parameters apart."""
        values, directions = np.linalg.eigh(np.nan_to_num(information))
        if self.quantity is None:
            found = np.exp(-np.log(values).mean(axis=-1))
        else:
            found = ((self._slopes[0] @ directions) ** 2 / values).sum(axis=-1)
        return np.where(values[..., 0] > SINGULAR * values[..., -1], found, np.inf)

    @quietly
    def factor(self, variance: Floats | float) -> Floats:
        return np.asarray(np.exp(self.confidence.deviates[1] * np.sqrt(variance)))

    def rated(
        self, name: str, plan: Plan, variance: float, duration: float, failures: float
    ) -> RatedPlan:
        factor = float(self.factor(variance))
        return RatedPlan(name, plan, float(variance), factor, float(duration), float(failures))

    def require_design(self, design: Design) -> None:
        if objection := design.objection(self.truth.model):
            raise AnalysisError(objection)


def size_warnings(rated: RatedPlan) -> tuple[str, ...]:
    if rated.failures >= FEW_FAILURES:
        return ()
    return (
        f"With about {number(rated.failures, 2)} failures, the limits will be wider than this "
        "large-sample figure. Check the plan by simulation.",
    )


def ever_failing(truth: Population) -> float:
    """Under some models, not every unit does."""
    return 1 - float(np.nan_to_num(truth.survival(1e30)))


def require_time(value: float | None, what: str) -> None:
    if value is not None and not 1e-9 <= value < 1e12:
        raise AnalysisError(f"The {what} cannot be {value:g}. Give a time from 1e-9 to 1e12.")


def require_count(value: int, what: str, least: int, most: int) -> None:
    if not (least <= value <= most and value % 1 == 0):
        raise AnalysisError(f"Give from {least:,} to {most:,} {what}, not {value:,}.")


def written(values: Floats) -> str:
    """As a Plan takes a list."""
    return ", ".join(
        np.format_float_positional(each, 12, fractional=False, trim="-") for each in 1.0 * values
    )
