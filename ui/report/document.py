"""One self-contained HTML report, and one workbook, of a project's analyses."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from core.examples import EXAMPLES
from core.project import Project
from core.reading.status import MEANING_LABELS
from core.version import VERSION
from ui.charts import downloads
from ui.charts.style import CONFIG
from ui.report.columns import reported_reading
from ui.report.contents import Contents, chapters, data_table, prepared
from ui.report.repeating import PROJECT, WHOLE_REPORT, table_command
from ui.report.summary import summary_of
from ui.results.dataset import Dataset
from ui.results.export import WHERE_ALL, workbook_bytes
from ui.results.formatting import cell
from ui.results.section import Table
from ui.settings.report import report_settings

if TYPE_CHECKING:
    from jinja2 import Template

PRINTED_ROWS = 500
UNBROKEN_ROWS = 20  # a table of no more is printed on one page
LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels")


def report_title(project: Project) -> str:
    return report_settings(project).title or f"Lifetime analysis of {project.source.name}"


def report_html(project: Project, dataset: Dataset) -> str:
    return written(project, prepared(project, dataset))


def written(project: Project, contents: Contents, *, whole: bool = True) -> str:
    """Quick, as the `contents` hold all that takes time. `project` gives the author's words.

    Unless it is `whole`, only the summary.
    """
    from plotly.offline import get_plotlyjs

    return _template().render(
        title=report_title(project),
        words=report_settings(project),
        today=date.today().isoformat(),
        project=project,
        example=EXAMPLES.get(project.example or ""),
        contents=contents,
        summary=summary_of(contents.chapters),
        table_command=table_command(project),
        whole=whole,
        downloads=downloads.SCRIPT,
        download_buttons=downloads.download_buttons,
        plotly=get_plotlyjs() if whole else "",
    )


@cache
def _template() -> Template:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": cell, "printed": _printed}
    environment.globals.update(
        meanings=MEANING_LABELS,
        printed_rows=PRINTED_ROWS,
        unbroken_rows=UNBROKEN_ROWS,
        where_all=WHERE_ALL,
        project_file=PROJECT,
        whole_report=WHOLE_REPORT,
        versions={"Hazardlab": VERSION} | {name: version(name) for name in LIBRARIES},
        config=CONFIG | {"responsive": False},
    )
    return environment.get_template("report.html")


def report_workbook(project: Project, dataset: Dataset) -> bytes:
    """All that is said on the first sheet, and then every table."""
    words, parts = report_settings(project), chapters(project, dataset)
    reading = reported_reading(project, dataset)
    said = [
        ("Report", "title", report_title(project)),
        ("Report", "author", words.author),
        ("Report", "author's conclusion", words.conclusion),
    ]
    said += [
        (chapter.title, kind, text)
        for chapter in parts
        for kind, texts in (
            ("finding", chapter.section.sentences),
            ("warning", chapter.section.warnings),
            ("author's comment", [words.comments.get(chapter.name, "")]),
            ("note", chapter.section.notes),
        )
        for text in texts
    ]
    said.append(("Data", "columns", reading.roles_line))
    rows = [(whose, kind, text.strip()) for whose, kind, text in said if text.strip()]
    tables = [Table("Findings", pd.DataFrame(rows, columns=["Analysis", "Kind", "Text"]))]
    tables += [table for chapter in parts for table in chapter.section.made_tables()]
    return workbook_bytes((each.title, each.frame) for each in [*tables, data_table(dataset)])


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
