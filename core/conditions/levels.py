"""From the columns that a user names to a sample with levels, and the conditions at each."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, quietly
from ..covariates import BLANK, unused_notes
from ..errors import AnalysisError
from ..limits import MAX_STRESS_TERMS, require_at_most
from ..memo import remembered
from ..phrases import counted, named, quoted, rows_named
from ..sample import Sample
from .relationships import CATEGORY, degrees_in, relationship_named
from .stresses import Conditions, Stress

CONFOUNDED = 1e-9  # the share of a term's variation that the others leave unexplained
USE_VALUE = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?) ?([^\d.,]*)")


class MissingStress(AnalysisError):
    """Some rows have no value of a stress, and could be left out."""


@dataclass(frozen=True, eq=False)
class Levelled:
    """A sample whose rows have a `level`, and the stresses at those levels."""

    sample: Sample
    stresses: tuple[Stress, ...]

    def conditions(self, use: Mapping[str, float | str]) -> Conditions:
        """A stress that has no value in `use` keeps the lowest tested, or its first category."""
        values = {name.strip().casefold(): value for name, value in use.items()}
        columns = [each.column for each in self.stresses]
        if unknown := [n for n in use if n.strip().casefold() not in map(str.casefold, columns)]:
            raise AnalysisError(
                f"The use condition names {named(unknown)}, but the stresses are {named(columns)}.",
                remedy="Make it a stress, or leave it out.",
            )
        stresses = (_in_use(e, values.get(e.column.casefold(), "")) for e in self.stresses)
        return Conditions.of(tuple(stresses))


def levelled(
    sample: Sample,
    stresses: Mapping[str, str],
    cause: str | None = None,
    *,
    skip_missing: bool = False,
) -> Levelled:
    """`stresses` maps columns to relationships. With a `cause`, other failures are censored."""
    if not stresses:
        raise AnalysisError("Name at least one column as a stress.")
    asked = {sample.covariates.called(name): kind for name, kind in stresses.items()}
    if len(asked) < len(stresses):
        raise AnalysisError("A column is named twice as a stress. Give each one relationship.")
    key = ("levelled", tuple(asked.items()), cause, skip_missing)
    return remembered(sample, key, lambda: _levelled(sample, asked, cause, skip_missing))


@quietly
def _levelled(
    sample: Sample, asked: Mapping[str, str], cause: str | None, skip_missing: bool
) -> Levelled:
    notes: list[str] = []
    by_row = [_read(sample, column, kind, notes) for column, kind in asked.items()]
    missing: Bools = np.isnan(np.sum([each.values for each in by_row], axis=0))
    warnings = [_left_out(sample, by_row, missing, skip_missing)] if missing.any() else []
    rows = np.flatnonzero(~missing)
    level = np.zeros(len(missing), dtype=np.int64)
    for each in by_row:
        distinct, code = np.unique(each.values[rows], return_inverse=True)
        level[rows] = (
            np.unique(level[rows] * len(distinct) + code, return_inverse=True)[1]
            if level.any()
            else code
        )
    one_row = np.empty(level.max() + 1, dtype=np.int64)
    one_row[level[rows]] = rows
    stresses = tuple(_at_levels(each, each.values[one_row]) for each in by_row)
    terms = sum(len(each.parameters) for each in stresses)
    remedy = "Drop a stress, or merge categories: each one but the first is a term."
    require_at_most(terms, MAX_STRESS_TERMS, "terms", remedy)
    _require_apart(Conditions.of(stresses))

    covariates = sample.covariates
    unused = tuple(name for name in covariates.unused if name not in asked)
    said = [each for each in sample.reading_notes if each not in unused_notes(covariates.unused)]
    grouped = {"group": 0, "groups": ()} if covariates.group in asked else {}
    marked = sample.replace(
        count=sample.count * ~missing,
        level=level,
        covariates=replace(covariates, unused=unused),
        warnings=[*sample.warnings, *warnings],
        reading_notes=[*said, *unused_notes(unused), *notes],
        **grouped,
    )
    return Levelled(marked if cause is None else _one_cause(marked, cause), stresses)


def _read(sample: Sample, column: str, kind: str, notes: list[str]) -> Stress:
    """With a value for each row, and NaN where there is none."""
    covariates = sample.covariates
    covariate, rows = covariates.columns[column], covariates.rows
    if kind.strip().lower() == CATEGORY.name:
        codes, names = covariate.categories(rows)
        values = np.where(codes == BLANK, np.nan, codes)
        return Stress(column, CATEGORY, values, 0.0, categories=tuple(names))
    found = covariate.measures(rows)
    notes += found.notes

    def refuse(wrong: Bools, reason: str, remedy: str) -> None:
        if wrong.any():
            first = int(wrong.argmax())
            row = covariates.row_numbers(np.arange(len(rows)) == first)[0]
            text = quoted(covariate.text(rows[first]))
            raise AnalysisError(f"Row {row}: {text} under {quoted(column)} {reason}. {remedy}")

    unreadable = ~np.isfinite(found.values) & ~found.blank
    refuse(unreadable, "is not a number", "Correct it, or take the column as categories.")
    relationship = relationship_named(kind, column, found.unit)
    assert relationship.scale is not None
    if relationship.degrees:
        why = "is not above absolute zero", "Correct it, or check the unit."
    else:
        why = "has no logarithm", "An inverse power needs values above 0: choose linear instead."
    refuse(found.values <= relationship.scale.lowest, *why)
    return Stress(column, relationship, found.values, np.nan, unit=found.unit)


def _left_out(sample: Sample, by_row: list[Stress], missing: Bools, skip: bool) -> str:
    columns = named(each.column for each in by_row if np.isnan(each.values).any())
    where = rows_named(sample.covariates.row_numbers(missing))
    units, failures = (int(sample.count[each].sum()) for each in (missing, missing & sample.failed))
    held = f"{counted(units, 'unit')} and {counted(failures, 'failure')}"
    if missing.all():
        raise AnalysisError(f"Every row lacks a value under {columns}. Fill them in.")
    if not skip:
        raise MissingStress(
            f"A value is missing under {columns} in {where}, with {held}.",
            remedy="Fill it in, or leave such rows out with skip_missing=True.",
        )
    return (
        f"Left out for want of a value under {columns}: {where}, with {held}. That biases the "
        "results if a missing value has anything to do with a unit's life."
    )


def _at_levels(stress: Stress, values: Floats) -> Stress:
    if values.min() == values.max():
        raise AnalysisError(
            f"Every unit ran at one level of {quoted(stress.column)} ({stress.typed(values[0])}), "
            "so the data cannot show how life varies with it.",
            remedy="Test at two levels or more, or fit these lives without that stress.",
        )
    if stress.categories:
        present, places = np.unique(values, return_inverse=True)
        names = tuple(stress.categories[int(each)] for each in present)
        stress, values = replace(stress, categories=names), places * 1.0
    return replace(stress, values=values, use=float(values.min()), use_given=False)


def unexplained(conditions: Conditions) -> Floats:
    """For each term, the share of its variation over the levels that the others do not explain."""
    sizes, axes = np.linalg.eigh(np.atleast_2d(np.corrcoef(conditions.terms)))
    return 1 / (axes**2 / np.maximum(sizes, 1e-15)).sum(axis=1)


def _require_apart(conditions: Conditions) -> None:
    pairs = zip(conditions.owners, unexplained(conditions), strict=True)
    if tied := list(dict.fromkeys(each.column for each, share in pairs if share < CONFOUNDED)):
        raise AnalysisError(
            f"The stresses {named(tied)} are confounded: they change together from level to "
            "level, so the data cannot tell their effects apart.",
            remedy="Drop one of them, or add a level at which only one changes.",
        )


def _in_use(stress: Stress, value: float | str) -> Stress:
    text, column = str(value).strip(), quoted(stress.column)
    if not text:
        return stress
    if stress.categories:
        names = [name.casefold() for name in stress.categories]
        if (wanted := text.casefold().removesuffix(".0")) not in names:
            raise AnalysisError(
                f"The use condition {quoted(text)} is not among the categories of {column}.",
                remedy=f"Choose from {named(stress.categories)}.",
            )
        return replace(stress, use=float(names.index(wanted)), use_given=True)
    use, relationship = _use_value(stress, text), stress.relationship
    assert relationship.scale is not None
    if use <= relationship.scale.lowest:
        least = "absolute zero" if relationship.degrees else "0, for an inverse power"
        raise AnalysisError(f"The use value of {column} cannot be {text}. Give one above {least}.")
    return replace(stress, use=use, use_given=True)


def _use_value(stress: Stress, text: str) -> float:
    """A temperature may be given in another unit than its column's."""
    match, own = USE_VALUE.fullmatch(text.replace("−", "-")), stress.relationship.degrees
    if match and match[2].lower() in ("", stress.symbol.lower()):
        return float(match[1])
    if match and own and len(units := degrees_in(match[2])) == 1:
        return round(float(own.from_kelvin(units.pop().kelvin(np.array(float(match[1]))))), 9)
    raise AnalysisError(
        f"The use value {quoted(text)} of {quoted(stress.column)} is not a plain number.",
        remedy="Give it in the column's own unit, with a decimal point and no thousands separator.",
    )


def _one_cause(sample: Sample, name: str) -> Sample:
    """Every other failure is censored when its unit was last seen working."""
    cause = next((each for each in sample.causes if each.casefold() == name.casefold()), None)
    if cause is None:
        known = f"Choose from {named(sample.causes)}." if sample.causes else "They name none."
        raise AnalysisError(f"The data have no cause {quoted(name)}. {known}")
    own = sample.cause >> sample.causes.index(cause) & 1 > 0
    masked = (
        f"The {counted(sample.masked, 'failure')} of unknown cause count as not from "
        f"{quoted(cause)}, which overstates the life if some were."
    )
    note = (
        f"Only failures from {quoted(cause)} count. Units that failed otherwise count as running "
        "until then, which takes the causes to act independently. Lives are those that this cause "
        "alone would allow."
    )
    return sample.replace(
        upper=np.where(own, sample.upper, np.inf),
        cause=0,
        causes=(),
        ties_recorded=False,
        warnings=[*sample.warnings, *[masked] * bool(sample.masked)],
        reading_notes=[*sample.reading_notes, note],
    )
