"""One run of an experiment, as data to look at: from a model, or from a complete sample."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import AnalysisError
from ..limits import MAX_SIMULATED_FAILURES, require_at_most
from ..models.population import Population
from ..sample import Sample
from .base import Design
from .failure_censored import FailureCensored
from .inspected import OneInspection, ProgressiveInspection
from .plan import Plan
from .time_censored import TimeCensored


def simulate(population: Population, plan: Plan, *, seed: int = 1) -> Sample:
    """One random sample from the population under the plan."""
    model = population.model
    batch = plan.build().simulate(population, 1, np.random.default_rng(seed))
    if (
        model.discrete
        and len(batch.interval)
        and np.all(batch.interval.time - batch.interval.since == 1)
    ):
        batch = replace(batch, exact=batch.interval, interval=batch.exact)
    return batch.sample(model.causes, ties_recorded=model.ties_recorded)


def is_complete(sample: Sample) -> bool:
    return bool(sample.exact.all()) and not sample.has_entry


def censor(sample: Sample, plan: Plan, *, seed: int = 1) -> Sample:
    """What would have been seen of a complete sample under the plan. Withdrawals are random."""
    if not is_complete(sample):
        raise AnalysisError(
            "Only a complete sample can be censored: every unit with its failure time."
        )
    require_at_most(sample.units, MAX_SIMULATED_FAILURES, "units", "Censor a smaller sample.")
    if plan.units != sample.units:
        raise AnalysisError(f"Make the plan one for all {sample.units:,} units of the sample.")
    row = np.random.default_rng(seed).permutation(
        np.repeat(np.arange(len(sample.count)), sample.count)
    )
    lower, upper = _observe(plan.build(), sample.upper[row])
    own = {"cause": sample.cause[row], "group": sample.group[row]}
    return sample.replace(
        lower=lower, upper=upper, entry=0, count=1, covariates=sample.covariates.take(row), **own
    )


def _observe(design: Design, lives: Floats) -> tuple[Floats, Floats]:
    """The bounds seen of each life. The units are in random order, and leave in that order."""
    if isinstance(design, TimeCensored):
        end = np.repeat(design.end, design.count)
        return np.minimum(lives, end), np.where(lives <= end, lives, np.inf)
    if isinstance(design, OneInspection):
        seen = np.repeat(design.times, design.count)
        return np.where(lives <= seen, 0, seen), np.where(lives <= seen, seen, np.inf)
    lower, upper = lives.copy(), lives.copy()
    if isinstance(design, ProgressiveInspection):
        alive, since = np.arange(len(lives)), 0.0
        for position, time in enumerate(design.times):
            failed, alive = alive[lives[alive] <= time], alive[lives[alive] > time]
            leaving, alive = np.split(alive, [int(design.leaving(position, np.array(len(alive))))])
            lower[failed], upper[failed] = since, time
            lower[leaving], upper[leaving], since = time, np.inf, time
        return lower, upper
    assert isinstance(design, FailureCensored)
    gone = np.zeros(len(lives), dtype=bool)
    by_life = (unit for unit in np.argsort(lives, kind="stable") if not gone[unit])
    by_lot = (unit for unit in range(len(lives)) if not gone[unit])
    for removals in design.removals:
        failing = next(by_life)
        gone[failing] = True
        for _ in range(removals):
            unit = next(by_lot)
            gone[unit], lower[unit], upper[unit] = True, lives[failing], np.inf
    return lower, upper
