"""An accelerated test: each level of stress is an experiment of its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..batch import Batch, side_by_side
from ..models.population import Population
from .base import Design

BY_LEVEL = "by-level"


@dataclass(frozen=True, eq=False)
class ByLevel(Design):
    """`parts` holds the design of each level, by its number."""

    parts: dict[int, Design]

    @property
    def name(self) -> str:
        names = {each.name for each in self.parts.values()}
        return names.pop() if len(names) == 1 else BY_LEVEL

    @property
    def label(self) -> str:
        labels = dict.fromkeys(each.label for each in self.parts.values())
        return f"{' or '.join(labels)}, level by level"

    @property
    def units(self) -> int:
        return sum(each.units for each in self.parts.values())

    @property
    def failure_censored(self) -> bool:
        return all(each.failure_censored for each in self.parts.values())

    @property
    def has_levels(self) -> bool:
        return True

    def describe(self) -> str:
        return (
            f"{self.units:,} units run at {len(self.parts)} levels, each watched and stopped as in "
            "the data"
        )

    def under(self, population: Population) -> Iterator[tuple[int, Design, Population]]:
        """Each level's number, design and population."""
        for level, design in self.parts.items():
            yield level, design, population.at(np.array([level]))

    def rows(self, population: Population) -> int:
        return sum(design.rows(own) for _, design, own in self.under(population))

    def _run(self, population: Population, replicates: int, rng: np.random.Generator) -> Batch:
        return side_by_side(
            [
                design._run(own, replicates, rng).at_level(level)
                for level, design, own in self.under(population)
            ]
        )
