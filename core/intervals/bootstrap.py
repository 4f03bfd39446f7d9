"""The parametric bootstrap: the fitted model is put through the same design again."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats
from ..designs.replication import ROWS_AT_ONCE, Discards, replicate
from ..limits import MAX_BOOTSTRAP_ROWS
from ..models.base import Estimates
from ..quantities import linked, linked_errors, natural, natural_errors
from .evidence import (
    Confidence,
    Evidence,
    Method,
    needs_errors,
    needs_regular_likelihood,
    order_statistics,
)

SCORED_SAMPLES = 2000  # enough for the skewness behind BCa's acceleration


def refits(evidence: Evidence, sample: int) -> tuple[Estimates, Discards]:
    return evidence.keep(
        ("refits", sample),
        lambda: replicate(
            evidence.population(sample),
            evidence.design,
            evidence.replicates,
            evidence.rng("bootstrap", sample),
            evidence.progress,
        ),
    )


def bootstrap_values(evidence: Evidence, sample: int) -> Floats:
    """The quantities of each replicate, on their link scales."""
    return evidence.keep(
        ("bootstrap values", sample),
        lambda: linked(evidence.model, refits(evidence, sample)[0].theta, evidence.quantities),
    )


def _percentile(evidence: Evidence, sample: int, confidence: Confidence) -> Floats:
    limits = order_statistics(bootstrap_values(evidence, sample), confidence.probabilities)
    return natural(limits, evidence.quantities)


def _basic(evidence: Evidence, sample: int, confidence: Confidence) -> Floats:
    centre = natural(evidence.values[sample], evidence.quantities)
    return 2 * centre - _percentile(evidence, sample, confidence)[::-1]


def _studentised(evidence: Evidence, sample: int, confidence: Confidence) -> Floats:
    quantities, again = evidence.quantities, refits(evidence, sample)[0]
    centre = natural(evidence.values[sample], quantities)
    error = natural_errors(evidence.values[sample], evidence.errors[sample], quantities)
    values = bootstrap_values(evidence, sample)
    errors = linked_errors(evidence.model, again.theta, again.covariance, quantities)
    pivots = (natural(values, quantities) - centre) / natural_errors(values, errors, quantities)
    reach = error * order_statistics(pivots, confidence.probabilities[::-1])
    return centre - np.where(error == 0, 0, reach)


def _bca(evidence: Evidence, sample: int, confidence: Confidence) -> Floats:
    values, centre = bootstrap_values(evidence, sample), evidence.values[sample]
    level = np.isclose(values, centre, rtol=0, atol=1e-9)  # shares tie, but for rounding
    bias = ndtri(np.mean(np.where(level, 0.5, values < centre), axis=0))
    shifted = bias + confidence.deviates[:, None]
    stretch = np.maximum(1 - _acceleration(evidence, sample) * shifted, 1e-9)
    return natural(order_statistics(values, ndtr(bias + shifted / stretch)), evidence.quantities)


def _acceleration(evidence: Evidence, sample: int) -> Floats:
    """A sixth of the score's skewness along each quantity's least favourable direction."""
    model, population = evidence.model, evidence.population(sample)
    steps = 1e-3 * model.principal_steps(population.theta, evidence.estimates.covariance[sample])
    above, below = population.theta + steps, population.theta - steps
    gradients = linked(model, above, evidence.quantities) - linked(
        model, below, evidence.quantities
    )

    rng, scores = evidence.rng("acceleration", sample), []
    wanted = min(evidence.replicates, SCORED_SAMPLES)
    at_once = max(ROWS_AT_ONCE // evidence.design.rows(population), 1)
    for first in range(0, wanted, at_once):
        batch = evidence.design.simulate(population, min(at_once, wanted - first), rng)
        rises = [
            model.loglik(a[None], batch) - model.loglik(b[None], batch)
            for a, b in zip(above, below, strict=True)
        ]
        scores.append(np.stack([batch.each(rise) for rise in rises], axis=-1) @ gradients)
    score = np.concatenate(scores)
    score -= score.mean(axis=0)
    return np.nan_to_num(np.mean(score**3, axis=0) / np.mean(score**2, axis=0) ** 1.5 / 6)


def too_large_to_resample(evidence: Evidence) -> str | None:
    rows = evidence.design.rows(evidence.population(0))
    if rows * evidence.replicates > MAX_BOOTSTRAP_ROWS:
        return (
            f"{evidence.replicates:,} replicates of {rows:,} rows are over the limit of "
            f"{MAX_BOOTSTRAP_ROWS:,} rows in all; use fewer replicates, or profile likelihood"
        )
    return None


def _needs_theory(evidence: Evidence) -> str | None:
    checks = (needs_regular_likelihood, needs_errors, too_large_to_resample)
    return next(filter(None, (check(evidence) for check in checks)), None)


def _notes(evidence: Evidence) -> list[str]:
    discards = refits(evidence, 0)[1]
    return [
        f"The bootstrap has {evidence.replicates:,} replicates (seed {evidence.seed}) in which "
        f"{evidence.design.describe()}. Redrawn for want of a failure"
        f"{' from some cause' if evidence.model.causes else ''}: {discards.empty:,}. "
        f"Redrawn for having no estimate: {discards.no_estimate:,}."
    ]


def _method(
    name: str,
    label: str,
    summary: str,
    limits: Callable[[Evidence, int, Confidence], Floats],
    objection: Callable[[Evidence], str | None],
    reliable_from: int,
) -> Method:
    def for_all(evidence: Evidence, confidence: Confidence) -> Floats:
        return evidence.each(lambda sample: limits(evidence, sample, confidence))

    return Method(
        name,
        label,
        summary,
        for_all,
        objection,
        random=True,
        notes=_notes,
        draws=bootstrap_values,
        reliable_from=reliable_from,
        suits_a_corner=False,
    )


BOOTSTRAPS = (
    _method(
        "percentile",
        "Bootstrap percentile",
        "The experiment is repeated on the fitted model, and the limits are order statistics of "
        "the new estimates (Rettiganti's bootstrap-p). It doubles any bias of the estimate.",
        _percentile,
        too_large_to_resample,
        reliable_from=50,
    ),
    _method(
        "basic",
        "Bootstrap basic",
        "The percentile limits, reflected about the estimate. It can leave the range.",
        _basic,
        too_large_to_resample,
        reliable_from=100,
    ),
    _method(
        "bootstrap-t",
        "Bootstrap-t",
        "Wald limits with z replaced by bootstrap quantiles of (new estimate − estimate) / new "
        "standard error, as in Rettiganti. It can leave the range.",
        _studentised,
        _needs_theory,
        reliable_from=25,
    ),
    _method(
        "bca",
        "Bootstrap BCa",
        "Percentile limits at levels corrected for bias and for skewness (Efron).",
        _bca,
        _needs_theory,
        reliable_from=0,
    ),
)
