"""What an interval method works from, and the form of a method."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ..arrays import Floats, Ints, Progress, no_progress
from ..batch import Batch
from ..confidence import SIDES as SIDES
from ..confidence import Confidence as Confidence
from ..designs import Design
from ..errors import AnalysisError
from ..models.base import Estimates, Model
from ..models.population import Population
from ..models.threshold import Threshold
from ..quantities import Quantity, linked, linked_errors
from ..streams import stream

T = TypeVar("T")


@dataclass(frozen=True)
class Evidence:
    """Fitted samples from one design, and the quantities asked of them.

    There is one sample for a user's data and there are many in a coverage study.
    """

    model: Model
    design: Design
    batch: Batch
    estimates: Estimates
    quantities: Sequence[Quantity]
    replicates: int
    seed: int
    progress: Progress = no_progress
    in_study: bool = False
    condensed: Batch | None = None
    _kept: dict[Any, Any] = field(default_factory=dict, repr=False)

    @property
    def likelihood_rows(self) -> Batch:
        """As few rows as give the same likelihood. Anything else needs the units' own `batch`."""
        return self.batch if self.condensed is None else self.condensed

    @property
    def fewest_failures(self) -> Floats:
        """For each sample, the failures from its rarest cause, or all of them if pooled."""
        bits = range(len(self.model.causes))
        counts = (self.batch.for_cause(bit).failures() for bit in bits)
        return self.keep("fewest", lambda: np.min([self.batch.failures(), *counts], axis=0))

    @property
    def values(self) -> Floats:
        """The quantities on their link scales, as (samples, quantities)."""
        return self.keep(
            "values", lambda: linked(self.model, self.estimates.theta, self.quantities)
        )

    @property
    def spreads(self) -> Floats:
        """Their delta-method errors. On an edge these are only a guide to scale."""
        theta, covariance = self.estimates.theta, self.estimates.covariance
        return self.keep(
            "spreads", lambda: linked_errors(self.model, theta, covariance, self.quantities)
        )

    @property
    def errors(self) -> Floats:
        """Their standard errors, which do not exist on an edge, nor for every threshold."""

        def compute() -> Floats:
            lacking = (self.estimates.on_edge | ~self.model.has_errors(self.estimates.theta))[
                :, None
            ]
            if not self.model.regular:  # short of the threshold nothing varies, yet all is in doubt
                lacking = lacking | np.isinf(self.values)
            return np.where(lacking, np.nan, self.spreads)

        return self.keep("errors", compute)

    def of_others(self, samples: Ints, estimates: Estimates) -> Evidence:
        """These samples, as if they had those estimates."""
        batch, rows = self.batch.take(samples), self.likelihood_rows.take(samples)
        return replace(self, batch=batch, condensed=rows, estimates=estimates, _kept={})

    def population(self, sample: int) -> Population:
        return Population(self.model, self.estimates.theta[sample])

    def rng(self, purpose: str, sample: int) -> np.random.Generator:
        return stream(self.seed, purpose, sample)

    def keep(self, key: Any, compute: Callable[[], T]) -> T:
        """Compute once what several methods share."""
        if key not in self._kept:
            self._kept[key] = compute()
        return self._kept[key]

    def each(self, limits_of: Callable[[int], Floats]) -> Floats:
        """Limits sample by sample. In a study, a sample that has none must not stop the rest."""
        limits = np.full((self.batch.replicates, 2, len(self.quantities)), np.nan)
        for sample in range(len(limits)):
            try:
                limits[sample] = limits_of(sample)
            except AnalysisError:
                if not self.in_study:
                    raise
        return limits


@dataclass(frozen=True)
class Method:
    """`limits` gives (samples, lower and upper, quantities) on the natural scales.

    A limit is NaN where there is none, and the end of its range where it is unbounded.
    `objection` says why the method does not apply, or gives None. `notes` say how it was run on
    one sample, and `draws` gives the resampled estimates behind it, on their link scales.

    It was measured to miss clearly more often than it states with fewer failures than
    `reliable_from`, and at a threshold unless it `suits_a_corner`. A `fault` holds on any data.
    """

    name: str
    label: str
    summary: str
    limits: Callable[[Evidence, Confidence], Floats]
    objection: Callable[[Evidence], str | None] = lambda evidence: None
    random: bool = False
    notes: Callable[[Evidence], list[str]] = lambda evidence: []
    draws: Callable[[Evidence, int], Floats] | None = None
    reliable_from: int = 0
    suits_a_corner: bool = True
    fault: str = ""


def needs_regular_likelihood(evidence: Evidence) -> str | None:
    model = evidence.model
    if isinstance(model, Threshold):
        return "the likelihood peaks at a corner, where the theory behind this method fails"
    if not model.regular:
        return "it needs standard errors, which many refits with a threshold do not have"
    return None


def needs_errors(evidence: Evidence) -> str | None:
    if not evidence.in_study and evidence.estimates.on_edge[0]:
        return "there are no standard errors on a boundary or a flat likelihood"
    return None


def order_statistics(draws: Floats, probabilities: Floats) -> Floats:
    """The (B + 1)p-th smallest of B draws (draws, quantities), for each p (limits, ...)."""
    ordered, count = np.sort(draws, axis=0), np.count_nonzero(~np.isnan(draws), axis=0)
    wanted = probabilities.reshape(len(probabilities), -1)
    place = np.clip(
        np.round((count + 1) * np.nan_to_num(wanted), 9) - 1, 0, np.maximum(count - 1, 0)
    )
    below, above = (
        np.take_along_axis(ordered, way(place).astype(int), axis=0) for way in (np.floor, np.ceil)
    )
    between = np.where(
        np.isinf(below) | (below == above) | (place % 1 == 0),
        below,
        below + place % 1 * (above - below),
    )
    return np.where(np.isnan(wanted), np.nan, between)
