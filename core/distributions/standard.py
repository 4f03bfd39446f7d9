"""The standard laws of z behind the location-scale families, with their derivatives in z."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr, ndtri_exp

from ..arrays import Floats
from .numerics import log1mexp, softplus

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
FAR_TAIL = 20.0  # of the normal, where ratios of its areas and densities lose digits


class Slopes(NamedTuple):
    """A function of z, and its first two derivatives."""

    value: Floats
    first: Floats
    second: Floats


class Standard(ABC):
    """Both the log density and the log survival are concave."""

    @abstractmethod
    def log_density(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_survival(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_hazard(self, z: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, hazard: Floats) -> Floats:
        """Where −ln S reaches `hazard`."""

    @abstractmethod
    def density_slopes(self, z: Floats) -> Slopes:
        """Of the log density."""

    @abstractmethod
    def survival_slopes(self, z: Floats) -> Slopes:
        """Of the log survival, precise enough to add to a log-likelihood."""


class StandardExtremeValue(Standard):
    def log_density(self, z: Floats) -> Floats:
        return z - np.exp(z)

    def log_survival(self, z: Floats) -> Floats:
        return -np.exp(z)

    def log_hazard(self, z: Floats) -> Floats:
        return z

    def quantile(self, hazard: Floats) -> Floats:
        return np.log(hazard)

    def density_slopes(self, z: Floats) -> Slopes:
        log_survival = -np.exp(z)
        return Slopes(z + log_survival, 1 + log_survival, log_survival)

    def survival_slopes(self, z: Floats) -> Slopes:
        log_survival = -np.exp(z)
        return Slopes(log_survival, log_survival, log_survival)


class StandardNormal(Standard):
    def log_density(self, z: Floats) -> Floats:
        return -0.5 * z * z - LOG_ROOT_TWO_PI

    def log_survival(self, z: Floats) -> Floats:
        return log_ndtr(-z)

    def log_hazard(self, z: Floats) -> Floats:
        late = 0.5 * np.log(2 / np.pi) - np.log(erfcx(z / np.sqrt(2)))
        return np.where(z < -FAR_TAIL, self.log_density(z), late)

    def quantile(self, hazard: Floats) -> Floats:
        return -ndtri_exp(-hazard)

    def density_slopes(self, z: Floats) -> Slopes:
        return Slopes(self.log_density(z), -z, np.full((1,) * z.ndim, -1.0))

    def survival_slopes(self, z: Floats) -> Slopes:
        if np.any(z > FAR_TAIL):
            value, hazard = self.log_survival(z), np.exp(self.log_hazard(z))
        else:
            survival = ndtr(-z)
            value, hazard = np.log(survival), np.exp(self.log_density(z)) / survival
        return Slopes(value, -hazard, hazard * (z - hazard))


class StandardLogistic(Standard):
    def log_density(self, z: Floats) -> Floats:
        distance = np.abs(z)
        return -distance - 2 * np.log1p(np.exp(-distance))

    def log_survival(self, z: Floats) -> Floats:
        return -softplus(z)

    def log_hazard(self, z: Floats) -> Floats:
        return -softplus(-z)

    def quantile(self, hazard: Floats) -> Floats:
        return hazard + log1mexp(hazard)

    def density_slopes(self, z: Floats) -> Slopes:
        value, first, second = self.survival_slopes(z)  # f = exp(z) S²
        return Slopes(z + 2 * value, 1 + 2 * first, 2 * second)

    def survival_slopes(self, z: Floats) -> Slopes:
        survival = 1 / (1 + np.exp(z))
        first = survival - 1
        value = np.log(survival) if survival.all() else self.log_survival(z)
        return Slopes(value, first, first * survival)


EXTREME_VALUE, NORMAL, LOGISTIC = StandardExtremeValue(), StandardNormal(), StandardLogistic()
