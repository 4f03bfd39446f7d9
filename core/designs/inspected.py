"""Units that are looked at only at set times."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints
from ..batch import Batch, Rows
from ..models.base import Model
from ..models.competing import Competing
from ..models.population import Population
from .base import Design, draw_failures, packed
from .schemes import shorthand
from .time_censored import whole_time_objection


@dataclass(frozen=True, eq=False)
class Inspected(Design):
    times: Floats

    def rows(self, population: Population) -> int:
        return len(self.times) * (len(population.model.outcomes) + 1)

    def objection(self, model: Model) -> str | None:
        return whole_time_objection(model, self.times)

    def _batch(
        self,
        population: Population,
        since: Floats,
        failed: Ints,
        left: Ints,
        rng: np.random.Generator,
    ) -> Batch:
        """Share each inspection's failures among the causes, by one multinomial."""
        model, masks, counts = population.model, [0], failed[..., None]
        if isinstance(model, Competing):
            shares = model.shares_within(population.theta, since, self.times)
            shares = np.nan_to_num(shares) * (1 - self.masked) * (1 - 1e-14)
            masks = [*model.outcomes, 0] if self.masked else [*model.outcomes]
            if self.masked:
                shares = np.concatenate([shares, np.full_like(shares[..., :1], self.masked)], -1)
            counts = rng.multinomial(failed, shares)
        interval = Rows(
            np.repeat(self.times, len(masks))[None],
            counts.reshape(len(failed), -1) * 1.0,
            np.tile(masks, len(self.times))[None],
            np.repeat(since, len(masks))[None],
        )
        used = left.any(axis=0)
        running = Rows(self.times[None, used], left[:, used] * 1.0)
        return Batch(len(failed), interval=packed(interval), running=running)


@dataclass(frozen=True, eq=False)
class ProgressiveInspection(Inspected):
    """After each inspection some survivors are withdrawn, and after the last all of them.

    `withdrawals` are numbers, capped by the survivors, or `fractions` of them, rounded.
    `periods_only` marks a design read off exact whole times, which only a discrete model repeats.
    """

    size: int
    withdrawals: Floats
    fractions: bool = False
    periods_only: bool = False

    @property
    def name(self) -> str:
        return "inspection-fractions" if self.fractions else "inspection"

    @property
    def units(self) -> int:
        return self.size

    def describe(self) -> str:
        text = f"{self.size:,} units are inspected {len(self.times):,} times"
        text += f" up to time {self.times[-1]:,.10g}"
        if not self.withdrawals[:-1].any():
            return text
        what = "fractions" if self.fractions else "numbers"
        return f"{text}, with these {what} withdrawn on the way: {shorthand(self.withdrawals[:-1])}"

    def objection(self, model: Model) -> str | None:
        if self.periods_only and not model.discrete:
            return "A continuous model takes these times as exact, not as inspections."
        return super().objection(model)

    def leaving(self, position: int, alive: Ints) -> Ints:
        if position == len(self.times) - 1:
            return alive
        planned = self.withdrawals[position] * (alive if self.fractions else 1)
        return np.minimum(np.floor(planned + 0.5).astype(np.int64), alive)

    def _run(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch:
        edges = np.r_[0, self.times]
        hazards = population.hazard_before(edges)
        failed, left = np.zeros((2, replicates, len(self.times)), dtype=np.int64)
        alive = np.full(replicates, self.size)
        # One multinomial takes the units from one withdrawal to the next.
        stops = np.r_[0, np.flatnonzero(self.withdrawals[:-1]) + 1, len(self.times)]
        for first, last in pairwise(stops):
            survival = np.nan_to_num(np.exp(hazards[first] - hazards[first + 1 : last + 1]))
            chances = np.maximum(-np.diff(np.r_[1, survival, 0]), 0)
            counts = rng.multinomial(alive, chances / chances.sum())
            failed[:, first:last], left[:, last - 1] = (
                counts[:, :-1],
                self.leaving(last - 1, counts[:, -1]),
            )
            alive = counts[:, -1] - left[:, last - 1]
        return self._batch(population, edges[:-1], failed, left, rng)


@dataclass(frozen=True, eq=False)
class OneInspection(Inspected):
    """`count[i]` units are looked at once, at `times[i]`, and found failed or working."""

    count: Ints

    @property
    def name(self) -> str:
        return "one-inspection"

    @property
    def units(self) -> int:
        return int(self.count.sum())

    def describe(self) -> str:
        return f"each of {self.units:,} units is inspected once, by time {self.times.max():,.10g}"

    def _run(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch:
        chances = -np.expm1(-population.cumulative_hazard(self.times))
        failed = draw_failures(self.count, chances, replicates, rng)
        return self._batch(population, 0 * self.times, failed, self.count - failed, rng)
