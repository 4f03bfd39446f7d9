"""Every test of fit for one fit, as Python, the page and the command line ask for them."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..arrays import Progress, no_progress
from ..designs import Design, infer_design
from ..memo import remembered
from ..models import Fit
from ..models.rank_regression import likelihood_fit
from ..streams import DEFAULT_REPLICATES, DEFAULT_SEED, require_resampling
from .diagnosis import Diagnosis, diagnose
from .distances import Distance, distances


@dataclass(frozen=True)
class GoodnessOfFit(Diagnosis):
    """The recommended test alone gives the verdict: the smallest of several p-values would add
    false alarms. `distances` holds "anderson-darling" and "cramer-von-mises"."""

    distances: dict[str, Distance] = field(default_factory=dict)


def goodness_of_fit(
    fit: Fit,
    *,
    design: Design | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
    progress: Progress = no_progress,
) -> GoodnessOfFit:
    """Whether the model fits, with the classic distances beside the recommended test.

    `replicates` are for the distances. The design is inferred unless one is given.
    """
    require_resampling(replicates, seed)
    fit, used = likelihood_fit(fit), design or infer_design(fit.sample, fit.model)
    diagnosis = diagnose(fit, used, seed=seed)
    key = ("distances", fit.model.identity, used, replicates, seed)
    found = remembered(fit.sample, key, lambda: distances(fit, used, replicates, seed, progress))
    return GoodnessOfFit(**vars(diagnosis), distances=dict(found))
