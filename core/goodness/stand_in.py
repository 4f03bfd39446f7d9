"""A small design on which the scores vary as they do on a large one."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, evenly_spread, quietly
from ..designs import Design
from ..designs.by_level import ByLevel
from ..designs.failure_censored import FailureCensored
from ..designs.inspected import OneInspection, ProgressiveInspection
from ..designs.time_censored import TimeCensored
from ..models.population import Population

MOST_FAILURES = 400  # from here on, the scores are as good as normal
MOST_AGES = 250
FEWEST_AT_A_LEVEL = 5


@quietly
def stand_in(design: Design, population: Population, failures: int = MOST_FAILURES) -> Design:
    """The design itself, or one like it with about this many failures and few distinct ages."""
    if isinstance(design, ByLevel):
        return _smaller_levels(design, population, failures)
    if isinstance(design, FailureCensored) and len(design.removals) > failures:
        ends = np.linspace(0, len(design.removals), failures + 1)[1:].round().astype(int)
        gone = np.cumsum(design.removals)[ends - 1] * (failures / len(design.removals))
        return replace(design, removals=np.diff(gone.round(), prepend=0).astype(np.int64))
    if isinstance(design, TimeCensored):
        kept, count = _thinned(design.count, np.nan_to_num(design.chances(population)[1]), failures)
        return design.take(kept, count)
    if isinstance(design, OneInspection) and len(design.times) > MOST_AGES:
        chance = 1 - population.survival(design.times)
        kept, count = _thinned(design.count, chance, 5 * failures)  # one look tells little
        return replace(design, times=design.times[kept], count=count)
    if isinstance(design, ProgressiveInspection) and len(design.times) > MOST_AGES:
        return _fewer_inspections(design, population)
    return design


def _smaller_levels(design: ByLevel, population: Population, failures: int) -> Design:
    """Each level keeps its share of the failures. Inspections cost little however many fail."""

    def expected(part: Design, own: Population) -> float:
        if isinstance(part, TimeCensored):
            return float(part.count @ part.chances(own)[1])
        return len(part.removals) if isinstance(part, FailureCensored) else 0.0

    levels = [(*each, expected(*each[1:])) for each in design.under(population)]
    total = max(sum(each[-1] for each in levels), failures)
    parts = {
        level: stand_in(part, own, max(math.ceil(many * failures / total), FEWEST_AT_A_LEVEL))
        if many > 1e-9
        else part
        for level, part, own, many in levels
    }
    return replace(design, parts=parts)


def _thinned(count: Ints, chance: Floats, failures: int) -> tuple[Ints, Ints]:
    """Which ages to keep, and the units at each. Ages that bring more failures are kept first."""
    expected = count * chance
    share, kept, units = min(failures / expected.sum(), 1), np.arange(len(count)), count * 1.0
    if len(count) > MOST_AGES:
        weight = expected / expected.sum() + count / count.sum()
        picks = (np.arange(MOST_AGES) + 0.5) * (2 / MOST_AGES)
        kept, times = np.unique(np.searchsorted(np.cumsum(weight), picks), return_counts=True)
        units = count[kept] * times * (2 / MOST_AGES) / weight[kept]
    whole = np.floor(share * units + evenly_spread(len(kept)) * (1 - 1e-9)).astype(np.int64)
    return kept[whole > 0], whole[whole > 0]


def _fewer_inspections(design: ProgressiveInspection, population: Population) -> Design:
    """Keep inspections at even steps of both their number and the fraction failed."""
    failed = 1 - population.survival(design.times)
    place = failed / failed[-1] + np.arange(1, len(failed) + 1) / len(failed)
    steps = np.linspace(0, 2, MOST_AGES + 1)[1:]
    kept = np.unique(np.minimum(np.searchsorted(place, steps), len(failed) - 1))
    first = np.r_[0, kept[:-1] + 1]
    if design.fractions:
        withdrawals = 1 - np.multiply.reduceat(1 - design.withdrawals, first)
    else:
        withdrawals = np.add.reduceat(design.withdrawals, first)
    return replace(design, times=design.times[kept], withdrawals=withdrawals)
