"""One self-contained HTML report, and one workbook, of a project's analyses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from core.errors import AnalysisError
from core.examples import EXAMPLES
from core.modelling import design_in_use
from core.project import Project
from core.reading.status import MEANING_LABELS
from core.version import VERSION
from core.writing import sample_table
from ui.charts.style import CONFIG
from ui.results.dataset import Dataset
from ui.results.export import WHERE_ALL, workbook_bytes
from ui.results.formatting import cell
from ui.results.section import Chart, Section, Table
from ui.settings.modelling import DesignSettings
from ui.settings.report import report_settings
from ui.state.projects import reported

PRINTED_ROWS = 500
CHART_WIDTH = 700  # pixels: fits A4 and Letter, so printing needs no redraw
LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels")


@dataclass(frozen=True)
class Chapter:
    title: str
    section: Section
    settings: dict[str, Any]


def chapters(project: Project, dataset: Dataset) -> list[Chapter]:
    found, said = [], set[str]()
    for analysis in reported(project):
        section = analysis.section_or_refusal(project, dataset)
        notes = [note for note in section.notes if note not in said]
        said |= {*notes} & {*dataset.sample.notes}  # once is enough for how the table was read
        settings = analysis.chosen(project).model_dump(exclude=set(analysis.borrows))
        found.append(Chapter(analysis.title, replace(section, notes=notes), settings))
    return found


def report_title(project: Project) -> str:
    return report_settings(project).title or f"Lifetime analysis of {project.source.name}"


def report_html(project: Project, dataset: Dataset) -> str:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined
    from plotly.offline import get_plotlyjs

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    design = DesignSettings(**project.settings.get("design", {}))
    environment.filters |= {"cell": cell, "drawn": _drawn, "printed": _printed}
    return environment.get_template("report.html").render(
        title=report_title(project),
        author=report_settings(project).author,
        today=date.today().isoformat(),
        project=project,
        example=EXAMPLES.get(project.example or ""),
        reading=project.options.model_dump(exclude_defaults=True),
        read=dataset.reading,
        meanings=MEANING_LABELS,
        design=design_in_use(dataset.sample, design.name, dataset.choices).value,
        chapters=chapters(project, dataset),
        data=_data_table(dataset),
        printed_rows=PRINTED_ROWS,
        where_all=WHERE_ALL,
        versions={"Hazardlab": VERSION} | {name: version(name) for name in LIBRARIES},
        plotly=get_plotlyjs(),
        config=CONFIG | {"responsive": False},
    )


def report_workbook(project: Project, dataset: Dataset) -> bytes:
    parts = chapters(project, dataset)
    said = [
        (chapter.title, kind, text)
        for chapter in parts
        for kind, texts in (
            ("finding", chapter.section.sentences),
            ("warning", chapter.section.warnings),
            ("note", chapter.section.notes),
        )
        for text in texts
    ]
    said.append(("Data", "columns", dataset.reading.roles_line))
    tables = [Table("Findings", pd.DataFrame(said, columns=["Analysis", "Kind", "Text"]))]
    tables += [table for chapter in parts for table in chapter.section.tables]
    return workbook_bytes((each.title, each.frame) for each in [*tables, _data_table(dataset)])


def _data_table(dataset: Dataset) -> Table:
    return Table(
        "The data as analysed", dataset.cached("table", lambda: sample_table(dataset.sample))
    )


def _printed(table: Table, *, in_full: bool = False) -> list[list[tuple[str, bool]]]:
    """Each cell's text, and whether it is a number. `in_full` keeps every digit."""

    def text(value: Any, written: Callable[[Any], str]) -> str:
        exact = in_full and isinstance(value, float) and np.isfinite(value)
        return f"{value:.15g}" if exact else written(value)

    formats = list(table.formats().values())
    return [
        [
            (text(value, form), not isinstance(value, str))
            for value, form in zip(row, formats, strict=True)
        ]
        for row in table.frame.head(PRINTED_ROWS).itertuples(index=False)
    ]


def _drawn(chart: Chart) -> dict[str, Any]:
    """The figure as JSON that is safe inside a script element, or why there is none."""
    try:
        figure = chart.draw()
    except AnalysisError as error:
        return {"refusal": str(error)}
    figure.update_layout(template="plotly_white", width=CHART_WIDTH, font_size=11)
    return {"refusal": "", "json": figure.to_json().replace("<", "\\u003c")}
