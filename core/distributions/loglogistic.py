import numpy as np

from ..arrays import Floats
from ..scales import POSITIVE
from .base import Parameter
from .location_scale import LocationScale
from .standard import LOGISTIC


class Loglogistic(LocationScale):
    name = "loglogistic"
    label = "Log-logistic"
    formula = r"S(t) = \frac{1}{1 + (t/\text{scale})^\text{shape}}"
    parameters = (
        Parameter("shape", POSITIVE, "the higher, the closer lives lie together"),
        Parameter("scale", POSITIVE, "the median life", in_time_units=True),
    )
    usual = (2.0, 100.0)
    standard = LOGISTIC
    location = 1

    def mean(self, *linked: Floats) -> Floats:
        log_shape, log_scale = linked
        return np.where(log_shape > 0, np.exp(log_scale) / np.sinc(np.exp(-log_shape)), np.inf)
