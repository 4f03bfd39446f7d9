"""Shown, refuted or undecided: a requirement against the one-sided limits in use."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..confidence import Confidence
from ..designs import Design
from ..errors import AnalysisError
from ..intervals import Intervals, confidence_limits
from ..intervals.cautions import FAR_BEYOND
from ..intervals.methods import RECOMMENDED
from ..intervals.ranks import NO_LIMITS
from ..modelling import Modelling
from ..models import Fit
from ..models.assumed_shape import best_case, worst_case
from ..phrases import counted, number, percent, time_text
from ..quantities import values_of
from ..sample import Sample
from ..streams import DEFAULT_REPLICATES, DEFAULT_SEED
from ..stress.effects import AllowedStress, allowed_stresses
from ..stress.overlooked import overlooked_columns
from .further import MoreAlike, SuccessRun, more_alike, run_for_shape, success_run
from .statement import Requirement, read_requirement

Decision = Literal["shown", "refuted", "undecided"]
# The limits of one quantity, with their warnings and the test of fit.
LimitsFor = Callable[[str, Confidence], Intervals]
TOO_RARE = 0.5  # units of the sample that would fail by the life, if the requirement were just met
TRIED_SHAPES = np.arange(2, 101) / 10


@dataclass(frozen=True)
class Doubt:
    """Why the verdict may be wrong: in a few words, and in full unless a warning has it."""

    brief: str
    detail: str = ""


@dataclass(frozen=True)
class Compliance:
    """`lower` and `upper` are one-sided limits of the requirement's quantity, each at its
    confidence. They come from the `method`, or from an `assumed_shape`. For a fit with stresses,
    `allowed` says how far each may go."""

    requirement: Requirement
    estimate: float
    lower: float
    upper: float
    method: str
    doubts: tuple[Doubt, ...] = ()
    further: MoreAlike | SuccessRun | None = None  # if undecided
    warnings: tuple[str, ...] = ()
    model_free: bool = False
    assumed_shape: float | None = None
    allowed: tuple[AllowedStress, ...] = ()

    @property
    def verdict(self) -> Decision:
        return decision(self.lower, self.upper, self.requirement.target)

    @property
    def limit(self) -> float:
        """The one that the verdict turns on."""
        return self.upper if self.verdict == "refuted" else self.lower

    @property
    def margin(self) -> float:
        """Of that limit: as a share of the required life, or a difference in reliability."""
        target = self.requirement.target
        return self.limit / target - 1 if self.requirement.as_b_life else self.limit - target


def decision(lower: float, upper: float, target: float) -> Decision:
    return "shown" if lower >= target else "refuted" if upper < target else "undecided"


def check_requirement(
    data: Fit | Sample,
    requirement: str | Requirement,
    *,
    unit: str = "",
    confidence: float = 0.95,
    assumed_shape: float | None = None,
    method: str = RECOMMENDED,
    design: Design | None = None,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
) -> Compliance:
    """Judge words such as "B10 of at least 5,000 hours" for data whose times are in `unit`.

    Give a fit, or a sample and an `assumed_shape` of the Weibull, which needs no failures.
    """
    if isinstance(requirement, str):
        requirement = read_requirement(requirement, unit=unit, confidence=confidence)
    if assumed_shape is not None:
        sample = data if isinstance(data, Sample) else data.sample
        return judge_for_shape(requirement, sample, assumed_shape)
    if isinstance(fit := data, Sample):
        raise AnalysisError("Give a fit of the sample, or an assumed_shape.")

    def limits_for(name: str, asked: Confidence) -> Intervals:
        return confidence_limits(
            fit,
            [name],
            method=method,
            level=asked.level,
            side=asked.side,
            design=design,
            replicates=replicates,
            seed=seed,
        )

    return judge(requirement, fit, limits_for)


def judge_modelled(
    requirement: Requirement, chosen: Modelling, method: str, replicates: int, seed: int
) -> Compliance:
    """With the design and the automatic choices of a page, a verb or a saved project."""

    def limits_for(name: str, asked: Confidence) -> Intervals:
        return chosen.limits(chosen.inference([name], replicates, seed), method, asked)

    return judge(requirement, chosen.fit, limits_for)


def judge(requirement: Requirement, fit: Fit, limits_for: LimitsFor) -> Compliance:
    name, level = requirement.quantity, requirement.confidence
    below, above = (limits_for(name, Confidence(level, side)) for side in ("lower", "upper"))
    if below.used is NO_LIMITS:
        raise AnalysisError(
            "A verdict needs limits, and rank regression has none for these data.",
            remedy="Use maximum likelihood.",
        )
    lower, upper = below[name].lower, above[name].upper
    free = below.allowance is not None and name in below.allowance.model_free
    if math.isnan(lower):
        raise AnalysisError(
            f"The {below.method} method finds no lower limit for {name}.",
            remedy="Choose another interval method.",
        )
    seen = fit.in_use.sample
    doubts = () if free else (*_of_the_model(below, fit), *_of_the_reach(requirement, seen))
    if overlooked_columns(seen):
        doubts += (Doubt("it pools units whose lives clearly differ"),)
    found = Compliance(
        requirement,
        below[name].estimate,
        lower,
        upper,
        below.method,
        doubts,
        None,
        below.warnings,
        free,
    )
    if below.checks:
        asked = requirement.reliability, requirement.life, level
        found = replace(
            found, allowed=tuple(allowed_stresses(fit, below.checks, *asked, limits_for))
        )
    if found.verdict != "undecided":
        return found
    return replace(found, further=_further(found, fit, limits_for))


def _further(found: Compliance, fit: Fit, limits_for: LimitsFor) -> MoreAlike | SuccessRun:
    requirement, sample = found.requirement, fit.sample
    side = "upper" if found.estimate < requirement.target else "lower"
    estimate, limit = found.estimate, getattr(found, side)
    if requirement.as_b_life:  # whose limits may be unbounded, or move in whole periods
        age = math.ceil(requirement.life) - 1 if fit.model.discrete else requirement.life
        name = f"survival({age:.15g})"
        each = limits_for(name, Confidence(requirement.confidence, side))[name]
        estimate, limit = each.estimate, getattr(each, side)
    alike = more_alike(requirement, sample, estimate, limit)
    return alike or success_run(requirement, sample, model_free=found.model_free)


def _of_the_model(found: Intervals, fit: Fit) -> list[Doubt]:
    doubts = []
    if found.goodness and found.goodness.rejected:
        doubts.append(Doubt("the model does not fit"))
    if found.checks and found.checks.relationship.reject:
        doubts.append(Doubt("the lives do not follow the relationship"))
    if found.checks and found.checks.shape.reject:
        doubts.append(Doubt("the levels differ in shape"))
    if found.used.fault or fit.sample.failures < found.used.reliable_from:
        doubts.append(Doubt(f"the {found.used.label} method is unreliable here"))
    return doubts


def _of_the_reach(requirement: Requirement, sample: Sample) -> list[Doubt]:
    doubts, failing = [], 1 - requirement.reliability
    if requirement.life > FAR_BEYOND * sample.last_time:
        end = time_text(sample.last_time, requirement.unit)
        times = number(requirement.life / sample.last_time, 2)
        detail = f"The required life is {times} times the longest seen, {end}."
        doubts.append(Doubt("it reaches beyond the data", detail))
    if sample.units * failing < TOO_RARE:
        detail = (
            f"The first {percent(failing)} to fail would hardly show among "
            f"{counted(sample.units, 'unit')}."
        )
        doubts.append(Doubt("it rests on the model's early tail", detail))
    return doubts


def judge_for_shape(requirement: Requirement, sample: Sample, shape: float) -> Compliance:
    lower, upper = _limits_for_shape(requirement, sample, shape)
    found = Compliance(
        requirement,
        math.nan,
        lower,
        upper,
        "chi-square",
        warnings=sample.warnings,
        assumed_shape=shape,
    )
    if found.verdict == "undecided":
        bound = worst_case(sample, shape=shape, level=requirement.confidence)
        hazard = float(bound.cumulative_hazard(requirement.life))
        return replace(found, further=run_for_shape(requirement, sample, shape, hazard))
    shapes = np.union1d(TRIED_SHAPES, [shape]).tolist()
    same = [
        decision(*_limits_for_shape(requirement, sample, each), requirement.target) == found.verdict
        for each in shapes
    ]
    return replace(found, doubts=_of_the_shape(shapes, same, shapes.index(shape)))


def _limits_for_shape(
    requirement: Requirement, sample: Sample, shape: float
) -> tuple[float, float]:
    name, level = requirement.quantity, requirement.confidence
    lower = values_of(worst_case(sample, shape=shape, level=level), [name])[name]
    if not sample.failures:
        return lower, math.inf if requirement.as_b_life else 1.0
    return lower, values_of(best_case(sample, shape=shape, level=level), [name])[name]


def _of_the_shape(shapes: Sequence[float], same: Sequence[bool], own: int) -> tuple[Doubt, ...]:
    """The run of shapes around the assumed one that give the same verdict, unless all do."""
    first = max((i + 1 for i in range(own) if not same[i]), default=None)
    last = min((i - 1 for i in range(own, len(shapes)) if not same[i]), default=None)
    ends = [
        f"{word} {shapes[i]:g}"
        for word, i in (("at least", first), ("at most", last))
        if i is not None
    ]
    if not ends:
        return ()
    return (Doubt("it rests on the assumed shape", f"It takes a shape of {' and '.join(ends)}."),)
