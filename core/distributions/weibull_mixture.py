"""Two populations of units, each with Weibull lives."""

from itertools import combinations

import numpy as np
from scipy.special import expit, logit

from ..arrays import Floats
from ..scales import POSITIVE, PROBABILITY
from .base import Anchor, Distribution, Outline, Parameter, Subpopulation
from .numerics import log_blend, log_sum, softplus
from .weibull import Weibull

WEIBULL = Weibull()
SPIKE = 100.0  # a population with a higher shape sits on one or two times
CUTS = np.array([0, 0.04, 0.12, 0.3, 0.5, 0.7, 0.88, 0.96, 1])  # shares of the failures
HUGE = 709.0  # about the log of the largest number
CLUSTERS = 3  # the tightest, of each size
SWAP = np.diag([-1.0, 1, 1, 1, 1])[[0, 3, 4, 1, 2]]


class WeibullMixture(Distribution):
    name = "weibull-mixture"
    label = "Mixture of two Weibulls"
    formula = (
        r"S(t) = \text{weight}\, e^{-(t/\text{scale1})^\text{shape1}}"
        r" + (1 - \text{weight})\, e^{-(t/\text{scale2})^\text{shape2}}"
    )
    parameters = (
        Parameter("weight", PROBABILITY, "the share of units in the shorter-lived population"),
        Parameter("shape1", POSITIVE, "the Weibull shape of the shorter-lived", searched=SPIKE),
        Parameter("scale1", POSITIVE, "63.2% of them have failed by then", in_time_units=True),
        Parameter("shape2", POSITIVE, "the Weibull shape of the others", searched=SPIKE),
        Parameter("scale2", POSITIVE, "63.2% of the others fail by then", in_time_units=True),
    )
    usual = (0.3, 2.0, 15.0, 4.0, 90.0)
    richer = several_peaks = True
    by_cause = False
    effort = 300
    paper_of = "Weibull"
    beyond_search = f"one population narrows to a spike (a shape over {SPIKE:g})"
    simpler = "weibull"
    instead = "Try the Weibull or the limited population Weibull"

    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        first, second = (WEIBULL.log_survival(t, *own) for own in (linked[1:3], linked[3:]))
        return log_blend(linked[0], first, second)

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        log_time, parts = np.log(t), []
        for odds, log_shape, log_scale in (linked[:3], (-linked[0], *linked[3:])):
            z = np.exp(log_shape) * (log_time - log_scale)
            parts.append(z - np.exp(z) + (log_shape - softplus(-odds)))
        return log_sum(*parts) - log_time

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        """It lies between the two populations' own. Newton's method, or else halving."""
        own = [np.log(WEIBULL.life(hazard, *each)) for each in (linked[1:3], linked[3:])]
        low, high = (np.clip(end, -HUGE, HUGE) for end in (np.minimum(*own), np.maximum(*own)))
        found = np.array((low + high) / 2)
        waiting, log_time, last_step = np.arange(found.size), found.flatten(), (high - low).ravel()
        low, high = low.ravel(), high.ravel()
        given = np.array([np.broadcast_to(each, found.shape).ravel() for each in (hazard, *linked)])
        for _ in range(80):
            time, (wanted, *own_linked) = np.exp(log_time), given
            reached = -self.log_survival(time, *own_linked)
            miss = np.log(reached / wanted)
            low, high = np.where(miss < 0, log_time, low), np.where(miss < 0, high, log_time)
            step = -miss * reached / (time * np.exp(self.log_density(time, *own_linked) + reached))
            trusted = (np.abs(step) < last_step) & (np.abs(step) <= high - low)
            step = np.where(trusted | (np.abs(step) < 1e-9), step, (low + high) / 2 - log_time)
            found.flat[waiting] = log_time = log_time + step
            if not (rest := np.abs(step) > 1e-9).any():
                break
            waiting, log_time, last_step = waiting[rest], log_time[rest], np.abs(step[rest])
            low, high, given = low[rest], high[rest], given[:, rest]
        return np.exp(np.where(np.abs(found) > HUGE - 1, found * np.inf, found))

    def mean(self, *linked: Floats) -> Floats:
        first, second = WEIBULL.mean(*linked[1:3]), WEIBULL.mean(*linked[3:])
        return expit(linked[0]) * first + expit(-linked[0]) * second

    def subpopulations(self, *linked: Floats) -> list[Subpopulation]:
        return [
            Subpopulation(float(expit(odds)), float(WEIBULL.life(np.log(2), *own)))
            for odds, own in ((linked[0], linked[1:3]), (-linked[0], linked[3:]))
        ]

    def relabelling(self, *linked: Floats) -> Floats:
        return np.where((linked[2] > linked[4])[..., None, None], SWAP, np.eye(5))

    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        log_shape, log_scale = WEIBULL.start(anchor)
        steeper, spread = log_shape + 0.6, 1 / anchor.slope
        return 0 * spread - 0.8, steeper, log_scale - 1.3 * spread, steeper, log_scale + spread / 3

    def other_starts(self, anchor: Anchor, outline: Outline) -> list[tuple[Floats, ...]]:
        """Each run of neighbouring failures is taken for a population, and the rest for another."""
        count = len(outline.time)
        starts: list[tuple[Floats, ...]] = []
        runs = set(combinations(np.unique(np.round(CUTS * count).astype(int)), 2))
        log_time = np.log(outline.time)
        for size in (2, 3, 5, 8):
            widths = log_time[size - 1 :] - log_time[: max(count - size + 1, 0)]
            tightest = np.argsort(np.where(widths > 1 / SPIKE, widths, np.inf))[:CLUSTERS]
            runs |= {(first, first + size) for first in tightest}
        steps = np.diff(outline.failed, prepend=0)
        for first, last in sorted(runs):
            inside = (first <= np.arange(count)) & (np.arange(count) < last)
            own = np.cumsum(0.8 * steps * inside)
            weight = own[-1]
            cluster = outline.weibull(own / weight)
            rest = outline.weibull((outline.failed - own) / (1 - weight))
            shapes = [np.minimum(each[0], np.log(SPIKE / 2)) for each in (cluster, rest)]
            starts.append((logit(own[-1:]), shapes[0], cluster[1], shapes[1], rest[1]))
            if last == count and first:  # the late population may have hardly begun to fail
                early = np.cumsum(steps * ~inside)
                late = outline.weibull((outline.failed - early) / (1 - early[-1]))
                starts.append((logit(early[-1:]), *outline.weibull(early / early[-1]), *late))
        return starts
