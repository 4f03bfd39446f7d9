"""Limits from pivots: functions of data and parameters whose distribution is known.

The pivots are drawn, solved for the parameters, and any quantity's quantiles are its limits.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import gammaincinv

from ..arrays import Floats, evenly_spread
from ..batch import Batch
from ..distributions.exponential import Exponential, ShiftedExponential
from ..distributions.location_scale import LocationScale
from ..distributions.weibull import Weibull
from ..models.accelerated import Accelerated
from ..models.base import Model
from ..models.common_shape import CommonShape
from ..models.competing import Competing
from ..models.pooled import time_on_test
from ..models.threshold import at_risk_at
from ..models.weibull_solver import PowerSums
from ..quantities import linked, natural
from .bootstrap import refits, too_large_to_resample
from .evidence import Confidence, Evidence, Method, order_statistics

FEWEST_DRAWS = 9999  # for one sample; a study's many samples average the noise out
GRID_POINTS = 300
SECOND_LIMIT_SHARE = 0.1  # of a tail


def _draw_count(evidence: Evidence) -> int:
    return max(evidence.replicates, 0 if evidence.in_study else FEWEST_DRAWS)


@lru_cache(maxsize=64)
def _gamma_quantiles(shape: float, draws: int) -> Floats:
    return gammaincinv(shape, np.arange(1, draws + 1) / (draws + 1))


def _lattice(draws: int, rng: np.random.Generator) -> Floats:
    """Uniforms that, paired with rising quantiles, fill the square more evenly than chance."""
    return evenly_spread(draws, rng.random())


def _shares(evidence: Evidence, batch: Batch, draws: int, rng: np.random.Generator) -> Floats:
    return rng.dirichlet(batch.failures_by(evidence.model.outcomes)[0] + 0.5, draws)


def _exponential(evidence: Evidence, sample: int, batch: Batch) -> Floats:
    draws = _draw_count(evidence)
    scale = (time_on_test(batch)[0] / _gamma_quantiles(batch.failures()[0], draws))[:, None]
    if isinstance(evidence.model, Competing):
        scale = scale / _shares(evidence, batch, draws, evidence.rng("pivotal", sample))
    return np.log(scale)


def _threshold(evidence: Evidence, sample: int, batch: Batch) -> Floats:
    draws, threshold = _draw_count(evidence), evidence.estimates.theta[sample, 0]
    scale = time_on_test(batch, threshold)[0] / _gamma_quantiles(batch.failures()[0] - 1, draws)
    wait = -np.log1p(-_lattice(draws, evidence.rng("pivotal", sample)))
    return np.stack([threshold - scale * wait / at_risk_at(batch, threshold)[0], np.log(scale)], -1)


def _weibull(evidence: Evidence, sample: int, batch: Batch) -> Floats:
    """Lawless's conditional method: the shape from its density on a grid, then the rate."""
    draws, rng = _draw_count(evidence), evidence.rng("pivotal", sample)
    sums, failures = PowerSums(batch), batch.failures()[0]
    centre = evidence.estimates.theta[sample, 0]
    error = np.sqrt(evidence.estimates.covariance[sample, 0, 0])
    grid = np.linspace(centre - 6 * error - 10 / (failures - 1), centre + 6 * error, GRID_POINTS)
    log_total = sums.moments(np.exp(grid))[0]
    log_density = (failures - 1) * grid + failures * (
        np.exp(grid) * sums.mean_log_failure - log_total
    )
    density = np.exp(log_density - log_density.max())
    area = np.r_[0, np.cumsum(density[1:] + density[:-1])]
    log_shape = np.interp(_lattice(draws, rng), area / area[-1], grid)
    rate = _gamma_quantiles(failures, draws)
    log_scale = (np.interp(log_shape, grid, log_total) - np.log(rate)) * np.exp(-log_shape)
    theta = np.stack([log_shape, log_scale + sums.log_unit], axis=-1)
    if isinstance(evidence.model, CommonShape):
        return CommonShape.split(theta, _shares(evidence, batch, draws, rng))
    return theta


def _location_scale(evidence: Evidence, sample: int, batch: Batch) -> Floats:
    """(μ̂ − μ)/σ̂ and σ̂/σ are pivots, and the bootstrap's refits are draws of them."""
    family = evidence.model.distributions[0]
    assert isinstance(family, LocationScale)
    mu, log_sigma = family.mu_and_log_sigma(*evidence.estimates.theta[sample])
    mus, log_sigmas = family.mu_and_log_sigma(*refits(evidence, sample)[0].theta.T)
    drawn = mu - np.exp(log_sigma - log_sigmas) * (mus - mu), 2 * log_sigma - log_sigmas
    return np.stack(family.linked_from(*drawn), axis=-1)


def _regression(evidence: Evidence, sample: int, batch: Batch) -> Floats:
    """The same with stresses, where each slope is a location too. The exponential has σ = 1."""
    model, theta = evidence.model, evidence.estimates.theta[sample]
    assert isinstance(model, Accelerated)
    again = refits(evidence, sample)[0].theta
    spreads = (model.distribution.spread(*each.T[: model.own]) for each in (theta, again))
    drawn = theta - np.reshape(np.divide(*spreads), (-1, 1)) * (again - theta)
    if model.own > 1:
        drawn[:, 1 - model.location] = (2 * theta - again)[:, 1 - model.location]
    return drawn


Pivots = Callable[[Evidence, int, Batch], Floats]
# The first kind that a distribution is of gives its pivots.
PIVOTS: dict[type, Pivots] = {
    Exponential: _exponential,
    ShiftedExponential: _threshold,
    Weibull: _weibull,
    LocationScale: _location_scale,
}


def _pivots(model: Model) -> Pivots | None:
    if isinstance(model, Accelerated):
        return _regression
    if isinstance(model, Competing) and not model.steady:
        return None
    return next((e for kind, e in PIVOTS.items() if isinstance(model.distributions[0], kind)), None)


def needs_refits(model: Model) -> bool:
    return _pivots(model) in (_location_scale, _regression)


def _objection(evidence: Evidence) -> str | None:
    pivots, batch = _pivots(evidence.model), evidence.batch
    if pivots is None:
        return "no pivot is known for this model"
    if len(batch.interval):
        return "the pivots need exact failure times"
    if pivots is not _exponential and len(batch.entered):
        return "this model's pivots do not allow for late entry"
    if pivots is not _exponential and batch.failures().max() < 2:
        return "the pivots need at least two failures"
    if needs_refits(evidence.model):
        if not evidence.design.failure_censored:
            return "this model has pivots only when the test stops at a set number of failures"
        return too_large_to_resample(evidence)
    return None


def pivotal_limits(evidence: Evidence, confidence: Confidence, *, bounded: bool = True) -> Floats:
    """Without `bounded`, the pivots know nothing of a threshold's range."""
    draw, quantities = _pivots(evidence.model), evidence.quantities
    assert draw is not None

    def limits(sample: int) -> Floats:
        theta = draw(evidence, sample, evidence.likelihood_rows.take(np.array([sample])))
        values = linked(evidence.model, theta, quantities)
        found = order_statistics(values, confidence.probabilities)
        if bounded and not evidence.model.regular:
            found = np.maximum(
                found, _least_with_any_threshold(evidence, theta, values, confidence)
            )
        return np.maximum(natural(found, quantities), [each.scale.lowest for each in quantities])

    return evidence.each(limits)


def _least_with_any_threshold(
    evidence: Evidence, theta: Floats, values: Floats, confidence: Confidence
) -> Floats:
    """A life or a reliability is at least what it would be with a threshold of 0.

    The pivots are exact only because they draw negative thresholds too: moving those draws to 0
    makes the lower limit too high in up to a fifth of samples. So this is a second limit, which
    rests on the scale alone and takes only a little of the error rate.
    """
    at_zero = linked(evidence.model, theta * [0, 1], evidence.quantities)
    grows = (at_zero > values)[theta[:, 0] < 0].any(axis=0)
    probabilities = confidence.probabilities * [SECOND_LIMIT_SHARE, 1]
    return np.where(grows, order_statistics(at_zero, probabilities), -np.inf)


def _notes(evidence: Evidence) -> list[str]:
    rough = " They are only approximate, as the test did not stop at a set failure."
    exact = evidence.design.failure_censored
    return [f"The pivots were drawn with seed {evidence.seed}.{'' if exact else rough}"]


PIVOTAL = Method(
    "pivotal",
    "Pivotal",
    "Quantiles of parameters drawn from pivots, whose distribution is known whatever the truth. "
    "Exact for one cause when the test stops at a set number of failures. The causes' shares are "
    "drawn from a Dirichlet distribution with half a failure added to each.",
    pivotal_limits,
    _objection,
    random=True,
    notes=_notes,
)
