"""Scores for tilting a fitted model towards the shapes that it cannot take.

The failure rate h(t) becomes h(t) exp(γ₁F + γ₂F² + γ₃F³), with F the fitted distribution
function. At γ = 0 every kind of row has a score in closed form, whose mean is 0 if the model holds.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, quietly
from ..batch import Batch, Rows
from ..models.base import Model
from ..models.competing import Competing

TILTS = 3
SHARE_TILTS = 2
SERIES_BELOW = 0.01  # in F: there, H − F − F²/2 − … is lost to rounding


@quietly
def tilt_scores(model: Model, theta: Floats, batch: Batch) -> Floats:
    """As (replicates, scores): the failure rate's, and then those of each cause's share.

    F is measured against its mean among the failures, and each sum against the root of their
    number. That leaves the scores nearly free of the sample's size and of how much is censored.
    """
    batch = model.equivalent(theta, batch)
    hazard = _HazardSinceEntry(model, theta, batch)
    exact, interval, running, entered = batch.blocks
    failures: list[tuple[Rows, Floats]] = []  # with F at each
    total = np.zeros((TILTS, batch.replicates))
    if len(exact) and not model.discrete:
        reached = hazard(exact.time)
        fraction = -np.expm1(-reached)
        total += exact.total(_powers(fraction) - tilted_hazard(reached))
        failures.append((exact, fraction))
    windows = [(interval, interval.since), *[(exact, exact.time - 1)] * model.discrete]
    for rows, since in windows:
        if len(rows):
            before, after = np.broadcast_arrays(hazard(since), hazard(rows.time))
            total += rows.total(_window_scores(before, after))
            failures.append((rows, -(np.expm1(-before) + np.expm1(-after)) / 2))
    for rows, sign in ((running, -1), (entered, 1)):
        if len(rows):
            total += sign * rows.total(tilted_hazard(hazard(rows.time)))

    count = batch.failures()
    unit = _powers(sum(rows.total(fraction) for rows, fraction in failures) / count)
    scores = [total / unit]
    if isinstance(model, Competing) and len(model.causes) > 1:
        shares = sum(_share_scores(model, theta, *each, each[0] is exact) for each in failures)
        scores += list(np.asarray(shares) / unit[:SHARE_TILTS])
    return (np.vstack(scores) / np.sqrt(count)).T


def tilted_hazard(hazard: Floats) -> Floats:
    """∫ Fʲ dH = H − Σ_(i≤j) Fⁱ/i for each tilt j, on a new first axis."""
    fraction = -np.expm1(-hazard)
    terms = _powers(fraction)
    last = terms[-1] * fraction
    for index in range(TILTS):
        terms[index] /= index + 1
    series = last * (1 / (TILTS + 1) + fraction * (1 / (TILTS + 2) + fraction / (TILTS + 3)))
    integrals = [np.where(fraction < SERIES_BELOW, series, hazard - terms.sum(axis=0))]
    for term in terms[:0:-1]:
        integrals.append(integrals[-1] + term)
    return np.array(integrals[::-1])


class _HazardSinceEntry:
    """The cumulative hazard from the first age watched, as the data say nothing of any before."""

    def __init__(self, model: Model, theta: Floats, batch: Batch) -> None:
        self._model, self._theta, self._unseen = model, theta, np.zeros((1, 1))
        entered = batch.entered
        if len(entered):
            all_late = entered.total() > batch.failures() + batch.running.total() - 0.5
            first = self(entered.smallest(entered.time)[:, None])
            self._unseen = np.where(all_late[:, None], first, 0)

    def __call__(self, t: Floats) -> Floats:
        return np.maximum(self._model.hazard_by(self._theta, t) - self._unseen, 0)


def _powers(fraction: Floats) -> Floats:
    powers = [fraction]
    while len(powers) < TILTS:
        powers.append(powers[-1] * fraction)
    return np.array(powers)


def _window_scores(before: Floats, after: Floats) -> Floats:
    """For a failure between two cumulative hazards. A very narrow window is an exact time."""
    start, width = tilted_hazard(before), after - before
    within = np.nan_to_num((tilted_hazard(after) - start) / np.expm1(width), posinf=0)
    return np.where(width > 1e-6 * before, within, _powers(-np.expm1(-before))) - start


def _share_scores(
    model: Competing, theta: Floats, rows: Rows, fraction: Floats, exact: bool
) -> Floats:
    """Each cause's failures less those expected, weighted by F: (causes, tilts, replicates)."""
    shares = (
        model.shares_at(theta, rows.time)
        if exact
        else model.shares_within(theta, rows.since, rows.time)
    )
    weights = _powers(fraction)[:SHARE_TILTS] * (rows.cause > 0)
    outcomes = np.array(model.outcomes)
    return np.array(
        [
            rows.total(weights * ((rows.cause >> bit & 1) - shares @ (1.0 * (outcomes >> bit & 1))))
            for bit in range(len(model.causes))
        ]
    )
