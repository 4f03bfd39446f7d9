"""Where a model departs from the curve that assumes none, and whether by enough to matter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, quietly
from ..batch import batch_of, joined
from ..models import Fit
from ..models.competing import Competing
from ..nonparametric import curve
from ..nonparametric.product_limit import at_risk
from ..sample import Sample
from .calibration import TiltTest

Pattern = Literal["shares", "rounding", "trend", "levels off", "late start", "two kinds", "tail"]

# A model is close at an age if it has the cumulative hazard there, or the age itself, this well.
CLOSE_HAZARD, CLOSE_AGE = 0.10, 0.02
FINE_ROUNDING = 0.05  # of the span of the middle 80% of the failures
MANY_FAILURES = 1000  # with fewer, whatever can be detected is large
EARLIEST = 0.01  # among this first share of the failures, only a sure departure counts
LAST = 0.01  # and none does once so few units are left
SURE = 4.0  # standard errors
STEADY_RISK_SET = 10
MOST_AGES = 2000
MOST_OVERLAPPING = 5000  # rows for Turnbull's estimate, which is slow


@dataclass(frozen=True)
class Departure:
    """Of the units that reach age `since`, `observed` had failed by `age` and the model gives
    `modelled`. With a `cause`, both are instead its share of the failures up to that age."""

    age: float
    observed: float
    modelled: float
    pattern: Pattern
    matters: bool
    since: float = 0.0
    rounded_to: float = 0.0  # the step of the recorded times, where they tie
    cause: str | None = None


@quietly
def departure(fit: Fit, test: TiltTest) -> Departure:
    sample, discrete = fit.sample, fit.model.discrete
    seen = _observed(sample, discrete=discrete)
    start = fit.cumulative_hazard(seen.since) if seen.since else 0.0

    def hazard(age: Floats) -> Floats:
        return np.maximum(fit.cumulative_hazard(age) - start, 0)

    step = 0.0 if discrete else rounding_step(sample)
    first, last = seen.age[np.searchsorted(seen.failed, seen.failed[-1] * np.array([0.1, 0.9]))]
    coarse = step > FINE_ROUNDING * (last - first)
    slack = 0.0 if discrete else CLOSE_AGE * seen.age + step
    observed, modelled = -np.log(seen.midway), np.exp(-hazard(seen.age))
    apart = (observed * (1 + CLOSE_HAZARD) < hazard(seen.age - slack)) | (
        observed > (1 + CLOSE_HAZARD) * hazard(seen.age + slack)
    )
    # The arcsine evens out the variance of a fraction.
    gap = np.arccos(np.sqrt(seen.midway)) - np.arccos(np.sqrt(modelled))
    error = np.sqrt((1 - seen.midway[-1]) / seen.failed[-1]) / 2
    counts = (seen.failed >= EARLIEST * seen.failed[-1]) | (np.abs(gap) > SURE * error)
    matters = bool(
        coarse or sample.failures < MANY_FAILURES or np.any(apart & counts & (seen.midway > LAST))
    )

    if test.cause is not None and isinstance(fit.model, Competing):
        return _share_departure(fit, fit.model, test.cause, matters)
    # Between the widest gap and the surest, so that it is both plain to see and no accident.
    at = int(np.argmax(np.abs(gap * (seen.midway - modelled)) * _followed(sample, seen)))
    return Departure(
        float(seen.age[at]),
        float(1 - seen.survival[at]),
        float(1 - modelled[at]),
        _pattern(fit, test, coarse=coarse, gap=gap, survival=seen.midway),
        matters,
        seen.since,
        step,
    )


def _share_departure(fit: Fit, model: Competing, cause: str, matters: bool) -> Departure:
    """The age up to which the cause's failures are furthest from the number expected."""
    exact, interval = (rows.weighted(1.0 * (rows.cause > 0)) for rows in fit.batch.blocks[:2])
    bit, failures = model.causes.index(cause), joined(exact, interval)
    shares = [model.shares_at(fit.theta, exact.time[0])] if len(exact) else []
    if len(interval):
        shares.append(model.shares_within(fit.theta, interval.since[0], interval.time[0]))
    age, count, mask = (part[0] for part in np.broadcast_arrays(*failures.parts[:3]))
    own = np.vstack(shares)[: 1 if model.steady else None] @ (np.array(model.outcomes) >> bit & 1)
    ages, place = np.unique(age, return_inverse=True)
    total, observed, expected = (
        np.cumsum(np.bincount(place, count * part)) for part in (1, mask >> bit & 1, own)
    )
    at = int(np.argmax(np.abs(observed - expected)))
    lesser = min(expected[at], total[at] - expected[at])
    matters = matters or abs(observed[at] - expected[at]) > CLOSE_HAZARD * lesser
    shown = float(observed[at] / total[at]), float(expected[at] / total[at])
    return Departure(float(ages[at]), *shown, "shares", bool(matters), cause=cause)


def rounding_step(sample: Sample) -> float:
    """The step to which exact failure times seem to be rounded, or 0 if few of them tie."""
    exact = batch_of(sample).exact
    times = np.unique(exact.time)
    if len(times) < 3 or exact.total()[0] < 2 * len(times):
        return 0.0
    return float(f"{np.diff(times).min():.6g}")


class _Observed(NamedTuple):
    """The nonparametric survival from age `since`, and how many had `failed`, at some ages."""

    since: float
    age: Floats
    survival: Floats
    midway: Floats  # an exact time stands halfway up its step, as on the probability plot
    failed: Floats


def _observed(sample: Sample, *, discrete: bool) -> _Observed:
    since = _first_age(sample)
    sample = _watched_from(sample, since)
    if len(batch_of(sample).interval) > MOST_OVERLAPPING:
        sample = sample.thinned(MOST_OVERLAPPING / len(batch_of(sample).interval))
    steps = curve(sample).survival
    points = np.array([steps.time, steps.value, steps.plotting_positions(discrete=discrete)])
    if steps.value[-1] > 0 and sample.last_time > steps.time[-1]:
        points = np.c_[points, [sample.last_time, steps.value[-1], steps.value[-1]]]
    last = points.shape[1] - 1
    spaced = np.r_[0, np.geomspace(1, max(last, 1), 100), np.linspace(0, last, MOST_AGES)]
    age, survival, midway = points[:, np.unique(np.minimum(spaced.round(), last).astype(int))]
    place = np.searchsorted(age, sample.upper[sample.failed])
    failed = np.cumsum(np.bincount(place, sample.count[sample.failed], len(age) + 1))[:-1]
    return _Observed(since, age, survival, midway, np.maximum(failed, 1.0))


def _first_age(sample: Sample) -> float:
    """With late entry, the first age at which enough units are watched for a steady curve."""
    if not sample.has_entry:
        return 0.0
    order = np.argsort(sample.entry)
    enough = np.searchsorted(np.cumsum(sample.count[order]), min(STEADY_RISK_SET, sample.units / 4))
    age = float(sample.entry[order][enough])
    return age if np.any(sample.failed & (sample.lower > age)) else float(sample.entry.min())


def _watched_from(sample: Sample, age: float) -> Sample:
    if not age:
        return sample
    kept = (sample.lower >= age) & (sample.upper > age)
    entry = np.where(kept, np.maximum(sample.entry, age), sample.entry)
    return sample.replace(count=sample.count * kept, entry=entry)


def _followed(sample: Sample, seen: _Observed) -> Floats:
    """The size of a complete sample that would tell as much about each age."""
    before = np.maximum(np.r_[1, seen.survival[:-1]], 1e-12)
    return np.minimum(np.maximum(at_risk(sample, seen.age), 1) / before, sample.units)


def _pattern(fit: Fit, test: TiltTest, *, coarse: bool, gap: Floats, survival: Floats) -> Pattern:
    if test.cause is not None:
        return "shares"
    if coarse:
        return "rounding"
    if all(each.memoryless for each in fit.model.distributions):
        return "trend"
    if test.bend > 0:
        return "two kinds"
    if _levels_off(fit, survival):
        return "levels off"
    early: Bools = 1 - survival <= max(0.05 * (1 - survival[-1]), 1 - survival[0])
    if _has_a_pause(fit):
        return "two kinds"
    return "late start" if gap[early].mean() < 0 else "tail"


def _levels_off(fit: Fit, survival: Floats) -> bool:
    """Whether many units outlive nearly all the failures, for long enough to expect far more."""
    sample = fit.sample
    times, count = sample.upper[sample.failed], sample.count[sample.failed]
    late = np.quantile(times, 0.9, weights=count, method="inverted_cdf")
    ends = np.where(sample.failed, sample.upper, sample.lower)
    exposed = fit.cumulative_hazard(ends) - fit.cumulative_hazard(np.maximum(sample.entry, late))
    expected = sample.count @ np.maximum(exposed, 0)
    return bool(survival[-1] > 0.1 and expected > 2 * max(count[times > late].sum(), 1))


def _has_a_pause(fit: Fit) -> bool:
    """Whether failures nearly stop in mid-life, and then start again."""
    sample = fit.sample
    times, count = sample.upper[sample.failed], sample.count[sample.failed]
    tenths = np.quantile(times, np.arange(1, 10) / 10, weights=count, method="inverted_cdf")
    widths = np.diff(np.log(tenths))
    widest = int(widths[1:-1].argmax()) + 1
    return bool(
        widths[widest] > 3 * max(np.median(widths[:widest]), np.median(widths[widest + 1 :]))
    )
