"""Decides from the data alone whether a likelihood has a finite maximum."""

from enum import IntEnum

import numpy as np

from ..arrays import Bools, Ints
from ..batch import Batch, Rows, joined
from ..distributions import Distribution
from ..errors import AnalysisError
from ..scales import POSITIVE


class NoEstimate(AnalysisError):
    """The model suits the kind of data, but its likelihood has no maximum on them."""


class Obstacle(IntEnum):
    NONE = 0
    NO_FAILURES = 1
    NO_SURVIVAL = 2
    COMMON_POINT = 3
    NO_AGEING = 4
    RUNS_AWAY = 5
    BEYOND_SEARCH = 6
    THRESHOLD_RISES = 7
    THRESHOLD_FALLS = 8


ANOTHER_MODEL = ". Try another model, or one with fewer parameters"
EXPLANATIONS = {
    Obstacle.NO_FAILURES: "no unit has failed, so a longer life always fits better",
    Obstacle.NO_SURVIVAL: (
        "every unit had failed by its first inspection, so a shorter life always fits better. "
        "Inspect earlier"
    ),
    Obstacle.COMMON_POINT: (
        "all the failures could have happened at one time, or either side of one inspection or "
        "period's end, and no unit is known to have lived longer. So the data do not show how much "
        "lives vary. Use a model with one parameter, such as the exponential or the geometric"
    ),
    Obstacle.NO_AGEING: (
        "units inspected later were no more often found failed, so the data do not show when "
        "failures happen. Use a model with one parameter, such as the exponential or the geometric"
    ),
    Obstacle.RUNS_AWAY: (
        "the search found no peak, as when the likelihood is flat or keeps rising towards the edge "
        "of the parameters' range, or the model is hopelessly far from the data" + ANOTHER_MODEL
    ),
    Obstacle.BEYOND_SEARCH: "the likelihood has no peak, and keeps rising until {beyond_search}",
    Obstacle.THRESHOLD_RISES: (
        "the likelihood has no peak, and keeps rising as the threshold nears the first failure"
    ),
    Obstacle.THRESHOLD_FALLS: (
        "the likelihood keeps rising as the threshold falls ever further below 0"
    ),
}


def explanation(obstacle: Obstacle, distribution: Distribution) -> str:
    text = EXPLANATIONS[obstacle].format(beyond_search=distribution.beyond_search)
    searched = obstacle >= Obstacle.RUNS_AWAY and distribution.instead
    return f"{text.removesuffix(ANOTHER_MODEL)}. {distribution.instead}" if searched else text


def obstacles(distribution: Distribution, batch: Batch) -> Ints:
    """The Obstacle to fitting each replicate."""
    exact, interval, running = batch.exact, batch.interval, batch.running
    if distribution.discrete:
        periods = Rows(exact.time, exact.count, exact.cause, exact.time - 1)
        exact, interval = Rows(), joined(periods, interval)
    discrete_edge = distribution.discrete and distribution.edge
    found: dict[Obstacle, Bools] = {Obstacle.NO_FAILURES: batch.failures() == 0}

    if len(interval):
        entries = batch.entered.total(batch.entered.time)
        watched = exact.total(exact.time) + running.total(running.time)
        unseen = watched + interval.total(interval.since) <= entries
        if discrete_edge:  # failing at once, in the first period watched, is on its edge
            unseen = unseen & (interval.total(interval.time - interval.since - 1) > 0)
        found[Obstacle.NO_SURVIVAL] = unseen
    if len(distribution.parameters) > 1 and not discrete_edge:  # or the limits are its own
        latest = np.maximum(exact.largest(exact.time), running.largest(running.time))
        latest = np.maximum(latest, interval.largest(interval.since))
        earliest = np.minimum(exact.smallest(exact.time), interval.smallest(interval.time))
        found[Obstacle.COMMON_POINT] = latest <= earliest
        if len(interval) and not len(batch.entered):
            found[Obstacle.NO_AGEING] = (exact.total() == 0) & _no_ageing(
                distribution, interval, running
            )
    return np.select([np.broadcast_to(f, batch.replicates) for f in found.values()], list(found))


def _no_ageing(distribution: Distribution, interval: Rows, running: Rows) -> Bools:
    """With one look at each unit, those found failed must have been older, in mean (log) time."""
    unit = 1.0 if distribution.support is POSITIVE else np.abs(interval.time).max()
    failed_age, running_age = (
        rows.total(distribution.support.link(rows.time / unit)) / rows.total()
        for rows in (interval, running)
    )
    return (interval.total(interval.since) == 0) & (failed_age <= running_age + 1e-12)
