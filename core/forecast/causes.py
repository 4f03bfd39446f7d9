"""How a forecast's failures are shared among the causes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..errors import AnalysisError
from ..models import Fit
from ..models.fitting import fit_named
from .laws import LifeLaw, ModelLaw, Resampling, normal_law

FEWEST_FOR_A_SHAPE = 3  # failures from every cause
MOST_SHAPES = 6


def splits_for(
    fit: Fit, laws: Sequence[LifeLaw], own: ModelLaw, resampling: Resampling
) -> tuple[list[ModelLaw], list[str]]:
    """One for each law, or none, with notes. A pooled life is split by a second fit, by cause."""
    sample = fit.sample
    if fit.model.causes:
        return [law if isinstance(law, ModelLaw) else own for law in laws], []
    counts = [count for count in map(sample.failures_from, sample.causes) if count]
    if len(counts) < 2:
        return [], []
    discrete = fit.model.discrete or sample.ties_recorded
    ageing, steady = ("discrete-weibull-1", "geometric") if discrete else ("weibull", "exponential")
    if min(counts) >= FEWEST_FOR_A_SHAPE and len(counts) <= MOST_SHAPES:
        with suppress(AnalysisError):
            if not (split := fit_named(sample, ageing, causes="separate")).on_edge:
                note = f"The total is shared among the causes by a second fit: {split.model.label}."
                return [normal_law(split, resampling)] * len(laws), [note]
    try:
        split = fit_named(sample, steady, causes="separate")
    except AnalysisError as error:
        return [], [f"There is no forecast by cause. {error}"]
    note = (
        "The causes cannot each be given a shape, so they are taken to keep the shares that they "
        "have had so far."
    )
    return [normal_law(split, resampling)] * len(laws), [note]
