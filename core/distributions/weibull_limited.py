"""A limited failure population: only a fraction of the units can fail."""

import numpy as np
from scipy.special import expit, logit

from ..arrays import Floats
from ..scales import POSITIVE, PROBABILITY
from .base import Anchor, Distribution, Outline, Parameter, Subpopulation
from .numerics import log_blend, softplus
from .weibull import Weibull

WEIBULL = Weibull()
STEEPEST = 1000.0
# Logits of the fraction. A search only creeps up to 1, so within a millionth counts as all.
NEARLY_ALL, ALL, ON_THE_EDGE = 3.0, 14.0, 20.0


class LimitedWeibull(Distribution):
    name = "weibull-limited"
    label = "Limited population Weibull"
    formula = (
        r"F(t) = \text{fraction}\left(1 - \exp\left[-(t/\text{scale})^\text{shape}\right]\right)"
    )
    parameters = (
        Parameter("fraction", PROBABILITY, "the share of units that can fail"),
        Parameter("shape", POSITIVE, "the Weibull shape of those that can", searched=STEEPEST),
        Parameter("scale", POSITIVE, "63.2% of those have failed by then", in_time_units=True),
    )
    usual = (0.4, 2.0, 40.0)
    location = 2
    edge = "every unit can fail, which is the plain Weibull"
    richer = several_peaks = endless = True
    by_cause = False
    effort = 30
    paper_of = "Weibull"
    beyond_search = f"the units that can fail all do so at one time (a shape over {STEEPEST:,.0f})"
    simpler = "weibull"
    instead = "Try the Weibull"

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        return log_blend(linked[0], WEIBULL.log_survival(t, *linked[1:]), np.zeros(()))

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        return WEIBULL.log_density(t, *linked[1:]) - softplus(-linked[0])

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        share = np.minimum(-np.expm1(-hazard) / expit(linked[0]), 1)
        return WEIBULL.life(-np.log1p(-share), *linked[1:])

    def mean(self, *linked: Floats) -> Floats:
        return np.where(linked[0] > ALL, WEIBULL.mean(*linked[1:]), np.inf)

    def spread(self, *linked: Floats) -> Floats:
        return WEIBULL.spread(*linked[1:])

    def subpopulations(self, *linked: Floats) -> list[Subpopulation]:
        median = WEIBULL.life(np.log(2), *linked[1:])
        return [Subpopulation(float(expit(linked[0])), float(median))]

    def near_edge(self, *linked: Floats) -> bool:
        return bool(linked[0] > NEARLY_ALL)

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        failed = -np.expm1(-anchor.hazard)
        fraction = np.minimum(2.5 * failed, 0.8 + 0.2 * failed)
        return logit(fraction), *WEIBULL.start(
            anchor._replace(hazard=-np.log1p(-failed / fraction))
        )

    def other_starts(self, anchor: Anchor, outline: Outline) -> list[tuple[Floats, ...]]:
        """From 'all that can fail have done so' up to the edge."""
        seen = outline.failed[-1:]
        odds = [logit(seen) + more for more in (0.1, 1.0, 3.0)]
        starts = [(each, *outline.weibull(outline.failed / expit(each))) for each in odds]
        return [*starts, (np.full(1, ON_THE_EDGE), *WEIBULL.start(anchor))]
