"""Fits one model to one sample, and says what a reader should know about the result."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..batch import Batch, batch_of
from ..errors import AnalysisError
from ..memo import remembered
from ..sample import Sample
from .base import FAR_OUT, Estimates, Model
from .choice import build_model
from .competing import Competing
from .existence import NoEstimate, Obstacle
from .population import Population

RIVAL_WITHIN = 3.3  # in log-likelihood: inside a 99% likelihood region


@dataclass(frozen=True, eq=False)
class Fit(Population):
    """A maximum likelihood fit. `warnings` bear on its trustworthiness; `notes` describe it."""

    sample: Sample
    batch: Batch
    estimates: Estimates
    notes: tuple[str, ...] = ()
    rival: Population | None = None  # a second peak of the likelihood, nearly as high
    silent: tuple[str, ...] = ()  # causes that the data name, but that never struck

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
        if any(abs(value) < FAR_OUT for _, value in level):  # a ridge, not a bound
            return {}
        return {p.name: p.scale.highest if value > 0 else p.scale.lowest for p, value in level}

    @property
    def undetermined(self) -> list[str]:
        level = self.model.undetermined(self.estimates.covariance[0]) & self.on_edge
        return [each.name for each, flat in zip(self.model.parameters, level, strict=True) if flat]

    @property
    def parameters(self) -> dict[str, float]:
        return super().parameters | self.bounds_reached

    @property
    def aicc(self) -> float:
        """With the number of units as the sample size. NaN if there are too few."""
        size, spare = len(self.theta), self.sample.units - len(self.theta) - 1
        correction = 2 * size * (size + 1) / spare if spare > 0 else math.nan
        return -2 * self.loglik + 2 * size + correction

    @property
    def bic(self) -> float:
        return -2 * self.loglik + len(self.theta) * math.log(self.sample.units)

    @property
    def warnings(self) -> tuple[str, ...]:
        silent = (
            f"No failure here is known to come from {', '.join(self.silent)}. Shares and "
            "incidences are for the other causes alone, and their limits do not allow for it."
        )
        return (*self.sample.warnings, *self._peak_warnings(), *[silent] * bool(self.silent))

    def _peak_warnings(self) -> tuple[str, ...]:
        if self.rival:
            values = ", ".join(f"{name} {v:.3g}" for name, v in self.rival.parameters.items())
            return (
                f"The likelihood has a second peak that fits nearly as well ({values}). The limits "
                "describe the higher peak alone, so the data are less certain than they suggest.",
            )
        if not self.on_edge:
            return ()
        if reached := self.bounds_reached:
            edges = "; or ".join(dict.fromkeys(e.edge for e in self.model.distributions if e.edge))
            return (
                f"The estimate of {' and '.join(reached)} is on the boundary of its range: "
                f"{edges}. Standard errors do not apply there. The simpler model fits as well.",
            )
        return (
            f"The likelihood is nearly flat in {' and '.join(self.undetermined)}: other values, up "
            "to the boundary of the range, fit about as well as those shown. Standard errors do "
            "not apply. Consider a model with fewer parameters.",
        )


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
        sample, silent = _with_failing_causes(sample)
        notes += [
            f"No failure is known to come from '{cause}', so its failure rate is estimated as 0 "
            "and it is left out of the model. It may still strike later than these data reach."
            for cause in silent
        ]
    elif len(sample.causes) > 1:
        notes.append(f"The {len(sample.causes)} causes are pooled.")
    ties = sample.ties_recorded if ties_recorded is None else ties_recorded
    built = build_model(model, causes, sample.causes, ties_recorded=ties)
    if built.discrete:
        _require_periods(sample)
    if isinstance(built, Competing):
        notes += _describe_causes(built, sample)

    whole = batch_of(sample)
    batch, obstacle, estimates, rival = remembered(
        sample, ("peak", built.identity), lambda: _search(built, whole)
    )
    if estimates is None or obstacle is not Obstacle.NONE:
        raise NoEstimate(f"{built.label} has no finite estimate: {built.explain(obstacle, whole)}.")
    estimates.theta.flags.writeable = False
    return Fit(built, estimates.theta[0], sample, batch, estimates, tuple(notes), rival, silent)


def _search(
    model: Model, whole: Batch
) -> tuple[Batch, Obstacle, Estimates | None, Population | None]:
    batch, obstacle = model.prepare(whole), Obstacle(model.obstacles(whole)[0])
    if obstacle is not Obstacle.NONE:
        return batch, obstacle, None, None
    estimates, rival = _highest_peak(model, batch)
    return batch, Obstacle(estimates.obstacle[0]), estimates, rival


def _highest_peak(model: Model, batch: Batch) -> tuple[Estimates, Population | None]:
    """The best of all searches, and any other peak that fits nearly as well."""
    first = model.solve(batch, None)
    if not (starts := model.other_starts(batch)):
        return first, None
    others = model.climb(batch.take(np.zeros(len(starts), dtype=int)), np.vstack(starts))
    peaks = Estimates.stacked([first, others])
    # A search that ran away counts only if it is clearly above every peak.
    order = np.argsort(-(peaks.loglik + 1e-3 * peaks.found))
    best = peaks.take(order[:1])
    apart = np.abs(peaks.theta - best.theta) > 0.5 * np.sqrt(np.diag(best.covariance[0]))
    rivals = peaks.found & apart.any(axis=1) & (best.loglik - peaks.loglik < RIVAL_WITHIN)
    rival = next((Population(model, peaks.theta[i]) for i in order if rivals[i]), None)
    return best, None if best.on_edge[0] else rival


def _with_failing_causes(sample: Sample) -> tuple[Sample, tuple[str, ...]]:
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


def _require_periods(sample: Sample) -> None:
    if not sample.whole_times:
        raise AnalysisError(
            "A discrete model needs times that count whole periods or cycles, and some here are "
            "fractions. Choose a continuous model."
        )


def _describe_causes(model: Competing, sample: Sample) -> list[str]:
    tied = sample.cause[sample.cause & (sample.cause - 1) > 0]
    if len(tied) and not model.ties_recorded:
        way_out = "Record ties" if model.discrete else "Choose a discrete model"
        raise AnalysisError(
            f"Some failures have several causes at once ({sample.cause_name(int(tied[0]))}), which "
            f"this model rules out. {way_out}, merge those causes, or pool them."
        )
    notes = ["The causes are taken to act independently."]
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
