"""Columns that a fit ignores, although they clearly explain the lives."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..batch import batch_of
from ..comparing.log_rank import log_rank
from ..conditions.stresses import Conditions
from ..covariates import BLANK
from ..errors import AnalysisError
from ..memo import remembered
from ..models.accelerated import Accelerated
from ..phrases import counted, number, p_text, quoted
from ..sample import Sample
from ..significance import ChiSquareTest
from .thinning import fewer_rows

CLEARLY = 1e-3  # a p-value, once multiplied by the number of columns looked at
MATTERS = 1.25  # a ratio of lives
MOST_ROWS, MOST_COLUMNS, MOST_NAMED = 10_000, 50, 2
FEWEST_FAILURES, UNITS_A_CLASS = 6, 5
MOST_CATEGORIES, MOST_VALUES, BANDS = 12, 6, 4  # more values are cut into bands
FILLED = 0.8  # the share of rows that must have a value
ANOTHER_CLOCK = 0.9  # a rank correlation with the time itself


@dataclass(frozen=True)
class Overlooked:
    """`p_value` allows for the columns `looked_at`. The life `ratio` is NaN where unbounded."""

    column: str
    numeric: bool
    is_group: bool
    ratio: float
    p_value: float
    looked_at: int

    @property
    def warning(self) -> str:
        column = quoted(self.column)
        lead = f"The column {column} is not used, yet it clearly explains the lives: they differ"
        way = "Take it as a stress on the Stress page, or with --stress."
        if self.is_group:
            lead = f"The groups under {column} are pooled, yet their lives clearly differ"
            way = (
                "Compare them on the Groups page" + ", or use the Stress page" * self.numeric + "."
            )
        elif not self.numeric:
            way = (
                "Give it the role 'group' for the Groups page, or take it as categories on the "
                "Stress page."
            )
        much = f" by a factor of {number(self.ratio, 2)}" * math.isfinite(self.ratio)
        among = f", allowing for the {counted(self.looked_at, 'column')} looked at"
        return (
            f"{lead}{much} ({p_text(self.p_value)}{among * (self.looked_at > 1)}). So this fit "
            f"describes only this mix of units, and its shape may be far off. {way}"
        )


def overlooked_warnings(sample: Sample) -> list[str]:
    return [each.warning for each in overlooked_columns(sample)[:MOST_NAMED]]


def overlooked_columns(sample: Sample) -> list[Overlooked]:
    """The clearest first."""
    covariates = sample.covariates
    names = [covariates.group] * bool(covariates.group and len(sample.groups) > 1)
    names += [name for name in covariates.unused if name in covariates.columns]
    if not names or sample.failures < FEWEST_FAILURES:
        return []
    return remembered(sample, "overlooked", lambda: _look(fewer_rows(sample, MOST_ROWS), names))


@quietly
def _look(sample: Sample, names: list[str]) -> list[Overlooked]:
    columns, group = sample.covariates.columns, sample.covariates.group
    names = [e for e in names if e == group or columns[e].could_be_a_condition][:MOST_COLUMNS]
    classes = {name: found for name in names if (found := _classes(sample, name))}
    clear = []
    for name, (codes, numeric) in classes.items():
        p_value, ratio = _compared(sample, codes, CLEARLY / len(classes))
        if p_value * len(classes) <= CLEARLY and not ratio < MATTERS:
            adjusted = p_value * len(classes)
            clear.append(Overlooked(name, numeric, name == group, ratio, adjusted, len(classes)))
    return sorted(clear, key=lambda each: each.p_value)


def _classes(sample: Sample, name: str) -> tuple[Ints, bool] | None:
    """Each row's class and whether the column has numbers, if there is anything to compare."""
    covariate, rows = sample.covariates.columns[name], sample.covariates.rows
    try:
        found = covariate.measures(rows)
        known = np.isfinite(found.values)
        numeric = bool(known.mean() >= FILLED)
        codes = _bands(sample, found.values) if numeric else covariate.categories(rows)[0]
    except AnalysisError:
        return None
    filled = codes != BLANK
    present, codes[filled] = np.unique(codes[filled], return_inverse=True)
    if filled.mean() < FILLED or not 1 < len(present) <= MOST_CATEGORIES:
        return None
    # An entry that all the survivors have, and no failure, is a second record of the outcome.
    failing, running = (set(codes[filled & each]) for each in (sample.failed, ~sample.failed))
    as_none = not numeric or not np.any(found.values[known & ~sample.failed])
    if len(running) == 1 and not failing & running and as_none:
        return None
    return (codes, numeric) if sample.units >= UNITS_A_CLASS * len(present) else None


def _bands(sample: Sample, values: Floats) -> Ints:
    known = np.isfinite(values)
    cuts = np.unique(values[known])
    if len(cuts) > min(MOST_VALUES, sample.units // UNITS_A_CLASS):
        ranks = [np.unique(e[known], return_inverse=True)[1] for e in (values, sample.lower)]
        if len(cuts) > known.sum() / 2 and np.asarray(np.corrcoef(ranks))[0, 1] > ANOTHER_CLOCK:
            return np.full(len(values), BLANK)
        bands = int(np.clip(sample.units // (2 * UNITS_A_CLASS), 2, BANDS))
        shares, count = np.arange(1, bands) / bands, sample.count[known]
        cuts = np.quantile(values[known], shares, weights=count, method="inverted_cdf")
    return np.where(known, np.searchsorted(cuts, values), BLANK)


def _compared(sample: Sample, codes: Ints, wanted: float) -> tuple[float, float]:
    """The larger p-value of the log-rank and a Weibull likelihood ratio, and the life ratio.

    The first needs no model but does not always apply, and both must agree.
    """
    rows, size = np.flatnonzero(codes != BLANK), codes.max() + 1
    names = [str(each) for each in range(size)]
    part = sample.take(rows, group=codes[rows], groups=names, level=codes[rows])
    try:
        by_ranks = log_rank(part).p_value
    except AnalysisError:
        by_ranks = 0.0
    if by_ranks > wanted:
        return by_ranks, math.nan
    model, batch = Accelerated("weibull", Conditions(np.eye(size)[1:])), batch_of(part)
    pooled = model.in_use.estimate(batch)
    apart = model.ascend(batch, np.hstack([pooled.theta, np.zeros((1, size - 1))]))
    if not (pooled.found[0] and np.isfinite(gain := apart.loglik[0] - pooled.loglik[0])):
        return 1.0, math.nan
    ratio = np.exp(np.ptp(model.shift(apart.theta[0], np.arange(size))))
    return max(by_ranks, ChiSquareTest(max(2 * gain, 0), size - 1).p_value), float(ratio)
