"""The columns that are no part of the lifetimes, kept as covariates and read when asked for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from ..arrays import Ints
from ..covariates import BLANK, Covariate, Covariates, Measures, require_few_categories
from ..errors import AnalysisError
from ..limits import MAX_LABELS
from .columns import Column
from .labels import name_key, tidy_name
from .layouts import Lives
from .numbers import Numbers, read_numbers
from .options import DecimalMark
from .table import SourceTable
from .unreadable import Notes, Unreadable
from .vocabulary import is_blank

# One number among words, as in '85 °C', 'T=-40' or 'Oven-85'.
WORDED = re.compile(
    r"(?P<before>\D*?)(?P<number>(?:(?<![^\s=:(])[-−+])?\d(?:[\d.,]*\d)?) ?"
    r"(?P<unit>[^\d+*<>]*?)[)\]]?"
)
OF_THE_OUTCOME = ("time", "failed", "running", "censor", "status", "cause", "derived", "fitted")
MADE_UP_GROUP = "group"


@dataclass(frozen=True, eq=False)
class TableCovariate(Covariate):
    """The `numeric` columns can settle a decimal `mark` that is not yet known."""

    table: SourceTable
    column: Column
    mark: DecimalMark | None
    numeric: Sequence[Column]

    def measures(self, rows: Ints) -> Measures:
        column, unit = _without_words(self._part(rows))
        table, notes = replace(self.table, rows=self.table.rows[rows]), Notes()
        numbers = self._numbers(table, column, notes)
        plain = np.isfinite(numbers.value) & ~(numbers.over | numbers.under) & (numbers.unit == 0)
        unit = unit or self.table.units.get(column.name, "")
        return Measures(np.where(plain, numbers.value, np.nan), numbers.absent, unit, tuple(notes))

    def categories(self, rows: Ints) -> tuple[Ints, list[str]]:
        column = self._part(rows)
        require_few_categories(len(column.distinct))
        names: dict[str, str] = {}
        texts = [tidy_name(text) for text in column.distinct.to_pylist()]
        for text in texts:
            if text and not is_blank(text):
                names.setdefault(name_key(text), text)
        places = {key: place for place, key in enumerate(names)}
        codes = np.array([places.get(name_key(text), BLANK) for text in texts])
        return codes[column.codes], list(names.values())

    def text(self, row: int) -> str:
        return self.column.text(row)

    @property
    def could_be_a_condition(self) -> bool:
        column = self.column
        if column.holds_dates or column.holds_states or column.numbers_the_rows:
            return False
        return column.hints("covariate", "group") or not (
            column.is_label or column.hints(*OF_THE_OUTCOME)
        )

    def _part(self, rows: Ints) -> Column:
        return Column(self.column.name, self.column.cells.take(rows))

    def _numbers(self, table: SourceTable, column: Column, notes: Notes) -> Numbers:
        try:
            return read_numbers(table, [column], self.mark, notes)[column]
        except Unreadable as question:
            try:
                return read_numbers(table, [column, *self.numeric], None, notes)[column]
            except Unreadable:
                way_out = "Set the decimal mark: on the Data page, or with --decimal."
                raise AnalysisError(question.problem, remedy=way_out) from None


def _without_words(column: Column) -> tuple[Column, str]:
    """Bare numbers and their unit, if the same words go with all that have any."""
    if len(column.distinct) > MAX_LABELS:
        return column, ""
    texts = column.distinct.to_pylist()
    found = [WORDED.fullmatch(text) for text in texts]
    worded = [each for each in found if each and (each["before"] or each["unit"])]
    spellings = {re.sub(r"[\s°º]", "", each.expand(r"\1|\3").lower()) for each in worded}
    if len(spellings) != 1 or re.search("[<>~≤≥]|^[.,]$", worded[0]["before"]):
        return column, ""
    bare = [each["number"] if each else text for each, text in zip(found, texts, strict=True)]
    cells = pa.array(bare, column.cells.type).take(column.codes)
    return Column(column.name, cells), worded[0]["unit"].strip()


def other_columns(lives: Lives, rows: Ints, unused: Sequence[str]) -> Covariates:
    """`rows` are the positions in the table of the sample's rows."""
    book, understood = lives.book, lives.understood
    # A point may be only the default, which a column of its own can overrule.
    mark = lives.options.decimal or ("comma" if understood.decimal == "comma" else None)
    columns, group = {}, ""
    for name, column in book.table.columns.items():
        role = book.roles.get(name, "ignore")
        if role in ("ignore", "group") and column.filled.any():
            if role == "group":
                group = name = MADE_UP_GROUP if understood.stands_for else name
            columns[name] = TableCovariate(book.table, column, mark, list(lives.numbers))
    if not columns:
        return Covariates()
    return Covariates(columns, rows, book.table.rows, group, tuple(unused))
