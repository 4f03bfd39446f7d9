"""Fits one model to one sample, and says what a reader should know about the result."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, quietly
from ..batch import Batch, batch_of
from ..distributions.base import FAR_OUT, Distribution
from ..errors import AnalysisError
from ..memo import remembered
from ..phrases import listed
from ..sample import Sample
from .accelerated import Accelerated
from .base import Estimates, Model
from .choice import build_model
from .common_shock import CommonShock, shocks_in
from .competing import Competing
from .existence import NoEstimate, Obstacle
from .peaks import Peaks, peaks_of
from .population import Population

NOTABLE_BEFORE_START = 0.01  # a share of lives
VAGUE = 10.0  # a standard error on the link scale


@dataclass(frozen=True, eq=False)
class Fit(Population):
    """A maximum likelihood fit. `warnings` bear on its trustworthiness; `notes` describe it."""

    sample: Sample
    batch: Batch
    estimates: Estimates
    notes: tuple[str, ...] = ()
    rival: Population | None = None  # a second peak of the likelihood, nearly as high
    silent: tuple[str, ...] = ()  # causes that the data name, but that never struck
    peaks: Peaks | None = None

    @property
    def loglik(self) -> float:
        return float(self.estimates.loglik[0])

    @property
    def on_edge(self) -> bool:
        return bool(self.estimates.on_edge[0])

    @property
    def bounds_reached(self) -> dict[str, float]:
        """The parameters whose estimate is an end of their range."""
        pairs = zip(self.model.parameters, self.theta, strict=True)
        level = [(each, value) for each, value in pairs if each.name in self.undetermined]
        if any(abs(value) < FAR_OUT or each.in_time_units for each, value in level):
            return {}  # a ridge, not a bound
        return {p.name: p.scale.highest if value > 0 else p.scale.lowest for p, value in level}

    @property
    def undetermined(self) -> list[str]:
        level = self.model.undetermined(self.theta, self.estimates.covariance[0]) & self.on_edge
        return [each.name for each, flat in zip(self.model.parameters, level, strict=True) if flat]

    @property
    def parameters(self) -> dict[str, float]:
        return super().parameters | self.bounds_reached

    @property
    def in_use(self) -> Fit:
        """With stresses, the same fit beside the times that would have been seen in use."""
        model, sample = self.model, self.sample
        if not (isinstance(model, Accelerated) and sample.level.any()):
            return self

        def carried() -> Sample:
            factor = np.exp(-model.shift(self.theta, sample.level))
            times = {name: getattr(sample, name) * factor for name in ("lower", "upper", "entry")}
            return sample.replace(**times, covariates=sample.covariates)

        return replace(self, sample=remembered(sample, ("in use", model.identity), carried))

    @property
    def fewest_failures(self) -> int:
        """From the rarest cause, or all of them if pooled."""
        return min(map(self.sample.failures_from, self.model.causes), default=self.sample.failures)

    @property
    def aicc(self) -> float:
        """With the number of units as the sample size. NaN if there are too few."""
        return float(corrected_aic(self.loglik, len(self.theta), self.sample.units))

    @property
    def bic(self) -> float:
        return -2 * self.loglik + len(self.theta) * math.log(self.sample.units)

    @property
    def warnings(self) -> tuple[str, ...]:
        silent = (
            f"No failure here is known to come from {', '.join(self.silent)}. Shares and "
            "incidences are for the other causes alone, and their limits do not allow for it."
        )
        return (
            *self.sample.warnings,
            *self._peak_warnings(),
            *self._range_warnings(),
            *[silent] * bool(self.silent),
        )

    def _range_warnings(self) -> Iterator[str]:
        if self.peaks and self.peaks.matched:
            where = next(e.beyond_search for e in self.model.distributions if e.beyond_search)
            yield (
                f"The data fit about as well, or better, where {where}. That is no true peak, so "
                "the estimates and limits leave it out, and the data are less certain than they "
                "suggest."
            )
        variances = zip(self.model.parameters, np.diag(self.estimates.covariance[0]), strict=True)
        vague = [each.name for each, variance in variances if variance > VAGUE**2]
        if vague and self.model.several_peaks and not self.on_edge:
            yield (
                f"The data hardly determine {listed(vague)}: very different values fit about as "
                "well. Go by profile limits, and not by the estimate or its standard error."
            )
        if (early := self.failed_before_start) >= NOTABLE_BEFORE_START:
            yield (
                f"This model ends {100 * early:.3g}% of lives before time 0. Unless units can be "
                "dead on arrival, do not rely on it for early failures."
            )

    def _peak_warnings(self) -> tuple[str, ...]:
        if self.rival:
            values = ", ".join(f"{name} {v:.3g}" for name, v in self.rival.parameters.items())
            limits = "Profile limits allow for it. Other" if self.model.several_peaks else "The"
            return (
                f"The likelihood has a second peak that fits nearly as well ({values}). {limits} "
                "limits describe the higher peak alone, so the data are less certain than they "
                "suggest.",
            )
        if not self.on_edge:
            return ()
        if reached := self.bounds_reached:
            edges = "; or ".join(dict.fromkeys(e.edge for e in self.model.distributions if e.edge))
            return (
                f"The estimate of {' and '.join(reached)} is on the boundary of its range: "
                f"{edges}. Standard errors do not apply there.",
            )
        return (
            f"The likelihood is nearly flat in {' and '.join(self.undetermined)}: other values, up "
            "to the boundary of the range, fit about as well as those shown. Standard errors do "
            "not apply. Consider a model with fewer parameters.",
        )


@quietly
def corrected_aic(loglik: ArrayLike, size: ArrayLike, units: ArrayLike) -> Floats:
    spare = np.subtract(units, size) - 1.0
    correction = np.where(spare > 0, 2 * np.multiply(size, np.add(size, 1)) / spare, np.nan)
    return np.asarray(2 * np.subtract(size, loglik) + correction)


@quietly
def fit_named(
    sample: Sample,
    model: str | Mapping[str, str],
    *,
    causes: str = "pooled",
    ties_recorded: bool | None = None,
) -> Fit:
    notes: list[str] = []
    silent: tuple[str, ...] = ()
    if causes != "pooled":
        sample, silent = with_failing_causes(sample)
        notes += [
            f"No failure is known to come from '{cause}', so its failure rate is estimated as 0 "
            "and it is left out of the model. It may still strike later than these data reach."
            for cause in silent
        ]
    elif len(sample.causes) > 1:
        notes.append(f"The {len(sample.causes)} causes are pooled.")
    ties = sample.ties_recorded if ties_recorded is None else ties_recorded
    shocks = partial(_shocks, sample)
    built = build_model(model, causes, sample.causes, ties_recorded=ties, shocks=shocks)
    if built.discrete:
        _require_periods(sample)
    if isinstance(built, Competing):
        notes += _describe_causes(built, sample)
    return replace(fit_model(sample, built, notes), silent=silent)


@quietly
def fit_model(sample: Sample, built: Model, said: Sequence[str] = ()) -> Fit:
    notes = list(said)
    whole = batch_of(sample)
    batch, obstacle, peaks = remembered(
        sample, ("peak", built.identity), lambda: _search(built, whole)
    )
    if peaks is None or obstacle is not Obstacle.NONE:
        raise NoEstimate(f"{built.label} has no finite estimate: {built.explain(obstacle, whole)}.")
    best, others = peaks.best, peaks.rivals
    best.theta.flags.writeable = False
    if not built.has_errors(best.theta)[0]:
        why = built.distributions[0].without_errors
        notes.append(f"There are no standard errors, and no Wald limits: {why}.")
    # The edge of a richer model is the simpler one, and no second peak.
    thetas = others.theta[~(others.on_edge & built.several_peaks)]
    rival = Population(built, thetas[0]) if len(thetas) and not best.on_edge[0] else None
    return Fit(built, best.theta[0], sample, batch, best, tuple(notes), rival, peaks=peaks)


def _search(model: Model, whole: Batch) -> tuple[Batch, Obstacle, Peaks | None]:
    batch, obstacle = model.prepare(whole), Obstacle(model.obstacles(whole)[0])
    if obstacle is not Obstacle.NONE:
        return batch, obstacle, None
    peaks = peaks_of(model, batch)
    return batch, Obstacle(peaks.best.obstacle[0]), peaks


def with_failing_causes(sample: Sample) -> tuple[Sample, tuple[str, ...]]:
    """Leave out the causes that never struck, which have nothing to estimate."""
    failing = [cause for cause in sample.causes if sample.failures_from(cause)]
    if not failing:
        raise AnalysisError(
            "There is no estimate by cause, as no failure has a named cause. "
            "Pool the causes, or give the data a cause column."
        )
    if len(failing) == len(sample.causes):
        return sample, ()

    def reduced() -> Sample:
        bits = (sample.cause >> sample.causes.index(cause) & 1 for cause in failing)
        return sample.replace(cause=sum(own << bit for bit, own in enumerate(bits)), causes=failing)

    silent = tuple(cause for cause in sample.causes if cause not in failing)
    return remembered(sample, "failing causes", reduced), silent


def _shocks(sample: Sample, life: Distribution) -> list[int]:
    if life.discrete:
        _require_periods(sample)
    return remembered(
        sample, ("shocks", life.name), lambda: shocks_in(batch_of(sample), sample.causes, life)
    )


def _require_periods(sample: Sample) -> None:
    if not sample.whole_times:
        raise AnalysisError(
            "A discrete model needs times that count whole periods or cycles, and some here are "
            "fractions. Choose a continuous model."
        )


def _describe_causes(model: Competing, sample: Sample) -> list[str]:
    tied = sample.cause[sample.cause & (sample.cause - 1) > 0]
    if len(tied) and not model.ties_recorded:
        way_out = "Record ties" if model.discrete else "Choose a discrete model or a common shock"
        raise AnalysisError(
            f"Some failures have several causes at once ({sample.cause_name(int(tied[0]))}), which "
            f"this model rules out. {way_out}, merge those causes, or pool them."
        )
    notes = ["The causes are taken to act independently."]
    if isinstance(model, CommonShock):
        notes = [
            f"Shocks set off these causes together: {listed(model.shocks)}. Apart from that, the "
            "causes are taken to act independently. The shocks were chosen from the ties in the "
            "data, and the limits do not allow for that choice."
        ]
    if model.discrete:
        notes.append(
            "Ties are recorded: causes that strike in the same period are an outcome of their own."
            if model.ties_recorded
            else "Ties are taken as unrecorded, as by Gadhvi and Bhimani: each failure goes to "
            "one cause, in proportion to that cause's odds."
        )
    if sample.masked:
        notes.append(
            f"Failures of unknown cause ({sample.masked:,}) count in the likelihood. Whether a "
            "cause is recorded is taken not to depend on what it was."
        )
    return notes
