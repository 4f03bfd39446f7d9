from ..arrays import Floats
from ..scales import POSITIVE, REAL
from .base import Parameter
from .location_scale import LocationScale
from .standard import NORMAL


class Normal(LocationScale):
    name = "normal"
    label = "Normal"
    formula = r"S(t) = 1 - \Phi\left(\frac{t - \text{mu}}{\text{sigma}}\right)"
    parameters = (
        Parameter("mu", REAL, "the mean life", in_time_units=True),
        Parameter("sigma", POSITIVE, "the standard deviation of life", in_time_units=True),
    )
    usual = (100.0, 20.0)
    standard = NORMAL
    location = 0
    support = REAL
    richer = linear_paper = True
    by_cause = False

    def mean(self, *linked: Floats) -> Floats:
        return linked[0]
