"""The p-value of the tilt scores, from samples simulated under the fit and fitted again."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..arrays import Floats, quietly
from ..batch import Batch
from ..designs import Design
from ..errors import AnalysisError
from ..intervals.replication import Discards, fitted_runs
from ..models.population import Population
from .scores import SHARE_TILTS, TILTS, tilt_scores
from .stand_in import stand_in

# Replicates in all, and the p-values so far at which it is worth going on to that many.
STAGES = ((99, 0.0, 1.0), (199, 0.0, 0.25), (999, 0.015, 0.1))
LAST_STAGE_WORK = 4000  # rows × effort, past which the last stage would take a second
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
    fitted: Population,
    batch: Batch,
    design: Design,
    rng: np.random.Generator,
    replicates: int | None = None,
) -> TiltTest:
    """Test the population that was fitted to a batch of one.

    Unless a number of `replicates` is given, simulation stops once the verdict is clear.
    """
    model, design = fitted.model, stand_in(design, fitted)
    scores = tilt_scores(model, fitted.theta[None], batch)
    if not np.isfinite(scores).all():
        raise AnalysisError("The model gives some of these rows no chance at all.")
    effort = max(len(fitted.theta) ** 2, *(each.effort for each in model.distributions))
    quick = design.rows(fitted) * effort <= LAST_STAGE_WORK
    stages = STAGES[: 2 + quick] if replicates is None else ((replicates, 0.0, 1.0),)
    found = None
    for wanted, above, up_to in stages:
        if found and not above < found.p_value <= up_to:
            break
        runs = fitted_runs(fitted, design, wanted + 1 - len(scores), rng, Discards())
        scores = np.vstack([scores, *(tilt_scores(model, fits.theta, run) for run, fits in runs)])
        found = _first_among(scores[np.isfinite(scores).all(axis=1)], model.causes)
    assert found is not None
    return found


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
