"""Limits for a rank regression line, where there are any that hold.

When a test stops at a set number of failures, the plotting positions are fixed beforehand. Then
(location − truth)/spread and spread/truth are pivots, as they are for the likelihood.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..designs import Design
from ..designs.failure_censored import FailureCensored
from ..designs.replication import ROWS_AT_ONCE
from ..distributions.shifted import Shifted
from ..limits import MAX_BOOTSTRAP_ROWS
from ..models.rank_regression import (
    RankFit,
    adjusted_ranks,
    least_squares,
    linked_parameters,
    paper_heights,
    plotting_positions,
)
from ..quantities import linked, natural
from .evidence import Confidence, Evidence, Method, order_statistics
from .pivotal import PIVOTAL

NO_LIMITS = Method(
    "none",
    "No",
    "The points of a probability plot are not independent, so the errors of least squares do not "
    "apply to a line through them.",
    lambda evidence, confidence: np.full((1, 2, len(evidence.quantities)), np.nan),
)


def method_for_ranks(fit: RankFit, design: Design, replicates: int) -> tuple[Method, str]:
    """The method, and a sentence on why."""
    if fit.model.causes or isinstance(fit.model.distributions[0], Shifted):
        obstacle = "no pivot is known for this model"
    elif not isinstance(design, FailureCensored):
        obstacle = "they are known to hold only when a test stops at a set number of failures"
    elif replicates * len(design.removals) > MAX_BOOTSTRAP_ROWS:
        obstacle = "there are too many failures to simulate so often"
    else:
        method = replace(
            PIVOTAL,
            limits=lambda evidence, confidence: _limits(fit, design, evidence, confidence),
            objection=lambda evidence: None,
        )
        return method, (
            "The limits come from simulating the same regression, and are exact for a test that "
            "stops at a set number of failures. Rank regression has no standard errors."
        )
    return NO_LIMITS, (
        f"The line has no standard errors, and here no limits: {obstacle}. For limits, use "
        "maximum likelihood."
    )


def _limits(
    fit: RankFit, design: FailureCensored, evidence: Evidence, confidence: Confidence
) -> Floats:
    (distribution,), (line,) = fit.model.distributions, fit.lines
    at_risk = 1.0 * design.at_risk
    positions = plotting_positions(adjusted_ranks(at_risk, design.units), design.units)
    y, rng = paper_heights(distribution, -np.log1p(-positions)), evidence.rng("ranks", 0)
    at_once, pivots = max(ROWS_AT_ONCE // len(y), 1), []
    for done in range(0, evidence.replicates, at_once):
        size = (min(at_once, evidence.replicates - done), len(y))
        x = paper_heights(distribution, np.cumsum(rng.standard_exponential(size) / at_risk, axis=1))
        pivots.append(least_squares(distribution, x, y, fit.estimator))
    shift, stretch = np.hstack(pivots)
    spread = line.spread / stretch
    theta = np.stack(linked_parameters(distribution, line.location - shift * spread, spread), -1)
    quantities = evidence.quantities
    found = order_statistics(linked(fit.model, theta, quantities), confidence.probabilities)
    return np.maximum(natural(found, quantities), [each.scale.lowest for each in quantities])[None]
