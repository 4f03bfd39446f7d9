"""The result of an analysis, in the one form that pages, reports and workbooks all show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from ui.results.formatting import cell


@dataclass(frozen=True)
class Chart:
    title: str
    draw: Callable[[], go.Figure]  # called only when the chart is looked at
    caption: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    frame: pd.DataFrame  # unrounded
    caption: str = ""
    folded: bool = False
    decimals: dict[str, int] = field(default_factory=dict)  # where differences matter, not digits

    def formats(self) -> dict[str, Callable[[Any], str]]:
        """How each column is written for reading."""
        return {name: partial(cell, decimals=self.decimals.get(name)) for name in self.frame}


SlowTable = Callable[[], Table]  # a page shows the answer and its chart without waiting for one


@dataclass(frozen=True)
class Explanation:
    """A few lines of "How this works". The report shows the text; only the page shows LaTeX."""

    text: str
    formula: str = ""


@dataclass(frozen=True)
class Remedy:
    """A change to one section of the settings, which a page offers with one click."""

    label: str
    section: str
    values: dict[str, Any]


@dataclass
class Section:
    """All text is plain and may hold users' words: whoever shows it escapes it.

    `results` are the numbers behind the headline. Saved projects hold them under these keys.
    `misfits` are those of the `warnings` that reject a model, and go wherever the headline goes.
    The `verdict` on a requirement, with what qualifies it, goes before the findings.
    """

    findings: list[str] = field(default_factory=list)  # the first is the headline
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table | SlowTable] = field(default_factory=list)
    explanations: list[Explanation] = field(default_factory=list)
    results: dict[str, float] = field(default_factory=dict)
    misfits: list[str] = field(default_factory=list)
    remedy: Remedy | None = None
    verdict: list[str] = field(default_factory=list)

    def made_tables(self) -> list[Table]:
        return [each if isinstance(each, Table) else each() for each in self.tables]

    def in_full(self) -> Section:
        return replace(self, tables=[*self.made_tables()])

    @property
    def sentences(self) -> list[str]:
        return [*self.verdict, *self.findings]
