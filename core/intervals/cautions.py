"""Specific reasons to doubt the estimates and limits of a fit."""

from ..models import Fit
from ..quantities import quantity
from .inference import Intervals

FEW_FAILURES = 10
FEW_FOR_A_CAUSE = 5
# Failures below which a method was measured to miss clearly more often than it states.
UNDER_COVERS_BELOW = {"wald": 50, "log-wald": 25, "percentile": 50, "basic": 100, "bootstrap-t": 25}
FAR_BEYOND = 1.2  # times the last time in the data


def cautions(fit: Fit, found: Intervals) -> list[str]:
    return [*_too_few(fit), *_weak_method(fit, found.method), *_extrapolated(fit, found)]


def _too_few(fit: Fit) -> list[str]:
    sample = fit.sample
    if sample.failures < FEW_FAILURES:
        return [
            f"With only {sample.failures} failure{'s' * (sample.failures > 1)}, the "
            "data can hardly "
            "tell one distribution from another, and the limits take this one on trust."
        ]
    counts = {cause: sample.failures_from(cause) for cause in fit.model.causes}
    few = [f"'{cause}' ({count})" for cause, count in counts.items() if count < FEW_FOR_A_CAUSE]
    return [f"Few failures come from {', '.join(few)}: those estimates are rough."] if few else []


def _weak_method(fit: Fit, method: str) -> list[str]:
    if method == "resampled-failures":
        return ["Resampled failures give limits that are too short. Use them for teaching only."]
    fewest = min(map(fit.sample.failures_from, fit.model.causes), default=fit.sample.failures)
    irregular = method in ("percentile", "basic", "profile") and not fit.model.regular
    if fewest < UNDER_COVERS_BELOW.get(method, 0) or irregular:
        return [
            f"On data like these, {method} limits tend to miss the truth more often than they "
            "state. The Intervals page measures how often."
        ]
    return []


def _extrapolated(fit: Fit, found: Intervals) -> list[str]:
    last, beyond = fit.sample.last_time, []
    for name, each in found.estimates.items():
        asked = quantity(fit.model, name)
        time = each.estimate if asked.kind == "life" else asked.at
        if time > FAR_BEYOND * last and asked.kind != "incidence" and not asked.without:
            beyond.append(name)
    if not beyond:
        return []
    return [
        f"The data end at {last:,.6g}, so these rest on the model's tail and not on anything "
        f"seen: {', '.join(beyond)}."
    ]
