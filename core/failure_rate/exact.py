"""The whole distribution of the empirical failure rate in one period, without censoring."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from ..arrays import Floats, Ints, quietly
from ..errors import AnalysisError
from ..limits import MAX_ENUMERATED_UNITS, MAX_PERIODS, require_at_most
from ..models import Population
from .moments import FLOOR, any_of

NEGLIGIBLE = 1e-14


@dataclass(frozen=True)
class EmpiricalRate:
    """Every value that failed / at risk can take in one period, in rising order."""

    values: Floats
    chances: Floats

    @property
    def mean(self) -> float:
        return float(self.chances @ self.values)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.chances @ (self.values - self.mean) ** 2))


def empirical_rate(
    life: Population, units: int, period: int, *, last: int | None = None
) -> EmpiricalRate:
    """Its exact distribution among uncensored `units` with a discrete life, true or fitted.

    The condition is that a unit is at risk in `period`, or with `last` that a unit reaches that.
    """
    if not life.model.discrete:
        raise AnalysisError("The empirical rate is for lives in periods. Choose a discrete model.")
    end = period if last is None else last
    if not all(each >= 1 and each % 1 == 0 for each in (units, period, end)):
        raise AnalysisError("Give whole numbers of 1 or more for the units and the periods.")
    require_at_most(max(period, end), MAX_PERIODS, "periods", "Choose an earlier period.")
    log_survival = -life.cumulative_hazard(np.arange(max(period, end) + 1.0))
    if not np.isfinite(log_survival[int(end) - 1]):
        raise AnalysisError(f"No unit can reach period {end}. Choose an earlier one.")
    reached = None if last is None else int(last)
    return EmpiricalRate(*rate_distribution(int(units), log_survival, int(period), reached))


@quietly
def rate_distribution(
    units: int, log_survival: Floats, period: int, last: int | None = None
) -> tuple[Floats, Floats]:
    """The values that the rate can take, with their chances. `log_survival` is ln S at 0, 1, ….

    The condition is that a unit is at risk in `period`, or with `last` that a unit reaches that.
    """
    require_at_most(units, MAX_ENUMERATED_UNITS, "units", "List the distribution for fewer.")
    if last is not None and period >= last:
        raise AnalysisError(f"Choose a period before the last one, which is {last}.")
    sizes = np.arange(1, units + 1)
    size_logs = _log_binomial(sizes, units, max(log_survival[period - 1], np.log(FLOOR)))
    likely = sizes[size_logs > size_logs.max() - 50]
    at_risk, failed = likely.repeat(likely + 1), np.concatenate([np.arange(n + 1) for n in likely])
    surviving = max(log_survival[period] - log_survival[period - 1], np.log(FLOOR))
    logs = size_logs[at_risk - 1] + _log_binomial(at_risk - failed, at_risk, surviving)
    if last is not None:
        onward = max(np.exp(log_survival[last - 1] - log_survival[period]), FLOOR)
        logs = logs + np.log(-np.expm1(xlog1py(at_risk - failed, -onward)))
    chances = np.exp(logs - logs.max())
    kept = chances > NEGLIGIBLE
    # Division rounds correctly, so equal fractions such as 1/3 and 2/6 are equal floats.
    values, which = np.unique(failed[kept] / at_risk[kept], return_inverse=True)
    return values, np.bincount(which, chances[kept]) / chances.sum()


@dataclass(frozen=True)
class Extremes:
    """What a plotted point looks like in each period, given that there is one."""

    zero: Floats  # the chance that it lies at 0
    one: Floats  # and at 1
    peak: Floats  # its mean height when it is not at 0


@quietly
def extremes(units: int, log_survival: Floats) -> Extremes:
    reached = np.maximum(np.exp(log_survival[:-1]), FLOOR)
    rate = -np.expm1(np.diff(log_survival))
    fails, survives = reached * rate, reached * (1 - rate)
    plotted = any_of(units, reached)

    def only(this: Floats, other: Floats) -> Floats:
        some = any_of(units, np.nan_to_num(this / (1 - other)))
        return (1 - any_of(units, other)) * some / plotted

    peak = rate * plotted / any_of(units, fails)
    return Extremes(only(survives, fails), only(fails, survives), peak)


@quietly
def simulated_plots(units: int, rates: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Empirical rates of `count` samples, one to a row, and NaN once no unit is left."""
    plots, alive = np.empty((count, len(rates))), np.full(count, units)
    for k, rate in enumerate(rates):
        failed = rng.binomial(alive, np.clip(rate, 0, 1))
        plots[:, k], alive = failed / alive, alive - failed
    return plots


def _log_binomial(hits: Ints, trials: Ints | int, log_chance: float) -> Floats:
    factorials = gammaln(np.arange(1, np.max(trials) + 2))
    ways = factorials[trials] - factorials[hits] - factorials[trials - hits]
    return ways + hits * log_chance + xlogy(trials - hits, -np.expm1(log_chance))
