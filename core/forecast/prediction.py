"""Expected counts of failures, with limits that allow for chance, the estimate and the model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..confidence import Confidence
from ..watching import in_steps
from .cohorts import Cohorts
from .counts import power_sums, predictive_quantiles
from .laws import ESTIMATE, LifeLaw, ModelLaw

CELLS_AT_ONCE = 500_000
ROWS_BY_CAUSE = 400  # shares are integrals, and slow
GONE = 700.0  # a cumulative hazard that no unit outlives


@dataclass(frozen=True)
class Prediction:
    """A count to come. A limit that was not asked for is NaN."""

    estimate: float
    lower: float
    upper: float

    def misses(self, count: float) -> bool:
        return count < self.lower or count > self.upper


@dataclass(frozen=True)
class Counts:
    """The failures in each of the `periods`, and `so_far` by its end. `spares` cover the total."""

    periods: tuple[Prediction, ...]
    so_far: tuple[Prediction, ...]
    spares: int

    @property
    def total(self) -> Prediction:
        return self.so_far[-1]


@dataclass(frozen=True)
class CauseCounts:
    """One cause's expected failures in each period, its `total`, and the `spares` to cover that."""

    periods: tuple[float, ...]
    total: Prediction
    spares: int


@quietly
def failed_by(law: LifeLaw, cohorts: Cohorts, rows: Ints = ESTIMATE) -> Floats:
    """The chance to fail between the start and each period's end, as (rows, cohorts, periods)."""
    every = np.column_stack([cohorts.seen, cohorts.ages])
    ages, place = np.unique(every, return_inverse=True)
    hazard = law.hazard(ages, rows)[:, place.reshape(every.shape)]
    # Where the law has no unit left alive, those that are fail at once.
    spent = np.nan_to_num(hazard[..., 1:] - hazard[..., :1], nan=GONE, posinf=GONE)
    spent = np.maximum.accumulate(np.where(every[:, 1:] > every[:, :1], spent, 0).clip(0), axis=-1)
    return np.exp(-spent[..., :1]) * -np.expm1(spent[..., :1] - spent[..., 1:])


def predict(
    laws: Sequence[LifeLaw], cohorts: Cohorts, confidence: Confidence, service_level: float
) -> Counts:
    """The first law gives the estimates, and the limits are the outermost of all."""

    def chances(law: LifeLaw, among: Cohorts, rows: Ints) -> Floats:
        so_far = failed_by(law, among, rows)
        return np.concatenate([np.diff(so_far, prepend=0), so_far], axis=-1)

    sums = [_sums(chances, law, cohorts, law.rows) for law in laws]
    found, periods = _predictions(sums, cohorts, confidence), cohorts.ages.shape[1] - 1
    spares = _spares([each[..., -1:] for each in sums], cohorts, service_level)
    return Counts(tuple(found[:periods]), tuple(found[periods:]), spares[0])


def predict_causes(
    laws: Sequence[LifeLaw],
    splits: Sequence[ModelLaw],
    cohorts: Cohorts,
    confidence: Confidence,
    service_level: float,
) -> list[CauseCounts]:
    """Each law's failures, shared among the outcomes as its own of the `splits` has them."""
    fine, rough = cohorts, cohorts.rough()
    among = fine if len(fine.count) <= ROWS_BY_CAUSE else rough
    lower, upper = among.ages[:, :-1], among.ages[:, 1:]
    shares = splits[0].shares(lower.ravel(), upper.ravel(), ESTIMATE).reshape(*lower.shape, -1)
    within = np.diff(failed_by(laws[0], among)[0], prepend=0)
    by_period = np.einsum("c,cp,cpk->pk", among.count, within, shares)
    wanted = np.diff(fine.count @ failed_by(laws[0], fine)[0], prepend=0)
    by_period *= _ratio(wanted, by_period.sum(axis=1))[:, None]

    ends, sums = Cohorts(rough.count, rough.seen, rough.ages[:, [0, -1]]), []
    for law, split in zip(laws, splits, strict=True):

        def chances(law: LifeLaw, among: Cohorts, rows: Ints, split: ModelLaw = split) -> Floats:
            return failed_by(law, among, rows) * split.shares(
                among.ages[:, 0], among.ages[:, 1], rows
            )

        sums.append(_sums(chances, law, ends, min(law.rows, split.rows, ROWS_BY_CAUSE)))
    sums[0] = _rescaled(sums[0], by_period.sum(axis=0))
    totals, spares = _predictions(sums, fine, confidence), _spares(sums, fine, service_level)
    return list(map(CauseCounts, map(tuple, by_period.T.tolist()), totals, spares))


def _sums(
    chances: Callable[[LifeLaw, Cohorts, Ints], Floats],
    law: LifeLaw,
    cohorts: Cohorts,
    rows: int,
) -> Floats:
    """The power sums as (3, rows, counts). Only the estimate is taken over every cohort."""
    rough = cohorts.rough()
    parts = np.array_split(np.arange(rows), min(rows * rough.ages.size // CELLS_AT_ONCE + 1, rows))
    steps = in_steps("Counting the failures to come", parts)
    sums = np.hstack([power_sums(rough.count, chances(law, rough, part)) for part in steps])
    return _rescaled(sums, cohorts.count @ chances(law, cohorts, ESTIMATE)[0])


def _rescaled(sums: Floats, expected: Floats) -> Floats:
    scaled = sums * _ratio(expected, sums[0, 0]) ** np.arange(1, 4)[:, None, None]
    scaled[0, 0] = expected
    return scaled


@quietly
def _ratio(wanted: Floats, found: Floats) -> Floats:
    return np.where(found > 1e-90, wanted / found, 1)


def _predictions(
    sums: Sequence[Floats], cohorts: Cohorts, confidence: Confidence
) -> list[Prediction]:
    limits = np.array([predictive_quantiles(each, confidence.probabilities) for each in sums])
    limits = np.minimum(limits, cohorts.units)
    lower, upper = confidence.asked(limits[:, 0].min(axis=0), limits[:, 1].max(axis=0))
    return list(map(Prediction, sums[0][0, 0].tolist(), lower.tolist(), upper.tolist()))


def _spares(sums: Sequence[Floats], cohorts: Cohorts, service_level: float) -> list[int]:
    needed = np.max([predictive_quantiles(each, np.array([service_level]))[0] for each in sums], 0)
    return [min(int(each), cohorts.units) for each in needed]
