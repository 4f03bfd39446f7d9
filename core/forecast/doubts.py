"""Specific reasons to doubt a forecast."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from ..designs import Design
from ..designs.failure_censored import FailureCensored
from ..designs.inspected import ProgressiveInspection
from ..errors import AnalysisError
from ..intervals.cautions import FAR_BEYOND
from ..modelling import Modelling
from ..models.fitting import fit_named
from ..phrases import LISTED, counted, listed, number, percent
from ..sample import Sample
from ..triangle import AGE_LABELS, Ages
from .back_testing import BackTest
from .basis import Grounds
from .causes import Split
from .cohorts import Cohorts, cohorts_of
from .laws import ESTIMATE, LifeLaw, exact_law
from .lots import Lot
from .outlook import Schedule
from .prediction import Counts, Prediction, failed_by

NOTABLE_SHARE = 0.1  # of the expected failures
NOTABLE_FACTOR = 1.25  # between two forecasts
FEWEST_IN_A_TAIL = 4  # refits


def beyond_the_data(sample: Sample, law: LifeLaw, cohorts: Cohorts, total: float) -> Iterator[str]:
    last, reach = sample.last_time, cohorts.ages.max()
    ends = cohorts.ages[:, [0, -1]]
    within = Cohorts(cohorts.count, cohorts.seen, np.clip(ends, 0, np.maximum(ends[:, :1], last)))
    if reach > FAR_BEYOND * last and total > 0:
        share = 1 - float(cohorts.count @ failed_by(law, within)[0, :, 0]) / total
        if share >= NOTABLE_SHARE:
            yield (
                f"The forecast reaches an age of {number(reach)}, but the data end at "
                f"{number(last)}. So {percent(share, 2)} of these failures rest on the model's "
                "tail and not on anything seen."
            )


def second_failures(
    sample: Sample, law: LifeLaw, schedule: Schedule, counts: Counts
) -> Iterator[str]:
    """Replacements, fitted in the middle of a period, may fail in turn."""
    left = schedule.horizon - (schedule.use[1:] + schedule.use[:-1]) / 2
    chances = -np.expm1(-law.hazard(np.minimum(left, schedule.last_age(sample)), ESTIMATE)[0])
    again = chances @ [each.estimate for each in counts.periods]
    if again >= max(NOTABLE_SHARE * counts.total.estimate, 0.5):
        yield (
            "Each unit is counted once. If failed units are replaced by new ones, about "
            f"{number(again, 2)} of those will fail too, and more spares are needed."
        )


def pooled(split: Split, cohorts: Cohorts, total: float) -> Iterator[str]:
    if split.law and split.rival and total > 0:
        apart = float(cohorts.count @ failed_by(split.law, cohorts)[0, :, -1])
        if _differs(apart, total):
            yield (
                f"The causes are pooled, and may age differently: {split.law.label} forecasts "
                f"{number(apart, 3)}. Consider a distribution for each cause."
            )


def _differs(other: float, total: float) -> bool:
    return not 1 / NOTABLE_FACTOR <= other / total <= NOTABLE_FACTOR


def withdrawn(sample: Sample, design: Design) -> Iterator[str]:
    early = int(sample.count[~sample.failed & (sample.lower < sample.last_time)].sum())
    if (
        early
        and not sample.triangle
        and isinstance(design, FailureCensored | ProgressiveInspection)
    ):
        yield (
            f"The data look like a test from which {counted(early, 'unit')} left early. The "
            "forecast takes those too as running on, each from the age at which it left."
        )


def too_few_refits(laws: Sequence[LifeLaw], tail: float) -> Iterator[str]:
    if (rows := min(law.rows for law in laws)) * tail < FEWEST_IN_A_TAIL:
        yield (
            f"{rows - 1:,} replicates are too few for so high a level, and the limits may be too "
            f"narrow. Ask for {FEWEST_IN_A_TAIL / tail:,.0f} or more."
        )


def unlike_lots(lots: Sequence[Lot]) -> Iterator[str]:
    excess = sum(lot.compared - lot.expected for lot in lots if lot.flagged)
    if excess > NOTABLE_SHARE * sum(lot.returns for lot in lots):
        flagged = listed((lot.name for lot in lots if lot.flagged), most=LISTED)
        yield (
            f"The forecast takes all lots as alike, so it is too low for {flagged} and too high "
            "for the rest, and its limits may be too narrow."
        )


def after_a_misfit(grounds: Grounds) -> Iterator[str]:
    """On simulated mixtures, the upper limit was too low about twice as often as it states."""
    if grounds.departures and not grounds.model_free:
        yield (
            "Where the simple models do not fit, the upper limit is too low more often than it "
            "states: a wear-out that has hardly begun is easily missed. Allow a margin."
        )


def missed(test: BackTest | None) -> Iterator[str]:
    if test and not test.held:
        yield (
            "The back-test missed, so the failure rate may have changed, or the model may not "
            "carry forward. Do not rely on the limits."
        )


def under_each_convention(
    sample: Sample, chosen: Modelling, schedule: Schedule, total: float
) -> dict[Ages, float]:
    """The expected total. It moves by the factor by which the pooled model's own total does."""
    if not (triangle := sample.triangle):
        return {}
    found, in_use, discrete = {}, triangle.convention.ages, chosen.fit.model.discrete
    for ages in AGE_LABELS:
        other = triangle.with_ages(ages)
        read = sample if ages == in_use else Sample(**other.rows(), triangle=other)
        with suppress(AnalysisError):
            law = exact_law(fit_named(read, chosen.name))
            cohorts = cohorts_of(read, schedule, discrete=discrete)
            found[ages] = float(cohorts.count @ failed_by(law, cohorts)[0, :, -1])
    if not (total and found.get(in_use)):
        return {}
    return {ages: total * (each / found[in_use]) for ages, each in found.items()}


def hangs_on_ages(sample: Sample, totals: Mapping[Ages, float], total: Prediction) -> Iterator[str]:
    """Without returns in the period of shipment, a table cannot tell 'interval' from 'spread'."""
    unsettled = sample.triangle is not None and not sample.triangle.convention.same_period
    apart = {
        ages: each
        for ages, each in totals.items()
        if _differs(each, total.estimate)
        or (unsettled and ages != "exact" and total.misses(each) and each != total.estimate)
    }
    if apart:
        told = listed(f"{number(each, 3)} with '{ages}' ages" for ages, each in apart.items())
        yield (
            f"The forecast hangs on the age convention: it would be {told}. Check that the one in "
            "use matches how the returns were booked."
        )
