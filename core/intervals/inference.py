"""Estimates with limits for one fit, by any method, with what a reader must know about them."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Progress, no_progress, quietly
from ..batch import batch_of
from ..designs import Design, infer_design
from ..errors import AnalysisError
from ..goodness.diagnosis import Diagnosis, diagnose
from ..models import Fit
from ..models.accelerated import Accelerated
from ..models.automatic import ChosenFit
from ..models.rank_regression import RankFit
from ..quantities import Quantity, natural, natural_errors, quantity, rounded
from ..quantities.kinds import MeanLife
from ..streams import DEFAULT_REPLICATES, DEFAULT_SEED, require_resampling
from ..stress.checks import StressChecks, check_stresses
from .allowance import TAKEN_AS_KNOWN, Allowance, allowing_for_choice
from .cautions import cautions
from .envelope import shared_with
from .evidence import Confidence, Evidence, Method
from .methods import METHODS, RECOMMENDED, limits_by, method_named, recommend
from .profile import profile_points
from .ranks import NO_LIMITS, method_for_ranks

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
    `allowance` says how the limits allow for an automatic choice of model, if they do.
    With stresses, `checks` holds the tests of the slopes, the shape and the relationship.
    """

    method: str
    level: float
    side: str
    estimates: dict[str, Estimate]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    goodness: Diagnosis | None = None
    allowance: Allowance | None = None
    checks: StressChecks | None = None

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
        require_resampling(replicates, seed, fewest=1)
        names = [quantities] if isinstance(quantities, str) else list(dict.fromkeys(quantities))
        if not names:
            raise AnalysisError("Choose at least one quantity.")
        self.fit, self._advise = fit, advise
        self.quantities = [quantity(fit.model, name) for name in names]
        design = design or infer_design(fit.sample, fit.model)
        if isinstance(fit.model, Accelerated) and not design.has_levels:
            raise AnalysisError("That design has no levels of stress. Leave it to be inferred.")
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

    @property
    def advice(self) -> tuple[Method, str]:
        return self.evidence.keep("advice", lambda: self._advise(self.evidence))

    @quietly
    def intervals(self, name: str, confidence: Confidence) -> Intervals:
        evidence, quantities, fit = self.evidence, self.quantities, self.fit
        method, advised = self._method(name)
        limits = limits_by(method, evidence, confidence)[0]
        values = rounded(natural(evidence.values, quantities), quantities)[0]
        errors = np.full(len(values), np.nan)
        if not isinstance(fit, RankFit):
            errors = natural_errors(evidence.values, evidence.errors, quantities)[0]
        shown = [fit.bounds_reached.get(q.name, v) for q, v in zip(quantities, values, strict=True)]
        table = np.vstack([shown, np.where(np.isfinite(values), errors, np.nan), limits])
        notes, allowance = [*advised, *method.notes(evidence)], None
        if isinstance(fit, ChosenFit) and name == RECOMMENDED:
            rivals = [self._limits_under(rival, confidence) for rival in fit.rivals]
            table, allowance = allowing_for_choice(fit, quantities, table, rivals, confidence)
            notes += allowance.notes()
        elif isinstance(fit, ChosenFit) and fit.rivals:
            notes.append(TAKEN_AS_KNOWN)
        rows = zip(quantities, table.T.tolist(), strict=True)
        estimates = {each.name: Estimate(*row) for each, row in rows}
        notes += self.remarks(estimates, confidence.side, allowance.model_free if allowance else ())
        if confidence.side != "two" and method is not NO_LIMITS:
            notes.append(f"The limits are one-sided: only the {confidence.side} one is given.")
        return Intervals(
            method.name,
            confidence.level,
            confidence.side,
            estimates,
            tuple(notes),
            allowance=allowance,
        )

    def _limits_under(self, rival: Fit, confidence: Confidence) -> Floats:
        """By the method that is recommended for it, and NaN where it has no say."""
        evidence, limits = self.evidence, np.full((2, len(self.quantities)), np.nan)
        if shared := shared_with(rival.model, self.quantities):
            names = [self.quantities[each].name for each in shared]
            design = None if evidence.design.objection(rival.model) else evidence.design
            resampling = evidence.replicates, evidence.seed, evidence.progress
            own = Inference(rival, names, design, *resampling, self._advise)
            limits[:, shared] = limits_by(own.advice[0], own.evidence, confidence)[0]
        return limits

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
        fit, design, seed = self.fit, self.evidence.design, self.evidence.seed
        goodness, checks = diagnose(fit, design, seed=seed), None
        if isinstance(fit.model, Accelerated):
            checks = check_stresses(fit, design=design, seed=seed)
        doubts = cautions(fit, found.used, estimates, goodness, found.allowance, checks)
        return replace(found, warnings=tuple(doubts), goodness=goodness, checks=checks)

    @quietly
    def replicates(self, method: str) -> Floats:
        """The resampled estimates behind a method, as (replicates, quantities)."""
        draws = METHODS[method].draws
        assert draws is not None
        return rounded(natural(draws(self.evidence, 0), self.quantities), self.quantities)

    def profile(self, deviates: Floats) -> Floats:
        """Where the profile log-likelihood has fallen by deviate²/2, as (deviates, quantities)."""
        return natural(profile_points(self.evidence, deviates)[0], self.quantities)

    def remarks(
        self, estimates: dict[str, Estimate], side: str, model_free: Container[str] = ()
    ) -> list[str]:
        """The notes that are about particular quantities."""
        found: dict[str, list[str]] = {}
        for each in self.quantities:
            remarks = _model_free_remarks if each.name in model_free else self._remarks
            for remark in remarks(each, estimates[each.name], side):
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
        if found.estimate < found.lower or found.estimate > found.upper:
            yield "the estimate lies outside its limits, as a biased one can"
        if np.isinf(found.estimate):
            yield "the estimate is infinite under this model"
        elif np.isinf(ends).any():
            yield "the data set no bound on one side, so that limit is unbounded"
        if (
            isinstance(each, MeanLife)
            and not each.without
            and self.fit.survival(self.fit.in_use.sample.last_time) > OUTLIVING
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


def _model_free_remarks(each: Quantity, found: Estimate, side: str) -> Iterable[str]:
    if np.isnan(found.estimate):
        yield (
            "not reached in these data, so there is no estimate or upper limit without a model"
            if each.in_time_units
            else "the data do not fix the curve at that age, so there are only limits"
        )
    elif np.isinf(found.upper):
        yield "without a model the data set no upper limit"
