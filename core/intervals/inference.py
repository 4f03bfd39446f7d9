"""Estimates with limits for one fit, by any method, with what a reader must know about them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Progress, no_progress, quietly
from ..batch import batch_of
from ..designs import Design, infer_design
from ..errors import AnalysisError
from ..goodness.diagnosis import Diagnosis, diagnose
from ..limits import MAX_REPLICATES, require_at_most
from ..models import Fit
from ..models.rank_regression import RankFit
from ..quantities import Quantity, natural, natural_errors, quantity, rounded
from ..quantities.kinds import MeanLife
from .cautions import cautions
from .evidence import Confidence, Evidence, Method
from .methods import METHODS, RECOMMENDED, limits_by, method_named, recommend
from .profile import profile_points
from .ranks import NO_LIMITS, method_for_ranks

DEFAULT_REPLICATES = 1999
DEFAULT_SEED = 1
NAMES_IN_A_NOTE = 4
OUTLIVING = 0.25


@dataclass(frozen=True)
class Estimate:
    """NaN stands for what does not exist or was not asked for; infinity for unbounded."""

    estimate: float
    se: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Intervals:
    """`method` is the one used, which for "recommended" is the one it chose.

    `warnings` are all the doubts about these numbers: the sample's, the fit's and the method's.
    `goodness` is the test of fit, whose summary is the first warning if it rejects the model.
    """

    method: str
    level: float
    side: str
    estimates: dict[str, Estimate]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    goodness: Diagnosis | None = None

    def __getitem__(self, name: str) -> Estimate:
        return self.estimates[name]

    @property
    def used(self) -> Method:
        return METHODS.get(self.method, NO_LIMITS)


def confidence_limits(
    fit: Fit,
    quantities: Iterable[str],
    *,
    method: str = RECOMMENDED,
    level: float = 0.95,
    side: str = "two",
    design: Design | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
    progress: Progress = no_progress,
) -> Intervals:
    """Estimates and limits of quantities such as "shape", "B10" or "survival(700)".

    The design is inferred from the fit's sample unless one is given.
    """
    inference = Inference(fit, quantities, design, replicates, seed, progress)
    return inference.with_warnings(inference.intervals(method, Confidence(level, side)))


class Inference:
    """Several methods on the same quantities. The bootstrap ones share their replicates.

    `advise` gives the recommended method, and the reason for it.
    """

    def __init__(
        self,
        fit: Fit,
        quantities: Iterable[str],
        design: Design | None = None,
        replicates: int = DEFAULT_REPLICATES,
        seed: int = DEFAULT_SEED,
        progress: Progress = no_progress,
        advise: Callable[[Evidence], tuple[Method, str]] = recommend,
    ) -> None:
        require_at_most(replicates, MAX_REPLICATES, "replicates", "Ask for fewer.")
        if replicates < 1 or seed < 0:
            raise AnalysisError("Give 1 or more replicates, and a seed of 0 or more.")
        names = [quantities] if isinstance(quantities, str) else list(dict.fromkeys(quantities))
        if not names:
            raise AnalysisError("Choose at least one quantity.")
        self.fit, self._advise = fit, advise
        self.quantities = [quantity(fit.model, name) for name in names]
        design = design or infer_design(fit.sample, fit.model)
        self.evidence = Evidence(
            fit.model,
            design,
            batch_of(fit.sample),
            fit.estimates,
            self.quantities,
            replicates,
            seed,
            progress,
            condensed=fit.batch,
        )

    @cached_property
    def advice(self) -> tuple[Method, str]:
        return self._advise(self.evidence)

    @quietly
    def intervals(self, name: str, confidence: Confidence) -> Intervals:
        evidence, quantities = self.evidence, self.quantities
        method, advised = self._method(name)
        limits = limits_by(method, evidence, confidence)
        values = rounded(natural(evidence.values, quantities), quantities)[0]
        errors = np.full(len(values), np.nan)
        if not isinstance(self.fit, RankFit):
            errors = natural_errors(evidence.values, evidence.errors, quantities)[0]
        estimates = {
            each.name: Estimate(
                self.fit.bounds_reached.get(each.name, value),
                error if np.isfinite(value) else np.nan,
                *ends,
            )
            for each, value, error, ends in zip(
                quantities, values.tolist(), errors.tolist(), limits[0].T.tolist(), strict=True
            )
        }
        notes = [*advised, *method.notes(evidence), *self.remarks(estimates, confidence.side)]
        if confidence.side != "two" and method is not NO_LIMITS:
            notes.append(f"The limits are one-sided: only the {confidence.side} one is given.")
        return Intervals(method.name, confidence.level, confidence.side, estimates, tuple(notes))

    def _method(self, name: str) -> tuple[Method, list[str]]:
        """With notes on the choice, where it was not the user's."""
        evidence = self.evidence
        if isinstance(self.fit, RankFit):
            method, why = method_for_ranks(self.fit, evidence.design, evidence.replicates)
            if name in (RECOMMENDED, method.name):
                return method, [why]
            asked = method_named(name, evidence).label
            return method, [why, f"{asked} limits belong to maximum likelihood, and are not used."]
        if name != RECOMMENDED:
            return method_named(name, evidence), []
        method, why = self.advice
        return method, [f"The recommended method here is {method.name}: {why}."]

    def with_warnings(self, found: Intervals) -> Intervals:
        estimates = {name: each.estimate for name, each in found.estimates.items()}
        goodness = diagnose(self.fit, self.evidence.design, seed=self.evidence.seed)
        doubts = cautions(self.fit, found.used, estimates, goodness)
        return replace(found, warnings=tuple(doubts), goodness=goodness)

    @quietly
    def replicates(self, method: str) -> Floats:
        """The resampled estimates behind a method, as (replicates, quantities)."""
        draws = METHODS[method].draws
        assert draws is not None
        return rounded(natural(draws(self.evidence, 0), self.quantities), self.quantities)

    def profile(self, deviates: Floats) -> Floats:
        """Where the profile log-likelihood has fallen by deviate²/2, as (deviates, quantities)."""
        return natural(profile_points(self.evidence, deviates)[0], self.quantities)

    def remarks(self, estimates: dict[str, Estimate], side: str) -> list[str]:
        """The notes that are about particular quantities."""
        found: dict[str, list[str]] = {}
        for each in self.quantities:
            for remark in self._remarks(each, estimates[each.name], side):
                found.setdefault(remark, []).append(each.name)
        return [
            f"{', '.join(names[:NAMES_IN_A_NOTE])}{' and others' * (len(names) > NAMES_IN_A_NOTE)}"
            f": {remark}."
            for remark, names in found.items()
        ]

    def _remarks(self, each: Quantity, found: Estimate, side: str) -> Iterable[str]:
        ends = {"lower": [found.lower], "upper": [found.upper]}.get(
            side, [found.lower, found.upper]
        )
        if np.isinf(found.estimate):
            yield "the estimate is infinite under this model"
        elif np.isinf(ends).any():
            yield "the data set no bound on one side, so that limit is unbounded"
        if (
            isinstance(each, MeanLife)
            and not each.without
            and self.fit.survival(self.fit.sample.last_time) > OUTLIVING
        ):
            yield "under this model many units live longer than any seen, so it rests on the tail"
        if isinstance(self.fit, RankFit):  # its method says what is missing
            return
        if not self.fit.model.regular and np.isnan(found.se):
            yield "what rests on the threshold has no standard error, and so no Wald limits"
        elif np.isnan(ends).any():
            yield "this method found no limit; try another"
        if any(end < each.scale.lowest or end > each.scale.highest for end in ends):
            yield "a limit lies outside the possible range, a known fault of this method"
