import numpy as np

from ..arrays import Floats
from ..scales import POSITIVE, REAL
from .base import Parameter
from .location_scale import LocationScale
from .standard import EXTREME_VALUE


class SmallestExtremeValue(LocationScale):
    name = "smallest-extreme-value"
    label = "Smallest extreme value"
    formula = r"S(t) = \exp\left[-\exp\left(\frac{t - \text{mu}}{\text{sigma}}\right)\right]"
    parameters = (
        Parameter("mu", REAL, "63.2% have failed by then", in_time_units=True),
        Parameter(
            "sigma", POSITIVE, "the failure rate grows 2.72-fold in this time", in_time_units=True
        ),
    )
    usual = (100.0, 10.0)
    standard = EXTREME_VALUE
    location = 0
    support = REAL
    richer = linear_paper = True
    by_cause = False

    def mean(self, *linked: Floats) -> Floats:
        mu, log_sigma = linked
        return mu - np.euler_gamma * np.exp(log_sigma)
