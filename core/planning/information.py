"""The expected information of a test, under any model to which likelihood theory applies.

A failure that is seen exactly adds the outer product of the slopes of its log failure rate, and a
censored unit adds nothing more. So a design matters only through the cumulative hazards at which it
sees failures. Each parameter is measured in the model's own fair steps, free of the unit of time.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import betaincinv, ndtr

from ..arrays import Floats, Ints, quietly
from ..models import Population
from ..models.competing import Competing
from ..watching import checkpoint

STEP = 1e-4
# The trapezoid rule over normal deviates, which stand for the quantiles of any law.
DEVIATES = np.linspace(-7, 7, 57)
WEIGHTS = np.exp(-(DEVIATES**2) / 2) / np.exp(-(DEVIATES**2) / 2).sum()
ENDLESS = 1e-3  # a share of a mean in the last node, past which the mean is taken not to exist
NEGLIGIBLE = 1e-12  # a probability


def slopes(truth: Population, function: Callable[[Floats], Floats]) -> Floats:
    """Of a function of many sets of parameters, on a new last axis."""
    moves = STEP * np.diag(truth.model.units(truth.theta))
    above, below = np.split(function(truth.theta + np.r_[moves, -moves]), 2)
    return np.moveaxis(np.nan_to_num(above - below, posinf=0, neginf=0) / (2 * STEP), 0, -1)


@quietly
def of_a_failure(truth: Population, hazards: Floats) -> Floats:
    """From one failure at each of these cumulative hazards, as (..., parameters, parameters)."""
    checkpoint()
    model, times = truth.model, truth.lives(hazards.ravel())
    if isinstance(model, Competing):
        scores = slopes(truth, lambda theta: model.log_cause_hazards(theta, times))
        shares = np.nan_to_num(model.shares_at(truth.theta, times))
    else:
        scores = slopes(truth, lambda theta: model.log_hazard(theta, times))[:, None]
        shares = np.ones((1, 1))
    found = (scores * shares[..., None]).swapaxes(1, 2) @ scores
    return found.reshape(*hazards.shape, *found.shape[1:])


@quietly
def of_a_unit(truth: Population, hazards: Floats) -> Floats:
    """From one unit that is watched until each of these cumulative hazards."""
    failed, left = -np.expm1(-hazards)[..., None], np.exp(-hazards)[..., None]
    early, late = -np.log1p(-failed * ndtr(DEVIATES)), -np.log(left + failed * ndtr(-DEVIATES))
    seen = of_a_failure(truth, np.where(DEVIATES < 0, early, late))
    return failed[..., None] * _averaged(seen)


def stopped_at_a_failure(truth: Population, units: int, failures: int) -> tuple[Floats, float]:
    """The information and expected duration of a Type II test.

    Given its last failure, the others are a random sample of the lives that end before it.
    """
    last = _hazards_at_rank(np.array(failures), units)
    earlier = of_a_unit(truth, last) / -np.expm1(-last)[:, None, None]
    information = _averaged(of_a_failure(truth, last) + (failures - 1) * earlier)
    return information, float(_mean_life(truth, last))


class Withdrawals:
    """Progressive Type II tests of so many units.

    If the withdrawn units ran on unseen, each failure that is seen would be one of all the units'
    failures in order, and which one does not depend on the times. So a scheme's information and
    duration are averages of those of the ordinary order statistics.
    """

    def __init__(self, truth: Population, units: int) -> None:
        hazards = _hazards_at_rank(np.arange(1, units + 1), units)
        self.units, self.lives = units, _mean_life(truth, hazards)
        self.by_rank = _averaged(of_a_failure(truth, hazards))

    @quietly
    def rate(self, removals: Ints) -> tuple[Floats, Floats]:
        """For (schemes, failures): each one's information and expected duration."""
        checkpoint()
        (schemes, failures), units = removals.shape, self.units
        at_risk = np.cumsum(removals.T[::-1] + 1.0, axis=0)[::-1].copy()
        so_far = np.zeros((failures + 1, schemes))  # the chance of having seen so many
        so_far[0] = 1
        seen, last = np.zeros((2, units, schemes))
        for rank in range(units):
            low, high = max(rank - (units - failures), 0), min(rank + 1, failures)
            moving = so_far[low:high] * (at_risk[low:high] / (units - rank))
            so_far[low:high] -= moving
            so_far[low + 1 : high + 1] += moving
            seen[rank], last[rank] = moving.sum(axis=0), moving[-1] * (high == failures)
        duration = np.where(last > 0, last * self.lives[:, None], 0).sum(axis=0)
        return np.tensordot(seen, self.by_rank, axes=(0, 0)), duration


class Looks:
    """Inspections at any of these `times`, which are in order. Position 0 stands for the start."""

    @quietly
    def __init__(self, truth: Population, times: Floats) -> None:
        model = truth.model

        def cells(theta: Floats) -> Floats:
            """The chance to have failed with each outcome by each time, and then to be working."""
            log_survival = model.log_survival(theta, times)[..., None]
            failed = -np.expm1(log_survival)
            if isinstance(model, Competing):
                failed = failed * np.nan_to_num(model.shares_within(theta, 0 * times, times))
            return np.concatenate([failed, np.exp(log_survival)], axis=-1)

        self.times = np.r_[0, times]
        self.chances = np.insert(cells(truth.theta), 0, 0, axis=0)
        self.chances[0, -1] = 1
        self.slopes = np.insert(slopes(truth, cells), 0, 0, axis=0)

    def position(self, times: Floats) -> Ints:
        return np.searchsorted(self.times, times)

    def survival(self, positions: Ints) -> Floats:
        return self.chances[positions, -1]

    def rate(self, since: Ints, until: Ints, watched: Floats) -> tuple[Floats, Floats]:
        """The information and expected failures of (plans, spans).

        `watched` are the units that would be at risk in each span if none ever failed.
        """
        checkpoint()
        chances, moves = self.chances, self.slopes
        failed = (chances[until] - chances[since])[..., :-1]
        spans = _multinomial(failed, (moves[until] - moves[since])[..., :-1, :])
        # Only a unit that was working at the start of a span is watched in it.
        for sign, end in ((1, until), (-1, since)):
            spans += sign * _multinomial(chances[end, -1:], moves[end, -1:])
        information = (watched[..., None, None] * spans).sum(axis=-3)
        return information, (watched * failed.sum(axis=-1)).sum(axis=-1)


def _multinomial(chances: Floats, moves: Floats) -> Floats:
    weights = (chances > NEGLIGIBLE) / np.maximum(chances, NEGLIGIBLE)
    return (moves * weights[..., None]).swapaxes(-1, -2) @ moves


@quietly
def _hazards_at_rank(rank: Ints, units: int) -> Floats:
    """Quantiles of the cumulative hazard at the rank-th failure. Each tail starts at its end."""
    before, after = rank[..., None], units + 1 - rank[..., None]
    early = -np.log1p(-betaincinv(before, after, ndtr(DEVIATES[DEVIATES < 0])))
    late = -np.log(betaincinv(after, before, ndtr(-DEVIATES[DEVIATES >= 0])))
    return np.concatenate([early, late], axis=-1)


def _averaged(matrices: Floats) -> Floats:
    return np.einsum("...nab,n->...ab", matrices, WEIGHTS)


@quietly
def _mean_life(truth: Population, hazards: Floats) -> Floats:
    terms = truth.lives(hazards.ravel()).reshape(hazards.shape) * WEIGHTS
    bounded = terms[..., -1] < ENDLESS * np.abs(terms).sum(axis=-1)
    return np.where(bounded, terms.sum(axis=-1), np.inf)
