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
    A `slow_table` follows the first, and a page shows the answer without waiting for it.
    """

    findings: list[str] = field(default_factory=list)  # the first is the headline
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    explanations: list[Explanation] = field(default_factory=list)
    results: dict[str, float] = field(default_factory=dict)
    misfits: list[str] = field(default_factory=list)
    remedy: Remedy | None = None
    verdict: list[str] = field(default_factory=list)
    slow_table: Callable[[], Table] | None = None

    def in_full(self) -> Section:
        slow = [self.slow_table()] if self.slow_table else []
        return replace(self, tables=[*self.tables[:1], *slow, *self.tables[1:]], slow_table=None)

    @property
    def sentences(self) -> list[str]:
        return [*self.verdict, *self.findings]
