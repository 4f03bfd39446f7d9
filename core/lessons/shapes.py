"""A distribution's density, failure rate and survival, and which way the rate goes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, quietly
from ..designs import Plan, simulate
from ..models import Population, population
from ..quantities import values_of
from ..sample import Sample

LAST_TIME, LAST_PERIOD, POINTS, UNITS = 300, 30, 300, 100
FEWEST_LEFT = 0.001  # the rate among fewer would set the scale of its chart, and concern nobody
LEVEL = 1e-9  # a relative step in the rate that is only rounding


@dataclass(frozen=True)
class LifeCurves:
    """The `hazard` is NaN once next to no unit is left, and the `median` if it is past the times.

    `moves` are the directions that the rate takes in turn, as 1 and −1, once units can fail.
    """

    truth: Population
    times: Floats
    density: Floats
    hazard: Floats
    survival: Floats
    moves: tuple[int, ...]
    median: float
    mean: float
    sample: Sample


@quietly
def life_curves(model: str, parameters: Mapping[str, float]) -> LifeCurves:
    truth = population(model, parameters)
    discrete = truth.model.discrete
    last = LAST_PERIOD if discrete else LAST_TIME
    times = np.linspace(0, last, (last if discrete else POINTS) + 1)[1:]
    survival = truth.survival(times)
    hazard = np.where(truth.survival(times - discrete) >= FEWEST_LEFT, truth.hazard(times), np.nan)
    steps = np.diff(np.log(hazard[hazard > 0]))
    signs = np.sign(steps[np.abs(steps) > LEVEL]).astype(int)
    return LifeCurves(
        truth,
        times,
        truth.density(times),
        hazard,
        survival,
        tuple(signs[np.diff(signs, prepend=0) != 0].tolist()),
        float(truth.quantile(0.5)) if survival[-1] <= 0.5 else np.nan,
        values_of(truth, ["mean"])["mean"],
        simulate(truth, Plan(design="type-1", units=UNITS, end=last)),
    )
