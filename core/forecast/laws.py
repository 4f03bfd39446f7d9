"""The life behind a forecast: its estimate, and others that the data could as well have given."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..designs import Design, infer_design
from ..designs.replication import replicate
from ..designs.time_censored import TimeCensored
from ..errors import AnalysisError
from ..intervals.allowance import CURVE
from ..memo import remembered
from ..models import Fit, Population
from ..models.automatic import ChosenFit
from ..models.base import Model
from ..models.competing import Competing
from ..nonparametric import curve
from ..sample import Sample
from ..streams import require_resampling, stream
from .cohorts import bins_of, merged

FEWEST_REFITS, USUAL_REFITS = 199, 999
REFIT_WORK = 400_000  # refits × rows × effort: about a fifth of a second
MOST_REFITTED_ROWS = 3000
MANY_FAILURES = 200  # from every cause, with which a log hazard is as good as normal
DESIGN_BINS = 30
SMALL_STEP = 1e-3  # in standard errors
FAILURES_A_PIECE, MOST_PIECES = 5, 200
ESTIMATE = np.zeros(1, dtype=np.int64)


class LifeLaw(ABC):
    """Row 0 is the estimate, and the other `rows` show its uncertainty."""

    label: str

    @property
    @abstractmethod
    def rows(self) -> int: ...

    @abstractmethod
    def hazard(self, ages: Floats, rows: Ints) -> Floats:
        """The cumulative hazard as (rows, ages). It is 0 at age 0, before which nothing is seen."""


@dataclass(frozen=True)
class ModelLaw(LifeLaw):
    """Unless it was `refitted`, each row of `theta` is a small step towards a normal draw."""

    label: str
    model: Model
    theta: Floats
    refitted: bool

    @property
    def rows(self) -> int:
        return len(self.theta)

    @quietly
    def hazard(self, ages: Floats, rows: Ints) -> Floats:
        ages = np.round(ages) if self.model.discrete else ages
        begun = np.where(ages > 0, ages, 1.0)
        hazard = self._at(lambda theta: -self.model.log_survival(theta, begun), rows)
        return np.where(ages > 0, hazard, 0)

    @quietly
    def shares(self, lower: Floats, upper: Floats, rows: Ints) -> Floats:
        """Of each outcome among the failures within each span of age: (rows, spans, outcomes)."""
        model = self.model
        assert isinstance(model, Competing)
        if model.discrete:
            lower, upper = np.round(lower), np.round(upper)
        upper = np.where(upper > lower, upper, lower + 1)
        found = self._at(lambda theta: model.shares_within(theta, lower, upper), rows)
        found = np.nan_to_num(found / found.sum(axis=-1, keepdims=True), nan=1 / found.shape[-1])
        return np.broadcast_to(found, (len(rows), len(lower), found.shape[-1]))

    def _at(self, positive: Callable[[Floats], Floats], rows: Ints) -> Floats:
        """A step is drawn out on the log of the result, so the parameterisation does not matter."""
        values = positive(self.theta[rows])
        if self.refitted:
            return values
        estimate = positive(self.theta[:1])
        return estimate * np.nan_to_num(values / estimate, nan=1, posinf=1) ** (1 / SMALL_STEP)


@dataclass(frozen=True)
class CurveLaw(LifeLaw):
    """A steady failure rate between knots. Past the last, it holds or follows the `tail`."""

    label: str
    knots: Floats
    rates: Floats  # (rows, pieces)
    tail: LifeLaw | None = None

    @property
    def rows(self) -> int:
        return min(len(self.rates), self.tail.rows if self.tail else len(self.rates))

    def hazard(self, ages: Floats, rows: Ints) -> Floats:
        knots, rates, end = self.knots, self.rates[rows], self.knots[-1:]
        within = np.minimum(ages, end) if self.tail else ages
        piece = np.clip(np.searchsorted(knots, within) - 1, 0, len(knots) - 2)
        steps = rates * np.diff(knots)
        before = np.cumsum(steps, axis=1) - steps
        hazard = before[:, piece] + rates[:, piece] * (within - knots[piece])
        if not self.tail:
            return hazard
        return hazard + self.tail.hazard(np.maximum(ages, end), rows) - self.tail.hazard(end, rows)


@dataclass(frozen=True)
class Resampling:
    """Without a number of `replicates`, there are as many as are quick."""

    replicates: int | None = None
    seed: int = 1

    def __post_init__(self) -> None:
        require_resampling(self.replicates, self.seed)


def laws_of(fit: Fit, design: Design, resampling: Resampling) -> list[LifeLaw]:
    """The one that gives the forecast, and then those that its limits must allow for."""
    own = model_law(fit, design, resampling)
    if not isinstance(fit, ChosenFit):
        return [own]
    rivals: list[LifeLaw] = [model_law(each, design, resampling) for each in fit.rivals]
    if not (fit.model_free or fit.curve_as_rival):
        return [own, *rivals]
    free, disjoint = _curve_law(fit.sample, resampling)
    continued = replace(free, tail=own)
    if not fit.model_free:
        return [own, *rivals, continued]
    # Where intervals overlap, the counts overstate how well the curve is known.
    return [free, replace(continued, label=own.label) if disjoint else own]


def model_law(fit: Fit, design: Design, resampling: Resampling) -> ModelLaw:
    if design.objection(fit.model):
        design = infer_design(fit.sample, fit.model)
    key = ("forecast law", fit.model.identity, design, resampling)
    return remembered(fit.sample, key, lambda: _model_law(fit, _coarse(design), resampling))


def _model_law(fit: Fit, design: Design, resampling: Resampling) -> ModelLaw:
    model, rows = fit.model, design.rows(fit)
    rng = stream(resampling.seed, "forecast")
    normal = (
        fit.fewest_failures >= MANY_FAILURES and model.regular and not (model.richer or fit.on_edge)
    )
    if not normal and rows <= MOST_REFITTED_ROWS:
        quick = int(np.clip(REFIT_WORK / rows / _effort(fit), FEWEST_REFITS, USUAL_REFITS))
        with suppress(AnalysisError):  # too few of the simulated samples have an estimate
            refits = replicate(fit, design, resampling.replicates or quick, rng)[0]
            return ModelLaw(model.label, model, np.vstack([fit.theta, refits.theta]), True)
    return normal_law(fit, resampling)


def normal_law(fit: Fit, resampling: Resampling) -> ModelLaw:
    """From the covariance alone. A parameter that has no standard error is taken as known."""
    model, covariance = fit.model, fit.estimates.covariance[0]
    known = np.isfinite(np.diag(covariance)) & ~model.undetermined(fit.theta, covariance)
    moves = model.principal_steps(fit.theta, np.where(np.outer(known, known), covariance, 0))
    shape = (resampling.replicates or 2 * USUAL_REFITS) // 2, len(moves)
    draws = stream(resampling.seed, "forecast").standard_normal(shape)
    # In pairs of opposites, so that the first rows are centred too.
    steps = np.vstack([0 * draws[:1], np.hstack([draws, -draws]).reshape(-1, len(moves))])
    return ModelLaw(model.label, model, fit.theta + SMALL_STEP * steps @ moves, False)


def exact_law(fit: Population) -> ModelLaw:
    """The estimate alone."""
    return ModelLaw(fit.model.label, fit.model, fit.theta[None], True)


def _effort(fit: Fit) -> int:
    """Shares within intervals are integrals, which makes a refit by cause slow."""
    model = fit.model
    integrated = isinstance(model, Competing) and not model.steady and fit.sample.has_intervals
    return sum(each.effort for each in model.distributions) * (50 if integrated else 1)


def _coarse(design: Design) -> Design:
    """A fleet's many ends of watching, merged into few. Refits vary just as much."""
    if not isinstance(design, TimeCensored) or len(design.end) <= 4 * DESIGN_BINS:
        return design
    entry = np.broadcast_to(design.entry, design.end.shape)
    cohort = bins_of(design.count, [design.end, entry], DESIGN_BINS // (3 if entry.any() else 1))
    count, ends, entries = merged(cohort, design.count, design.end, entry)
    if all(np.array_equal(each, np.floor(each)) for each in (design.end, entry)):
        ends, entries = np.round(ends), np.round(entries)
    return replace(design, end=ends, count=count.astype(np.int64), entry=entries)


@quietly
def _curve_law(sample: Sample, resampling: Resampling) -> tuple[CurveLaw, bool]:
    """Each piece's rate varies as a gamma of its failures. Also whether intervals are disjoint."""
    observed = curve(sample)
    steps, failed = observed.survival, sample.failed
    last_step = np.minimum(np.searchsorted(steps.time, sample.upper[failed]), len(steps.time) - 1)
    so_far = np.cumsum(np.bincount(last_step, sample.count[failed], len(steps.time)))
    size = max(FAILURES_A_PIECE, sample.failures / MOST_PIECES * (len(so_far) > MOST_PIECES))
    ends = np.flatnonzero(np.diff(so_far // size, prepend=0))
    ends = np.r_[ends[so_far[ends] <= sample.failures - size], len(so_far) - 1]
    knots = np.r_[sample.entry.min(), steps.time[ends[:-1]], sample.last_time]
    # A curve that falls to 0 keeps half of its last share, or the rate would be infinite.
    survival = np.maximum(steps.value[ends], steps.value[steps.value > 0].min(initial=1) / 2)
    rates = np.diff(-np.log(survival), prepend=0) / np.diff(knots)
    failures = np.diff(so_far[ends], prepend=0)
    shape = (resampling.replicates or USUAL_REFITS, len(ends))
    draws = stream(resampling.seed, "forecast curve").gamma(failures, 1 / failures, shape)
    law = CurveLaw(CURVE, np.r_[0, knots[1:]], np.vstack([rates, rates * draws]))
    return law, observed.table is not None
