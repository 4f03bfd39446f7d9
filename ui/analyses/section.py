"""The result of an analysis, in the one form that pages, reports and workbooks all show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic

import pandas as pd
import plotly.graph_objects as go

from core.errors import SchemaT, validated
from core.project import Project
from ui.dataset import Dataset
from ui.formatting import cell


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
class Method:
    """A few lines of "How this works". The report shows the text; only the page shows LaTeX."""

    text: str
    formula: str = ""


@dataclass
class Section:
    """All text is plain and may hold users' words: whoever shows it escapes it."""

    findings: list[str] = field(default_factory=list)  # the first is the headline
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    methods: list[Method] = field(default_factory=list)


@dataclass(frozen=True)
class Analysis(Generic[SchemaT]):
    """`analyse` raises AnalysisError where it does not apply; `example` is one where it does.

    `borrows` names other sections of the settings, which fill the fields of the same name.
    """

    name: str  # of its section in a project's settings
    title: str
    settings: type[SchemaT]
    analyse: Callable[[Dataset, SchemaT], Section]
    example: str
    borrows: tuple[str, ...] = ()

    def chosen(self, project: Project) -> SchemaT:
        borrowed = {name: project.settings.get(name, {}) for name in self.borrows}
        return validated(self.settings, project.settings.get(self.name, {}) | borrowed, "A setting")

    def section(self, dataset: Dataset, settings: SchemaT) -> Section:
        key = (self.name, settings.model_dump_json())
        return dataset.cached(key, lambda: self.analyse(dataset, settings))
