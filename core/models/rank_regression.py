"""A straight line through the points of a probability plot, by least squares.

Ranks are Johnson's and plotting positions Benard's. Every failed unit is a point of its own, and
a failure comes before a suspension at the same time.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from ..arrays import Floats, quietly
from ..batch import Batch, batch_of
from ..distributions import DISTRIBUTIONS, Distribution
from ..distributions.exponential import Exponential, ShiftedExponential
from ..distributions.location_scale import LocationScale
from ..distributions.shifted import Shifted
from ..errors import AnalysisError
from ..limits import MAX_ROWS, require_at_most
from ..nonparametric.product_limit import weight_before
from ..phrases import quoted
from ..sample import Sample
from ..significance import ALPHA
from .base import Estimates
from .choice import build_model
from .existence import NoEstimate
from .fitting import Fit, fit_named

LIKELIHOOD = "likelihood"
ESTIMATORS = {
    LIKELIHOOD: "Maximum likelihood",
    "rank-x": "Rank regression, x on y",
    "rank-y": "Rank regression, y on x",
}
USE_LIKELIHOOD = "Or use maximum likelihood."
THRESHOLD_GAPS = np.arange(-16, 8.1, 0.5)  # logs of its distance from the first failure, in spans


@dataclass(frozen=True)
class RankLine:
    """The points, and the line x = `location` + `spread` × y through them.

    x is the time past the `threshold`, or its log; y is the height of `position` on the paper.
    """

    cause: str | None
    time: Floats
    rank: Floats
    position: Floats
    correlation: float
    location: float
    spread: float
    threshold: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class RankFit(Fit):
    """`loglik` is at the line's parameters. `likelihood` is the maximum, where there is one."""

    estimator: str
    lines: tuple[RankLine, ...]
    likelihood: Fit | None

    @property
    def warnings(self) -> tuple[str, ...]:
        if not np.isfinite(self.loglik):
            doubt = "gives the first failure no chance at all, so it has no likelihood"
        elif self.likelihood and 2 * (self.likelihood.loglik - self.loglik) > chdtri(
            len(self.theta), ALPHA
        ):
            doubt = "lies outside the 95% likelihood region of the parameters"
        else:
            return super().warnings
        return (
            *super().warnings,
            f"The rank regression line {doubt}. Compare it with maximum likelihood.",
        )


def likelihood_fit(fit: Fit) -> Fit:
    """The maximum likelihood fit of the same model, or else the fit itself."""
    return (fit.likelihood or fit) if isinstance(fit, RankFit) else fit


def require_likelihood(fit: Fit, what: str) -> None:
    if isinstance(fit, RankFit):
        raise AnalysisError(
            f"A rank regression has no {what}.", remedy="Fit by maximum likelihood for that."
        )


def has_straight_paper(distribution: Distribution) -> bool:
    return isinstance(distribution, LocationScale | Shifted | Exponential | ShiftedExponential)


@quietly
def fit_ranks(
    sample: Sample, model: str | Mapping[str, str], estimator: str, *, causes: str = "pooled"
) -> RankFit:
    """With separate causes, each has a line, on which the other failures are suspensions."""
    _require_ranks(sample, causes)
    likelihood: Fit | None
    try:
        likelihood = fit_named(sample, model, causes=causes)
    except NoEstimate:
        if causes != "pooled" or not sample.failures:
            raise
        likelihood = None
    built = likelihood.model if likelihood else build_model(model, causes, ())
    sample = likelihood.sample if likelihood else sample
    if curved := [each.label for each in built.distributions if not has_straight_paper(each)]:
        straight = ", ".join(n for n, each in DISTRIBUTIONS.items() if has_straight_paper(each))
        raise AnalysisError(
            f"{curved[0]} is no straight line on any probability paper, so it has no rank "
            f"regression. Choose from: {straight}. {USE_LIKELIHOOD}"
        )
    batch = batch_of(sample)
    parts: list[tuple[str | None, Batch]] = [
        (cause, batch.for_cause(bit)) for bit, cause in enumerate(built.causes)
    ]
    lines, linked = [], []
    for distribution, (cause, data) in zip(
        built.distributions, parts or [(None, batch)], strict=True
    ):
        lines.append(line := _line(distribution, data, estimator, cause))
        linked += linked_parameters(
            distribution, np.array(line.location), np.array(line.spread), line.threshold
        )
    theta = np.array(linked, dtype=float)
    theta.flags.writeable = False
    unknown = np.full((1, len(theta), len(theta)), np.nan)
    estimates = Estimates.regular(theta[None], unknown, built.loglik(theta[None], batch))
    note = (
        f"{ESTIMATORS[estimator]}, on Johnson's ranks and Benard's plotting positions, "
        "(rank − 0.3)/(units + 0.4). The log-likelihood is that of the line, not the maximum."
    )
    return RankFit(
        built,
        theta,
        sample,
        likelihood.batch if likelihood else batch,
        estimates,
        (*(likelihood.notes if likelihood else ()), note),
        silent=likelihood.silent if likelihood else (),
        estimator=estimator,
        lines=tuple(lines),
        likelihood=likelihood,
    )


def _require_ranks(sample: Sample, causes: str) -> None:
    require_at_most(sample.failures, MAX_ROWS, "failures to rank", "Use maximum likelihood.")
    faults = {
        "some failures are known only to lie between two times": sample.has_intervals,
        "some units entered late": sample.has_entry,
        "some failures have no known cause": causes != "pooled" and sample.masked,
    }
    if found := [fault for fault, holds in faults.items() if holds]:
        raise AnalysisError(
            f"Rank regression needs the order in which the units failed, but {found[0]}. "
            "Use maximum likelihood, which allows for that."
        )
    if causes == "common-shock":
        raise AnalysisError("Rank regression cannot fit a common shock. Use maximum likelihood.")
    if causes == "common-shape":
        raise AnalysisError(
            "Rank regression gives each cause a slope of its own. "
            f"Separate the causes. {USE_LIKELIHOOD}"
        )


def adjusted_ranks(at_risk: Floats, units: float) -> Floats:
    """Each failure's rank grows by (units + 1 − previous)/(1 + units left, itself included)."""
    return -(units + 1) * np.expm1(-np.cumsum(np.log1p(1 / at_risk)))


def plotting_positions(rank: Floats, units: float) -> Floats:
    return (rank - 0.3) / (units + 0.4)


def paper_heights(distribution: Distribution, hazard: Floats) -> Floats:
    return hazard if isinstance(distribution, Exponential) else distribution.paper(hazard)


def least_squares(
    distribution: Distribution, x: Floats, y: Floats, estimator: str
) -> tuple[Floats, Floats]:
    """The location and spread of each row of `x`. The exponential's line is through the origin."""
    free = not isinstance(distribution, Exponential)
    x_mean, y_mean = free * x.mean(axis=-1), free * y.mean()
    x, y = x - x_mean[..., None], y - y_mean
    spread = x @ y / (y @ y) if estimator == "rank-x" else (x * x).sum(axis=-1) / (x @ y)
    return x_mean - spread * y_mean, spread


def linked_parameters(
    distribution: Distribution, location: Floats, spread: Floats, threshold: float = 0.0
) -> list[Floats]:
    if isinstance(distribution, Shifted):
        return [np.array(threshold), *distribution.base.linked_from(location, np.log(spread))]
    if isinstance(distribution, LocationScale):
        return [*distribution.linked_from(location, np.log(spread))]
    return [location, np.log(spread)][isinstance(distribution, Exponential) :]


def _line(distribution: Distribution, batch: Batch, estimator: str, cause: str | None) -> RankLine:
    exact, running = batch.exact, batch.running
    time = np.repeat(exact.time[0], exact.count[0].astype(int))
    if len(np.unique(time)) < (needed := len(distribution.parameters)):
        whose = f" from {quoted(cause)}" if cause else ""
        raise NoEstimate(
            f"A {distribution.label} line needs failures{whose} at {needed} different times. "
            f"Choose a model with fewer parameters. {USE_LIKELIHOOD}"
        )
    units, count = (
        len(time) + running.total()[0],
        np.broadcast_to(running.count, running.time.shape),
    )
    suspended = weight_before(running.time[0], count[0], time)
    rank = adjusted_ranks(units - np.arange(len(time)) - suspended, units)
    position = plotting_positions(rank, units)
    y = paper_heights(distribution, -np.log1p(-position))

    threshold, x = 0.0, time
    if isinstance(distribution, Shifted):
        threshold = _straightest_threshold(time, y)
        x = np.log(time - threshold)
    elif isinstance(distribution, LocationScale):
        x = distribution.support.link(time)
    location, spread = map(float, least_squares(distribution, x, y, estimator))
    if isinstance(distribution, ShiftedExponential) and location < 0:
        raise NoEstimate(
            f"The line has a threshold of {location:.6g} and a scale of {spread:.6g}, but this "
            f"model's threshold cannot be negative. Choose the exponential. {USE_LIKELIHOOD}"
        )
    return RankLine(cause, time, rank, position, _correlation(x, y), location, spread, threshold)


def _correlation(x: Floats, y: Floats) -> float:
    x, y = x - x.mean(), y - y.mean()
    return float(x @ y / np.sqrt((x @ x) * (y @ y)))


def _straightest_threshold(time: Floats, y: Floats) -> float:
    """The threshold that gives the points the highest correlation."""
    from scipy.optimize import minimize_scalar

    later, span = time - time[0], time[-1] - time[0]

    def crookedness(log_gap: float) -> float:
        return -_correlation(np.log(later + span * np.exp(log_gap)), y)

    best = int(np.argmin([crookedness(gap) for gap in THRESHOLD_GAPS]))
    if best in (0, len(THRESHOLD_GAPS) - 1):
        raise NoEstimate(
            "No threshold makes the points straightest: they keep improving as it moves "
            f"{'back without end' if best else 'up to the first failure'}. Choose a model with "
            "two parameters."
        )
    bounds = THRESHOLD_GAPS[best - 1], THRESHOLD_GAPS[best + 1]
    log_gap = minimize_scalar(crookedness, bounds=bounds, options={"xatol": 1e-9}).x
    return float(time[0] - span * np.exp(log_gap))
