"""Whether a model fits: the one verdict that every route reports."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..batch import batch_of
from ..designs import Design, infer_design
from ..errors import AnalysisError
from ..memo import remembered
from ..models import Fit
from ..models.rank_regression import RankFit, likelihood_fit
from ..phrases import counted
from ..significance import ALPHA
from ..streams import DEFAULT_SEED, require_resampling, stream
from .calibration import TiltTest, tilt_test
from .departure import Departure, departure

SPARE_FAILURES = 3  # beyond one for each parameter


@dataclass(frozen=True)
class Goodness:
    """A misfit is "negligible" if it is detected, but too small to matter.

    Where the model is "untested", the p-value is NaN and `obstacle` says why.
    """

    verdict: Literal["passes", "negligible", "rejected", "untested"]
    p_value: float = math.nan
    replicates: int = 0
    departure: Departure | None = None
    obstacle: str = ""

    @property
    def rejected(self) -> bool:
        return self.verdict == "rejected"


def assess_fit(
    fit: Fit,
    design: Design | None = None,
    *,
    seed: int = DEFAULT_SEED,
    replicates: int | None = None,
) -> Goodness:
    """Test a model at its maximum likelihood. The result is kept for as long as its sample lives.

    Without a number of `replicates`, it takes as many as the verdict needs.
    """
    require_resampling(replicates, seed)
    fit, used = likelihood_fit(fit), design or infer_design(fit.sample, fit.model)
    key = ("goodness", fit.model.identity, used, seed, replicates)
    return remembered(fit.sample, key, lambda: _assess(fit, used, seed, replicates))


def is_rejected(
    fit: Fit,
    design: Design | None = None,
    *,
    seed: int = DEFAULT_SEED,
    replicates: int | None = None,
) -> bool:
    """Whether the data contradict the model by enough to matter.

    The level holds with as few as 19, 39 or 59 `replicates`, at some loss of power.
    """
    return assess_fit(fit, design, seed=seed, replicates=replicates).rejected


def _assess(fit: Fit, design: Design, seed: int, replicates: int | None) -> Goodness:
    if obstacle := why_untestable(fit):
        return Goodness("untested", obstacle=obstacle)
    try:
        test = tilt_test(fit, design, stream(seed, "goodness"), replicates)
    except AnalysisError as error:
        return Goodness("untested", obstacle=error.problem)
    return verdict_on(fit, test)


def verdict_on(fit: Fit, test: TiltTest) -> Goodness:
    if obstacle := why_untestable(fit):
        return Goodness("untested", obstacle=obstacle)
    if test.p_value > ALPHA:
        return Goodness("passes", test.p_value, test.replicates)
    found = departure(fit.in_use, test)
    verdict: Literal["rejected", "negligible"] = "rejected" if found.matters else "negligible"
    return Goodness(verdict, test.p_value, test.replicates, found)


def why_untestable(fit: Fit) -> str:
    sample, size = fit.sample, len(fit.theta)
    if isinstance(fit, RankFit):
        return "The test needs a maximum likelihood estimate, and there is none."
    if sample.failures < size + SPARE_FAILURES:
        return (
            f"It takes at least {size + SPARE_FAILURES} failures to test "
            f"{counted(size, 'parameter')}, and the data have {sample.failures}."
        )
    if _free_counts(fit) <= size:
        return (
            f"The data give no more separate counts than the model has parameters ({size}), so "
            "none is left to check it with. It would take more inspections or periods."
        )
    return ""


def _free_counts(fit: Fit) -> float:
    """At most how many figures the data could set freely: infinite with exact times."""
    exact, interval, running, entered = batch_of(fit.sample).blocks
    if len(exact) and not fit.model.discrete:
        return math.inf
    ends = np.hstack([exact.time, interval.time, interval.since, running.time])
    if fit.sample.level.any():  # each level's inspections are its own
        return float(len(interval) + len(running))
    ages = np.unique(ends[ends > 0])
    periods = ages[-1] if len(exact) else len(ages)
    if len(entered) and entered.total()[0] == fit.sample.units and not len(exact):
        periods = np.count_nonzero(ages > entered.time.min())
    return float(periods * max(len(fit.model.outcomes), 1))
