"""Automatic's candidates where there are stresses: the few models that take them."""

from __future__ import annotations

import numpy as np

from ..batch import Batch
from ..conditions.stresses import Conditions
from ..designs import Design
from ..goodness.calibration import TiltTest
from ..models.accelerated import ACCELERATED, Accelerated
from ..models.automatic import Selection
from ..models.base import Model
from ..models.fitting import Fit, fit_model
from ..sample import Sample
from .candidates import Observed, Simulated
from .procedure import select


class _UnderStress:
    """No curve reaches the use condition, so if none fits the first stands, with its warning."""

    has_curve = False
    conditions: Conditions

    def model(self, name: str) -> Model:
        return Accelerated(name, self.conditions)

    def fit(self, sample: Sample, name: str) -> Fit:
        return fit_model(sample, self.model(name))


class ObservedUnderStress(_UnderStress, Observed):
    def __init__(self, sample: Sample, conditions: Conditions) -> None:
        super().__init__(sample, False, "pooled", None)
        self.conditions, self.names = conditions, list(ACCELERATED)


class SimulatedUnderStress(_UnderStress, Simulated):
    def __init__(self, batch: Batch, design: Design, like: Model, rng: np.random.Generator) -> None:
        assert isinstance(like, Accelerated)
        super().__init__(batch, design, like, rng)
        self.conditions, self.names = like.conditions, list(ACCELERATED)

    def matters(self, name: str, sample: int, test: TiltTest) -> bool:
        """As it always does, short of a thousand failures."""
        return True


def selection_under_stress(sample: Sample, conditions: Conditions) -> Selection | str:
    """Where no model can be fitted, fitting the first will say why not."""
    return select(ObservedUnderStress(sample, conditions))[0] or ACCELERATED[0]
