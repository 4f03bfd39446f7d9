"""The intervals of many repeats of one test, beside the truth that they are to contain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, quietly
from ..batch import Batch
from ..confidence import Confidence
from ..designs import Plan
from ..designs.replication import Discards, fitted_runs
from ..intervals.evidence import Evidence
from ..intervals.methods import METHODS, limits_by
from ..models import Population, population
from ..quantities import natural, quantity, values_of
from ..sample import Sample
from ..simulated_rate import SimulatedRate
from ..streams import stream
from ..studies.coverage_presets import PRESETS

WEIBULL = {"shape": 2.0, "scale": 1000.0}
CARRIERS, CARRIER_TESTS = 19, 200
FAUZY_METHODS = ("resampled-failures", "chi-square", "pivotal")


@dataclass(frozen=True)
class RepeatedIntervals:
    """By one method, with an entry for each test."""

    truth: float
    level: float
    estimates: Floats
    lower: Floats
    upper: Floats
    batch: Batch

    @property
    def too_high(self) -> Bools:
        return self.lower > self.truth

    @property
    def too_low(self) -> Bools:
        return self.upper < self.truth

    @property
    def contain(self) -> Bools:
        return (self.lower <= self.truth) & (self.truth <= self.upper)

    @property
    def coverage(self) -> SimulatedRate:
        return SimulatedRate.of(self.contain)

    @property
    def median_width(self) -> float:
        return float(np.nanmedian(self.upper - self.lower))

    @property
    def worst(self) -> int:
        """The test whose interval misses by most, or else comes nearest to missing."""
        return int(np.nanargmax(np.maximum(self.lower - self.truth, self.truth - self.upper)))

    @property
    def sample(self) -> Sample:
        return self.batch.take(np.array([self.worst])).sample(())


def hundred_intervals(level: float, units: int, method: str, seed: int) -> RepeatedIntervals:
    """For the B10 of complete Weibull samples, which are the same at every level and method."""
    truth, plan = population("weibull", WEIBULL), Plan(units=units)
    return _repeated(truth, plan, "B10", [method], level, 100, 999, seed)[method]


def carrier_intervals(
    failures: int, age: float, level: float, seed: int
) -> dict[str, RepeatedIntervals]:
    """For the reliability at an `age`, where the fit of Fauzy et al. is the truth."""
    truth = population(PRESETS["fauzy"]["model"], PRESETS["fauzy"]["parameters"])
    plan = Plan(design="type-2", units=CARRIERS, failures=failures)
    name = f"survival({age:g})"
    return _repeated(truth, plan, name, FAUZY_METHODS, level, CARRIER_TESTS, 399, seed)


@quietly
def _repeated(
    truth: Population,
    plan: Plan,
    name: str,
    methods: Sequence[str],
    level: float,
    tests: int,
    replicates: int,
    seed: int,
) -> dict[str, RepeatedIntervals]:
    model, design, asked = truth.model, plan.build(), [quantity(truth.model, name)]
    # So few rows make one chunk, and these designs always have an estimate.
    [(batch, estimates)] = fitted_runs(truth, design, tests, stream(seed, "coverage"), Discards())
    evidence = Evidence(model, design, batch, estimates, asked, replicates, seed, in_study=True)
    value, points = values_of(truth, [name])[name], natural(evidence.values, asked)[:, 0]
    found = {}
    for method in methods:
        lower, upper = limits_by(METHODS[method], evidence, Confidence(level))[..., 0].T
        found[method] = RepeatedIntervals(value, level, points, lower, upper, batch)
    return found
