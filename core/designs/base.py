"""A design says how an experiment was run, so that it can be run again."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..batch import Batch, Rows
from ..errors import AnalysisError
from ..limits import MAX_SIMULATED_FAILURES, require_at_most
from ..models.base import Model
from ..models.population import Population

LABELS = {
    "complete": "Complete",
    "type-1": "Type I",
    "type-2": "Type II",
    "progressive-type-2": "Progressive Type II",
    "inspection": "Progressive inspection, fixed withdrawals",
    "inspection-fractions": "Progressive inspection, fractions withdrawn",
    "one-inspection": "One inspection per unit",
    "field": "Field data",
}


@dataclass(frozen=True, eq=False)
class Design(ABC):
    """`masked` is the chance that a failure's cause goes unrecorded."""

    masked: float = field(default=0.0, kw_only=True)

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def units(self) -> int: ...

    @abstractmethod
    def describe(self) -> str:
        """How the experiment runs, as a clause."""

    @abstractmethod
    def rows(self, population: Population) -> int:
        """About how many rows one simulated sample takes."""

    @abstractmethod
    def _run(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch: ...

    @property
    def label(self) -> str:
        return LABELS[self.name]

    @property
    def failure_censored(self) -> bool:
        """Whether it stops at a set number of failures, which makes pivots exact."""
        return False

    @property
    def has_levels(self) -> bool:
        """Whether it says at which level of stress each unit runs."""
        return False

    def objection(self, model: Model) -> str | None:
        """Why this design cannot be run on the model."""
        return None

    @quietly
    def simulate(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch:
        if objection := self.objection(population.model):
            raise AnalysisError(objection)
        require_at_most(
            self.rows(population),
            MAX_SIMULATED_FAILURES,
            "rows in a simulated sample",
            "Simulate fewer units.",
        )
        return self._run(population, replicates, rng)

    def _recorded_causes(
        self, population: Population, times: Floats, rng: np.random.Generator
    ) -> Ints:
        if (
            not population.model.support.lowest
            < times.min(initial=1)
            <= times.max(initial=1)
            < np.inf
        ):
            raise AnalysisError(
                "Under these parameters some lives are endless, or too long or short to compute. "
                "Choose other parameters, or a design that stops at a set time."
            )
        causes = population.draw_causes(times, rng)
        return causes * (rng.random(causes.shape) >= self.masked) if self.masked else causes


def draw_failures(count: Ints, chance: Floats, replicates: int, rng: np.random.Generator) -> Ints:
    """Binomial draws, as (replicates, groups). For lone units a uniform is ten times quicker."""
    failed, several = (rng.random((replicates, len(count))) < chance) * 1, count != 1
    failed[:, several] = rng.binomial(count[several], chance[several], (replicates, several.sum()))
    return failed


def packed(rows: Rows) -> Rows:
    """Move each replicate's occupied rows to the front, if that at least halves the width."""
    occupied = rows.count > 0
    width = max(int(occupied.sum(axis=1).max()), 1)
    if 2 * width > len(rows):
        return rows
    order = np.argsort(~occupied, axis=1, kind="stable")[:, :width]
    return Rows(*(np.take_along_axis(p, order, 1) for p in np.broadcast_arrays(*rows.parts)))


def tallied(batch: Batch) -> Batch:
    """Count whole-period failures by period and cause, if that at least halves the width."""
    rows = batch.exact
    periods, masks = int(rows.time.max(initial=1)), int(rows.cause.max()) + 1
    cells = periods * masks
    if 2 * cells > len(rows):
        return batch
    cell = (rows.time.astype(np.int64) - 1) * masks + rows.cause
    cell += cells * np.arange(batch.replicates)[:, None]
    weights = np.broadcast_to(rows.count, cell.shape).ravel()
    counts = np.bincount(cell.ravel(), weights, cells * batch.replicates).reshape(-1, cells)
    period, cause = np.divmod(np.flatnonzero(counts.any(axis=0))[None], masks)
    return replace(batch, exact=Rows(period + 1.0, 1.0 * counts[:, counts.any(axis=0)], cause))
