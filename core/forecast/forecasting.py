"""A whole forecast, with every warning, for Python, the page and the verb alike."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..confidence import Confidence
from ..errors import AnalysisError
from ..models.automatic import ChosenFit
from ..phrases import number
from ..sample import Sample
from ..triangle import Ages
from . import doubts
from .back_testing import BackTest, hide, usual_hidden
from .basis import Basis, Grounds
from .causes import split_for
from .cohorts import Cohorts, cohorts_of
from .laws import Resampling
from .lots import Lot, compare_lots
from .outlook import Outlook, Schedule, schedule_for
from .prediction import CauseCounts, Counts, Prediction, predict


class NothingRuns(AnalysisError):
    """No unit could fail within the forecast."""


@dataclass(frozen=True)
class Forecast(Counts):
    """Of the `running` units that can still count, and those yet to be `shipped`.

    `use` is the age gained by the end of each period. `conventions` holds the total under each
    way of giving a triangle's returns their ages.
    """

    use: tuple[float, ...]
    last_age: float
    running: int
    shipped: int
    cost: Prediction | None
    causes: dict[str, CauseCounts]
    lots: tuple[Lot, ...]
    conventions: dict[Ages, float]
    back_test: BackTest | None
    grounds: Grounds
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def forecast_failures(
    sample: Sample,
    model: str = "auto",
    *,
    causes: str = "pooled",
    horizon: float | None = None,
    periods: int | None = None,
    rate: float | None = None,
    warranty: float | None = None,
    shipments: float | Iterable[float] = (),
    cost: float | None = None,
    service_level: float = 0.95,
    back_test: int | None = None,
    level: float = 0.95,
    side: str = "two",
    replicates: int | None = None,
    seed: int = 1,
) -> Forecast:
    """The failures to come among the units still running, with prediction limits.

    Give any two of the `horizon`, the number of `periods` and the `rate` of use in one period.
    Failures past the age `warranty` do not count. `shipments` are the new units of each period,
    or one number for all. `cost` is of one failure, and `back_test` the periods to hide.
    """
    new = tuple(shipments) if isinstance(shipments, Iterable) else (shipments,)
    outlook = Outlook(horizon, periods, rate, warranty, new, cost, service_level, back_test)
    basis = Basis.of(sample, model, causes, Confidence(level, side), Resampling(replicates, seed))
    return forecast(basis, outlook)


@quietly
def forecast(basis: Basis, outlook: Outlook) -> Forecast:
    sample, confidence, discrete = basis.sample, basis.confidence, basis.asked.discrete
    schedule = schedule_for(sample, outlook, discrete=discrete)
    cohorts = _running(sample, schedule, discrete=discrete)
    chosen = basis.modelled()
    laws, split = basis.laws(chosen), split_for(chosen.fit, basis.resampling)
    if split.law and split.rival and isinstance(chosen.fit, ChosenFit):
        laws.append(split.law)
    counts = predict(laws, cohorts, confidence, outlook.service_level)
    total, grounds = counts.total, basis.grounds(chosen, laws)
    causes = split.counts(laws, cohorts, confidence, outlook.service_level)

    test, notes = None, list(split.notes)
    if hidden := usual_hidden(sample) if outlook.back_test is None else outlook.back_test:
        try:
            test = _back_test(basis, hidden, float(schedule.use[1]))
        except AnalysisError as error:
            if outlook.back_test:
                raise AnalysisError(f"The back-test cannot be made. {error}") from None
            notes.append(f"There is no back-test, as the earlier data give no fit. {error.problem}")

    lots = compare_lots(sample.triangle) if sample.triangle else ()
    conventions = doubts.under_each_convention(sample, chosen, schedule, total.estimate)
    warnings = (
        *grounds.warnings,
        *doubts.beyond_the_data(sample, laws[0], cohorts, total.estimate),
        *doubts.pooled(split, cohorts, total.estimate),
        *doubts.hangs_on_ages(sample, conventions, total),
        *doubts.after_a_misfit(grounds),
        *doubts.missed(test),
        *doubts.unlike_lots(lots),
        *doubts.withdrawn(sample, chosen.design),
        *doubts.second_failures(sample, laws[0], schedule, counts),
        *doubts.too_few_refits(laws, min(confidence.tail, 1 - outlook.service_level)),
    )
    each = outlook.cost
    return Forecast(
        **vars(counts),
        use=tuple(schedule.use[1:].tolist()),
        last_age=schedule.last_age(sample),
        running=_still_covered(sample, schedule),
        shipped=int(schedule.shipments.sum()),
        cost=Prediction(*(each * value for value in vars(total).values())) if each else None,
        causes=causes,
        lots=lots,
        conventions=conventions,
        back_test=test,
        grounds=grounds,
        warnings=warnings,
        notes=(*_assumed(sample, schedule), *grounds.notes, *notes),
    )


def _running(sample: Sample, schedule: Schedule, *, discrete: bool) -> Cohorts:
    if (cohorts := cohorts_of(sample, schedule, discrete=discrete)).units:
        return cohorts
    if sample.failures == sample.units:
        raise NothingRuns(
            "No unit is still running, so there is none to fail. To forecast new units, give "
            "their number as a future shipment."
        )
    raise NothingRuns(
        f"Every unit still running has passed the warranty limit of "
        f"{number(schedule.last_age(sample))}. Raise the limit, or give future shipments."
    )


def _still_covered(sample: Sample, schedule: Schedule) -> int:
    count, age = sample.count * ~sample.failed, sample.lower
    if triangle := sample.triangle:
        count, age = triangle.survivors, triangle.convention.age_after(triangle.elapsed)
    return int(count[age < schedule.last_age(sample)].sum())


def _back_test(basis: Basis, periods: int, rate: float) -> BackTest:
    """Automatic chooses again, as it could not have seen the hidden periods either."""
    hidden = hide(basis.sample, periods, rate)
    chosen = basis.modelled(hidden.was, f"up to {hidden.was.last_time:.12g}, {periods} hidden")
    laws = basis.laws(chosen)
    if not hidden.cohorts.units:
        raise AnalysisError("No unit was running in the hidden periods.")
    counts = predict(laws, hidden.cohorts, basis.confidence, 0.5)
    return BackTest(laws[0].label, counts, tuple(hidden.happened.tolist()), hidden.ages)


def _assumed(sample: Sample, schedule: Schedule) -> Iterator[str]:
    triangle, last_age = sample.triangle, schedule.last_age(sample)
    if not triangle:
        yield "Every unit that has not failed is taken to run for the whole horizon."
    elif not schedule.warranty and math.isfinite(last_age):
        yield (
            f"The table records no returns past an age of {number(last_age)}, so the forecast "
            "counts none. Give a warranty limit to change that."
        )
    if schedule.shipments.any() and triangle:
        first = triangle.calendar.name(1 + int(np.any(triangle.elapsed == 0)))
        yield f"The first future shipment has its first returns in {first}."
    elif schedule.shipments.any():
        yield "Each future shipment goes into use at the start of its period."
