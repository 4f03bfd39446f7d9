import numpy as np
from scipy.special import gammaln

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Parameter
from .location_scale import LocationScale
from .standard import EXTREME_VALUE


class Weibull(LocationScale):
    name = "weibull"
    label = "Weibull"
    formula = r"S(t) = \exp\left[-(t/\text{scale})^\text{shape}\right]"
    parameters = (
        Parameter("shape", POSITIVE, "above 1 the failure rate rises, below 1 it falls"),
        Parameter("scale", POSITIVE, "63.2% have failed by then", in_time_units=True),
    )
    usual = (2.0, 100.0)
    standard = EXTREME_VALUE
    location = 1
    effort = 1

    def log_hazard(self, t: Floats, *linked: Floats) -> Floats:
        """In a form that holds at time 0 too."""
        log_shape, log_scale = linked
        return log_shape - log_scale + np.expm1(log_shape) * (np.log(t) - log_scale)

    def mean(self, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return np.exp(log_scale + gammaln(1 + np.exp(-log_shape)))
