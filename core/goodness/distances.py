"""The Anderson–Darling and Cramér–von Mises distances between the data and the fitted model.

Each is n ∫ (F̂ − F)² w dF over the ages seen, with F̂ the Kaplan–Meier estimate and w either
1/(F(1 − F)) or 1. Complete data give the classic statistics. For periods and inspections the
integral is a sum over them, as in Alghamdi's table 2.13.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from ..arrays import Floats, Progress, no_progress, quietly
from ..batch import Batch, Rows, batch_of, joined
from ..designs import Design
from ..designs.inspected import ProgressiveInspection
from ..designs.replication import Discards, fitted_runs
from ..errors import AnalysisError
from ..limits import MAX_BOOTSTRAP_ROWS
from ..models import Fit
from ..models.accelerated import Accelerated
from ..models.base import Model
from ..streams import FEWEST_FOR_A_TEST, stream
from ..watching import step
from .verdict import why_untestable

DISTANCES = {"anderson-darling": "Anderson–Darling", "cramer-von-mises": "Cramér–von Mises"}
MOST_PERIODS = 20_000
LAST_HAZARD = 12.0  # periods past this cumulative hazard add nothing that would show


@dataclass(frozen=True)
class Distance:
    """NaN stands for what does not apply, and `obstacle` says why."""

    statistic: float = math.nan
    p_value: float = math.nan
    replicates: int = 0
    obstacle: str = ""


@quietly
def distances(
    fit: Fit, design: Design, replicates: int, seed: int, progress: Progress = no_progress
) -> dict[str, Distance]:
    """The p-values come from samples simulated under the design, each fitted again."""
    if isinstance(fit.model, Accelerated):
        return dict.fromkeys(DISTANCES, Distance(obstacle="They are for a fit without stresses."))
    try:
        ends = _period_ends(fit, design)
    except AnalysisError as error:
        return dict.fromkeys(DISTANCES, Distance(obstacle=str(error)))

    def measure(theta: Floats, batch: Batch) -> Floats:
        if ends is None:
            return continuous_distances(fit.model, theta, batch)
        return grouped_distances(fit.model, theta, batch, ends)

    observed = measure(fit.theta[None], batch_of(fit.sample))[0]
    rows = max(design.rows(fit), 0 if ends is None else len(ends))
    wanted, further, done = min(replicates, MAX_BOOTSTRAP_ROWS // rows), np.zeros(2), 0
    try:
        if obstacle := why_untestable(fit):
            raise AnalysisError(obstacle)
        if wanted < FEWEST_FOR_A_TEST:
            raise AnalysisError(f"It takes {FEWEST_FOR_A_TEST} replicates, of a smaller sample.")
        runs = fitted_runs(fit, design, wanted, stream(seed, "distances"), Discards())
        with step("Simulating the distance tests") as advance:
            for batch, fits in runs:
                for part in np.array_split(np.arange(batch.replicates), 1 + batch.replicates // 50):
                    again = measure(fits.theta[part], batch.take(part))
                    further += (again >= observed * (1 - 1e-7)).sum(axis=0)
                done += batch.replicates
                advance(done / wanted)
                progress(done / wanted)
    except AnalysisError as error:
        found = [Distance(each, obstacle=error.problem) for each in observed.tolist()]
    else:
        p_values = (further + 1) / (wanted + 1)
        found = [Distance(each, p, wanted) for each, p in np.c_[observed, p_values].tolist()]
    endless = Distance(obstacle="It is infinite, as the model starts or ends at a failure.")
    return {
        name: each if math.isfinite(each.statistic) else endless
        for name, each in zip(DISTANCES, found, strict=True)
    }


def _period_ends(fit: Fit, design: Design) -> Floats | None:
    """The ages at which grouped data are compared with the model. None for exact times."""
    sample = fit.sample
    if sample.has_entry:
        raise AnalysisError("With late entry, the share failed from age 0 is not observed.")
    if sample.has_intervals:
        if not isinstance(design, ProgressiveInspection):
            raise AnalysisError("It needs exact times, or inspections that all the units shared.")
        return design.times
    if not fit.model.discrete:
        return None
    last = sample.last_time
    if sample.failed.all():
        last = max(last, min(fit.lives(np.array([LAST_HAZARD]))[0], MOST_PERIODS))
    if last > MOST_PERIODS:
        raise AnalysisError(f"The lives run past {MOST_PERIODS:,} periods: fit a continuous model.")
    return np.arange(1, last + 1)


def continuous_distances(model: Model, theta: Floats, batch: Batch) -> Floats:
    """As (replicates, Anderson–Darling and Cramér–von Mises), integrated exactly step by step."""
    rows = joined(Rows(batch.exact.time, batch.exact.count), batch.running)
    shape = (batch.replicates, len(rows))
    time, count = (np.broadcast_to(part, shape) for part in (rows.time, rows.count))
    time = np.minimum(time, batch.duration()[:, None])
    order = np.argsort(time, axis=1, kind="stable")  # so failures come before tied withdrawals
    time, count = (np.take_along_axis(part, order, axis=1) for part in (time, count))
    left = np.cumsum(count[:, ::-1], axis=1)[:, ::-1]
    survival = np.cumprod(1 - count * (order < len(batch.exact)) / np.maximum(left, 1), axis=1)

    # F̂ stands at `level` while F goes from one `edge` to the next. Past the last age it is
    # known only if all have failed.
    hazard, start = -model.log_survival(theta, time), np.zeros((batch.replicates, 1))
    ended = survival[:, -1:] == 0
    hazard = np.hstack([start, hazard, np.where(ended, np.inf, hazard[:, -1:])])
    edge, level = -np.expm1(-hazard), np.hstack([start, 1 - survival])
    low, high = edge[:, :-1], edge[:, 1:]
    cramer = ((high - level) ** 3 - (low - level) ** 3) / 3
    anderson = (
        xlogy(level**2, high)
        - xlogy(level**2, low)
        + np.where(level < 1, (1 - level) ** 2 * np.diff(hazard, axis=1), 0)
        - (high - low)
    )
    return left[:, :1] * np.stack([anderson.sum(axis=1), cramer.sum(axis=1)], axis=-1)


def grouped_distances(model: Model, theta: Floats, batch: Batch, ends: Floats) -> Floats:
    """The same as sums over the periods that end at `ends`, weighted by the model's chances."""

    def by_period(rows: Rows) -> Floats:
        shape, cells = (batch.replicates, len(rows)), len(ends) + 1
        place = np.searchsorted(ends, rows.time) + cells * np.arange(batch.replicates)[:, None]
        weights = np.broadcast_to(rows.count, shape).ravel()
        return 1.0 * np.bincount(place.ravel(), weights, cells * shape[0]).reshape(-1, cells)

    failed, withdrawn = by_period(joined(batch.exact, batch.interval)), by_period(batch.running)
    left = np.cumsum((failed + withdrawn)[:, ::-1], axis=1)[:, ::-1]
    observed = np.cumprod(1 - failed / np.maximum(left, 1), axis=1)[:, :-1]
    survival = np.exp(model.log_survival(theta, ends[None]))
    known = (left[:, :-1] > 0) | (observed == 0)
    terms = known * (observed - survival) ** 2 * -np.diff(survival, axis=1, prepend=1)
    weighted = np.where(terms > 0, terms / (survival * (1 - survival)), 0)
    weighted[survival < np.exp(-LAST_HAZARD) * (observed == 0)] = 0
    return left[:, :1] * np.stack([weighted.sum(axis=1), terms.sum(axis=1)], axis=-1)
