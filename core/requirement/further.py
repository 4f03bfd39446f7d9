"""Roughly what more testing would settle an undecided requirement."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtri

from ..arrays import Floats, quietly
from ..phrases import rounded_up
from ..roots import last_inside
from ..sample import Sample
from ..scales import SURVIVAL
from .statement import Requirement

CHANCE = 0.8  # with which the advised test should settle it
MOST_GROWTH = 100.0  # times the data, past which no advice is of use
LEAST_GROWTH = 1.2


@dataclass(frozen=True)
class MoreAlike:
    """So many more `units`, tested as these were, have this `chance` if the estimate is right.

    They would `show` the requirement, or else refute it. None is for too many to be of use.
    """

    units: int | None
    show: bool
    chance: float = CHANCE


@dataclass(frozen=True)
class SuccessRun:
    """It is shown if so many more `units` all reach the required life, or else if the units that
    are still `running` all last so much `longer`."""

    units: int
    running: int = 0
    longer: float = math.nan


@quietly
def more_alike(
    requirement: Requirement, sample: Sample, estimate: float, limit: float
) -> MoreAlike | None:
    """From the reliability at the required life, and its limit on the side of the requirement.

    On the log-log scale, k times the data bring the limit 1/√k as far from the estimate, and the
    new units alone move the estimate, by √(k − 1)/k of today's standard error.
    """
    centre, end, target = SURVIVAL.link(np.array([estimate, limit, requirement.reliability]))
    if not (np.isfinite(centre) and np.isfinite(end) and end != centre):
        return None
    z, show = ndtri(requirement.confidence), bool(centre >= target)
    gap = z * min(abs(centre - target) / abs(centre - end), 1)  # in standard errors

    def short(growth: Floats) -> Floats:
        return np.asarray(z / np.sqrt(growth) + ndtri(CHANCE) * np.sqrt(growth - 1) / growth - gap)

    growth = last_inside(short, np.array([LEAST_GROWTH]), MOST_GROWTH).item()
    return MoreAlike(
        math.ceil(rounded_up((growth - 1) * sample.units, 2)) if growth < MOST_GROWTH else None,
        show,
    )


def success_run(requirement: Requirement, sample: Sample, *, model_free: bool) -> SuccessRun:
    """With no model, those that have outlived the life count, unless some failed before it."""
    needed = math.ceil(math.log1p(-requirement.confidence) / math.log(requirement.reliability))
    reached = sample.lower >= requirement.life
    if model_free and not (sample.failed & ~reached).any():
        needed -= int(sample.count[reached & (sample.entry == 0)].sum())
    return SuccessRun(max(needed, 1))


@quietly
def run_for_shape(
    requirement: Requirement, sample: Sample, shape: float, hazard: float
) -> SuccessRun:
    """The exposure that is lacking, from the upper limit of the cumulative `hazard` by then."""
    life, running = requirement.life, ~sample.failed
    hazards = np.array([-math.log(requirement.reliability), hazard])
    needed, had = gammaincinv(sample.failures + 1, requirement.confidence) / hazards
    lacking, ages, count = needed - had, sample.lower[running] / life, sample.count[running]
    if not count.sum():
        return SuccessRun(math.ceil(lacking))

    def short(log_longer: Floats) -> Floats:
        return np.asarray(lacking - ((ages + np.exp(log_longer)) ** shape - ages**shape) @ count)[
            None
        ]

    longer = life * np.exp(last_inside(short, np.array([-40.0]), 600.0).item())
    return SuccessRun(math.ceil(lacking), int(count.sum()), float(longer))
