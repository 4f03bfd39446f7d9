"""The age at which to replace a working unit, if doing so pays."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..confidence import Confidence
from ..intervals.cautions import FAR_BEYOND
from ..phrases import number, percent
from ..sample import Sample
from .basis import Basis, Grounds
from .counts import corrected_places
from .laws import ESTIMATE, LifeLaw, Resampling
from .outlook import require_positive

LEAST_SAVING = 0.005  # a share of the cost, below which no one would plan a replacement
FINE_AGES, ROUGH_AGES = 8000, 150
MOST_ROWS = 400
DRAWN_AGES = 200


@dataclass(frozen=True)
class Bounded:
    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Replacement:
    """The best `age` is infinite where replacing early does not pay. Its limits may be so too.

    Costs are per unit of time. `saving` is the share of the cost `at_failure` that is saved at
    that age, and `failing` the share of units that fail before it. `costs` go with the `ages`.
    """

    age: Bounded
    saving: Bounded
    cost: float
    at_failure: float
    failing: float
    ages: Floats
    costs: Floats
    grounds: Grounds
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def pays(self) -> bool:
        return math.isfinite(self.age.estimate)


def replacement_age(
    sample: Sample,
    model: str = "auto",
    *,
    planned: float,
    unplanned: float,
    causes: str = "pooled",
    level: float = 0.95,
    replicates: int | None = None,
    seed: int = 1,
) -> Replacement:
    """The age with the least cost in the long run, from the whole cost of each kind of change."""
    basis = Basis.of(sample, model, causes, Confidence(level), Resampling(replicates, seed))
    return best_replacement(basis, planned, unplanned)


@quietly
def best_replacement(basis: Basis, planned: float, unplanned: float) -> Replacement:
    require_positive(
        {"cost of a planned replacement": planned, "cost of an unplanned replacement": unplanned}
    )
    sample, chosen = basis.sample, basis.modelled()
    laws, discrete = basis.laws(chosen), chosen.fit.model.discrete

    def cost_rates(law: LifeLaw, ages: Floats, rows: Ints) -> Floats:
        return _cost_rates(law, ages, rows, planned, unplanned, discrete=discrete)

    ages = _ages(laws[0], sample.last_time, FINE_AGES, discrete=discrete)
    costs = cost_rates(laws[0], ages, ESTIMATE)[0]
    best, at_failure = float(_best_ages(ages, costs[None])[0]), float(costs[-1])
    place = _place(ages, best)
    saving, limits = 1 - float(costs[place]) / at_failure, []
    for law in laws:
        some = _ages(law, sample.last_time, ROUGH_AGES, discrete=discrete)
        some = np.union1d(some, [min(best, some[-1])])
        rates = cost_rates(law, some, np.arange(min(law.rows, MOST_ROWS)))
        savings = 1 - rates[:, _place(some, best)] / rates[:, -1]
        values = np.column_stack([_best_ages(some, rates), savings])
        deviates = Confidence(basis.confidence.level).deviates
        limits.append(np.take_along_axis(values, corrected_places(values, deviates), axis=0))
    every = np.vstack([*limits, [[best, saving]]])
    age, saved = map(
        Bounded, (best, saving), every.min(axis=0).tolist(), every.max(axis=0).tolist()
    )

    hazard = laws[0].hazard(ages, ESTIMATE)[0]
    drawn = _worth_drawing(ages, costs, hazard, place, sample.last_time)
    grounds = basis.grounds(chosen, laws)
    return Replacement(
        age,
        saved,
        float(costs[place]),
        at_failure,
        float(-np.expm1(-hazard[place])),
        ages[drawn],
        costs[drawn],
        grounds,
        (*grounds.warnings, *_doubts(sample, age, saved, planned >= unplanned)),
        ("A replacement is taken to be as good as new, and to take no time.", *grounds.notes),
    )


def _place(rising: Floats, value: float) -> int:
    return min(int(np.searchsorted(rising, value)), len(rising) - 1)


def _ages(law: LifeLaw, longest: float, size: int, *, discrete: bool) -> Floats:
    """Dense where units fail. The last is so great that it stands for running to failure."""
    wide = longest * np.geomspace(1e-9, 1e9, 4000)
    hazard = np.maximum.accumulate(np.nan_to_num(law.hazard(wide, ESTIMATE)[0], nan=np.inf))
    rising = (hazard > 0) & np.isfinite(hazard) & (np.diff(hazard, append=np.inf) > 0)
    levels = np.r_[np.geomspace(1e-8, 1e-2, size // 3), np.geomspace(1e-2, 40, size)]
    dense = np.exp(np.interp(np.log(levels), np.log(hazard[rising]), np.log(wide[rising])))
    ages = np.r_[dense, longest * np.geomspace(1e-9, 1e9, size)]
    return np.unique(np.ceil(ages) if discrete else ages)


def _cost_rates(
    law: LifeLaw, ages: Floats, rows: Ints, planned: float, unplanned: float, *, discrete: bool
) -> Floats:
    """The mean cost of a cycle over its mean length, as (rows, ages)."""
    edges = np.r_[0, ages]
    survival = np.nan_to_num(np.exp(-law.hazard(edges, rows)))
    before, after, width = survival[:, :-1], survival[:, 1:], np.diff(edges)
    # The mean survival over a step, if the failure rate is steady within it.
    fall = np.log(before / after)
    within = np.where(fall > 1e-9, (before - after) / fall, before)
    if discrete:  # a sum over whole periods, where the other is an integral
        within = np.where(fall > 1e-9, (before - after) / -np.expm1(-fall / width) / width, before)
    lengths = np.cumsum(np.nan_to_num(within) * width, axis=1)
    return (unplanned + (planned - unplanned) * after) / lengths


def _best_ages(ages: Floats, costs: Floats) -> Floats:
    pays = costs.min(axis=1) < (1 - LEAST_SAVING) * costs[:, -1]
    return np.where(pays, ages[costs.argmin(axis=1)], np.inf)


def _worth_drawing(ages: Floats, costs: Floats, hazard: Floats, best: int, longest: float) -> Ints:
    """From where the cost nears its least, to where most units have failed."""
    last = min(ages[_place(hazard, 3)], 3 * longest)
    if best < len(ages) - 1:
        last = np.clip(last, 1.5 * ages[best], 6 * ages[best])
    places = np.searchsorted(ages, np.linspace(0, last, DRAWN_AGES)[1:]).clip(max=len(ages) - 1)
    places = np.union1d(places, [best] if best < len(ages) - 1 else places)
    return places[costs[places] <= 3 * max(costs[-1], costs[places].min())]


def _doubts(sample: Sample, age: Bounded, saving: Bounded, dearer: bool) -> Iterator[str]:
    if not math.isfinite(age.estimate):
        if math.isfinite(age.lower) and not dearer:
            yield (
                "The data do not rule out that replacing early pays, at an age of "
                f"{number(age.lower, 3)} or more."
            )
        return
    if saving.lower <= 0:
        yield (
            "The data do not establish a saving: replacing at that age could cost "
            f"{percent(-saving.lower, 2)} more than running to failure."
        )
    if age.estimate > FAR_BEYOND * sample.last_time:
        yield (
            f"The data end at {number(sample.last_time)}, so the best age to replace rests on the "
            "model's tail and not on anything seen."
        )
