"""Rettiganti's four withdrawal schemes, by their precision and by the time that they take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..designs import Plan, simulate
from ..designs.schemes import SCHEMES, preset_removals
from ..models import population
from ..planning.aims import Aim, RatedPlan
from ..planning.information import Withdrawals
from ..sample import Sample

# Rettiganti's truth, with a thousand hours for its unit of time.
TWO_CAUSES = {"shape": 2.0, "scale[A]": 3000.0, "scale[B]": 5000.0}


@dataclass(frozen=True)
class SchemeTrade:
    """`named` holds C1 to C4, and the `sample` is from the first of the `most_precise`.

    `durations` and `factors` are for withdrawing all at the first failure, the second, and so on.
    """

    named: list[RatedPlan]
    most_precise: list[RatedPlan]  # several, where they are the same scheme
    durations: Floats
    factors: Floats
    sample: Sample

    @property
    def quickest(self) -> RatedPlan:
        """The one that keeps every unit at risk to the end."""
        return self.named[-1]


def scheme_trade(failures: int, withdrawn: int, aim: str) -> SchemeTrade:
    goal, units = Aim(truth := population("weibull", TWO_CAUSES), aim), failures + withdrawn
    tests = Withdrawals(truth, units)
    presets = np.array([preset_removals(name, units, failures) for name in SCHEMES])
    information, durations = tests.rate(np.r_[presets, withdrawn * np.eye(failures, dtype=int)])
    variances, named = goal.variance(information), []
    for name, variance, duration in zip(SCHEMES, variances, durations, strict=False):
        plan = Plan(design="progressive-type-2", units=units, failures=failures, scheme=name)
        named.append(goal.rated(name, plan, variance, duration, failures))
    best = presets[variances[: len(named)].argmin()]
    precise = [each for each, own in zip(named, presets, strict=True) if (own == best).all()]
    at_once = durations[len(named) :], goal.factor(variances[len(named) :])
    return SchemeTrade(named, precise, *at_once, simulate(truth, precise[0].plan))
