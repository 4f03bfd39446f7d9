"""Chooses the nonparametric estimate that suits a sample."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..confidence import Confidence
from ..errors import AnalysisError
from ..labels import MASKED
from ..sample import Sample
from .beta_product import BetaProduct
from .likelihood_ratio import LikelihoodRatio, share_used
from .lives import Bounds, ObservedLife, observed_life
from .product_limit import RiskTable, intervals_are_disjoint
from .steps import Steps
from .turnbull import turnbull


@dataclass(frozen=True)
class Curve:
    """Survival, and the incidence of each outcome, with no distribution assumed."""

    method: str
    survival: Steps
    outcomes: dict[str, int]  # name to cause mask
    notes: tuple[str, ...]
    table: RiskTable | None = None
    sample: Sample = field(kw_only=True, repr=False, compare=False)

    @cached_property
    def bounds(self) -> Bounds:
        """Limits for the survival that exist at every age, and hold with few failures."""
        return BetaProduct(self.table) if self.table else LikelihoodRatio(self.sample)

    @property
    def limits_method(self) -> str:
        return "log-log" if self.table else self.bounds.name

    def limits(
        self, times: ArrayLike, *, level: float = 0.95, side: str = "two"
    ) -> tuple[Floats, Floats]:
        """Lower and upper limits for the survival at each time, by the `limits_method`."""
        confidence = Confidence(level, side)
        if self.table:
            return confidence.asked(
                *self.survival.limits(*self.survival.at(times), confidence.tail)
            )
        return self.sure_limits(times, confidence)

    def sure_limits(self, times: ArrayLike, confidence: Confidence) -> tuple[Floats, Floats]:
        """By the `bounds`, which alone can be turned into limits for a life."""
        ages, value = np.array(times, dtype=float), self.survival.at(times)[0]
        lower, upper = self.bounds.at(np.tile(ages.ravel(), (2, 1)), confidence.tail)
        return confidence.asked(
            np.fmin(lower.reshape(ages.shape), value), np.fmax(upper.reshape(ages.shape), value)
        )

    def b_life(self, percent: float, *, level: float = 0.95, side: str = "two") -> ObservedLife:
        """The age by which this percentage has failed, with its limits."""
        if not 0 < percent < 100:
            raise AnalysisError(f"B{percent:g}: give a percentage above 0 and below 100.")
        return observed_life(
            self.sample, self.survival, self.bounds, percent / 100, Confidence(level, side)
        )

    def incidence(self, outcome: str) -> Steps:
        if self.table is None or outcome not in self.outcomes:
            known = ", ".join(self.outcomes) or "none in these data"
            raise AnalysisError(f"There is no incidence of '{outcome}'. The outcomes are: {known}.")
        return self.table.incidence(self.outcomes[outcome])


def curve(sample: Sample) -> Curve:
    """Kaplan–Meier and Aalen–Johansen estimates, or Turnbull's where intervals overlap."""
    notes = []
    if sample.has_entry and sample.entry.min() > 0:
        notes.append(
            f"No unit was watched before age {sample.entry.min():g}, so the nonparametric curve "
            "is for units that reach that age."
        )
    if not intervals_are_disjoint(sample):
        survival, converged = turnbull(sample)
        notes.append(
            "The intervals overlap, so the nonparametric curve is Turnbull's. It has "
            "likelihood-ratio limits, but no standard errors"
            + (" and no incidence by cause." if sample.causes else ".")
        )
        if (share := share_used(sample)) < 1:
            notes.append(
                f"For speed its limits rest on a random {100 * share:.2g}% of the units, so they "
                "are wider than they need be."
            )
        if not converged:
            notes.append("Turnbull's iteration did not settle, so take its values as approximate.")
        notes += _gap_notes(sample, survival)
        return Curve("Turnbull", survival, {}, tuple(notes), sample=sample)

    table = RiskTable.of(sample)
    emptied = table.time[table.failed == table.at_risk]
    if len(emptied) and emptied[0] < sample.last_time:
        notes.append(
            f"Every unit at risk at age {emptied[0]:g} failed, so the nonparametric curve falls to "
            "0 there and ignores the units that entered later. Rely on a fitted model instead."
        )
    outcomes = {name: 1 << bit for bit, name in enumerate(sample.causes)}
    outcomes |= {sample.cause_name(mask): mask for mask in np.unique(sample.cause).tolist() if mask}
    if sample.masked:
        outcomes[MASKED if MASKED not in outcomes else "?"] = 0
        notes.append("The nonparametric incidences count failures of unknown cause on their own.")
    survival = table.survival()
    notes += _gap_notes(sample, survival)
    return Curve("Kaplan–Meier", survival, outcomes, tuple(notes), table, sample=sample)


def _gap_notes(sample: Sample, survival: Steps) -> list[str]:
    """On the first stretch of age, between two entries, in which no unit was at risk."""
    if not sample.has_entry:
        return []
    order = np.argsort(sample.entry)
    entries = sample.entry[order]
    reach = np.maximum.accumulate(np.where(sample.failed, sample.upper, sample.lower)[order])
    gaps = np.flatnonzero(entries[1:] > reach[:-1])
    if not len(gaps) or survival.at(reach[gaps[0]])[0] == 0:
        return []
    return [
        f"No unit was watched from age {reach[gaps[0]]:g} to {entries[gaps[0] + 1]:g}. Past that, "
        "the nonparametric curve assumes that none would have failed in between."
    ]
