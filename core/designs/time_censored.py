"""Units watched over a set span of age: Type I tests and field data."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..batch import Batch, Rows
from ..models.base import Model
from ..models.population import Population
from .base import Design, draw_failures, tallied


@dataclass(frozen=True, eq=False)
class TimeCensored(Design):
    """`count[i]` units are watched from age `entry[i]` until they fail or reach `end[i]`.

    Each failure is seen as sharply as one drawn from `gaps`: exactly for a gap of 0, and otherwise
    between two inspections that far apart. Under stresses, the units run at `level[i]`.
    """

    end: Floats
    count: Ints
    entry: Floats = field(default_factory=lambda: np.zeros(1))
    gaps: Floats = field(default_factory=lambda: np.zeros(1))
    level: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    @property
    def name(self) -> str:
        simple = len(self.end) == 1 and not (self.entry.any() or self.gaps.any())
        return "type-1" if simple and np.isfinite(self.end[0]) else "field"

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def has_levels(self) -> bool:
        return bool(self.level.any())

    def describe(self) -> str:
        if self.name == "type-1":
            return f"{self.units:,} units run until time {self.end[0]:,.10g}"
        text = f"each of {self.units:,} units is watched up to an age of its own"
        if self.entry.any():
            text += ", some from a late entry"
        if self.gaps.any():
            text += ", with inspections spaced like those in the data"
        return text

    def objection(self, model: Model) -> str | None:
        return whole_time_objection(model, self.end) if self.name == "type-1" else None

    def take(self, groups: Ints, count: Ints) -> TimeCensored:
        """Only these groups, with so many units in each."""
        entry, level = np.broadcast_to(self.entry, self.end.shape)[groups], self._levels(groups)[0]
        return replace(self, end=self.end[groups], count=count, entry=entry, level=level)

    def rows(self, population: Population) -> int:
        return len(self.end) + int(self.count @ self.chances(population)[1])

    def chances(self, population: Population) -> tuple[Floats, Floats]:
        """The cumulative hazard at entry, and the chance to fail while watched."""
        population = self._at(population, self.level)
        before = population.hazard_before(np.broadcast_to(self.entry, self.end.shape))
        return before, -np.expm1(before - population.hazard_before(self.end))

    def _run(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch:
        # Only the failures get a row, so a large fleet costs little.
        before, chance = self.chances(population)
        end = np.floor(self.end) if population.model.discrete else self.end
        failed = draw_failures(self.count, chance, replicates, rng)
        totals = failed.sum(axis=1, keepdims=True)
        real = np.arange(max(totals.max(), 1)) < totals
        group = np.full(real.shape if len(chance) > 1 else (1, 1), chance.argmax())
        if len(chance) > 1:
            group[real] = np.repeat(np.tile(np.arange(len(chance)), replicates), failed.ravel())
        hazards = before[group] - np.log1p(-rng.random(real.shape) * chance[group])
        level = self._levels(group)
        there = self._at(population, level)
        times = np.minimum(there.lives(hazards), end[group])
        exact = Rows(times, real * 1.0, self._recorded_causes(population, times, rng), level=level)

        entry, interval = np.broadcast_to(self.entry, self.end.shape), Rows()
        if self.gaps.any():
            gap = rng.choice(self.gaps, real.shape)
            back = rng.random(real.shape) * gap
            lower = times - (np.floor(back) + 1 if population.model.discrete else back)
            upper = np.maximum(lower + gap, times)
            # A life that ends before time 0 is found at the first inspection.
            upper = np.minimum(np.where((upper > 0) | (gap == 0), upper, upper % gap), end[group])
            lower = np.maximum(lower, entry[group])
            interval = Rows(upper, exact.count * (gap > 0), exact.cause, lower, level)
            exact = Rows() if self.gaps.all() else exact.weighted(1.0 * (gap == 0))

        stops, late = np.isfinite(end) & (end > 0), entry > 0
        running = Rows(
            end[None, stops], (self.count - failed)[:, stops] * 1.0, level=self._levels(stops)
        )
        entered = Rows(entry[None, late], self.count[None, late] * 1.0, level=self._levels(late))
        batch = Batch(replicates, exact, interval, running, entered)
        return tallied(batch) if population.model.discrete else batch

    def _at(self, population: Population, level: Ints) -> Population:
        return population.at(level) if self.has_levels else population

    def _levels(self, groups: Ints | Bools) -> Ints:
        return np.atleast_2d(self.level[groups] if len(self.level) > 1 else self.level)


def whole_time_objection(model: Model, times: Floats) -> str | None:
    if model.discrete and np.any(times != np.floor(times)):
        return "A discrete model counts whole periods. Give the design's times as whole numbers."
    return None
