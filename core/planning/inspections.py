"""When to inspect: the best equal spacing, and the best times of all.

Units are inspected again and again with some withdrawn (Gadhvi and Bhimani) or none (Guo), or each
is looked at only once (Guo).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ..arrays import Floats, Ints, even_parts, quietly
from ..designs import Plan
from ..designs.schemes import expand
from ..errors import AnalysisError
from ..limits import MAX_PLANNED_INSPECTIONS, MAX_SIMULATED_FAILURES
from ..models import Population
from .aims import (
    PARAMETERS,
    Aim,
    RatedPlan,
    ever_failing,
    require_count,
    require_time,
    size_warnings,
    written,
)
from .information import Looks
from .precision import watched_until

DESIGNS = ("inspection", "inspection-fractions", "one-inspection")
TIMES_TRIED, SPACINGS_TRIED, MOST_MOVES = 500, 125, 150
# The best times for one quantity can bunch until the model can hardly be fitted. A plan must keep
# this share of the information on all the parameters that equal spacing can give.
KEPT_OVERALL = 0.5
# A fit can fail if none are left at the last inspection, or none fail before it. Where it can, a
# plan expects so many of each.
SAFE_UNITS = 4.0
SHORT, NEARLY, FAR_SHORTER = "Short, equal spacing", 1.25, 0.6  # ratios of variance and of length


@dataclass(frozen=True)
class InspectionChoice:
    """`named` holds the `best`, the best `equal` spacing and others to compare.

    `lengths` and `factors` trace equal spacing against the time of the last inspection.
    `exact_factor` is for seeing every failure until the best plan's end, with none withdrawn.
    """

    aim: Aim
    named: list[RatedPlan]
    lengths: Floats
    factors: Floats
    exact_factor: float

    @property
    def best(self) -> RatedPlan:
        return self.named[0]

    @property
    def equal(self) -> RatedPlan:
        return self.named[1]

    @property
    def short(self) -> RatedPlan | None:
        """Equal spacing that is nearly as precise in far less time, if any is."""
        return next((each for each in self.named if each.name == SHORT), None)

    @property
    def times(self) -> list[float]:
        return list(expand(self.best.plan.times).tolist())

    @property
    def spacing(self) -> float:
        return float(expand(self.equal.plan.times)[0])

    @property
    def warnings(self) -> tuple[str, ...]:
        return size_warnings(self.best)


def plan_inspections(
    truth: Population,
    units: int,
    inspections: int,
    *,
    aim: str = "B10",
    level: float = 0.95,
    design: str = "inspection",
    withdrawals: float = 0.0,
    end: float | None = None,
    own: str = "",
) -> InspectionChoice:
    """The times for the least variance of the `aim`, no later than the `end`.

    After each inspection `withdrawals` leave: a number under "inspection", and a share of the
    survivors under "inspection-fractions". Under "one-inspection" the units are shared out evenly
    among the times. `own` are times to compare, such as "50, 100, 150".
    """
    goal = Aim(truth, aim, level)
    require_count(inspections, "inspections", 1, MAX_PLANNED_INSPECTIONS)
    require_count(
        units, "units", inspections if design == DESIGNS[2] else 1, MAX_SIMULATED_FAILURES
    )
    require_time(end, "latest inspection")
    rater = _Schedules(goal, design, units, withdrawals)
    grid = _round_times(truth, end, inspections)
    spacings = _spacings(truth, grid, inspections)
    evenly = spacings[:, None] * np.arange(1, inspections + 1)
    equal, variances = rater.best_among(evenly)
    others = {"Equal spacing": equal}
    shares = (1 - truth.survival(equal[-1])) * np.arange(1, inspections) / inspections
    alike = np.r_[_rounded(truth, truth.quantile(shares)), equal[-1]]
    if inspections > 1 and np.all(np.diff(alike, prepend=0) > 0):
        others["Equal shares failing"] = alike
    best = rater.best_from(list(others.values()), grid)
    nearly = evenly[variances <= NEARLY * rater.rated("", equal).variance][0]
    if nearly[-1] <= FAR_SHORTER * equal[-1] and not rater.once:
        others[SHORT] = nearly
    if own.strip():
        goal.require_design(rater.plan(expand(own)).build())
        others["Yours"] = expand(own)
    named = [rater.rated(name, times) for name, times in ({"Best": best} | others).items()]
    exact = goal.factor(goal.variance(units * watched_until(truth, best[-1])))
    return InspectionChoice(goal, named, evenly[:, -1], goal.factor(variances), float(exact))


class _Schedules:
    def __init__(self, aim: Aim, design: str, units: int, withdrawals: float) -> None:
        if design not in DESIGNS:
            known = ", ".join(DESIGNS)
            raise AnalysisError(f"There is no design '{design}'. Choose from: {known}.")
        self.once, self.fractions = design == "one-inspection", design == "inspection-fractions"
        if self.fractions and not 0 <= withdrawals < 1:
            raise AnalysisError("Give a share withdrawn from 0% to below 100%.")
        if self.once and withdrawals:
            raise AnalysisError("Units that are looked at once are not withdrawn. Leave that out.")
        if not self.fractions and not (0 <= withdrawals < units and withdrawals % 1 == 0):
            raise AnalysisError(f"Withdraw a whole number of units, from 0 to {units - 1:,}.")
        self.aim, self.design, self.units, self.withdrawals = aim, design, units, withdrawals
        self.overall, self.loosest = Aim(aim.truth, PARAMETERS), math.inf

    def plan(self, times: Floats) -> Plan:
        leaving = "" if self.once else written(np.array([self.withdrawals]))
        values = {"design": self.design, "units": self.units, "times": written(times)}
        return Plan.model_validate(values | {"withdrawals": leaving})

    def rated(self, name: str, times: Floats) -> RatedPlan:
        looks = Looks(self.aim.truth, times)
        information, failures = looks.rate(*self._spans(looks, looks.position(times)))
        variance = float(self.aim.variance(information))
        return self.aim.rated(name, self.plan(times), variance, times[-1], float(failures))

    def best_among(self, schedules: Floats) -> tuple[Floats, Floats]:
        """The best, and the variances of all. These set the standard for later searches."""
        looks = Looks(self.aim.truth, np.unique(schedules))
        variances, overall, lacking = self._weighed(looks, looks.position(schedules))
        if np.isinf(variances).all():
            raise AnalysisError(
                "Such a test could not estimate the model.",
                remedy="Plan more inspections, a later end or fewer withdrawals.",
            )
        self.loosest = overall[lacking == lacking.min()].min() / KEPT_OVERALL
        return schedules[np.lexsort([variances, overall > self.loosest, lacking])[0]], variances

    def best_from(self, starts: list[Floats], grid: Floats) -> Floats:
        """Moves one time, or all before or after one, along the grid in ever shorter strides."""
        looks, size = (
            Looks(self.aim.truth, np.union1d(grid, np.concatenate(starts))),
            len(starts[0]),
        )
        moves = np.r_[np.eye(size, dtype=int), np.tri(size, dtype=int), np.tri(size, dtype=int).T]
        tried, stride = looks.position(np.array(starts)), 64
        for _ in range(MOST_MOVES):
            tried = tried[(np.diff(tried, prepend=0, append=len(looks.times)) > 0).all(axis=1)]
            variances, overall, lacking = self._weighed(looks, tried)
            variances[0] *= 1 - 1e-6  # the one in hand stays, unless another is really better
            best = np.lexsort([variances, overall > self.loosest, lacking])[0]
            if not (stride := stride if best else stride // 2):
                break
            tried = tried[best] + stride * np.r_[0 * moves[:1], moves, -moves]
        return looks.times[tried[0]]

    def _weighed(self, looks: Looks, until: Ints) -> tuple[Floats, Floats, Floats]:
        """The variances of the aim and of all parameters, and the units lacking for a safe fit."""
        since, until, watched = self._spans(looks, until)
        information = looks.rate(since, until, watched)[0]
        variances, survival = self.aim.variance(information), looks.survival(until)
        lacking = np.where(np.isinf(variances), np.inf, 0)
        shaped = not all(each.memoryless for each in self.aim.truth.model.distributions)
        if shaped or until.shape[-1] == 1:
            last = watched[..., -1]
            lacking += np.maximum(np.minimum(SAFE_UNITS, last / 4) - last * survival[:, -1], 0)
        if shaped:
            early = (watched * (looks.survival(since) - survival))[:, :-1].sum(axis=1)
            lacking += np.maximum(min(SAFE_UNITS, watched[..., 0].max() / 4) - early, 0)
        return variances, self.overall.variance(information), lacking

    @quietly
    def _spans(self, looks: Looks, until: Ints) -> tuple[Ints, Ints, Floats]:
        """As Looks.rate takes them."""
        spans = until.shape[-1]
        if self.once:
            return 0 * until, until, 1.0 * even_parts(self.units, spans)
        since = np.insert(until[..., :-1], 0, 0, axis=-1)
        if self.fractions:
            return since, until, self.units * (1 - self.withdrawals) ** np.arange(spans)
        # Each survivor that leaves stands for 1/S of the units that started.
        gone = np.where(since > 0, self.withdrawals / np.maximum(looks.survival(since), 1e-300), 0)
        return since, until, np.maximum(self.units - np.cumsum(gone, axis=-1), 0)


def _round_times(truth: Population, end: float | None, inspections: int) -> Floats:
    """Those worth trying: evenly spread in the log odds of having failed, and up to the end."""
    failing = 1 - float(truth.survival(end)) if end else ever_failing(truth)
    times = _rounded(truth, truth.quantile(failing * expit(np.linspace(-8, 8, TIMES_TRIED))))
    if truth.model.discrete:
        end = end and math.floor(end)
        if end is not None and end < inspections:
            raise AnalysisError(
                "A discrete life cannot be inspected more than once in a period.",
                remedy="Plan fewer inspections, or a later end.",
            )
        times = np.r_[times, 1 : inspections + 1]
    times = times[(times > 0) & (times < (end or 1e12))]
    if not (failing > 1e-12 and len(times := np.union1d(times, [end] if end else []))):
        raise AnalysisError("Next to no unit would fail in such a test. Plan a later end.")
    return times


def _spacings(truth: Population, grid: Floats, inspections: int) -> Floats:
    """Round ones, and the widest that the grid allows."""
    lengths = grid[:: -(-len(grid) // SPACINGS_TRIED)]
    widest = grid[-1] // inspections if truth.model.discrete else grid[-1] / inspections
    spacings = _rounded(truth, lengths / inspections)
    return np.r_[np.unique(spacings[spacings < widest]), widest]


def _rounded(truth: Population, times: Floats) -> Floats:
    """To whole periods, or to three digits, or four where lives vary little."""
    if truth.model.discrete:
        return np.ceil(times)
    early, late = truth.quantile(np.array([0.1, 0.9]) * ever_failing(truth))
    digits = 3 + (early > 0.7 * late)
    return np.array([float(f"{time:.{digits}g}") for time in times])
