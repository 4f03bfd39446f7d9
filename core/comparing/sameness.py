"""The hypothesis that groups share one life, in a form that can be simulated.

Each group keeps its own design, so groups that were watched differently stay so.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arrays import Bools, Floats, Ints, even_parts
from ..batch import Batch, batch_of
from ..designs import Design, infer_design
from ..designs.field import field_design
from ..designs.inspected import OneInspection
from ..errors import AnalysisError
from ..limits import MAX_GROUPS, require_at_most
from ..models.common_shape import WEIBULL
from ..nonparametric.product_limit import intervals_are_disjoint
from ..sample import Sample
from .common_life import CommonLife
from .pieces import life_in_pieces, shared_risk_sets
from .ranks import life_of_ranks, ranked, risk_sets
from .scores import RiskSets

# The statistics vary alike from this many failures on, so larger groups are simulated smaller.
FAILURES_IN_ALL, FAILURES_A_GROUP = 300, 30
MOST_RUNNING_ROWS = 60  # in a simulated group


@dataclass(frozen=True)
class Sameness:
    """`observed` and `designs` have one entry for each group. `effort` is the work of one row."""

    observed: list[Batch]
    life: CommonLife
    designs: list[Design]
    risk_sets: Callable[[Sequence[Batch]], RiskSets]
    effort: int

    @property
    def rows(self) -> int:
        return sum(each.rows(self.life) for each in self.designs)

    def simulate(self, replicates: int, rng: np.random.Generator) -> list[Batch]:
        return [each.simulate(self.life, replicates, rng) for each in self.designs]


def split_groups(sample: Sample) -> dict[str, Sample]:
    """The groups that hold any unit, by name."""
    present = np.unique(sample.group)
    if len(present) < 2:
        raise AnalysisError(
            "There are no groups to compare. On the Data page, give a column the role 'group', "
            "and leave all its groups in. On the command line, that is --column group=NAME."
        )
    require_at_most(len(present), MAX_GROUPS, "groups", "Combine them into fewer in the file.")
    return {sample.groups[index]: sample.only_group(sample.groups[index]) for index in present}


def sameness(sample: Sample, groups: Sequence[Sample]) -> Sameness:
    if not sample.failures:
        raise AnalysisError(
            "No unit has failed, so the data cannot tell the groups apart. Check the status "
            "column, or watch the units for longer."
        )
    if intervals_are_disjoint(sample):
        return _of_ranks(sample, groups)
    life = life_in_pieces(sample)
    designs = [_inspections(each, sample) for each in _miniatures(groups, life)]
    tabulate = partial(shared_risk_sets, life)
    return Sameness(list(map(batch_of, groups)), life, designs, tabulate, len(life.knots))


def _of_ranks(sample: Sample, groups: Sequence[Sample]) -> Sameness:
    ranks = ranked(sample)
    life = life_of_ranks(ranks, periods=sample.has_intervals)
    untied = not sample.has_intervals and ranks.last_time == ranks.failures
    own_ranks = list(split_groups(ranks).values())
    designs: list[Design] = []
    for own, small in zip(groups, _miniatures(own_ranks, life), strict=True):
        # A design that stops at a failure names no time, so it serves for ranks as it is.
        whole = untied and small.units == own.units
        stopped = whole and (design := infer_design(own, WEIBULL)).failure_censored
        designs.append(replace(design, masked=0.0) if stopped else field_design(small))
    return Sameness(list(map(batch_of, own_ranks)), life, designs, risk_sets, 1)


def _inspections(group: Sample, whole: Sample) -> Design:
    """A group with no failures does not show how it was inspected, so it follows the others."""
    if group.failures:
        return infer_design(group, WEIBULL)
    if not group.last_time:  # nothing was seen of it, as of units that leave when they enter
        return field_design(group.replace(lower=whole.last_time, entry=whole.last_time))
    if whole.has_entry or whole.lower[whole.failed].any() or not group.lower.all():
        widths = (whole.upper - whole.lower)[whole.failed]
        return replace(field_design(group), gaps=np.median(widths, keepdims=True))
    return OneInspection(group.lower, group.count)


def _miniatures(groups: Sequence[Sample], life: CommonLife) -> list[Sample]:
    """The groups with few rows and failures, in the same proportions unless that leaves too few."""
    failures = [max(each.failures, _expected_failures(each, life), 1) for each in groups]
    common = FAILURES_IN_ALL / sum(failures)
    return [
        _thinned(each, min(max(common, FAILURES_A_GROUP / own), 1))
        for each, own in zip(groups, failures, strict=True)
    ]


def _expected_failures(group: Sample, life: CommonLife) -> float:
    hazards = life.cumulative_hazard(group.lower) - life.cumulative_hazard(group.entry)
    return float(group.count @ -np.expm1(-hazards))


def _thinned(group: Sample, share: float) -> Sample:
    count = np.zeros_like(group.count)
    for kind, most in ((group.failed, FAILURES_IN_ALL), (~group.failed, MOST_RUNNING_ROWS)):
        if share == 1 and kind.sum() <= most:
            count[kind] = group.count[kind]
        elif kind.any():
            np.add.at(count, *_evenly_chosen(group, kind, share, most))
    return group.replace(count=count, cause=0, causes=())


def _evenly_chosen(group: Sample, kind: Bools, share: float, most: int) -> tuple[Ints, Ints]:
    """Rows at even steps through the units of a kind, and how many units each stands for."""
    rows = np.flatnonzero(kind)
    rows = rows[np.lexsort([group.entry[rows], group.upper[rows], group.lower[rows]])]
    so_far: Floats = np.cumsum(group.count[rows], dtype=float)
    units = max(round(share * so_far[-1]), 1)
    steps = min(units, most)
    chosen = rows[np.searchsorted(so_far, (np.arange(steps) + 0.5) / steps * so_far[-1])]
    return chosen, even_parts(units, steps)
