"""From a sample to its tables of causes, or to the reason why independence cannot be tested."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Ints
from ..errors import AnalysisError
from ..limits import MAX_PERIODS, MAX_TIED_CAUSES
from ..periods import ROUNDING, LifeTable, life_table
from ..sample import Sample
from ..widths import recorded_width
from .tables import CauseTables

# A period's share of known causes leans on the overall share as on this many more failures.
MASKING_PRIOR = 20
WHY_TIES = (
    "Only causes that strike a unit in the same period can show dependence. Without them, any "
    "data fit some model of independent causes exactly (Tsiatis, 1975)."
)


def cause_tables(
    sample: Sample,
    causes: Sequence[str] = (),
    *,
    after: float | None = None,
    until: float | None = None,
) -> CauseTables:
    """The tables of `causes` (all, if empty) in the periods that end in (`after`, `until`].

    A unit that fails from other causes alone was not struck by these. It stays in that period's
    table as a survivor: leaving it out would make independent causes look tied.
    """
    chosen = _chosen(sample, causes)
    life = _life_table(sample, until)
    window = (life.ends > (after or 0)) & (life.ends <= (np.inf if until is None else until))
    masks = np.array([mask for mask in life.by_cause if mask], dtype=np.int64)
    counts = np.array([life.by_cause[mask] * window for mask in masks.tolist()], dtype=np.int64)
    counts = counts.reshape(len(masks), len(life)).T
    bits = masks[:, None] >> np.array([sample.causes.index(name) for name in chosen]) & 1
    seen = counts.sum(axis=0) @ bits > 0
    names = tuple(name for name, has_failures in zip(chosen, seen, strict=True) if has_failures)
    absent = ", ".join(name for name in chosen if name not in names)
    if len(names) < 2:
        where = "" if window.all() and until is None else " in the chosen periods"
        raise AnalysisError(
            f"The test needs two causes with failures, and there are none{where} from {absent}. "
            "Choose other causes or more periods, or add data."
        )
    bits = bits[:, seen]
    known = counts.sum(axis=1)
    masked = life.failed * window - known
    (used,) = np.nonzero(counts @ bits.any(axis=1))
    at_risk = (known + _matching_survivors(life, known, masked))[used]
    counts = counts[used]
    single = bits.sum(axis=1) == 1
    notes = [*life.notes]
    if absent:
        notes.append(f"Left out for having no failures: {absent}.")
    if len(chosen) < len(sample.causes):
        notes.append(
            "A unit that failed from other causes alone counts as having survived the chosen "
            "ones in that period. A cause left out that acts on two chosen ones can link them."
        )
    if life.has_part_periods:
        notes.append("Units that came or went part-way through a period count in proportion.")
    return CauseTables(
        names,
        time=life.ends[used],
        at_risk=at_risk,
        both=_both(counts, bits),
        alone=counts[:, single] @ bits[single],
        tied=counts @ (bits.sum(axis=1) > 1),
        cells=_cells(counts, bits, at_risk) if len(names) <= MAX_TIED_CAUSES else None,
        span=int(used[-1] - window.argmax()) + 1,
        masked=int(masked.sum()),
        notes=tuple(notes),
        groups=len(sample.groups),
        warnings=sample.warnings,
    )


def _chosen(sample: Sample, causes: Sequence[str]) -> list[str]:
    if len(sample.causes) < 2:
        named = f"only one cause, {sample.causes[0]}" if sample.causes else "no causes"
        raise AnalysisError(
            f"These data name {named}, so there is nothing to compare. The test needs a cause "
            "for each failure, with A+B where two struck in the same period."
        )
    for name in causes:
        if name not in sample.causes:
            known = ", ".join(sample.causes)
            raise AnalysisError(f"There is no cause '{name}'. Choose from: {known}.")
    chosen = [name for name in sample.causes if name in causes or not causes]
    if len(chosen) < 2:
        raise AnalysisError("Choose at least two causes, or none to test them all.")
    return chosen


def is_continuous(sample: Sample) -> bool:
    """Whole numbers count as continuous too, if they run into the thousands without any tie."""
    try:
        width = recorded_width(sample)
    except AnalysisError:
        return True
    if width is None or sample.ties_recorded:
        return False
    return bool(sample.upper[sample.failed].max(initial=0) > MAX_PERIODS * width)


def _life_table(sample: Sample, until: float | None) -> LifeTable:
    if not sample.failures:
        raise AnalysisError("There are no failures, so there are no causes to compare yet.")
    if is_continuous(sample):
        raise AnalysisError(
            f"No test is possible, because the times are continuous. {WHY_TIES} Grouping the "
            "times afterwards does not help: a unit's first failure hid any second one."
        )
    if not sample.ties_recorded:
        raise AnalysisError(
            "No test is possible, because these data record one cause per failure and no "
            f"combination such as A+B. {WHY_TIES} If a second cause would have been recorded, "
            "say so under Options (--ties-recorded), or add an A+B column of zeros."
        )
    width = recorded_width(sample)
    if width is not None and sample.last_time > MAX_PERIODS * width:
        end = min(sample.upper[sample.failed].max(), np.inf if until is None else until)
        periods = np.floor(end / width + ROUNDING)
        if periods > MAX_PERIODS:
            raise AnalysisError(
                f"The failures spread over {periods:,.0f} periods of {width:g}, which is close to "
                f"continuous time and over the limit of {MAX_PERIODS:,}. Wider periods would hide "
                f"ties. Set the last time to test (--until) to {MAX_PERIODS * width:.12g} or less."
            )
        sample = _stopped(sample, float(f"{max(periods, 1) * width:.14g}"))
    try:
        return life_table(sample)
    except AnalysisError as error:  # its way out is a wider period, which is not open to us
        raise AnalysisError(
            f"{error.problem} The test needs units that were all checked at the "
            "same ages: analyse each inspection schedule by itself."
        ) from None


def _stopped(sample: Sample, end: float) -> Sample:
    later = sample.upper > end
    return sample.replace(
        lower=np.minimum(sample.lower, end),
        upper=np.where(later, np.inf, sample.upper),
        entry=np.minimum(sample.entry, end),
    )


def _matching_survivors(life: LifeTable, known: Ints, masked: Ints) -> Ints:
    """The survivors that go with the failures of known cause.

    Taking masked failures out of a table and keeping all its survivors would divide every odds
    ratio by the share known. Taking out the same share of survivors leaves it as it was.
    """
    share = known.sum() / (known + masked).sum()
    shares = (known + MASKING_PRIOR * share) / (known + masked + MASKING_PRIOR)
    return np.round(np.maximum(life.effective - life.failed, 0) * shares).astype(np.int64)


def _both(counts: Ints, bits: Ints) -> Ints:
    both = np.empty((len(counts), bits.shape[1], bits.shape[1]), dtype=np.int64)
    for period, row in enumerate(counts):
        present = bits[row > 0].astype(float)
        both[period] = (present.T * row[row > 0]) @ present
    return both


def _cells(counts: Ints, bits: Ints, at_risk: Ints) -> Ints:
    cells = np.zeros((2 ** bits.shape[1], len(counts)), dtype=np.int64)
    np.add.at(cells, bits @ (1 << np.arange(bits.shape[1])), counts.T)
    cells[0] = at_risk - cells[1:].sum(axis=0)
    return np.ascontiguousarray(cells.T)
