"""What a life at the use condition rests on: each slope, one shape, and the relationship."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..batch import batch_of
from ..conditions.stresses import FEW_LEVELS, Conditions
from ..designs import Design, infer_design
from ..errors import AnalysisError
from ..memo import remembered
from ..models import Fit, Population
from ..models.accelerated import Accelerated
from ..models.base import Model
from ..phrases import counted
from ..streams import DEFAULT_SEED, stream
from .ratio_tests import NullModel, RatioTest, against_more_terms, against_own_shapes, without
from .thinning import fewer_rows

MOST_ROWS = 40_000
BANDS = 3  # of the fitted life, which stand in for levels where those are many
MOST_CROSSED = 3  # stresses whose products are tried too


@dataclass(frozen=True)
class StressChecks:
    """`slopes` test, by column, that a stress has no effect. `shape` tests that all levels share
    one, and `relationship` that their lives follow it.

    Unless they are made `by_level`, shapes are compared among thirds of the fitted life, and the
    relationship with one that may bend. `units` is set where only so many were used.
    """

    slopes: dict[str, RatioTest]
    shape: RatioTest
    relationship: RatioTest
    by_level: bool
    units: int | None = None


def stressed(fit: Fit) -> Accelerated:
    if not isinstance(fit.model, Accelerated):
        raise AnalysisError("This fit has no stresses. Give `stresses` when fitting.")
    return fit.model


def check_stresses(
    fit: Fit, *, design: Design | None = None, seed: int = DEFAULT_SEED
) -> StressChecks:
    """Likelihood-ratio tests, with p-values from the same experiment simulated."""
    model, used = stressed(fit), design or infer_design(fit.sample, fit.model)
    key = ("stress checks", model.identity, used, seed)
    return remembered(fit.sample, key, lambda: _checks(fit, model, used, seed))


@quietly
def _checks(fit: Fit, model: Accelerated, design: Design, seed: int) -> StressChecks:
    conditions, sample, batch = model.conditions, fit.sample, fit.batch
    by_level = conditions.levels <= FEW_LEVELS
    if not by_level and (sample := fewer_rows(sample, MOST_ROWS)) is not fit.sample:
        batch = batch_of(sample)

    def null(simpler: Model, purpose: str) -> NullModel | None:
        known = simpler is model and sample is fit.sample
        found = fit.estimates if known else simpler.estimate(batch)
        fitted = Population(simpler, found.theta[0])
        return NullModel(fitted, batch, design, stream(seed, purpose)) if found.found[0] else None

    untested, slopes = RatioTest(obstacle="The simpler model has no estimate."), {}
    for place, stress in enumerate(conditions.stresses):
        flat = null(without(model, conditions.places(stress)), f"slope {place}")
        slopes[stress.column] = against_more_terms(flat, conditions.terms) if flat else untested
    shape = relationship = untested
    if own := null(model, "stress checks"):
        relationship = _of_the_relationship(own, conditions)
        shape = RatioTest(obstacle="The exponential has no shape to compare.")
        if model.own > 1:
            shape = against_own_shapes(own, level_groups(fit))
    return StressChecks(
        slopes, shape, relationship, by_level, None if sample is fit.sample else sample.units
    )


def level_groups(fit: Fit) -> Ints:
    """For each level: itself where they are few, or else its band of the fitted life, longest
    first. The bands hold equal numbers of failures."""
    model, sample = stressed(fit), fit.sample
    levels = np.arange(model.conditions.levels)
    if len(levels) <= FEW_LEVELS:
        return levels
    harshness, shares = -model.shift(fit.theta, levels), np.arange(1, BANDS) / BANDS
    failing, count = harshness[sample.level[sample.failed]], sample.count[sample.failed]
    cuts = np.quantile(failing, shares, weights=count, method="inverted_cdf")
    return np.unique(np.searchsorted(cuts, harshness), return_inverse=True)[1]


def _of_the_relationship(null: NullModel, conditions: Conditions) -> RatioTest:
    if conditions.levels > FEW_LEVELS:
        obstacle = "No stress has more than two values, so none can show a bend."
        return against_more_terms(null, _with_bends(conditions), obstacle)
    failures = [null.batch.among(each).failures()[0] for each in np.eye(conditions.levels) > 0]
    free = np.delete(np.eye(conditions.levels), np.argmax(failures), axis=0)
    obstacle = (
        f"With only {conditions.levels} levels, the relationship passes through the life at each, "
        "whatever its form. It takes a further level to check it."
    )
    found, failing = against_more_terms(null, free, obstacle), np.count_nonzero(failures)
    if found.reject or found.obstacle or failing > len(conditions.terms) + 1:
        return found
    # Levels without failures can refute a relationship, but their silence is no sign for it.
    return RatioTest(
        obstacle=f"Units failed at only {counted(int(failing), 'level')}, through which any "
        "relationship passes. It takes failures at a further level to check it."
    )


def _with_bends(conditions: Conditions) -> Floats:
    """With the squares of the numeric terms, and if they are few their products."""
    terms = conditions.terms - conditions.centre[:, None]
    numeric = [place for place, each in enumerate(conditions.owners) if not each.categories]
    for first, second in combinations_with_replacement(numeric, 2):
        if first == second or len(numeric) <= MOST_CROSSED:
            more = np.vstack([terms, terms[first] * terms[second]])
            if np.linalg.eigvalsh(np.corrcoef(more))[0] > 1e-8:
                terms = more
    return terms
