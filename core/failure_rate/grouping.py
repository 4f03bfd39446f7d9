"""The periods in which a failure rate is best looked at, and models seen through them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, quietly
from ..defaults import Choices
from ..distributions import distribution_named
from ..errors import AnalysisError
from ..models import Fit, fit
from ..periods import LifeTable, Width, in_chosen_periods, life_table
from ..sample import Sample
from .steady import comparable


def rate_table(sample: Sample, width: Width, choices: Choices) -> LifeTable:
    """As `life_table`, but a saved project keeps the width that was chosen for it."""
    if not isinstance(width, str):
        return life_table(sample, width)
    chosen = choices.choose("width", width, lambda rules: rules.width(sample, width))
    table = in_chosen_periods(sample, chosen.value)
    return replace(table, notes=table.notes + chosen.notes)


def fit_by_period(table: LifeTable, model: str) -> Fit:
    """Fit lives counted in periods. Each period is a trial for the units at risk in it."""
    if table.width is None:
        raise AnalysisError(
            "The periods are of unequal length, so lives cannot be counted in them."
        )
    k = np.tile(np.arange(1.0, len(table) + 1), 2)
    count = np.concatenate([table.failed, np.round(table.effective) - table.failed])
    failed = np.repeat([True, False], len(table))
    if table.complete:
        return fit(Sample.from_times(k[failed], count=table.failed), model)
    return fit(Sample.from_times(k, failed, entry=k - 1, count=count), model)


@quietly
def fitted_rates(sample: Sample, table: LifeTable, model: str) -> tuple[Fit, Floats]:
    """A model's chance to fail in each period. A discrete one may have to count in periods."""
    if distribution_named(model).discrete and not sample.whole_times:
        fitted, edges = fit_by_period(table, model), np.arange(len(table) + 1.0)
    else:
        fitted, edges = fit(sample, model), np.append(0, table.ends)
    return fitted, comparable(table, -np.expm1(-np.diff(fitted.cumulative_hazard(edges))))
