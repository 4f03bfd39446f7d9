"""Limits after a choice of model: the outermost of the plausible models', or those of none."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..confidence import Confidence
from ..models.base import Model
from ..nonparametric import Curve
from ..quantities import Quantity, is_quantity, rounded
from ..quantities.kinds import BLife, Complement, ParameterValue, Reliability


def shared_with(model: Model, quantities: Sequence[Quantity]) -> list[int]:
    """The positions of those that mean the same under that model. A parameter never does."""
    return [
        position
        for position, each in enumerate(quantities)
        if not isinstance(each, ParameterValue | Complement) and is_quantity(model, each.name)
    ]


def outermost(limits: Floats, quantities: Sequence[Quantity]) -> tuple[Floats, Ints]:
    """From (models, ..., lower and upper, quantities): the limits, and which model set each.

    A model that has no say is NaN. The first sets whatever no other goes beyond.
    """
    outwards = np.array([[-1.0], [1.0]])
    setter = np.where(np.isnan(limits), -np.inf, outwards * limits).argmax(axis=0)
    found = np.take_along_axis(limits, setter[None], 0)[0]
    # A rival may let lives start before time 0.
    lowest = np.array([each.scale.lowest for each in quantities])
    return np.where(setter > 0, np.maximum(found, lowest), found), setter


def needs_no_model(each: Quantity) -> bool:
    return isinstance(each, BLife | Reliability) and not each.age and each.without is None


@quietly
def model_free(curve: Curve, quantities: Sequence[Quantity], confidence: Confidence) -> Floats:
    """(estimate, error, lower and upper limit; quantities). NaN for those that need a model."""
    found = np.full((4, len(quantities)), np.nan)
    free = [place for place, each in enumerate(quantities) if needs_no_model(each)]
    if chances := [place for place in free if isinstance(quantities[place], Reliability)]:
        times = [quantities[place].at for place in chances]
        found[:, chances] = *curve.survival.at(times), *curve.sure_limits(times, confidence)
    for place in set(free) - set(chances):
        life = curve.b_life(
            100 * quantities[place].at, level=confidence.level, side=confidence.side
        )
        found[:, place] = life.estimate, np.nan, life.lower, life.upper
    found[[0, 2, 3]] = rounded(found[[0, 2, 3]], quantities)
    return found


def curve_as_rival(curve: Curve, quantities: Sequence[Quantity], confidence: Confidence) -> Floats:
    """(lower and upper, quantities). The curve has no say past its end, nor before its start."""
    estimate, _, *limits = model_free(curve, quantities, confidence)
    within = [
        not np.isnan(value) if isinstance(each, BLife) else each.at <= curve.sample.last_time
        for each, value in zip(quantities, estimate, strict=True)
    ]
    return np.where(np.array(within) & (curve.sample.entry.min() == 0), limits, np.nan)
