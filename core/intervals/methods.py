"""The list of interval methods, and the choice of the recommended one."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, quietly
from ..errors import AnalysisError
from ..quantities import rounded
from .adjusted import ADJUSTED_PROFILE
from .bootstrap import BOOTSTRAPS
from .evidence import Confidence, Evidence, Method
from .exponential import CHI_SQUARE, RESAMPLED_FAILURES
from .pivotal import PIVOTAL, needs_refits
from .profile import PROFILE
from .wald import LOG_WALD, WALD

RECOMMENDED = "recommended"
METHODS = {
    method.name: method
    for method in (
        WALD,
        LOG_WALD,
        PROFILE,
        ADJUSTED_PROFILE,
        *BOOTSTRAPS,
        PIVOTAL,
        CHI_SQUARE,
        RESAMPLED_FAILURES,
    )
}
FEW_FAILURES_FOR_REFITS = 100  # with more, profile limits are as good and far quicker
# In parameters³ × causes × rows, the page's profiles take about 2 seconds and about 6.
QUICK_PROFILE, BEARABLE_PROFILE = 5e6, 3e7
ENOUGH_FOR_LOG_WALD = 100  # failures from every cause
MANY_ROWS, SMALL_ERROR = 2000, 0.1  # the same for a richer model; errors on the link scales
AGREES_WITH_PROFILE = "with so many failures it agrees with the profile, which is far slower"
ENOUGH_FOR_PROFILE = 1000  # failures from every cause, with which the adjustment is negligible


def method_named(name: str, evidence: Evidence) -> Method:
    if name == RECOMMENDED:
        return recommend(evidence)[0]
    if name not in METHODS:
        known = ", ".join([RECOMMENDED, *METHODS])
        raise AnalysisError(f"There is no interval method '{name}'. Choose from: {known}.")
    return METHODS[name]


def recommend(evidence: Evidence) -> tuple[Method, str]:
    """The method that best keeps its level on each side for this model and design, and why."""
    method, why = recommend_unadjusted(evidence)
    if method is not PROFILE:
        return method, why
    if objection := ADJUSTED_PROFILE.objection(evidence):
        return PROFILE, f"no exact method exists, and {objection}"
    if evidence.fewest_failures.min() >= ENOUGH_FOR_PROFILE:
        return PROFILE, "with so many failures it keeps its level on each side unadjusted"
    return ADJUSTED_PROFILE, "it keeps close to its level on each side where no exact method exists"


def recommend_unadjusted(
    evidence: Evidence, *, budget: float = BEARABLE_PROFILE
) -> tuple[Method, str]:
    """A pivot where one holds, and otherwise the profile, unless that is slow."""
    model, batch = evidence.model, evidence.likelihood_rows
    has_pivot = PIVOTAL.objection(evidence) is None
    if has_pivot and not model.regular:
        return PIVOTAL, "the threshold rules out large-sample theory, but not its pivots"
    slow = needs_refits(model) and batch.failures().min() > FEW_FAILURES_FOR_REFITS
    if has_pivot and evidence.design.failure_censored and not slow:
        return PIVOTAL, "the test stopped at a set number of failures, for which the pivots hold"
    if model.richer and len(model.parameters) > 2:
        if _settled_by_many(evidence):
            return LOG_WALD, AGREES_WITH_PROFILE
    elif model.regular and not evidence.estimates.on_edge.any():
        rows = batch.width + 20 * len(batch.interval) + 200 * len(model.outcomes)
        cost = len(model.parameters) ** 3 * len(model.distributions) * rows
        if cost > QUICK_PROFILE and evidence.fewest_failures.min() >= ENOUGH_FOR_LOG_WALD:
            return LOG_WALD, AGREES_WITH_PROFILE
        if cost > budget:
            return LOG_WALD, "the causes and rows are too many to profile quickly"
    return PROFILE, "it keeps close to its level where no exact method exists"


@quietly
def _settled_by_many(evidence: Evidence) -> bool:
    """Many failures need not pin a richer model down, so its own errors must be small too."""
    model, batch, estimates = evidence.model, evidence.likelihood_rows, evidence.estimates
    errors = np.sqrt(np.diagonal(estimates.covariance, axis1=1, axis2=2))
    return bool(
        batch.width + 2 * len(batch.interval) > MANY_ROWS
        and batch.failures().min() >= ENOUGH_FOR_LOG_WALD
        and model.has_errors(estimates.theta).all()
        and np.all(errors < SMALL_ERROR * model.units(estimates.theta))
    )


@quietly
def limits_by(method: Method, evidence: Evidence, confidence: Confidence) -> Floats:
    """(samples, lower and upper, quantities). The limit that was not asked for is NaN."""
    if objection := method.objection(evidence):
        raise AnalysisError(f"{method.label} limits do not apply: {objection}.")
    if method.random and (evidence.replicates + 1) * confidence.tail < 1 - 1e-9:
        raise AnalysisError(
            f"{method.label} limits at this level need at least "
            f"{np.ceil((1 - 1e-9) / confidence.tail - 1):,.0f} replicates. Ask for more."
        )

    def compute() -> Floats:
        limits = rounded(method.limits(evidence, confidence), evidence.quantities)
        if confidence.side != "two":
            limits[:, int(confidence.side == "lower")] = np.nan
        return limits

    return evidence.keep((method.name, confidence), compute)  # "recommended" repeats a method
