import numpy as np

from ..arrays import Bools, Floats
from ..scales import POSITIVE, REAL
from .base import Parameter
from .shifted import Shifted
from .weibull import Weibull


class ShiftedWeibull(Shifted):
    name = "weibull-3p"
    label = "Three-parameter Weibull"
    formula = (
        r"S(t) = \exp\left[-\left(\frac{t - \text{threshold}}{\text{scale}}\right)^\text{shape}"
        r"\right],\quad t \ge \text{threshold}"
    )
    parameters = (
        Parameter("threshold", REAL, "no unit fails before it", in_time_units=True),
        Weibull.parameters[0],
        Parameter(
            "scale", POSITIVE, "63.2% have failed this long after the threshold", in_time_units=True
        ),
    )
    usual = (40.0, 2.5, 70.0)
    base = Weibull()
    richer = True
    effort = 100
    paper_of = "Weibull"
    without_errors = "with a shape of 2 or less, the information about a threshold is infinite"
    simpler = "weibull"
    instead = "Try the Weibull, the two-parameter exponential or the smallest extreme value"

    def has_errors(self, *linked: Floats) -> Bools:
        return linked[1] > np.log(2)
