"""All of a report that takes time: each analysis, and its charts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from core.designs import Design
from core.errors import AnalysisError
from core.modelling import design_in_use
from core.project import Project
from core.reading import Reading
from core.watching import in_steps, step
from core.writing import sample_table
from ui.report.columns import reported_reading, restated
from ui.report.repeating import Repeat, repeats
from ui.results.dataset import Dataset
from ui.results.section import Chart, Section, Table
from ui.settings.modelling import DesignSettings
from ui.state.projects import reported

CHART_WIDTH = 700  # pixels: fits A4 and Letter, so printing needs no redraw
# A chart of the usual height is lowered so that two share a page, and none is taller than one.
USUAL_HEIGHT, HALF_PAGE, WHOLE_PAGE = 480, 370, 840


@dataclass(frozen=True)
class Chapter:
    name: str  # of its analysis
    title: str
    section: Section
    settings: dict[str, Any]


@dataclass(frozen=True)
class Drawing:
    """A figure as JSON that is safe inside a script element, or why there is none."""

    json: str = ""
    refusal: str = ""


@dataclass(frozen=True)
class Contents:
    """`figures` has a drawing for each chart of each chapter."""

    reading: Reading
    design: Design
    chapters: list[Chapter]
    figures: list[list[Drawing]]
    repeats: list[Repeat]
    data: Table


def contents_rest_on(project: Project) -> list[object]:
    """Beside the dataset. The author's words are not among them."""
    own = [(each.name, each.chosen(project)) for each in reported(project)]
    return [*own, _design_settings(project)]


def prepared(project: Project, dataset: Dataset) -> Contents:
    design = design_in_use(dataset.sample, _design_settings(project).name, dataset.choices).value
    parts = chapters(project, dataset)
    figures = [_drawings(dataset, each.section) for each in in_steps("Drawing the charts", parts)]
    with_results = {each.name for each in parts if each.section.results}
    commands = [
        repeat
        for each in reported(project)
        if each.name in with_results
        for repeat in repeats(project, dataset, each)
    ]
    reading = reported_reading(project, dataset)
    return Contents(reading, design, parts, figures, commands, data_table(dataset))


def chapters(project: Project, dataset: Dataset) -> list[Chapter]:
    found, said = [], set[str]()
    reading = reported_reading(project, dataset)
    on_reading = {*restated(reading.notes, reading)}
    for analysis in in_steps("Preparing the report", reported(project)):
        with step(analysis.title):
            section = analysis.section_or_refusal(project, dataset)
        notes = [note for note in restated(section.notes, reading) if note not in said]
        said |= {*notes} & on_reading  # once is enough for how the table was read
        settings = analysis.chosen(project).model_dump(exclude=set(analysis.borrows))
        found.append(
            Chapter(analysis.name, analysis.title, replace(section, notes=notes), settings)
        )
    return found


def data_table(dataset: Dataset) -> Table:
    return Table(
        "The data as analysed", dataset.cached("table", lambda: sample_table(dataset.sample))
    )


def _design_settings(project: Project) -> DesignSettings:
    return DesignSettings(**project.settings.get("design", {}))


def _drawings(dataset: Dataset, section: Section) -> list[Drawing]:
    """Remembered, so that ticking one section in or out does not draw the others again."""
    return dataset.cached(("drawings", *section.charts), lambda: [*map(_drawn, section.charts)])


def _drawn(chart: Chart) -> Drawing:
    try:
        figure = chart.draw()
    except AnalysisError as error:
        return Drawing(refusal=str(error))
    height = figure.layout.height or USUAL_HEIGHT
    height = min(height, HALF_PAGE if height <= USUAL_HEIGHT else WHOLE_PAGE)
    figure.update_layout(template="plotly_white", width=CHART_WIDTH, height=height, font_size=11)
    return Drawing(figure.to_json().replace("<", "\\u003c"))
