"""A study's result as plain JSON values, which a project keeps so that it need not be rerun."""

from __future__ import annotations

import hashlib
import json
from typing import Any

import pandas as pd

from ..errors import Schema
from .study import StudyResult


class KeptResult(Schema):
    """`tables` is JSON text, so that NaN, infinity and the order of columns outlast any store.

    The `seal` ties it to its inputs. One that is of other inputs, or damaged, is never shown.
    """

    tables: str = ""
    notes: tuple[str, ...] = ()
    seal: str = ""

    @classmethod
    def of(cls, result: StudyResult, inputs: Any) -> KeptResult:
        """`inputs` are plain JSON values."""
        tables = json.dumps(
            {
                title: {name: [str(cells.dtype), cells.tolist()] for name, cells in frame.items()}
                for title, frame in result.tables.items()
            }
        )
        return cls(tables=tables, notes=result.notes, seal=_seal(inputs, tables, result.notes))

    def result_for(self, inputs: Any) -> StudyResult | None:
        if self.seal != _seal(inputs, self.tables, self.notes):
            return None
        tables = {
            title: pd.DataFrame({name: _column(*column) for name, column in columns.items()})
            for title, columns in json.loads(self.tables).items()
        }
        return StudyResult(tables, self.notes)


def _column(kind: str, cells: list[Any]) -> pd.Series:
    return pd.Series(cells, dtype=kind if kind in ("float64", "int64", "bool") else None)


def _seal(*contents: Any) -> str:
    return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()
