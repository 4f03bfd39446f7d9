"""Risk sets where failures lie in overlapping intervals, so that their order is not known.

The common hazard is fitted piece by piece, and each failure is shared among the pieces that its
interval spans. Failures less expected failures are then the scores of the likelihood.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats, quietly
from ..batch import Batch, Rows, batch_of, joined
from ..errors import AnalysisError
from ..models.common_shape import WEIBULL
from ..models.existence import NoEstimate
from ..models.fitting import fit_named
from ..sample import Sample
from .common_life import CommonLife
from .scores import RiskSets

FEWEST_PIECES, MOST_PIECES = 3, 20
# Failures' worth of pull towards the clock in each piece, which keeps every rate above 0.
PRIOR_FAILURES = 0.2
INSTANT = 1e-6  # an exact time is an interval of this relative width
STEEPEST, FLATTEST = 30.0, 0.1  # shapes past which a Weibull is no use as a clock
MAX_ITERATIONS, LAST_GAIN, LEAST_KEPT = 50, 1e-3, 0.25
ROWS_AT_ONCE = 20_000


def life_in_pieces(sample: Sample) -> CommonLife:
    """More failures get more pieces, so the estimate comes to assume nothing of the shape."""
    failed = sample.failed
    ends = np.r_[sample.lower[failed], sample.upper[failed]]
    ends, count = ends[ends > 0], np.tile(sample.count[failed], 2)[ends > 0]
    pieces = int(np.clip(1 + 1.5 * sample.failures ** (1 / 3), FEWEST_PIECES, MOST_PIECES))
    times = np.unique(ends)[:-1]
    if len(times) >= pieces:
        levels = np.arange(1, pieces) / pieces
        times = np.unique(np.quantile(ends, levels, weights=count, method="inverted_cdf"))
    plain = CommonLife(WEIBULL, _clock(sample), np.zeros(1), np.zeros(1))
    knots = np.unique(np.r_[0, plain.clock(times)])
    life = replace(plain, knots=knots, hazards=knots)
    rates = _fitted_rates(life, [_Spans(life, batch_of(sample))])[0]
    hazards = np.r_[0, np.cumsum(rates[:-1] * np.diff(knots))]
    return replace(life, hazards=hazards, last_rate=rates[-1])


@quietly
def shared_risk_sets(life: CommonLife, batches: Sequence[Batch]) -> RiskSets:
    """Of one batch for each group, with the rates of the pieces fitted again to each replicate."""
    groups = [_Spans(life, each) for each in batches]
    rates = _fitted_rates(life, groups)
    failed, expected = np.stack([each.shared(rates) for each in groups], axis=2)
    each = failed.sum(axis=1)
    so_far = np.cumsum(each, axis=1)
    return RiskSets(failed, expected, (so_far - each / 2) / so_far[:, -1:])


def _clock(sample: Sample) -> Floats:
    try:
        weibull = fit_named(sample, "weibull")
        if FLATTEST < weibull.parameters["shape"] < STEEPEST:
            return weibull.theta
    except NoEstimate:
        pass
    try:
        return np.r_[0, fit_named(sample, "exponential").theta]
    except NoEstimate:
        raise AnalysisError(
            "Every unit had failed by its first inspection, so the data cannot tell the groups "
            "apart. Inspect earlier."
        ) from None


class _Spans:
    """A batch as lengths on the clock, with the pieces on the last axis."""

    def __init__(self, life: CommonLife, batch: Batch) -> None:
        exact, self._life = batch.exact, life
        sharp = Rows(exact.time, exact.count, since=exact.time * (1 - INSTANT))
        failures = joined(sharp, replace(batch.interval, cause=Rows().cause))
        # Each block has the counts of some failures, and the lengths of their intervals.
        self.blocks: list[tuple[Floats, Floats]] = []
        self.worked = np.zeros((batch.replicates, len(life.knots)))
        for count, upper, lower in _in_blocks(failures, batch.replicates):
            before = self._lengths(lower)
            self.blocks.append((count, self._lengths(upper) - before))
            self.worked += _summed(count, before)
        for rows, sign in ((batch.running, 1), (batch.entered, -1)):
            for count, time, _ in _in_blocks(rows, batch.replicates):
                self.worked += sign * _summed(count, self._lengths(time))

    def _lengths(self, times: Floats) -> Floats:
        knots = self._life.knots
        past = self._life.clock(times)[..., None] - knots
        return np.clip(past, 0, np.diff(knots, append=np.inf), out=past)

    def slopes(self, rates: Floats) -> tuple[Floats, Floats]:
        """The gradient of the log-likelihood in the rates, and its information."""
        gradient, information = -self.worked, np.zeros((*rates.shape, rates.shape[1]))
        for count, lengths in self.blocks:
            odds = 1 / np.expm1(_hazards(lengths, rates))
            gradient = gradient + _summed(count * odds, lengths)
            information += lengths.swapaxes(1, 2) * (count * odds * (1 + odds))[:, None] @ lengths
        return gradient, information

    def shared(self, rates: Floats) -> Floats:
        """The failures in each piece, and those expected of the time worked in it."""
        failed, worked = np.zeros_like(rates), self.worked
        for count, lengths in self.blocks:
            hazards = _hazards(lengths, rates)
            failed += _summed(count / hazards, lengths)
            worked = worked + _summed(count * (1 / hazards - 1 / np.expm1(hazards)), lengths)
        return rates * np.array([failed, np.maximum(worked, 0)])


@quietly
def _fitted_rates(life: CommonLife, groups: Sequence[_Spans]) -> Floats:
    """By Newton's method from the rates of `life`. The log-likelihood is concave in them."""
    start = np.r_[np.diff(life.hazards) / np.diff(life.knots), life.last_rate]
    rates = np.tile(start, (len(groups[0].worked), 1))
    for _ in range(MAX_ITERATIONS):
        gradient = PRIOR_FAILURES * (1 / rates - 1)
        information = (PRIOR_FAILURES / rates**2)[..., None] * np.eye(len(start))
        for each in groups:
            slope, bend = each.slopes(rates)
            gradient, information = gradient + slope, information + bend
        step = np.linalg.solve(information, gradient[..., None])[..., 0]
        overshoot = (-step / rates).max(axis=1, keepdims=True) / (1 - LEAST_KEPT)
        rates = rates + step / np.maximum(overshoot, 1)
        if (gradient * step).sum(axis=1).max() < LAST_GAIN:
            break
    return rates


def _in_blocks(rows: Rows, replicates: int) -> list[tuple[Floats, Floats, Floats]]:
    """Count, time and lower end, some rows at a time. Times that replicates share stay shared."""
    count = np.broadcast_to(rows.count, (replicates, len(rows)))
    since = np.broadcast_to(rows.since, (len(rows.since), len(rows)))
    parts = (slice(first, first + ROWS_AT_ONCE) for first in range(0, len(rows), ROWS_AT_ONCE))
    return [(count[:, part], rows.time[:, part], since[:, part]) for part in parts]


def _hazards(lengths: Floats, rates: Floats) -> Floats:
    """Across each interval. Padding may have no length at all."""
    return np.maximum((lengths @ rates[..., None])[..., 0], 1e-100)


def _summed(weights: Floats, lengths: Floats) -> Floats:
    return np.asarray((weights[:, None] @ lengths)[:, 0])
