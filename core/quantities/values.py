"""The values and standard errors of quantities, for many sets of parameters at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, quietly
from ..models.base import Model
from ..models.population import Population
from .kinds import ParameterValue, Quantity, families
from .names import quantity

DIFFERENCE = 1e-4  # in standard errors


@quietly
def linked(model: Model, theta: Floats, quantities: Sequence[Quantity]) -> Floats:
    """Each quantity on its link scale, as (..., quantities)."""
    values = np.empty((*theta.shape[:-1], len(quantities)))
    for positions, family in families(quantities):
        values[..., positions] = family.linked(model, theta)
    return values


@quietly
def linked_errors(
    model: Model, theta: Floats, covariance: Floats, quantities: Sequence[Quantity]
) -> Floats:
    """Standard errors on the link scales by the delta method, as (replicates, quantities)."""
    errors = np.full((len(theta), len(quantities)), np.nan)
    steps = None
    for positions, family in families(quantities):
        if family.kind is ParameterValue:
            errors[:, positions] = np.sqrt(covariance[:, family.index, family.index])
        elif np.isfinite(covariance).all():  # a corner has none
            if steps is None:
                steps = DIFFERENCE * model.principal_steps(theta, covariance).swapaxes(0, 1)
            variance = np.zeros((len(theta), len(positions)))
            for step in steps:
                above, below = (family.linked(model, theta + move) for move in (step, -step))
                variance += np.where(above == below, 0, (above - below) / (2 * DIFFERENCE)) ** 2
            errors[:, positions] = np.sqrt(variance)
    return errors


@quietly
def natural(values: Floats, quantities: Sequence[Quantity]) -> Floats:
    """Off the link scales, which are on the last axis. Discrete B-lives are still smooth."""
    return np.stack([q.scale.natural(values[..., i]) for i, q in enumerate(quantities)], axis=-1)


@quietly
def natural_errors(values: Floats, errors: Floats, quantities: Sequence[Quantity]) -> Floats:
    slopes = np.stack([q.scale.slope(values[..., i]) for i, q in enumerate(quantities)], axis=-1)
    return np.where(errors == 0, 0, errors * slopes)


def rounded(values: Floats, quantities: Sequence[Quantity]) -> Floats:
    return np.stack([q.rounded(values[..., i]) for i, q in enumerate(quantities)], axis=-1)


def values_of(population: Population, names: Sequence[str]) -> dict[str, float]:
    """The named quantities under known parameters."""
    found = [quantity(population.model, name) for name in names]
    values = rounded(natural(linked(population.model, population.theta, found), found), found)
    return dict(zip(names, values.tolist(), strict=True))
