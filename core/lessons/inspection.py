"""How much of the information in a test is left when units are only inspected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..designs import Plan, simulate
from ..models import population
from ..planning.aims import Aim, RatedPlan, written
from ..planning.information import Looks, of_a_unit
from ..planning.precision import watched_until
from ..sample import Sample

MEAN_LIFE = 1000.0
SPACINGS = np.arange(10.0, 3001, 10)
# The estimates for the transistors of Gadhvi and Bhimani, whose test ran for so many hours.
TRANSISTORS = {"p[degradation]": 1 - 0.9979884, "p[bonding]": 1 - 0.9990085}
END, AGE = 600, 150


@dataclass(frozen=True)
class SpacingLoss:
    """Shares of a complete sample's information on the mean, at each of the `spacings`.

    Failures are seen `exact`ly until the last inspection, or units are `inspected` every time,
    or each only `once`, with as many at each time. `chosen` is a position among the spacings.
    """

    spacings: Floats
    exact: Floats
    inspected: Floats
    once: Floats
    chosen: int
    rated: RatedPlan
    sample: Sample

    @property
    def lost_by_ending(self) -> float:
        return float(1 - self.exact[self.chosen])

    @property
    def lost_by_grouping(self) -> float:
        return float((self.exact - self.inspected)[self.chosen])

    @property
    def best_spacing(self) -> float:
        return float(self.spacings[self.inspected.argmax()])


def spacing_loss(spacing: float, inspections: int, units: int) -> SpacingLoss:
    """Guo's exponential life. One exact failure carries an information of 1 on its log mean."""
    aim = Aim(truth := population("exponential", {"scale": MEAN_LIFE}), "mean")
    spacings = np.union1d(SPACINGS, [spacing])
    times = spacings[:, None] * np.arange(1.0, inspections + 1)
    looks = Looks(truth, np.unique(times))
    until, watched = looks.position(times), np.ones(inspections)
    inspected, failing = looks.rate(np.insert(until[:, :-1], 0, 0, axis=1), until, watched)
    once = looks.rate(0 * until, until, watched / inspections)[0]
    exact = of_a_unit(truth, truth.cumulative_hazard(times[:, -1]))
    at = int(spacings.searchsorted(spacing))
    plan = Plan(design="inspection", units=units, times=written(times[at]))
    variance = float(aim.variance(units * inspected[at]))
    rated = aim.rated("", plan, variance, times[at, -1], units * failing[at])
    exact, inspected, once = (1 / aim.variance(each) for each in (exact, inspected, once))
    return SpacingLoss(spacings, exact, inspected, once, at, rated, simulate(truth, plan))


@dataclass(frozen=True)
class WithdrawalLoss:
    """Shares of the information on the `reliability` that a look in every hour would give.

    There is one for each number of `inspections`, with all units `staying` and with some
    `leaving`. The rest is for the `chosen` position: standard errors, and the units `freed` early.
    """

    inspections: Sequence[int]
    staying: Floats
    leaving: Floats
    chosen: int
    reliability: float
    error: float
    least_error: float
    freed: float
    rated: RatedPlan
    sample: Sample

    @property
    def lost_by_grouping(self) -> float:
        return float(1 - self.staying[self.chosen])

    @property
    def lost_by_withdrawing(self) -> float:
        return float((self.staying - self.leaving)[self.chosen])


def withdrawal_loss(
    inspections: int, withdrawn: float, units: int, compared: Sequence[int] = ()
) -> WithdrawalLoss:
    """Two geometric causes. After each inspection the share `withdrawn` of the survivors leaves."""
    aim = Aim(truth := population("geometric", TRANSISTORS), f"survival({AGE})")
    counts = sorted({*compared, inspections})
    looks = Looks(truth, np.arange(1.0, END + 1))

    def times(count: int) -> Floats:
        return np.round(END * np.arange(count + 1) / count)

    def rated(count: int, share: float) -> RatedPlan:
        edges, watched = looks.position(times(count)), units * (1 - share) ** np.arange(count)
        information, failures = looks.rate(edges[:-1], edges[1:], watched)
        when, leaving = written(times(count)[1:]), f"{share:g}"
        plan = Plan(design="inspection-fractions", units=units, times=when, withdrawals=leaving)
        return aim.rated("", plan, float(aim.variance(information)), END, float(failures))

    least = float(aim.variance(units * watched_until(truth, END)))
    staying, leaving = (
        np.array([least / rated(count, share).variance for count in counts])
        for share in (0, withdrawn)
    )
    chosen, reliability = rated(inspections, withdrawn), float(truth.survival(AGE))
    watched = units * (1 - withdrawn) ** np.arange(inspections - 1)
    return WithdrawalLoss(
        counts,
        staying,
        leaving,
        counts.index(inspections),
        reliability,
        error=reliability * chosen.variance**0.5,
        least_error=reliability * least**0.5,
        freed=float(withdrawn * watched @ truth.survival(times(inspections)[1:-1])),
        rated=chosen,
        sample=simulate(truth, chosen.plan),
    )
