"""The mean of the bootstrap's replicates, and its distance from the estimate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..designs import Design
from ..errors import AnalysisError
from ..models import Fit
from ..models.rank_regression import require_likelihood
from ..quantities import values_of
from ..streams import DEFAULT_REPLICATES, DEFAULT_SEED
from .inference import Inference
from .methods import METHODS


@dataclass(frozen=True)
class Bias:
    """`sd` is that of the replicates, and `chance` the Monte Carlo error of the mean and bias."""

    estimate: float
    mean: float
    bias: float
    median: float
    sd: float
    chance: float


def bootstrap_bias(
    fit: Fit,
    quantities: Iterable[str],
    *,
    method: str = "percentile",
    design: Design | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> dict[str, Bias]:
    """From the replicates that `confidence_limits` draws for this method and seed."""
    require_likelihood(fit, "bootstrap")
    return bias_in(Inference(fit, quantities, design, replicates, seed), method)


@quietly
def bias_in(inference: Inference, method: str) -> dict[str, Bias]:
    resampling = [name for name, each in METHODS.items() if each.draws]
    if method not in resampling:
        raise AnalysisError(f"'{method}' is no bootstrap. Choose from: {', '.join(resampling)}.")
    if objection := METHODS[method].objection(inference.evidence):
        raise AnalysisError(f"{METHODS[method].label} does not apply: {objection}.")
    estimates, found = values_of(inference.fit, [e.name for e in inference.quantities]), {}
    for (name, estimate), drawn in zip(
        estimates.items(), inference.replicates(method).T, strict=True
    ):
        drawn = drawn[~np.isnan(drawn)]
        mean, median, sd = np.nan, np.nan, np.nan
        if len(drawn) > 1:
            mean, median, sd = float(drawn.mean()), float(np.median(drawn)), drawn.std(ddof=1)
        chance = float(sd / np.sqrt(len(drawn)))
        found[name] = Bias(estimate, mean, mean - estimate, median, float(sd), chance)
    return found
