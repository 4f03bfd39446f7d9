"""The recommended test of a constant failure rate, and its chart."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly
from ..errors import AnalysisError
from ..limits import MAX_RATE_REPLICATES, require_at_most
from ..periods import LifeTable
from ..phrases import counted
from ..roots import last_inside
from ..significance import ALPHA
from ..streams import DEFAULT_REPLICATES, DEFAULT_SEED
from .shape import Shape, Stretch, describe
from .steady import (
    comparable,
    constant_rate,
    deviance,
    is_exact,
    period_ends,
    period_lengths,
    pooled_rate,
    steady_histories,
    steady_rates,
    stretched,
)

# How the false-alarm rate is shared between the three ways in which a rate can depart.
SHARES = {"trend": 0.6, "bend": 0.3, "single period": 0.1}
FEWEST_REPLICATES = 99
FEW_FAILURES = 20
CLOSE_CALL = (0.035, 0.07)


@dataclass(frozen=True)
class Limits:
    """Under a constant rate, 95% of samples have no point outside these limits at all."""

    table: LifeTable = field(repr=False)
    critical: float  # the deviance of one period

    @cached_property
    def signals(self) -> Bools:
        return self._room(np.nan_to_num(self.table.rate)) < 0

    @cached_property
    def lower(self) -> Floats:
        return self._limit(0.0)

    @cached_property
    def upper(self) -> Floats:
        return self._limit(1.0)

    @cached_property
    def _centre(self) -> Floats:
        return steady_rates(self.table)

    def _room(self, rates: Floats) -> Floats:
        at_risk = self.table.effective
        return self.critical - deviance(rates * at_risk, at_risk, self._centre)

    def _limit(self, end: float) -> Floats:
        limit = comparable(self.table, last_inside(self._room, self._centre, end))
        return np.where(self.table.effective > 0, limit, np.nan)


@dataclass(frozen=True)
class RateTest:
    """Rates and limits are chances to fail in one period (the first, if they are uneven).

    `statistics` and `p_values` are the parts of the test, each taken alone.
    """

    rate: float
    p_value: float
    shape: Shape
    stretches: tuple[Stretch, ...]
    statistics: dict[str, float]
    p_values: dict[str, float]
    limits: Limits
    replicates: int
    exact: bool

    @property
    def reject(self) -> bool:
        return self.p_value <= ALPHA

    @property
    def warnings(self) -> tuple[str, ...]:
        table = self.limits.table
        found = list(table.warnings)
        if table.failures < FEW_FAILURES and not self.reject:
            found.append(
                f"With only {counted(table.failures, 'failure')}, the test would miss all but a "
                "large change."
            )
        if CLOSE_CALL[0] < self.p_value < CLOSE_CALL[1]:
            found.append(
                "This is a close call: the p-value is near 0.05, so a few more failures, another "
                "period width or another seed could change the verdict."
            )
        if table.piled:
            found.append(
                "The failures pile up on a few scattered times. If those are inspections, give "
                "each failure as an interval (columns lower and upper), or the piles can fake a "
                "pattern."
            )
        return tuple(found)


def obstacle(table: LifeTable) -> str | None:
    """Why the rate of `table` cannot be compared between periods, if it cannot."""
    if table.failures == 0:
        return (
            "No unit has failed, so the failure rate has no shape yet. "
            "Set a target rate to monitor against instead."
        )
    if np.count_nonzero(table.effective) < 2:
        return (
            "Units were at risk in only one period, so there is nothing to compare it with. "
            "Choose a shorter period if the data allow it, or set a target rate."
        )
    if not np.any(table.effective > table.failed):
        return "Every unit failed in the period in which it entered. Choose a shorter period."
    return None


def constant_rate_test(
    table: LifeTable,
    *,
    seed: int | np.random.Generator = DEFAULT_SEED,
    replicates: int = DEFAULT_REPLICATES,
) -> RateTest:
    """Test for a trend, a bend and a single odd period at once, against simulated samples."""
    if reason := obstacle(table):
        raise AnalysisError(reason)
    if replicates < FEWEST_REPLICATES:
        raise AnalysisError(f"A 5% test needs {FEWEST_REPLICATES} replicates or more.")
    require_at_most(replicates, MAX_RATE_REPLICATES, "replicates", "Ask for fewer.")
    rng = np.random.default_rng(seed)
    parts = [_statistics(table, table.failed[None], table.effective[None])]
    for chunk in steady_histories(table, replicates, rng, conditional=True):
        testable = chunk.failed.any(axis=1)  # as the data were
        parts.append(_statistics(table, chunk.failed[testable], chunk.effective[testable] * 1.0))
    statistics = np.concatenate(parts).round(7)  # so that equal samples tie
    trend, bend, single = statistics.T
    alone = np.array([_two_sided(trend), _two_sided(bend), _upper_tail(single)])
    smallest = (alone / np.array(list(SHARES.values()))[:, None]).min(axis=0)
    # Ranks tie often. Breaking the ties by size keeps the test from being conservative.
    size = np.abs(statistics).sum(axis=1)
    beyond = (smallest < smallest[0]) | ((smallest == smallest[0]) & (size >= size[0]))
    p_value = float(beyond.mean())

    limits = Limits(table, (np.sort(single[1:])[-int(ALPHA * len(single))] + 1e-6) ** 2)
    values = dict(zip(SHARES, statistics[0].tolist(), strict=True))
    p_values = dict(zip(SHARES, alone[:, 0].tolist(), strict=True))
    shape, stretches = (
        describe(table, values, p_values, _only_odd_periods(table, limits.signals))
        if p_value <= ALPHA
        else ("steady", ())
    )
    return RateTest(
        rate=pooled_rate(table),
        p_value=p_value,
        shape=shape,
        stretches=stretches,
        statistics=values,
        p_values={name: round(value, 12) for name, value in p_values.items()},
        limits=limits,
        replicates=len(single) - 1,
        exact=is_exact(table),
    )


@quietly
def _statistics(table: LifeTable, failed: Ints, at_risk: Floats) -> Floats:
    """For each row: the scores for ln(age) and for age given ln(age), and the largest residual."""
    lengths, ends = period_lengths(table, failed.shape[1]), period_ends(table, failed.shape[1])
    rate = constant_rate(failed, at_risk, lengths)[:, None]
    if table.width:
        residuals, information = failed - at_risk * rate, at_risk * (rate * (1 - rate))
    else:
        rate = stretched(rate, lengths)
        slope = lengths / rate
        residuals = slope * (failed - at_risk * rate)
        information = slope**2 * at_risk * rate * (1 - rate)
    age = ends / table.ends[-1]
    x, y = np.log(age), age
    total, sx, sy, sxx, sxy, syy = (information @ np.array([x**0, x, y, x * x, x * y, y * y]).T).T
    vx, cxy, vy = sxx - sx * sx / total, sxy - sx * sy / total, syy - sy * sy / total
    trend, linear = residuals @ x, residuals @ y
    left = vy - cxy**2 / vx
    scores = [
        np.where(vx > 1e-11 * sxx, trend / np.sqrt(vx), 0),
        np.where(left > 1e-11 * syy, (linear - trend * cxy / vx) / np.sqrt(left), 0),
        np.sqrt(deviance(failed, at_risk, rate).max(axis=1)),
    ]
    return np.nan_to_num(np.array(scores).T, nan=0, posinf=0, neginf=0)


def _only_odd_periods(table: LifeTable, signals: Bools) -> bool:
    """Whether one or two lone periods in mid-life are all that departs."""
    used = np.flatnonzero(table.effective)
    residuals = deviance(table.failed, table.effective, steady_rates(table))
    for count in range(1, min(2, int(signals.sum())) + 1):
        odd = np.argsort(residuals)[-count:]
        if len(used) < 4 + 2 * count or np.isin(odd, used[[0, 1, -1]]).any():
            return False
        kept = ~np.isin(np.arange(len(table)), odd)
        rest = replace(table, failed=table.failed * kept, effective=table.effective * kept)
        beside = np.union1d(odd - 1, odd + 1)
        expected = (rest.effective * steady_rates(rest))[beside].sum()
        alone = (rest.failed[beside].sum() - expected) ** 2 <= 4 * expected
        scores = _statistics(rest, rest.failed[None], rest.effective[None])[0, :2]
        if alone and np.abs(scores).max() < 2.5:
            return True
    return False


def _upper_tail(values: Floats) -> Floats:
    return 1 - np.searchsorted(np.sort(values), values) / len(values)


def _two_sided(values: Floats) -> Floats:
    return np.minimum(2 * np.minimum(_upper_tail(values), _upper_tail(-values)), 1)
