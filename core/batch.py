"""Samples laid out for computing: rows sorted by kind, on a leading replicate axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .arrays import Bools, Floats, Ints, quietly
from .effort import count_sum
from .errors import AnalysisError
from .memo import remembered
from .sample import Sample

CONDENSE_ABOVE = 6000
CONDENSED_BINS = 1000
ROUGH_ABOVE, ROUGH_BINS = 200, 30
DEAD_ON_ARRIVAL = (
    "Such units are dead on arrival: a sample records them as found failed at its first time."
)


def _zero() -> Ints:
    return np.zeros((1, 1), dtype=np.int64)


@dataclass(frozen=True)
class Rows:
    """Arrays of shape (replicates, rows), where either length may be 1 to stand for all.

    Replicates with fewer rows are padded with rows that have a valid time and a count of 0.
    """

    time: Floats = field(default_factory=lambda: np.empty((1, 0)))
    count: Floats = field(default_factory=lambda: np.ones((1, 1)))
    cause: Ints = field(default_factory=_zero)
    since: Floats = field(default_factory=lambda: np.zeros((1, 1)))  # an interval's lower end
    level: Ints = field(default_factory=_zero)  # of stress: a row of a model's conditions

    def __len__(self) -> int:
        return self.time.shape[1]

    def total(self, values: Floats | float = 1.0) -> Floats:
        """Σ count × values over the rows. Padding adds nothing, even where values are infinite."""
        count, values = self.count, np.asarray(values)
        if count.shape[-1] != len(self):
            count = np.broadcast_to(count, (len(count), len(self)))
        if not values.ndim:
            return count.sum(axis=-1) * values
        total = np.einsum("...n,...n->...", count, values)
        count_sum(values.size)
        if np.isnan(total).any():
            return np.where(count > 0, count * values, 0).sum(axis=-1)
        return total

    def largest(self, values: Floats) -> Floats:
        """The largest of `values` over the rows that hold a unit."""
        values = values if self.count.all() else np.where(self.count > 0, values, -np.inf)
        return values.max(axis=-1, initial=-np.inf) if len(self) else np.full(1, -np.inf)

    def smallest(self, values: Floats) -> Floats:
        return -self.largest(-values)

    def take(self, replicates: Ints | slice) -> Rows:
        parts: list[Any] = [e if len(e) == 1 else e[replicates] for e in (*self.parts, self.level)]
        return Rows(*parts)

    def weighted(self, factor: Floats) -> Rows:
        return Rows(self.time, self.count * factor, self.cause, self.since, self.level)

    def among(self, levels: Bools) -> Rows:
        """The rows at the levels that are marked, each replicate keeping its own."""
        marked = np.broadcast_to(levels[self.level], (len(self.level), len(self)))
        if not (kept := marked.any(axis=0)).any():
            return Rows()
        parts = (*self.weighted(1.0 * marked).parts, self.level)
        some: list[Any] = [part[:, kept] if part.shape[1] > 1 else part for part in parts]
        return Rows(*some)

    @property
    def parts(self) -> tuple[Floats, Floats, Ints, Floats]:
        return self.time, self.count, self.cause, self.since


def joined(*blocks: Rows) -> Rows:
    """The rows of all the blocks, side by side."""
    filled = [block for block in blocks if len(block)]
    if len(filled) < 2:
        return filled[0] if filled else Rows()
    columns, levels = [], [[block.level for block in filled]]
    stressed = any(block.level.any() for block in filled)
    for parts in [*zip(*(block.parts for block in filled), strict=True), *levels * stressed]:
        height = max(len(part) for part in parts)
        shapes = [(height, len(block)) for block in filled]
        columns.append(np.concatenate(list(map(np.broadcast_to, parts, shapes)), axis=1))
    return Rows(*columns)


@dataclass(frozen=True)
class Batch:
    """Failures at `exact` times or in an `interval`, units still `running`, and late entries."""

    replicates: int
    exact: Rows = field(default_factory=Rows)
    interval: Rows = field(default_factory=Rows)
    running: Rows = field(default_factory=Rows)
    entered: Rows = field(default_factory=Rows)

    @property
    def blocks(self) -> tuple[Rows, Rows, Rows, Rows]:
        return self.exact, self.interval, self.running, self.entered

    @property
    def width(self) -> int:
        return max(sum(map(len, self.blocks)), 1)

    @property
    def failure_rows(self) -> int:
        return len(self.exact) + len(self.interval)

    def each(self, values: Floats) -> Floats:
        """One value for each replicate, where they may have shared one."""
        return np.broadcast_to(values, self.replicates)

    def failures(self) -> Floats:
        return self.each(self.exact.total() + self.interval.total())

    def failures_by(self, outcomes: Sequence[int]) -> Floats:
        """Failures with each cause mask, as (replicates, outcomes)."""
        blocks = [rows for rows in (self.exact, self.interval) if len(rows)] or [self.exact]
        totals = [
            self.each(np.asarray(sum(rows.total((rows.cause == mask) * 1.0) for rows in blocks)))
            for mask in outcomes
        ]
        return np.stack(totals, axis=-1)

    def duration(self) -> Floats:
        ends = [self.each(rows.largest(rows.time)) for rows in self.blocks[:3]]
        return np.max(ends, axis=0)

    def take(self, replicates: Ints) -> Batch:
        return Batch(len(replicates), *(rows.take(replicates) for rows in self.blocks))

    def among(self, levels: Bools) -> Batch:
        return Batch(self.replicates, *(rows.among(levels) for rows in self.blocks))

    def at_level(self, level: int) -> Batch:
        """The same rows, all at one level of stress."""
        marked = (replace(rows, level=np.full((1, 1), level)) for rows in self.blocks)
        return Batch(self.replicates, *marked)

    def for_cause(self, bit: int) -> Batch:
        """The data of one cause, with every other failure censored when last seen working."""
        exact, interval = ((rows.cause >> bit & 1) * 1.0 for rows in (self.exact, self.interval))
        others = self.interval.weighted((1 - interval) * (self.interval.since > 0))
        last_seen = Rows(np.where(others.since > 0, others.since, others.time), others.count)
        running = joined(self.running, self.exact.weighted(1 - exact), last_seen)
        own = self.exact.weighted(exact), self.interval.weighted(interval)
        return Batch(self.replicates, *own, running, self.entered)

    def sample(self, causes: Sequence[str] = (), *, ties_recorded: bool = False) -> Sample:
        """The first replicate as a Sample. With no `causes`, they are pooled."""
        exact, interval, running = (rows.take(slice(1)) for rows in self.blocks[:3])
        notes = []
        if np.any(exact.time <= 0):
            # No record holds a negative time. Dropping such lives, or moving them to 0, would
            # bias a fit, so they are left-censored.
            seen = joined(exact, interval, running)
            first = seen.smallest(np.where(seen.time > 0, seen.time, np.inf))[None]
            if np.isinf(first).any():
                raise AnalysisError("Every life ended before time 0. Simulate longer lives.")
            early = exact.total(1.0 * (exact.time <= 0))[None]
            notes = [f"Lives that ended before time 0: {early.item():,.0f}. {DEAD_ON_ARRIVAL}"]
            notes, interval = notes * bool(early.item()), joined(interval, Rows(first, early))
            exact = Rows(np.maximum(exact.time, first), exact.count * (exact.time > 0))
            running = Rows(np.maximum(running.time, 0), running.count)
        rows = joined(
            Rows(exact.time, exact.count, exact.cause, exact.time),
            interval,
            Rows(np.full_like(running.time, np.inf), running.count, since=running.time),
        )
        upper, count, cause, lower = (part[0] for part in np.broadcast_arrays(*rows.parts))
        sample = Sample(
            lower,
            upper,
            count=count,
            cause=cause * bool(causes),
            causes=causes,
            ties_recorded=ties_recorded,
            reading_notes=notes,
        )
        return _with_entries(sample, self.entered.take(slice(1))) if len(self.entered) else sample


def side_by_side(batches: Sequence[Batch]) -> Batch:
    """Each replicate gets the rows that it has in all of the batches."""
    kinds = zip(*(batch.blocks for batch in batches), strict=True)
    return Batch(batches[0].replicates, *(joined(*blocks) for blocks in kinds))


def _with_entries(sample: Sample, entered: Rows) -> Sample:
    """Entries are not kept by unit. Paired in order, they give the same risk sets as before."""
    time, count = (part[0] for part in np.broadcast_arrays(entered.time, entered.count))
    by_entry, by_exit = np.argsort(time), np.lexsort([~sample.exact, sample.lower])
    entries = np.r_[0, time[by_entry]]
    come = np.cumsum(np.r_[sample.units - count.sum(), count[by_entry]])
    gone = np.cumsum(sample.count[by_exit])
    cuts = np.union1d(come[come > 0], gone)
    rows = by_exit[np.searchsorted(gone, cuts)]
    columns = {name: getattr(sample, name)[rows] for name in ("lower", "upper", "cause", "group")}
    entry = entries[np.searchsorted(come, cuts)]
    return sample.replace(**columns, count=np.diff(cuts, prepend=0), entry=entry)


def batch_of(sample: Sample) -> Batch:
    """The sample as a batch of one, in time order, with equal rows merged."""
    return remembered(sample, "batch", lambda: _sorted_by_kind(sample))


def _sorted_by_kind(sample: Sample) -> Batch:
    lower, count, cause = sample.lower, sample.count, sample.cause
    none = np.zeros_like(cause)
    kinds = [
        (sample.exact, lower, cause, none),
        (sample.failed & ~sample.exact, sample.upper, cause, lower),
        (~sample.failed & (lower > 0), lower, none, none),
        (sample.entry > 0, sample.entry, none, none),
    ]
    level = sample.level if sample.level.any() else None
    blocks = [
        _merged(
            time[rows],
            count[rows],
            mask[rows],
            since[rows].astype(float),
            None if level is None else level[rows],
        )
        for rows, time, mask, since in kinds
    ]
    return Batch(1, *blocks)


def _merged(time: Floats, count: Ints, cause: Ints, since: Floats, level: Ints | None) -> Rows:
    if not len(time):
        return Rows()
    keys = [key for key in (cause, since, level) if key is not None and key.any()]
    order = np.lexsort([*keys, time]) if keys else np.argsort(time)
    time, cause, since = time[order], cause[order], since[order]
    changed = (np.diff(time) != 0) | (np.diff(cause) != 0) | (np.diff(since) != 0)
    if level is not None:
        changed |= np.diff(level[order]) != 0
    first = np.flatnonzero(np.r_[True, changed])
    counts = np.add.reduceat(count[order], first).astype(float)
    rows = Rows(time[first][None], counts[None], cause[first][None], since[first][None])
    return rows if level is None else replace(rows, level=level[order[first]][None])


def condensed(
    batch: Batch, smooth_from: float = 0.0, *, origin: float = 0.0, rough: bool = False
) -> Batch:
    """A batch of one with few rows and, to about ten digits, the same likelihood.

    A likelihood sums a smooth function of log time over the rows. Within each narrow bin, two
    weighted times that share the bin's first four moments give that sum by Gauss quadrature.
    These times are no unit's and their counts are not whole, so they serve such sums alone.
    Log time is measured from the `origin`. `rough` gives far fewer rows, and about four digits.
    """
    above, bins = (ROUGH_ABOVE, ROUGH_BINS) if rough else (CONDENSE_ABOVE, CONDENSED_BINS)

    def condense(rows: Rows) -> Rows:
        if len(rows) <= above:
            return rows
        order = np.argsort(rows.time[0], kind="stable") if rough else slice(None)
        time, count, cause = (part[0, order] for part in np.broadcast_arrays(*rows.parts[:3]))
        time, count, cause = (part[count > 0] for part in (time, count, cause))
        smooth = time > smooth_from
        blocks = [Rows(time[None, ~smooth], count[None, ~smooth], cause[None, ~smooth])]
        for mask in np.unique(cause[smooth]):
            chosen = smooth & (cause == mask)
            nodes, weights = _two_points_a_bin(np.log(time[chosen] - origin), count[chosen], bins)
            blocks.append(Rows(origin + np.exp(nodes)[None], weights[None], np.full((1, 1), mask)))
        return joined(*blocks)

    exact, running, entered = map(condense, (batch.exact, batch.running, batch.entered))
    return Batch(1, exact, batch.interval, running, entered)


@quietly
def _two_points_a_bin(x: Floats, count: Floats, bins: int) -> tuple[Floats, Floats]:
    """`x` is in order. Bins are narrow both in width and in their share of the rows."""
    by_width = np.searchsorted(x, np.linspace(x[0], x[-1], bins, endpoint=False))
    by_share = np.linspace(0, len(x), bins, endpoint=False).astype(int)
    first = np.union1d(by_width, by_share)
    total = np.add.reduceat(count, first)
    mean = np.add.reduceat(count * x, first) / total
    offset = x - np.repeat(mean, np.diff(first, append=len(x)))
    squares = count * offset * offset
    variance = np.add.reduceat(squares, first) / total
    lean = np.nan_to_num(np.add.reduceat(squares * offset, first) / total / variance / 2)
    reach = np.sqrt(lean**2 + variance)
    upper_weight = total * np.where(reach > 0, (reach - lean) / (2 * reach), 0.5)
    nodes = np.r_[mean + lean - reach, mean + lean + reach]
    return nodes, np.r_[total - upper_weight, upper_weight]
