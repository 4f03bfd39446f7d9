"""How a forecast's failures are shared among the causes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from ..confidence import Confidence
from ..errors import AnalysisError
from ..models import Fit
from ..models.fitting import fit_named
from ..sample import combination_name
from .cohorts import Cohorts
from .laws import LifeLaw, ModelLaw, Resampling, normal_law
from .prediction import CauseCounts, predict_causes

FEWEST_FOR_A_SHAPE = 3  # failures from every cause
MOST_SHAPES = 6


@dataclass(frozen=True)
class Split:
    """The `law` by cause that shares out the failures, if there is one.

    Beside a pooled fit, one in which each cause has a shape of its own is also a `rival`: an
    early cause can hide another's wear-out, and the test of fit seldom shows it.
    """

    law: ModelLaw | None = None
    rival: bool = False
    notes: tuple[str, ...] = ()

    def counts(
        self, laws: Sequence[LifeLaw], cohorts: Cohorts, confidence: Confidence, service: float
    ) -> dict[str, CauseCounts]:
        if not (own := self.law):
            return {}
        laws = [*laws, *[own] * (self.rival and all(law is not own for law in laws))]
        splits = [law if isinstance(law, ModelLaw) and law.model.causes else own for law in laws]
        names = [combination_name(own.model.causes, mask) for mask in own.model.outcomes]
        found = predict_causes(laws, splits, cohorts, confidence, service)
        return dict(zip(names, found, strict=True))


def split_for(fit: Fit, resampling: Resampling) -> Split:
    """A pooled life is split by a second fit, by cause."""
    sample = fit.sample
    if fit.model.causes:
        return Split(normal_law(fit, resampling))
    counts = [count for count in map(sample.failures_from, sample.causes) if count]
    if len(counts) < 2:
        return Split()
    discrete = fit.model.discrete or sample.ties_recorded
    ageing, steady = ("discrete-weibull-1", "geometric") if discrete else ("weibull", "exponential")
    if min(counts) >= FEWEST_FOR_A_SHAPE and len(counts) <= MOST_SHAPES:
        with suppress(AnalysisError):
            if not (second := fit_named(sample, ageing, causes="separate")).on_edge:
                note = (
                    f"The total is shared among the causes by a second fit: {second.model.label}."
                )
                # Whole periods would move the ages of a continuous forecast.
                rival = discrete == fit.model.discrete
                return Split(normal_law(second, resampling), rival, (note,))
    try:
        second = fit_named(sample, steady, causes="separate")
    except AnalysisError as error:
        return Split(notes=(f"There is no forecast by cause. {error}",))
    note = (
        "The causes cannot each be given a shape, so they are taken to keep the shares that they "
        "have had so far."
    )
    return Split(normal_law(second, resampling), notes=(note,))
