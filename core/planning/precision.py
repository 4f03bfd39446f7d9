"""How many units it takes to know a life within a factor."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..designs import Plan
from ..errors import AnalysisError
from ..limits import MAX_PERIODS, MAX_SIMULATED_FAILURES
from ..models import Population
from .aims import Aim, RatedPlan, ever_failing, require_count, require_time, size_warnings, written
from .information import Looks, of_a_unit, stopped_at_a_failure

# What says when each design stops.
READS = {"type-1": ("end",), "type-2": ("failing",), "inspection": ("end", "inspections")}


@dataclass(frozen=True)
class Precision:
    """`best` has the fewest units that reach the `factor`. `with_units` rates any other number."""

    aim: Aim
    factor: float
    best: RatedPlan
    with_units: Callable[[int], RatedPlan]
    fewest: int

    @property
    def units(self) -> int:
        return self.best.plan.units

    @property
    def warnings(self) -> tuple[str, ...]:
        return size_warnings(self.best)

    def other_sizes(self) -> list[RatedPlan]:
        sizes = np.round(self.units * 2 ** np.arange(-2, 2.1, 0.5))
        kept = np.unique(np.clip(sizes, self.fewest, MAX_SIMULATED_FAILURES))
        return [self.with_units(int(units)) for units in kept]


def plan_precision(
    truth: Population,
    factor: float,
    *,
    aim: str = "B10",
    level: float = 0.95,
    design: str = "type-1",
    end: float | None = None,
    failing: float = 0.5,
    inspections: int = 5,
) -> Precision:
    """The fewest units whose limits lie about this `factor` above and below the estimate.

    A "type-1" test stops at its `end`, and an "inspection" looks at equal steps up to it. The
    usual end is when about half have failed. "type-2" stops when the share `failing` has failed.
    """
    if not 1 < factor < math.inf:
        raise AnalysisError(f"The factor cannot be {factor:g}. Give one above 1, such as 1.5.")
    if design not in READS:
        raise AnalysisError(f"There is no design '{design}'. Choose from: {', '.join(READS)}.")
    require_time(end, "end of the test")
    goal = Aim(truth, aim, level)
    if design == "type-2":
        each, with_units = _stopped_at_a_share(goal, failing)
    else:
        looks = inspections if design == "inspection" else None
        each, with_units = _stopped_by_the_clock(goal, end or _usual_end(truth, looks or 1), looks)
    guess = each * (goal.confidence.deviates[1] / math.log(factor)) ** 2
    if not guess < MAX_SIMULATED_FAILURES / 1.1:
        raise AnalysisError(
            f"That would take about {guess:,.0f} units.",
            remedy="Allow a larger factor, or a test in which more of the units fail.",
        )
    fewest = len(truth.theta) + 1
    # The variance falls as 1/units but for whole failures, so the answer is near the guess.
    room = 0.01 * guess + (10 / failing if design == "type-2" else 1)
    last = min(int(guess + room), MAX_SIMULATED_FAILURES - fewest) + fewest
    sizes = range(max(int(guess - room), fewest), last)
    units = sizes.start + bisect_left(sizes, True, key=lambda n: with_units(n).factor <= factor)
    return Precision(goal, factor, with_units(units), with_units, fewest)


def _stopped_at_a_share(aim: Aim, failing: float) -> tuple[float, Callable[[int], RatedPlan]]:
    """With the variance for each unit of a large test."""
    if not 0 < failing <= 1:
        raise AnalysisError("Give the share that is to fail above 0% and up to 100%.")
    aim.require_design(Plan(design="type-2", units=2, failures=1).build())

    def with_units(units: int) -> RatedPlan:
        failures = max(math.ceil(round(failing * units, 9)), len(aim.truth.theta))
        information, duration = stopped_at_a_failure(aim.truth, units, failures)
        plan = Plan(design="type-2", units=units, failures=failures)
        return aim.rated("Type II", plan, float(aim.variance(information)), duration, failures)

    hazard = math.inf if failing == 1 else -math.log1p(-failing)
    return float(aim.variance(of_a_unit(aim.truth, np.array(hazard)))), with_units


def _stopped_by_the_clock(
    aim: Aim, end: float, inspections: int | None
) -> tuple[float, Callable[[int], RatedPlan]]:
    truth, plan, name = aim.truth, Plan(design="type-1", end=end), "Type I"
    aim.require_design(plan.build())
    if inspections is None:
        information = watched_until(truth, end)
    else:
        require_count(inspections, "inspections", 1, MAX_PERIODS)
        times = end * np.arange(1, inspections + 1) / inspections
        plan, name = Plan(design="inspection", times=written(times)), "Inspection"
        aim.require_design(plan.build())
        information = _inspected(truth, times)
    each, failing = float(aim.variance(information)), 1 - float(truth.survival(end))
    if math.isinf(each):
        raise AnalysisError(
            "However many units it had, such a test could not estimate the model.",
            remedy="Inspect more often, or end the test when some but not all have failed.",
        )

    def with_units(units: int) -> RatedPlan:
        sized = plan.model_copy(update={"units": units})
        return aim.rated(name, sized, each / units, end, units * failing)

    return each, with_units


def watched_until(truth: Population, end: float) -> Floats:
    """The information of one unit. A discrete life is seen to its period."""
    if not truth.model.discrete:
        return of_a_unit(truth, truth.cumulative_hazard(end))
    periods = np.linspace(0, math.floor(end), min(math.floor(end), MAX_PERIODS) + 1)
    return _inspected(truth, np.ceil(periods[1:]))


def _inspected(truth: Population, times: Floats) -> Floats:
    spans = np.arange(len(times))
    return Looks(truth, times).rate(spans, spans + 1, np.ones(len(times)))[0]


def _usual_end(truth: Population, steps: int) -> float:
    """By when half of the units that ever fail have done so, in round steps."""
    half = float(truth.quantile(ever_failing(truth) / 2))
    if not 1e-9 < half < 1e12:
        raise AnalysisError("These planning values suggest no end for the test. Give one.")
    if truth.model.discrete:
        return float(steps * max(math.ceil(half / steps), -(-len(truth.theta) // steps)))
    return float(f"{half:.2g}")
