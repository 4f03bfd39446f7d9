"""Estimates with limits for one fit, by any method, with what a reader must know about them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Progress, no_progress, quietly
from ..designs import Design, infer_design
from ..errors import AnalysisError
from ..limits import MAX_REPLICATES, require_at_most
from ..models import Fit
from ..quantities import Quantity, natural, natural_errors, quantity, rounded
from .bootstrap import BOOTSTRAPS, bootstrap_values, refits
from .evidence import Confidence, Evidence, Method
from .exponential import RESAMPLED_FAILURES, resampled_values
from .methods import RECOMMENDED, limits_by, method_named, recommend
from .profile import profile_points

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
    """`method` is the one used, which for "recommended" is the one it chose."""

    method: str
    level: float
    side: str
    estimates: dict[str, Estimate]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> Estimate:
        return self.estimates[name]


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
    return inference.intervals(method, Confidence(level, side))


class Inference:
    """Several methods on the same quantities. The bootstrap ones share their replicates."""

    def __init__(
        self,
        fit: Fit,
        quantities: Iterable[str],
        design: Design | None = None,
        replicates: int = DEFAULT_REPLICATES,
        seed: int = DEFAULT_SEED,
        progress: Progress = no_progress,
    ) -> None:
        require_at_most(replicates, MAX_REPLICATES, "replicates", "Ask for fewer.")
        if replicates < 1 or seed < 0:
            raise AnalysisError("Give 1 or more replicates, and a seed of 0 or more.")
        names = [quantities] if isinstance(quantities, str) else list(dict.fromkeys(quantities))
        if not names:
            raise AnalysisError("Choose at least one quantity.")
        self.fit = fit
        self.quantities = [quantity(fit.model, name) for name in names]
        design = design or infer_design(fit.sample, fit.model)
        self.evidence = Evidence(
            fit.model, design, fit.batch, fit.estimates, self.quantities, replicates, seed, progress
        )

    @quietly
    def intervals(self, name: str, confidence: Confidence) -> Intervals:
        evidence, quantities = self.evidence, self.quantities
        method = method_named(name, evidence)
        limits = limits_by(method, evidence, confidence)
        values = rounded(natural(evidence.values, quantities), quantities)[0]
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
        notes = [*self._method_notes(name, method), *self._limit_notes(estimates, confidence)]
        return Intervals(method.name, confidence.level, confidence.side, estimates, tuple(notes))

    @quietly
    def replicates(self, method: str) -> Floats:
        """The resampled estimates behind a method, as (replicates, quantities)."""
        draw = resampled_values if method == RESAMPLED_FAILURES.name else bootstrap_values
        return rounded(natural(draw(self.evidence, 0), self.quantities), self.quantities)

    def profile(self, deviates: Floats) -> Floats:
        """Where the profile log-likelihood has fallen by deviate²/2, as (deviates, quantities)."""
        return natural(profile_points(self.evidence, deviates)[0], self.quantities)

    def _method_notes(self, name: str, method: Method) -> list[str]:
        evidence, notes = self.evidence, []
        if name == RECOMMENDED:
            notes.append(f"The recommended method here is {method.name}: {recommend(evidence)[1]}.")
        if method in BOOTSTRAPS:
            discards = refits(evidence, 0)[1]
            notes.append(
                f"The bootstrap has {evidence.replicates:,} replicates (seed {evidence.seed}) in "
                f"which {evidence.design.describe()}. Redrawn for want of a failure"
                f"{' from some cause' if evidence.model.causes else ''}: {discards.empty:,}. "
                f"Redrawn for having no estimate: {discards.no_estimate:,}."
            )
        elif method is RESAMPLED_FAILURES:
            lost = np.isnan(resampled_values(evidence, 0)[:, 0]).sum()
            notes.append(
                f"The failures were resampled {evidence.replicates:,} times (seed "
                f"{evidence.seed}). Left out for having no estimate: {lost:,}."
            )
        elif method.random:
            rough = " They are only approximate, as the test did not stop at a set failure."
            exact = evidence.design.failure_censored
            notes.append(
                f"The pivots were drawn with seed {evidence.seed}.{'' if exact else rough}"
            )
        return notes

    def _limit_notes(self, estimates: dict[str, Estimate], confidence: Confidence) -> list[str]:
        found: dict[str, list[str]] = {}
        for each in self.quantities:
            for remark in self._remarks(each, estimates[each.name], confidence.side):
                found.setdefault(remark, []).append(each.name)
        notes = [
            f"{', '.join(names[:NAMES_IN_A_NOTE])}{' and others' * (len(names) > NAMES_IN_A_NOTE)}"
            f": {remark}."
            for remark, names in found.items()
        ]
        if confidence.side != "two":
            notes.append(f"The limits are one-sided: only the {confidence.side} one is given.")
        return notes

    def _remarks(self, each: Quantity, found: Estimate, side: str) -> Iterable[str]:
        ends = {"lower": [found.lower], "upper": [found.upper]}.get(
            side, [found.lower, found.upper]
        )
        if np.isinf(found.estimate):
            yield "the estimate is infinite under this model"
        elif np.isinf(ends).any():
            yield "the data set no bound on one side, so that limit is unbounded"
        if each.name == "mean" and self.fit.survival(self.fit.sample.last_time) > OUTLIVING:
            yield "under this model many units live longer than any seen, so it rests on the tail"
        if not self.fit.model.regular and np.isnan(found.se):
            yield "what rests on the threshold has no standard error, and so no Wald limits"
        elif np.isnan(ends).any():
            yield "this method found no limit; try another"
        if any(end < each.scale.lowest or end > each.scale.highest for end in ends):
            yield "a limit lies outside the possible range, a known fault of this method"
