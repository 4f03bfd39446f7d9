"""Chooses the nonparametric estimate that suits a sample."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import AnalysisError
from ..labels import MASKED
from ..sample import Sample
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
            "The intervals overlap, so the nonparametric curve is Turnbull's. It has no standard "
            "errors" + (" and no incidence by cause." if sample.causes else ".")
        )
        if not converged:
            notes.append("Turnbull's iteration did not settle, so take its values as approximate.")
        return Curve("Turnbull", survival, {}, (*notes, *_gap_notes(sample, survival)))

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
    return Curve("Kaplan–Meier", survival, outcomes, (*notes, *_gap_notes(sample, survival)), table)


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
