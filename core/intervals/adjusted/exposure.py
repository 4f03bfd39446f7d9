"""How a design exposes its units: spans of age, and how many units are expected to start each.

That is all of a design that the covariances of its likelihood depend on. The spans are cut where
each sample's fitted model puts its failures, so their number does not grow with the data.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats, Ints
from ...designs import Design
from ...designs.by_level import ByLevel
from ...designs.failure_censored import FailureCensored
from ...designs.inspected import OneInspection, ProgressiveInspection
from ...designs.time_censored import TimeCensored
from ...distributions.numerics import log1mexp, softplus
from ...models.accelerated import Accelerated
from ...models.population import Population, whole_periods
from ..evidence import Evidence

KNOWN_DESIGNS = (OneInspection, ProgressiveInspection, TimeCensored, FailureCensored, ByLevel)
SPANS = 24
ENTRY_GROUPS = 12
MOST_LEVELS = 40  # of stress, among units that each have their own
FIRST_SHARE = 0.004  # of the failures, at most, fall in the first span
LAST_HAZARD = 10.0  # hardly a unit outlives this cumulative hazard
LONGEST = 1e6  # times the longest time in the data


@dataclass(frozen=True)
class Exposure:
    """Spans (`since`, `until`] as (samples, spans). Those that only pad have nobody at risk.

    A failure in a span is seen at a `typical` time or, if that is None, only as within the span.
    `at_risk` takes the true parameters (..., samples, parameters). Under stresses, each span has
    a `level`.
    """

    since: Floats
    until: Floats
    typical: Floats | None
    at_risk: Callable[[Floats], Floats]
    level: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))


def exposure_of(evidence: Evidence) -> Exposure:
    if not evidence.design.has_levels:
        return _of_one_level(evidence)
    model, parts = evidence.model, _levels(evidence)
    found = [
        _of_one_level(replace(evidence, model=model.at(np.array([level])), design=design))
        for level, design in parts
    ]

    def at_risk(truth: Floats) -> Floats:
        shapes = ((*truth.shape[:-1], each.since.shape[1]) for each in found)
        return np.concatenate(
            list(map(np.broadcast_to, (e.at_risk(truth) for e in found), shapes)), -1
        )

    typical = [each.typical for each in found if each.typical is not None]
    return Exposure(
        np.hstack([each.since for each in found]),
        np.hstack([each.until for each in found]),
        np.hstack(typical) if len(typical) == len(found) else None,
        at_risk,
        np.repeat([level for level, _ in parts], [each.since.shape[1] for each in found]),
    )


def _levels(evidence: Evidence) -> list[tuple[int, Design]]:
    """Of many, an even choice by units and by failures, with the ends of every stress."""
    design, model = evidence.design, evidence.model
    if isinstance(design, ByLevel):
        return list(design.parts.items())
    assert isinstance(design, TimeCensored) and isinstance(model, Accelerated)
    middle = Population(model, np.median(evidence.estimates.theta, axis=0))
    groups, count = np.flatnonzero(design.end > design.entry), 1.0 * design.count
    if len(groups) > MOST_LEVELS:
        failures = count * np.nan_to_num(design.chances(middle)[1])
        weight = (failures / failures.sum() + count / count.sum())[groups] * MOST_LEVELS / 2
        picks = np.searchsorted(np.cumsum(weight), np.arange(0.5, weight.sum()))
        times = np.bincount(picks, minlength=len(groups)) / weight
        ends = np.searchsorted(design.level[groups], model.conditions.listed) % len(groups)
        times[ends] = np.maximum(times[ends], 1)
        count[groups] *= times
        groups = groups[times > 0]
    whole = np.ceil(count * 100).astype(np.int64)  # only their proportions matter
    return [(design.level[each].item(), design.take(each, whole[each])) for each in groups[:, None]]


def _of_one_level(evidence: Evidence) -> Exposure:
    design = evidence.design
    if isinstance(design, OneInspection):
        return _inspected_once(design, evidence.batch.replicates)
    if isinstance(design, ProgressiveInspection):
        return _inspected(evidence, design)
    if isinstance(design, TimeCensored):
        return _time_censored(evidence, design)
    assert isinstance(design, FailureCensored)
    return _failure_censored(evidence, design)


def _inspected_once(design: OneInspection, samples: int) -> Exposure:
    ages, group = _grouped(design.times, design.count, 2 * SPANS)
    until, count = np.tile(ages, (samples, 1)), 1.0 * np.bincount(group, design.count)
    return Exposure(0 * until, until, None, lambda truth: count)


def _inspected(evidence: Evidence, design: ProgressiveInspection) -> Exposure:
    times, size, leaving = design.times, design.size, design.withdrawals[:-1]
    schedule = np.r_[0, times]
    if len(times) <= SPANS:
        edges = np.tile(schedule, (evidence.batch.replicates, 1))
    else:
        edges = schedule[np.searchsorted(schedule, _edges(evidence, 0, times[-1]))]
    if design.fractions:  # as if each unit's last inspection were drawn beforehand
        last_seen = -np.diff(size * np.r_[1, np.cumprod(1 - leaving), 0])
        return _watched(evidence, edges, np.zeros(1), [size - _reached(edges, times, last_seen)])
    # A set number withdrawn is the opposite of so many entering late.
    ages, count = np.r_[0, times[:-1][leaving > 0]], np.r_[size, -leaving[leaving > 0]]
    return _watched(evidence, edges, *_by_entry(edges, ages, np.full(len(ages), np.inf), count))


def _time_censored(evidence: Evidence, design: TimeCensored) -> Exposure:
    discrete, entry = evidence.model.discrete, np.broadcast_to(design.entry, design.end.shape)
    end = np.floor(design.end) if discrete else design.end
    edges = _edges(evidence, entry.min(), end.max())
    # Inspections of each unit's own are taken as shared ones, at the usual spacing.
    gap = np.minimum(np.median(design.gaps), (edges[:, -1:] - edges[:, :1]) / 3)
    if gap.any():
        edges = np.clip(np.ceil(edges / gap) * gap, edges[:, :1], edges[:, -1:])
        edges[:, 0] = entry.min()
    if discrete:
        edges = np.ceil(edges)
    groups = _by_entry(edges, entry, end, 1.0 * design.count)
    return _watched(evidence, edges, *groups, exact=not gap.any())


def _failure_censored(evidence: Evidence, design: FailureCensored) -> Exposure:
    """Units leave when set shares have failed, so the ages at which they do move with the truth."""
    model = evidence.model
    failed = np.r_[0, -np.expm1(np.cumsum(np.log1p(-1 / design.at_risk)))]
    edges = _edges(evidence, 0, np.inf, stop=-np.log1p(-failed[-1]))
    edges = np.ceil(edges) if model.discrete else edges

    def at_risk(truth: Floats) -> Floats:
        hazards = model.hazard_by(truth, edges)
        failures = np.diff(np.interp(-np.expm1(-hazards), failed, np.arange(len(failed))))
        return failures / -np.expm1(-np.diff(hazards))

    return _spans(evidence, edges, at_risk, exact=True)


def _edges(evidence: Evidence, first: float, last: float, stop: float = np.inf) -> Floats:
    """Ages from `first` to `last`, evenly spaced in the log odds of having failed between.

    A cumulative hazard at which the test would `stop` lies in the middle of the last span.
    """
    model, theta, batch = evidence.model, evidence.estimates.theta, evidence.likelihood_rows
    latest = np.minimum(last, LONGEST * np.abs(batch.duration()))[:, None]
    before = model.hazard_by(theta, np.array([float(first)]))
    most = np.fmin(model.hazard_by(theta, latest) - before, min(stop, LAST_HAZARD))
    high = most + log1mexp(most)
    low = np.log(FIRST_SHARE * batch.failures() / evidence.design.units)[:, None]
    low = np.minimum(low, high + np.log(FIRST_SHARE))
    odds = low + (high - low) * np.arange(SPANS) / (SPANS - 1 - 0.5 * np.isfinite(stop))
    ages = np.fmin(model.life(theta, before + softplus(odds)), latest)
    return np.hstack([np.full_like(latest, first), ages])


def _by_entry(
    edges: Floats, entry: Floats, end: Floats, count: Floats
) -> tuple[Floats, list[Floats]]:
    """Typical ages at entry, and for each how many of its units are watched in each span."""
    late, ages, group = entry > 0, np.zeros(1), np.zeros(len(entry), dtype=np.int64)
    if late.any():
        later, own = _grouped(entry[late], np.abs(count[late]), ENTRY_GROUPS)
        ages, group[late] = np.r_[0, later], own + 1
    return ages, [
        _reached(edges, entry[own], count[own]) - _reached(edges, end[own], count[own])
        for own in group == np.arange(len(ages))[:, None]
    ]


def _grouped(ages: Floats, count: Floats | Ints, most: int) -> tuple[Floats, Ints]:
    """At most so many ages that stand for all, and the one that stands for each."""
    distinct, group = np.unique(ages, return_inverse=True)
    if len(distinct) <= most:
        return distinct, group
    # Groups are narrow both in width and in their share of the units.
    levels = np.arange(1, most // 2) / (most // 2)
    by_share = np.quantile(ages, levels, weights=count, method="inverted_cdf")
    cuts = np.union1d(by_share, distinct[0] + levels * np.ptp(distinct))
    group = np.unique(np.searchsorted(cuts, ages), return_inverse=True)[1]
    means = np.bincount(group, count * ages) / np.bincount(group, count)
    return distinct[np.searchsorted(distinct, means * (1 - 1e-12))], group


def _reached(edges: Floats, ages: Floats, count: Floats) -> Floats:
    """How many of these ages have been reached, on average over each span. All have reached 0."""
    order = np.argsort(ages)[: np.isfinite(ages).sum()]
    ages, count = ages[order], count[order]
    total, moment = (np.r_[0, np.cumsum(each)] for each in (count, count * ages))
    passed = np.searchsorted(ages, np.maximum(edges, 0), side="right")
    area = total[passed] * edges - moment[passed]
    return np.diff(area) / np.diff(edges)


def _watched(
    evidence: Evidence, edges: Floats, entry: Floats, watched: list[Floats], *, exact: bool = False
) -> Exposure:
    """`watched` would be at risk if none failed after their `entry`."""
    model = evidence.model

    def at_risk(truth: Floats) -> Floats:
        spent, hazards = (model.hazard_by(truth, ages) for ages in (entry, edges[:, :-1]))
        groups = (
            np.where(count != 0, count * np.exp(spent[..., [group]] - hazards), 0)
            for group, count in enumerate(watched)
        )
        return np.maximum(sum(groups), 0)

    return _spans(evidence, edges, at_risk, exact=exact)


def _spans(
    evidence: Evidence, edges: Floats, at_risk: Callable[[Floats], Floats], *, exact: bool
) -> Exposure:
    model, theta = evidence.model, evidence.estimates.theta
    hazards = model.hazard_by(theta, edges)
    real = np.diff(hazards) > 0
    # Whole periods and inspections make many edges fall together.
    order = np.argsort(~real, axis=1, kind="stable")[:, : max(real.sum(axis=1).max(), 1)]
    real = np.take_along_axis(real, order, 1)
    order = np.where(real, order, order[:, :1])

    def kept(values: Floats) -> Floats:
        return values[..., np.arange(len(order))[:, None], order]

    since, until, typical = kept(edges[:, :-1]), kept(edges[:, 1:]), None
    if exact:  # half of a span's failures come before it
        halfway = kept(hazards[:, :-1] - np.log1p(np.expm1(-np.diff(hazards)) / 2))
        typical = model.life(theta, halfway)
        typical = np.clip(whole_periods(typical), since + 1, until) if model.discrete else typical
    return Exposure(since, until, typical, lambda truth: np.where(real, kept(at_risk(truth)), 0))
