"""A constant failure rate: its estimate, and samples that have one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from ..arrays import Floats, Ints, quietly
from ..limits import MAX_PERIODS
from ..periods import LifeTable
from ..watching import in_steps

CHUNK_CELLS = 2_000_000
LARGEST_URN = 10**9  # of NumPy's hypergeometric sampler


def period_length(table: LifeTable) -> float:
    """The time that a rate is quoted for: the first period, which later data cannot change."""
    return float(table.ends[0])


def relative_lengths(table: LifeTable) -> Floats:
    return (
        np.ones(len(table)) if table.width else (table.ends - table.starts) / period_length(table)
    )


@quietly
def stretched(rate: Floats | float, lengths: Floats) -> Floats:
    """The chance to fail in `lengths` periods, at `rate` in each."""
    return np.where(lengths == 1, rate, -np.expm1(np.log1p(-np.asarray(rate)) * lengths))


@quietly
def constant_rate(failed: Ints, at_risk: Floats, lengths: Floats) -> Floats:
    """The maximum likelihood estimate for a period of length 1. Periods are on the last axis."""
    exposure = at_risk @ lengths
    force = failed.sum(-1) / exposure
    if np.all(lengths == 1):
        return force
    for _ in range(60):  # the score is convex, so Newton's steps rise to its root
        chance = -np.expm1(-force[..., None] * lengths)
        score = (failed / chance) @ lengths - exposure
        step = np.nan_to_num(score / ((failed * (1 - chance) / chance**2) @ lengths**2), posinf=0)
        force = force + step
        if np.all(np.abs(step) <= 1e-12 * force):
            break
    return -np.expm1(-force)


def pooled_rate(table: LifeTable, periods: slice = slice(None)) -> float:
    lengths = relative_lengths(table)[periods]
    return float(constant_rate(table.failed[periods], table.effective[periods], lengths))


def steady_rates(table: LifeTable) -> Floats:
    """Each period's chance to fail, if the rate is constant."""
    return stretched(pooled_rate(table), relative_lengths(table))


def comparable(table: LifeTable, rates: Floats) -> Floats:
    """Each period's chance to fail, as it would be in a period of `period_length`."""
    return stretched(rates, 1 / relative_lengths(table))


@quietly
def deviance(failed: Floats | Ints, at_risk: Floats, rate: Floats) -> Floats:
    """Twice the log likelihood ratio of a period's own rate to `rate`."""
    expected = at_risk * rate
    survived = np.maximum(at_risk - failed, 0)
    # ln(survived / expected survivors), without losing a rate of 1e-12 to rounding
    spared = np.where(
        survived > 0, survived * np.log1p((expected - failed) / (at_risk - expected)), 0
    )
    return np.where(at_risk > 0, np.maximum(2 * (xlogy(failed, failed / expected) + spared), 0), 0)


@dataclass(frozen=True)
class Histories:
    """Simulated life tables, one to a row. They may run past the end of the real one."""

    failed: Ints
    effective: Ints
    at_risk: Ints

    def table(self, row: int, like: LifeTable) -> LifeTable:
        periods = len(np.trim_zeros(self.at_risk[row], "b"))
        failed, at_risk = self.failed[row, :periods], self.at_risk[row, :periods]
        entered = np.pad(like.entered, (0, periods))[:periods]
        return LifeTable(
            ends=period_ends(like, periods),
            width=like.width,
            at_risk=at_risk,
            effective=self.effective[row, :periods].astype(float),
            failed=failed,
            withdrawn=at_risk - failed - np.append((at_risk - entered)[1:], 0),
            entered=entered,
        )


def period_ends(table: LifeTable, periods: int) -> Floats:
    """The ends of so many periods, where those past the table are as long as its last."""
    later = np.arange(1, periods - len(table) + 1) * (table.ends[-1] - table.starts[-1])
    return np.concatenate([table.ends[:periods], table.ends[-1] + later])


def period_lengths(table: LifeTable, periods: int) -> Floats:
    return relative_lengths(table)[np.minimum(np.arange(periods), len(table) - 1)]


def steady_histories(
    table: LifeTable, count: int, rng: np.random.Generator, *, conditional: bool = False
) -> Iterator[Histories]:
    """The experiment of `table`, run `count` times at a constant rate, in chunks.

    With `conditional`, complete samples also keep their total life, which frees them of the rate.
    """
    # If the last unit failed, nothing shows that the experiment would have stopped there.
    horizon = len(table) if table.survived[-1] else 3 * len(table) + 20
    if table.complete and not conditional:
        horizon = 3 * steady_periods(table) + 20
    size = max(CHUNK_CELLS // horizon, 1)
    draw = _compositions if conditional and is_exact(table) else _repeats
    for start in in_steps("Simulating a constant rate", range(0, count, size)):
        periods = draw(table, min(size, count - start), horizon, rng)
        yield Histories(*(np.array(each).T for each in zip(*periods, strict=True)))


def steady_periods(table: LifeTable) -> int:
    """About how long the experiment would run at a constant rate: longer, if units wear out."""
    if not table.complete:
        return len(table)
    return max(len(table), min(int(np.log(table.units) / pooled_rate(table)), MAX_PERIODS))


def is_exact(table: LifeTable) -> bool:
    """Whether the conditional distribution, which needs no estimate, is available."""
    return table.complete and table.width is not None and table.at_risk.sum() < LARGEST_URN


def _compositions(
    table: LifeTable, count: int, horizon: int, rng: np.random.Generator
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Uniform splits of the total life. The number of parts equal to 1 is hypergeometric."""
    alive, life = np.full(count, table.units), np.full(count, table.at_risk.sum())
    for _ in range(horizon):
        going_on = life > alive
        draws = rng.hypergeometric(np.maximum(alive - 1, 0), life - alive, alive * going_on)
        failed = np.where(going_on, draws, alive)
        yield failed, alive, alive
        alive, life = alive - failed, life - alive
        if not alive.any():
            return


def _repeats(
    table: LifeTable, count: int, horizon: int, rng: np.random.Generator
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """The same entries, and the same chance of withdrawal in each period, as in the data."""
    rates = stretched(pooled_rate(table), period_lengths(table, horizon))
    leaving = table.withdrawn / np.maximum(table.survived, 1)
    counting = np.minimum(table.effective / np.maximum(table.at_risk, 1), 1)
    alive = np.zeros(count, dtype=np.int64)
    for k in range(horizon):
        within = k < len(table)
        if within:
            alive = alive + table.entered[k]
        elif not alive.any():
            return
        partly = within and table.effective[k] != table.at_risk[k]
        effective = rng.binomial(alive, counting[k]) if partly else alive
        failed = rng.binomial(effective, rates[k])
        yield failed, effective, alive
        alive = alive - failed
        if within and leaving[k]:
            alive = alive - rng.binomial(alive, leaving[k])
