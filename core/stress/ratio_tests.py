"""Likelihood-ratio tests of a model with stresses, calibrated by simulating the test."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..arrays import Floats, Ints, quietly
from ..batch import Batch
from ..conditions.stresses import Conditions
from ..designs import Design
from ..designs.replication import Discards, fitted_runs
from ..errors import AnalysisError
from ..models import Population
from ..models.accelerated import Accelerated
from ..models.base import Model
from ..models.pooled import Pooled
from ..significance import ALPHA

# Replicates, and the most work in one (rows × parameters²) at which so many are simulated.
REPLICATES = ((999, 6e3), (199, 3e5))
BEYOND_DOUBT = 1e-7  # a chi-square p-value that no calibration would bring near the level
# Failures that a level needs for a shape of its own: if calibrated, and if not.
FOR_A_SHAPE, FOR_A_SHAPE_UNCALIBRATED = 3, 20

# From each replicate's estimate and rows to its statistic and degrees of freedom.
Statistic = Callable[[Floats, Batch], tuple[Floats, Floats]]


@dataclass(frozen=True)
class RatioTest:
    """With no `replicates`, the p-value is chi-square's. If it is NaN, `obstacle` says why."""

    statistic: float = math.nan
    df: int = 0
    p_value: float = math.nan
    replicates: int = 0
    obstacle: str = ""

    @property
    def reject(self) -> bool:
        return self.p_value <= ALPHA


@dataclass(frozen=True)
class NullModel:
    """The simpler model as fitted to the `batch`, and how to run the experiment again."""

    population: Population
    batch: Batch
    design: Design
    rng: np.random.Generator

    def replicates(self, terms: int) -> int:
        work = self.batch.width * (terms + 3) ** 2
        if self.batch.failures()[0] * (terms + 3) ** 2 > REPLICATES[-1][1]:
            return 0
        return next((count for count, most in REPLICATES if work <= most), 0)

    @quietly
    def test(self, statistic: Statistic, replicates: int, obstacle: str) -> RatioTest:
        value, df = (float(each[0]) for each in statistic(self.population.theta[None], self.batch))
        if not (df > 0 and math.isfinite(value)):
            return RatioTest(obstacle=obstacle)
        tail = float(chdtrc(df, value))
        with suppress(AnalysisError):
            if replicates and tail > BEYOND_DOUBT:
                runs = fitted_runs(self.population, self.design, replicates, self.rng, Discards())
                values, dfs = np.hstack([statistic(fits.theta, run) for run, fits in runs])
                tails = chdtrc(dfs, values)[(dfs > 0) & np.isfinite(values)]
                if 2 * len(tails) > replicates:
                    p_value = (1 + np.sum(tails <= tail * (1 + 1e-6))) / (1 + len(tails))
                    return RatioTest(value, int(df), float(p_value), len(tails))
        return RatioTest(value, int(df), tail)


def against_more_terms(null: NullModel, terms: Floats, obstacle: str = "") -> RatioTest:
    """`terms` span those of the null model. A slope among them may be unbounded."""
    model = null.population.model
    richer = Accelerated(model.distributions[0].name, Conditions(terms))
    df = len(richer.parameters) - len(model.parameters)

    def statistic(theta: Floats, batch: Batch) -> tuple[Floats, Floats]:
        own, carried = theta[:, : richer.own], model.equivalent(theta, batch)
        gain = _highest(richer, own, carried) - richer.in_use.loglik(own, carried)
        return np.maximum(2 * gain, 0), np.full(len(theta), float(df))

    if df <= 0:
        return RatioTest(obstacle=obstacle)
    return null.test(statistic, null.replicates(len(terms)), "The richer model cannot be fitted.")


def against_own_shapes(null: NullModel, group: Ints) -> RatioTest:
    """Each `group` of levels has a location of its own, whatever the relationship says."""
    model, members = null.population.model, group == np.unique(group)[:, None]
    common = Accelerated(model.distributions[0].name, Conditions(1.0 * members[1:]))
    replicates = null.replicates(len(members))
    fewest = FOR_A_SHAPE if replicates else FOR_A_SHAPE_UNCALIBRATED
    obstacle = f"It takes two levels with {fewest} failures or more at different times."

    def statistic(theta: Floats, batch: Batch) -> tuple[Floats, Floats]:
        own, carried = theta[:, : common.own], model.equivalent(theta, batch)
        apart = np.array([_alone(common.in_use, carried.among(e), own, fewest) for e in members])
        taking_part, place = ~np.isnan(apart.T), members.argmax(axis=0)
        blocks = [
            rows.weighted(1.0 * np.take_along_axis(taking_part, place[rows.level], axis=1))
            for rows in carried.blocks
        ]
        together = _highest(common, own, Batch(batch.replicates, *blocks))
        return np.maximum(2 * (np.nansum(apart, axis=0) - together), 0), taking_part.sum(1) - 1.0

    if len(members) < 2:
        return RatioTest(obstacle=obstacle)
    return null.test(statistic, replicates, obstacle)


def _highest(model: Accelerated, own: Floats, carried: Batch) -> Floats:
    """The times are already carried to one condition, so the slopes start from 0."""
    start = np.hstack([own, np.zeros((len(own), len(model.conditions.terms)))])
    heights = model.ascend(carried, start).loglik
    # From there, an effect of hundreds of standard deviations is too far to reach.
    if len(lost := np.flatnonzero(np.isnan(heights) & (carried.failures() > 0))):
        rest = carried.take(lost)
        heights[lost] = model.ascend(rest, model.start(rest)).loglik
    return heights


def _alone(model: Pooled, batch: Batch, theta: Floats, fewest: int) -> Floats:
    """The log-likelihood of each replicate's own fit, or NaN."""
    heights = np.full(batch.replicates, np.nan)
    if len(enough := np.flatnonzero(batch.failures() >= fewest)):
        found = model.estimate(batch.take(enough), np.median(theta, axis=0))
        heights[enough] = np.where(found.found, found.loglik, np.nan)
    return heights


def without(model: Accelerated, places: list[int]) -> Model:
    terms = np.delete(model.conditions.terms, places, axis=0)
    return Accelerated(model.distribution.name, Conditions(terms)) if len(terms) else model.in_use
