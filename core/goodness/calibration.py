"""The p-value of the tilt scores, from samples simulated under the fit and fitted again."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..arrays import Floats, quietly
from ..batch import Batch
from ..designs import Design
from ..designs.replication import Discards, fitted_runs
from ..effort import count_sum
from ..errors import AnalysisError
from ..models import Fit, Population
from ..models.base import Model
from .refits import ScoringRefits, refits_of
from .scores import SHARE_TILTS, TILTS, tilt_scores
from .stand_in import stand_in

FIRST_STAGE, SLOWEST_REPLICATES = 99, 39
# Replicates in all, and the p-values so far at which it is worth going on to that many.
STAGES = ((199, 0.0, 0.25), (999, 0.015, 0.1))
LAST_STAGE_WORK = 4000  # rows × effort, past which the last stage would take a second
SCORES_EFFORT = 20  # of placing one sample among the replicates, in terms for each score
NO_VARIANCE = 1e-9  # a score that the fit itself sets to 0 varies by less


@dataclass(frozen=True)
class TiltTest:
    """`bend` is the first score in standard deviations: above 0, both the earliest and the latest
    ages fail faster than the model allows. `cause` is the one whose share departs, if that is
    the strongest evidence."""

    p_value: float
    replicates: int
    bend: float
    cause: str | None


@quietly
def tilt_test(
    fit: Fit, design: Design, rng: np.random.Generator, replicates: int | None = None
) -> TiltTest:
    """Unless a number of `replicates` is given, simulation stops once the verdict is clear."""
    model, design = fit.model, stand_in(design, fit)
    refits = refits_of(fit, design, rng)
    scoring = isinstance(refits, ScoringRefits)
    if scoring and model.discrete and fit.sample.has_intervals:  # summed period by period
        replicates = replicates or SLOWEST_REPLICATES
    found = _first_among(refits.scores(replicates or FIRST_STAGE), model.causes)
    effort = max(len(fit.theta) ** 2, *(each.effort for each in model.distributions))
    quick = not scoring and design.rows(fit) * effort <= LAST_STAGE_WORK
    for wanted, above, up_to in () if replicates else STAGES[: 1 + quick]:
        if above < found.p_value <= up_to:
            found = _first_among(refits.scores(wanted), model.causes)
    return found


@quietly
def tilt_tests(
    model: Model,
    theta: Floats,
    batch: Batch,
    design: Design,
    rng: np.random.Generator,
    replicates: int,
) -> list[TiltTest | None]:
    """Test every sample of a batch, with None where that cannot be done.

    The scores vary little with the parameters, so all share the replicates of the middle fit.
    """
    offsets = np.abs(theta - np.median(theta, axis=0)) / (theta.std(axis=0) + NO_VARIANCE)
    middle = Population(model, theta[offsets.sum(axis=1).argmin()])
    tests: list[TiltTest | None] = [None] * batch.replicates
    with suppress(AnalysisError):
        runs = fitted_runs(middle, stand_in(design, middle), replicates, rng, Discards())
        shared = np.vstack([tilt_scores(model, fits.theta, run) for run, fits in runs])
        shared = shared[np.isfinite(shared).all(axis=1)]
        for index, scores in enumerate(tilt_scores(model, theta, batch)):
            if np.isfinite(scores).all():
                count_sum(SCORES_EFFORT * shared.size)
                tests[index] = _first_among(np.vstack([scores, shared]), model.causes)
    return tests


def _first_among(scores: Floats, causes: tuple[str, ...]) -> TiltTest:
    """Where the first sample stands among all. Each is treated alike, so the level holds."""
    centred = scores - scores.mean(axis=0)
    timing = [_chi_square_tail(centred[:, :tilts]) for tilts in range(1, TILTS + 1)]
    shares = [
        len(causes) * _chi_square_tail(centred[:, first : first + SHARE_TILTS])
        for first in range(TILTS, scores.shape[1], SHARE_TILTS)
    ]
    tails = np.array([*timing, *shares])
    if np.isinf(tails).all():
        raise AnalysisError("The model can match data like these exactly, whatever they show.")
    least, strongest = tails.min(axis=0), int(tails[:, 0].argmin())
    return TiltTest(
        float(np.mean(least <= least[0] * (1 + 1e-6))),
        len(scores) - 1,
        float(centred[0, 0] / max(centred[1:, 0].std(), NO_VARIANCE)),
        causes[strongest - TILTS] if strongest >= TILTS else None,
    )


def _chi_square_tail(centred: Floats) -> Floats:
    """Of each sample's U′V⁻¹U, with V the covariance over samples. Infinite if nothing varies."""
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    free = variances > NO_VARIANCE
    if not free.any():
        return np.full(len(centred), np.inf)
    return chdtrc(free.sum(), ((centred @ axes[:, free]) ** 2 / variances[free]).sum(axis=1))
