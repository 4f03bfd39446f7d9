"""Tests that run until a set number of failures: complete, Type II and progressive Type II."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints
from ..batch import Batch, Rows
from ..models.base import Model
from ..models.population import Population
from .base import Design, tallied
from .schemes import shorthand


@dataclass(frozen=True, eq=False)
class FailureCensored(Design):
    """After failure i, `removals[i]` of the survivors are withdrawn at random."""

    removals: Ints

    @property
    def name(self) -> str:
        if self.removals[:-1].any():
            return "progressive-type-2"
        return "type-2" if self.removals[-1] else "complete"

    @property
    def units(self) -> int:
        return len(self.removals) + int(self.removals.sum())

    @property
    def at_risk(self) -> Ints:
        """Just before each failure."""
        return np.cumsum((self.removals + 1)[::-1])[::-1]

    @property
    def failure_censored(self) -> bool:
        return True

    def describe(self) -> str:
        if self.name == "complete":
            return f"all {self.units:,} units run until they fail"
        stop = f"{self.units:,} units run until {len(self.removals):,} have failed"
        if self.name == "type-2":
            return stop
        return f"{stop}, with withdrawals {shorthand(self.removals)} after the failures"

    def rows(self, population: Population) -> int:
        return len(self.removals)

    def objection(self, model: Model) -> str | None:
        if model.discrete and self.removals.any():
            return (
                "Discrete lives can tie, so a test cannot stop at one particular failure. "
                "Choose Type I or progressive inspection."
            )
        if model.endless:
            return (
                "Some units never fail under this model, so a test that waits for a set number of "
                "failures might never end. Choose Type I, field data or inspections."
            )
        return None

    def _run(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch:
        # Between failures the cumulative hazard grows by Exp(1) / (units at risk): no sorting.
        hazards = rng.standard_exponential((replicates, len(self.removals)))
        hazards *= 1 / self.at_risk
        times = population.lives(np.cumsum(hazards, axis=1, out=hazards))
        exact = Rows(times, cause=self._recorded_causes(population, times, rng))
        after = np.flatnonzero(self.removals)
        batch = Batch(
            replicates, exact, running=Rows(times[:, after], self.removals[None, after] * 1.0)
        )
        return tallied(batch) if population.model.discrete else batch
