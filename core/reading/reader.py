"""Reads a table from start to finish."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..arrays import Ints, quietly
from ..covariates import unused_notes
from ..errors import AnalysisError, validated
from ..limits import MAX_FILE_BYTES, MAX_ROWS, MAX_UNITS, require_at_most
from ..phrases import counted, named, quoted, rows_named
from ..sample import Sample
from .decoding import decode
from .delimited import split_text
from .labels import CauseLabels, read_groups
from .layouts import Lives
from .options import ReadOptions, Role, Source
from .other_columns import other_columns
from .outcomes import bad_row_outcomes, rows_in_words
from .role_book import ROLE_LABELS, RoleBook
from .roles import assign_roles
from .table import find_table
from .understood import Understood
from .unreadable import Answer, Choice, Notes, Unreadable
from .vocabulary import folded
from .warranty.rows import Shipments
from .workbook import OLD_EXCEL, ZIP, split_workbook

MOST_READINGS = 15  # in search of all that is open
FAULTS_IN_A_MESSAGE = 5


@dataclass(frozen=True, eq=False)
class Reading:
    sample: Sample
    unit: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    understood: Understood = field(default_factory=Understood, repr=False)
    stresses: tuple[str, ...] = ()  # the other columns that a fit has taken up

    @property
    def notes(self) -> tuple[str, ...]:
        """All that was assumed, left out, pooled or shifted."""
        return self.sample.notes

    @property
    def columns(self) -> dict[str, Role]:
        """The role of each column, in the order of the file."""
        table, roles = self.understood.table, self.understood.roles
        return {name: roles.get(name, "ignore") for name in (table.columns if table else ())}

    @property
    def roles_line(self) -> str:
        labels = {
            name: ROLE_LABELS[role] for name, role in self.columns.items()
        } | self.stress_roles
        told = []
        for label, run in groupby(labels, key=labels.get):
            names = list(map(quoted, run))
            if label == ROLE_LABELS["returns"] and len(names) > 2:
                names = [f"{names[0]} to {names[-1]}"]
            told += [f"{name}: {label}" for name in names]
        return "; ".join(told)

    @property
    def stress_roles(self) -> dict[str, str]:
        return dict.fromkeys(self.stresses, "stress")

    @property
    def explicit(self) -> ReadOptions:
        """Options that leave nothing to be guessed, and give this very sample."""
        found, table = self.understood, self.understood.table
        assert table is not None
        guessed = {
            "sheet": found.sheet,
            "encoding": found.encoding,
            "separator": table.grid.separator,
            "header_row": table.header_row,
            "columns": self.columns,
            "status": self.options.status
            | {c.key: c.meaning for c in found.codes if found.roles.get(c.column) == "status"},
            "decimal": found.decimal,
            "date_order": found.date_order,
            "unit": self.unit,
            **found.triangle_options,
        }
        return self.options.changed(**{name: v for name, v in guessed.items() if v is not None})

    @property
    def left_out(self) -> pd.DataFrame:
        """The bad rows: `row` (its number in the file), `column`, `value` and `reason`."""
        return self.understood.bad_rows


class PartlyRead(Unreadable):
    """The refusal that `read` raises: its first question, with what was `understood` until then.

    `questions` are all that are open if each is given its likeliest answer.
    """

    def __init__(self, questions: Sequence[Unreadable], understood: Understood) -> None:
        self.questions, self.understood = tuple(questions), understood
        first = questions[0]
        super().__init__(first.problem, first.option, first.choices, likely=first.likely)

    @property
    def likeliest(self) -> list[Answer]:
        return [question.choices[0].answer for question in self.questions if question.likely]

    def with_way_out(self, typed: Callable[[Answer], str], usage: Callable[[str], str]) -> str:
        told = [question.with_way_out(typed, usage) for question in self.questions]
        if len(told) == 1:
            return told[0]
        lines = [f"{len(told)} questions are open.", *(f"{n}. {t}" for n, t in enumerate(told, 1))]
        if len(self.likeliest) > 1:
            together: Answer = {}
            for answer in self.likeliest:
                for name, value in answer.items():
                    together[name] = (
                        together.get(name, {}) | value if isinstance(value, dict) else value
                    )
            lines.append(f"The likeliest answers, to be checked: {typed(together)}")
        return "\n".join(lines)


def read_sample(path: str | Path, **options: Any) -> Sample:
    """The sample in a file. `options` are the fields of ReadOptions.

    Its `notes` say all that was assumed, and its `warnings` what casts doubt on every result.
    """
    return read(Source.from_path(path), validated(ReadOptions, options, "An option")).sample


def read(source: Source, options: ReadOptions | None = None) -> Reading:
    """Raises Unreadable, which says what would settle the matter, rather than guess."""
    options = options or ReadOptions()
    questions: list[Unreadable] = []
    tables: dict[object, tuple[Understood, Unreadable | None]] = {}
    first = understood = Understood()
    for _ in range(MOST_READINGS):
        try:
            reading = _read(source, options, understood, tables)
        except AnalysisError as error:
            known = error if isinstance(error, Unreadable) else Unreadable(str(error))
            if any(known.problem == each.problem for each in questions) or (
                questions and not known.choices
            ):
                break  # it may come only of an answer that the user will not give
            # Its frames would keep every working array alive.
            known.__context__ = None
            questions += (asked := [known.with_traceback(None), *known.also])
            if not known.likely:
                break
            for question in asked:
                options = options.answered(question.choices[0].answer)
            understood = Understood()
        else:
            if not questions:
                return reading
            del reading
            break
    tables.clear()
    del understood
    raise PartlyRead(questions, first)


@quietly
def _read(
    source: Source,
    options: ReadOptions,
    understood: Understood,
    tables: dict[object, tuple[Understood, Unreadable | None]],
) -> Reading:
    shape = options.sheet, options.encoding, options.separator, options.header_row, options.last_row
    if shape not in tables:
        tables.clear()
        tables[shape] = understood, _split(source, options, understood)
    found, encoding_doubt = tables[shape]
    table = understood.table = found.table
    assert table is not None
    if not len(table.rows):
        raise Unreadable("The table has no rows of data. Give at least one row with a time.")
    understood.notes.take_over(table.grid.notes)
    understood.notes.take_over(table.notes)
    pa.default_memory_pool().release_unused()  # or NumPy cannot reuse what Arrow has freed
    book = assign_roles(table, options, understood)
    table = book.table
    try:
        rows = (Shipments if book.has("returns") else Lives)(book, options, understood)
    except Unreadable as question:
        garbled = question.option == "status" and not question.problem.isascii()
        raise encoding_doubt if encoding_doubt and garbled else question from None
    pa.default_memory_pool().release_unused()
    understood.decimal = next((each.mark for each in rows.numbers.values()), None)
    understood.date_order = rows.times.date_order
    understood.bad_rows = rows.faults.frame()
    causes = CauseLabels(options.rename_causes)
    masks = rows.cause_masks(causes)
    understood.causes = list(causes.found.values())
    group: Ints = np.zeros(len(table.rows), np.int64)
    if (column := book.one("group")) and column.filled.any():
        group, understood.groups = read_groups(column, ~rows.faults.bad)
    if encoding_doubt and not "".join(understood.causes + understood.groups).isascii():
        raise encoding_doubt
    notes, warnings = [*understood.notes, *_column_notes(book, understood)], rows.warnings
    if rows.faults.bad.any():
        held, bias = bad_row_outcomes(rows)
        if not options.skip_bad_rows or rows.faults.bad.all():
            subject = "They hold" if len(understood.bad_rows) > 1 else "It holds"
            understood.bad_rows_hold = f"{subject} {held}. {bias}".strip()
            raise _bad_rows(understood.bad_rows, rows, understood.bad_rows_hold)
        bad = understood.bad_rows["row"].to_numpy()
        notes.append(f"Left out as unusable: {rows_named(bad)} ({len(bad):,} of {len(group):,}).")
        warnings.append(
            f"{counted(len(bad), 'row')} of the file could not be used and "
            f"{'was' if len(bad) == 1 else 'were'} left out of every result: {held}. {bias}".strip()
        )
    causes.finish(notes)
    sample = Sample(
        **_columns(rows, masks, group),
        causes=causes.names,
        groups=understood.groups,
        ties_recorded=causes.tied,
        warnings=warnings,
        reading_notes=notes,
    )
    understood.in_words = rows_in_words(rows, masks, causes.names)
    sample = _chosen_group(sample, options.group)
    if isinstance(rows, Shipments):
        kept = [place for place, name in enumerate(understood.groups) if name in sample.groups]
        sample = sample.replace(triangle=rows.triangle(np.isin(group, kept or [0])))
    return Reading(sample, rows.times.unit, options, understood)


def _split(source: Source, options: ReadOptions, understood: Understood) -> Unreadable | None:
    """Finds the table. Gives the question about its encoding, should that come to matter."""
    if len(source.content) > MAX_FILE_BYTES:
        raise Unreadable(
            f"The file is over the limit of {MAX_FILE_BYTES // 2**20} MB. Remove the columns that "
            "are not needed, or merge equal rows and add a count column."
        )
    doubt = None
    if source.content.startswith((ZIP, OLD_EXCEL)):
        grid = split_workbook(source.content, options.sheet, understood)
    else:
        decoded, notes = decode(source.content, options.encoding), Notes()
        understood.encoding, doubt = decoded.encoding, decoded.doubt
        notes += filter(None, [decoded.note])
        grid = split_text(decoded.text, options.separator, notes)
        del decoded
    understood.table = find_table(grid, options.header_row, options.last_row)
    return doubt


def _column_notes(book: RoleBook, understood: Understood) -> list[str]:
    notes = []
    guessed = [column.name for column in book.all("failures") if not book.is_chosen(column)]
    if guessed:
        notes.append(f"Read as a life table, with failures counted under {named(guessed)}.")
    return notes + unused_notes(_unused(understood))


def _unused(understood: Understood) -> list[str]:
    columns = understood.table.columns if understood.table else {}
    return [
        name
        for name, column in columns.items()
        if understood.roles.get(name, "ignore") == "ignore" and column.filled.any()
    ]


def _bad_rows(faults: pd.DataFrame, rows: Lives, held: str) -> Unreadable:
    told = [
        f"Row {fault.row}"
        + (f", {quoted(fault.value)}" if fault.value else "")
        + (f"{'' if fault.value else ','} under {quoted(fault.column)}" if fault.column else "")
        + f": {fault.reason}."
        for fault in faults.head(FAULTS_IN_A_MESSAGE).itertuples()
    ]
    if len(faults) > len(told):
        told.append(f"In all, {len(faults):,} rows cannot be used.")
    them = "them" if len(faults) > 1 else "it"
    choices = []
    if rows.could_shift:
        choices.append(Choice("count from 0: add 1 to every time", {"counted_from_zero": True}))
    if not rows.faults.bad.all():
        choices.append(Choice(f"leave {them} out", {"skip_bad_rows": True}))
        told.append(held)
    problem = f"{' '.join(told)} Correct {them}."
    return Unreadable(problem, "skip_bad_rows" * bool(choices), choices, likely=False)


def _columns(rows: Lives, masks: list[Ints | int], group: Ints) -> dict[str, Any]:
    """The parts that hold units, in the order of the file."""
    kept = [np.flatnonzero((part.count > 0) & ~rows.faults.bad) for part in rows.parts]
    require_at_most(
        sum(map(len, kept)), 2 * MAX_ROWS, "filled counts", "Group the times into longer periods."
    )
    largest = max(part.count[at].max(initial=0) for part, at in zip(rows.parts, kept, strict=True))
    require_at_most(min(largest, 1e18), MAX_UNITS, "units", "Check the counts.")
    pieces = [
        [np.broadcast_to(each, group.shape)[at] for each in (p.lower, p.upper, p.count, mask)]
        for p, mask, at in zip(rows.parts, masks, kept, strict=True)
    ]
    positions = np.concatenate(kept)
    order = np.argsort(positions, kind="stable")
    joined = (np.concatenate(column)[order] for column in zip(*pieces, strict=True))
    columns = dict(zip(("lower", "upper", "count", "cause"), joined, strict=True))
    positions = positions[order]
    others = other_columns(rows, positions, _unused(rows.understood))
    columns |= {"entry": rows.times.entry[positions], "group": group[positions]}
    return columns | {"covariates": others}


def _chosen_group(sample: Sample, name: str | None) -> Sample:
    if name is None:
        return sample
    for known in sample.groups:
        if folded(known) == folded(name):
            chosen = sample.only_group(known)
            share = f"{chosen.units:,} of {sample.units:,} units"
            note = f"Only the group {quoted(known)} is used: {share}."
            return chosen.replace(reading_notes=[*sample.reading_notes, note])
    there = f"The groups are {named(sample.groups)}." if sample.groups else "No column names any."
    choices = [Choice(quoted(known), {"group": known}) for known in sample.groups[:8]]
    raise Unreadable(
        f"There is no group {quoted(name)}. {there}",
        "group",
        [*choices, Choice("use all the units", {"group": None})],
    )
