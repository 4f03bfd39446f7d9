"""Runs an experiment again and again, and fits every run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Progress, no_progress
from ..batch import Batch
from ..errors import AnalysisError
from ..models.base import Estimates, Model
from ..models.existence import Obstacle
from ..models.peaks import searched_afresh
from ..models.population import Population
from ..watching import checkpoint, step
from .base import Design

ROWS_AT_ONCE = 100_000
MOST_TRIES = 10  # simulated samples for each one kept
NO_ESTIMATES = (
    "Nearly all simulated samples have no estimate, so there is nothing to go by. "
    "It takes more failures, of every cause, or a simpler model."
)


@dataclass
class Discards:
    """Simulated samples that were replaced by new ones."""

    empty: int = 0  # no failure at all, or none from some cause
    no_estimate: int = 0


def fitted_runs(
    population: Population,
    design: Design,
    wanted: int,
    rng: np.random.Generator,
    discards: Discards,
    *,
    afresh: bool = False,
    model: Model | None = None,
) -> Iterator[tuple[Batch, Estimates]]:
    """Chunks of bounded size that hold `wanted` samples in all, each with an estimate.

    Searches start from the truth, unless they are to be made `afresh` or for another `model`.
    """
    model = model or population.model
    near = population.theta if model is population.model else None
    at_once, kept, tried = max(ROWS_AT_ONCE // design.rows(population), 1), 0, 0
    while kept < wanted:
        checkpoint()
        if tried > MOST_TRIES * kept + 300:
            raise AnalysisError(NO_ESTIMATES)
        # A few to spare, so that discards seldom cost another round.
        spare = 1 if afresh else 4
        size = min(
            at_once, int((wanted - kept) * (1.02 if kept == 0 else 1.1 * tried / kept)) + spare
        )
        batch = design.simulate(population, size, rng)
        estimates = searched_afresh(model, batch) if afresh else model.estimate(batch, near=near)
        good = np.flatnonzero(estimates.found)[: wanted - kept]
        kept += len(good)
        used = estimates.obstacle[: good[-1] + 1] if kept == wanted else estimates.obstacle
        empty = int(np.count_nonzero(used == Obstacle.NO_FAILURES))
        discards.empty += empty
        discards.no_estimate += len(used) - len(good) - empty
        tried += len(used)
        if len(good) == size:
            yield batch, estimates
        elif len(good):
            yield batch.take(good), estimates.take(good)


def replicate(
    population: Population,
    design: Design,
    wanted: int,
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> tuple[Estimates, Discards]:
    discards, parts, done = Discards(), [], 0
    with step("Refitting simulated samples") as advance:
        for batch, estimates in fitted_runs(population, design, wanted, rng, discards):
            parts.append(estimates)
            done += batch.replicates
            advance(done / wanted)
            progress(done / wanted)
    return Estimates.stacked(parts), discards
