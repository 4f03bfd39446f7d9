"""A plan put to the test: it is run many times on the planning values."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..designs import Plan
from ..designs.replication import replicate
from ..designs.time_censored import TimeCensored
from ..effort import metered
from ..intervals.methods import RECOMMENDED
from ..limits import MAX_CHECKED_FAILURES, require_at_most
from ..models import Population, population
from ..phrases import listed, percent
from ..streams import stream
from ..studies.scoring import Scores, Trial
from ..watching import step
from .aims import Aim, RatedPlan
from .demonstration import Demonstration

ROWS_FITTED = 2e6  # for one plan, in Weibull rows
FEWEST_TESTS, MOST_TESTS = 100, 10_000
FEWEST_WITH_LIMITS, MOST_WITH_LIMITS, BUDGET = 30, 500, 1.5  # in the seconds of core.effort
REPLICATES = 399
OFTEN_NO_ESTIMATE, CLEARLY_WIDER = 0.05, 1.15
DEMONSTRATIONS = 10_000
SMALLER = "Check a smaller plan. For one so large, the large-sample figures hold."


@dataclass(frozen=True)
class PlanCheck:
    """Of so many simulated `tests` with an estimate. The share `no_estimate` had none.

    `error` is the Monte Carlo error of the `variance`. `factor` is the median of √(upper/lower)
    for the recommended limits, and `coverage` theirs, in `with_limits` of the tests.
    """

    tests: int
    no_estimate: float
    variance: float
    error: float
    with_limits: int = 0
    factor: float = math.nan
    coverage: float = math.nan
    duration: float = math.nan


@quietly
def check_plan(
    truth: Population,
    plan: Plan,
    *,
    aim: str = "B10",
    level: float = 0.95,
    seed: int = 1,
    limits: bool = True,
) -> PlanCheck:
    """Simulate and fit the plan, as often as a few seconds allow, and find `limits` too."""
    goal, design = Aim(truth, aim, level), plan.build()
    goal.require_design(design)
    rows = design.rows(truth)
    require_at_most(rows, MAX_CHECKED_FAILURES, "failures in a simulated test", SMALLER)
    effort = sum(each.effort for each in truth.model.distributions) * len(truth.theta) / 2
    tests = int(np.clip(ROWS_FITTED / ((rows + 30) * effort), FEWEST_TESTS, MOST_TESTS))
    estimates, discards = replicate(truth, design, tests, stream(seed, "plan"))
    lost = discards.empty + discards.no_estimate
    scatter = goal.measured(estimates.theta)
    scatter -= scatter.mean(axis=0)
    variance, error = math.inf, math.nan
    if np.isfinite(covariance := scatter.T @ scatter / (tests - 1)).all():
        size = len(covariance)
        variance = float(np.linalg.det(covariance) ** (1 / size))
        distances = np.einsum("ta,ab,tb->t", scatter, np.linalg.pinv(covariance), scatter)
        error = variance * float(distances.std()) / (size * math.sqrt(tests))
    found = tests, lost / (tests + lost), variance, error
    if goal.quantity is None or not limits:
        return PlanCheck(*found)
    trial = Trial(truth, design, [aim], [RECOMMENDED], goal.confidence, REPLICATES)
    scores = _scored(trial, stream(seed, "plan limits"))
    lower, upper = scores.runs["limits"][:, 0, :, 0].T
    factors = np.sort(np.where(lower > 0, np.sqrt(upper / lower), np.inf))
    covered = np.mean((lower <= scores.truth[aim]) & (scores.truth[aim] <= upper))
    typical = factors[len(factors) // 2], covered, scores.runs["duration"].mean()
    return PlanCheck(*found, scores.samples, *map(float, typical))


def check_warnings(plans: Sequence[RatedPlan], checks: Sequence[PlanCheck]) -> Iterator[str]:
    """Where the simulation tells against the first plan."""
    plan, check = plans[0], checks[0]
    if check.no_estimate > OFTEN_NO_ESTIMATE:
        yield f"{percent(check.no_estimate, 2)} of the tests gave no estimate. Plan a larger one."
    if math.log(check.factor) > CLEARLY_WIDER * math.log(plan.factor):
        yield (
            "The limits came out clearly wider than planned, as they do with few failures. Go by "
            "the simulation, and plan a larger test if that is too wide."
        )
    better = [
        other.name
        for other, own in zip(plans, checks, strict=True)
        if own.variance < check.variance - 3 * math.hypot(own.error, check.error)
        and own.no_estimate <= max(check.no_estimate, OFTEN_NO_ESTIMATE)
        and other.variance >= plan.variance
    ]
    if better:
        yield f"In a test this small, the estimates varied less under {listed(better)}."


def _scored(trial: Trial, rng: np.random.Generator) -> Scores:
    """In growing batches, until the budget of work is spent."""
    parts, done = [], 0
    with metered() as meter, step("Finding their limits") as advance:
        while done < FEWEST_WITH_LIMITS or (done < MOST_WITH_LIMITS and meter.spent < BUDGET):
            size = min(done + FEWEST_WITH_LIMITS, trial.samples_at_once(), MOST_WITH_LIMITS - done)
            parts.append(trial.run(size, rng))
            done += size
            advance(max(done / MOST_WITH_LIMITS, meter.spent / BUDGET))
    return trial.score(parts)


def share_passing(test: Demonstration, reliability: float, seed: int = 1) -> float:
    """Of simulated tests of Weibull lives with this reliability at the required life."""
    shape, rng = test.shape or 1.0, stream(seed, "demonstration")
    truth = population(
        "weibull", {"shape": shape, "scale": (-math.log(reliability)) ** (-1 / shape)}
    )
    design = TimeCensored(np.array([test.lives]), np.array([test.units]))
    require_at_most(
        design.rows(truth), 2000, "failures in a simulated test", "The chances shown are exact."
    )
    parts = [design.simulate(truth, DEMONSTRATIONS // 10, rng).failures() for _ in range(10)]
    return float(np.mean(np.concatenate(parts) <= test.failures))
