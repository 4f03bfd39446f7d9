"""Specific reasons to doubt the estimates and limits of a fit."""

from collections.abc import Mapping

import numpy as np

from ..designs import infer_design
from ..goodness.diagnosis import Diagnosis
from ..independence.assumption import dependence_warnings
from ..models import Fit
from ..models.accelerated import Accelerated
from ..models.automatic import ChosenFit
from ..models.common_shock import CommonShock
from ..models.comparison import rivals_of
from ..models.rank_regression import RankFit, likelihood_fit
from ..phrases import counted
from ..quantities import quantity
from ..stress.checks import StressChecks
from ..stress.overlooked import overlooked_warnings
from ..stress.reach import broken_assumptions, other_doubts
from .adjusted import ADJUSTED_PROFILE
from .allowance import Allowance, departures
from .evidence import Method
from .pivotal import PIVOTAL
from .profile import PROFILE

FEW_FAILURES = 10
FEW_FOR_A_CAUSE = 5
EVEN_FROM = 30  # failures, with which coarse data and thresholds were measured to do no harm
NEAR_BOUNDARY = 0.5  # a standard error on the link scale that puts a boundary within two of them
FAR_BEYOND = 1.2  # times the last time in the data


def cautions(
    fit: Fit,
    method: Method,
    estimates: Mapping[str, float],
    goodness: Diagnosis,
    allowance: Allowance | None = None,
    checks: StressChecks | None = None,
) -> list[str]:
    """A misfit comes first, as it undoes all the rest."""
    free = allowance.model_free if allowance else ()
    return [
        *[goodness.summary] * goodness.rejected,
        *(departures(fit, allowance) if isinstance(fit, ChosenFit) else []),
        *(broken_assumptions(checks) if checks else []),
        *overlooked_warnings(fit.in_use.sample),
        *dependence_warnings(fit),
        *fit.warnings,
        *(other_doubts(fit, checks) if checks else []),
        *_too_few(fit, allowance),
        *(_weak_method(fit, method) or _lopsided(likelihood_fit(fit), method)),
        *_extrapolated(fit, {name: estimates[name] for name in estimates if name not in free}),
        *([] if goodness.alternative else _outfitted(likelihood_fit(fit))),
    ]


def _too_few(fit: Fit, allowance: Allowance | None) -> list[str]:
    sample = fit.sample
    if sample.failures < FEW_FAILURES:
        several = allowance and len(allowance.models) > 1
        trusted = "allow only for the usual ones" if several else "take this one on trust"
        return [
            f"With only {counted(sample.failures, 'failure')}, the data can hardly tell one "
            f"distribution from another, and the limits {trusted}."
        ]
    counts = {cause: sample.failures_from(cause) for cause in fit.model.causes}
    if isinstance(model := fit.model, CommonShock):
        counts = dict(
            zip(model.sources, map(round, fit.batch.failures_by(model.masks)[0]), strict=True)
        )
    few = [f"'{cause}' ({count})" for cause, count in counts.items() if count < FEW_FOR_A_CAUSE]
    return [f"Few failures come from {', '.join(few)}: those estimates are rough."] if few else []


def _weak_method(fit: Fit, method: Method) -> list[str]:
    if method.fault:
        return [method.fault]
    if fit.fewest_failures < method.reliable_from or not (
        fit.model.regular or method.suits_a_corner
    ):
        return [
            f"On data like these, {method.name} limits tend to miss the truth more often than "
            f"they state. {_where_to_measure(fit)}"
        ]
    return []


def _lopsided(fit: Fit, method: Method) -> list[str]:
    """Data on which the recommended methods were measured to miss too often on one side."""
    if method not in (ADJUSTED_PROFILE, PROFILE, PIVOTAL) or not (reason := _uneven(fit)):
        return []
    return [
        f"{reason}, so one of the limits may miss the truth more often than it states. "
        + _where_to_measure(fit)
    ]


def _where_to_measure(fit: Fit) -> str:
    page = "Stress" if isinstance(fit.model, Accelerated) else "Intervals"
    return f"The {page} page measures how often."


def _uneven(fit: Fit) -> str | None:
    sample, model = fit.sample, fit.model
    few = sample.failures < EVEN_FROM
    if few and not model.regular and not infer_design(sample, model).failure_censored:
        return "A threshold's pivots are only approximate unless the test stops at a set failure"
    errors = np.sqrt(np.diagonal(fit.estimates.covariance[0]))
    for each, own in zip(model.distributions, model.positions, strict=True):
        if each.edge and len(own) == 2 and errors[own].max() > NEAR_BOUNDARY:
            return "These data allow parameters at the boundary of the model's range"
    coarse = model.discrete or not sample.exact.any()
    if few and coarse and any(len(own) > 1 for own in model.positions):
        failed = sample.failed
        if len(np.unique(sample.lower[failed] + 1j * sample.upper[failed])) <= 2:
            return "The failures fall in only one or two periods"
    return None


def beyond_the_data(fit: Fit, estimates: Mapping[str, float]) -> list[str]:
    last, asked = fit.in_use.sample.last_time, [quantity(fit.model, name) for name in estimates]
    return [
        each.name
        for each in asked
        if each.reaches(estimates[each.name]) > FAR_BEYOND * last and not each.without
    ]


def _extrapolated(fit: Fit, estimates: Mapping[str, float]) -> list[str]:
    if not (beyond := beyond_the_data(fit, estimates)):
        return []
    last = fit.in_use.sample.last_time
    data = "Carried to the use condition, the" if isinstance(fit.model, Accelerated) else "The"
    return [
        f"{data} data end at {last:,.6g}, so these rest on the model's tail and not on anything "
        f"seen: {', '.join(beyond)}."
    ]


def _outfitted(fit: Fit) -> list[str]:
    if isinstance(fit, RankFit) or not (better := rivals_of(fit).clearly_better_than(fit)):
        return []
    return [
        f"{better.model.label} fits these data clearly better (AICc lower by "
        f"{fit.aicc - better.aicc:,.1f}). Compare the two before relying on this one."
    ]
