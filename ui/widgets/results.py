"""Shows an analysis: the sentence, the chart, the options, the tables, and how it works."""

import math
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import nullcontext, suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.errors import AnalysisError, SchemaT
from core.examples import EXAMPLES, example_project
from core.watching import patience, watched
from ui.charts.downloads import download_buttons
from ui.charts.style import CONFIG
from ui.results.analysis import Analysis
from ui.results.section import Chart, Explanation, Remedy, Section, Table
from ui.state.workspace import Workspace
from ui.widgets.form import Form
from ui.widgets.long_work import MOMENT, awaited
from ui.widgets.session import workspace
from ui.widgets.tables import show_table
from ui.widgets.text import plain, show_findings, show_info, show_note, show_warning


def show_analysis(
    space: Workspace,
    analysis: Analysis[SchemaT],
    options: Callable[[Form[SchemaT]], None],
    beside: Callable[[Form[SchemaT]], None] | None = None,
) -> Section | None:
    """The whole body of a page. The options stay within reach when the analysis is refused.

    The chart comes before them, and so fits the first screen. The doubts stand beside it, above
    the few controls that go `beside` it too. The shell's style lays these out by their keys.
    """
    form = Form(space, analysis.name, analysis.settings)
    section, stopped = None, False
    summary = st.container()
    with st.container(key=f"answer.{analysis.name}"):
        doubts = st.container(key=f"doubts.{analysis.name}", gap="xsmall")
        chart_place = st.container(key=f"charts.{analysis.name}")
        controls = st.container(key=f"controls.{analysis.name}")
    with summary:
        try:
            section = awaited_section(space, analysis)
            stopped = section is None
        except AnalysisError as error:
            show_info(str(error))
            offer_example(space, analysis.example)
        if section:
            space.change(analysis.name)  # a page that gave a result belongs in the report
            show_findings(section.sentences)
    if section:
        with doubts if section.charts else summary:
            for warning in section.warnings:
                show_warning(warning)
            if section.remedy:
                _offer_remedy(space, section.remedy)
    # Options that rest on a fit must not take up the work that was just cancelled.
    with suppress(CancelledError), watched(patience(MOMENT if stopped else math.inf)):
        if beside:
            with controls:
                beside(form)
        options(form)
    if section:
        show_details(section, analysis.name, chart_place)
    return section


def awaited_section(space: Workspace, analysis: Analysis[SchemaT]) -> Section | None:
    """As `analysis.section`, with progress and Cancel if it is slow. None if it was stopped."""
    project, dataset = space.project, space.dataset
    inputs = dataset, analysis.chosen(project)
    section = awaited(space, analysis.name, inputs, lambda: analysis.computed(project, dataset))
    return section and analysis.checked(project, section)


def offer_example(space: Workspace, name: str) -> None:
    if space.project.example != name:
        label = plain(f"Try an example: {EXAMPLES[name].title}")
        st.button(label, key=f"try.{name}", on_click=lambda: space.open(example_project(name)))


def _offer_remedy(space: Workspace, remedy: Remedy) -> None:
    st.button(
        plain(remedy.label),
        key="remedy",
        type="primary",
        wrap=True,
        on_click=lambda: space.change(remedy.section, **remedy.values),
    )


def show_summary(section: Section) -> None:
    show_findings(section.sentences)
    for warning in section.warnings:
        show_warning(warning)


def show_details(section: Section, key: str, chart_place: DeltaGenerator | None = None) -> None:
    with chart_place or nullcontext():
        show_charts(section.charts, key)
    for place, table in enumerate(section.tables):
        if isinstance(table, Table):
            show_table(table, key)
            continue
        with st.container():
            if made := awaited(workspace(), f"{key}.table.{place}", table, table):
                show_table(made, key)
    if section.notes:
        st.caption("\n".join(f"- {plain(note)}" for note in section.notes))
    show_explanations(section.explanations, key)


def show_charts(charts: list[Chart], key: str) -> None:
    if len(charts) == 1:
        _show_chart(charts[0], key)
    elif charts:
        titles = [plain(chart.title) for chart in charts]
        tabs = st.tabs(titles, key=f"{key}.chart", on_change="rerun")
        for tab, chart in zip(tabs, charts, strict=True):
            if tab.open:
                with tab:
                    _show_chart(chart, key)


def show_explanations(explanations: list[Explanation], key: str) -> None:
    if not explanations:
        return
    # Drawn only when open, which spares the first screen from loading the formula renderer.
    fold = st.expander(
        "How this works", icon=":material/school:", key=f"{key}.explanation", on_change="rerun"
    )
    if fold.open:
        with fold:
            for each in explanations:
                st.markdown(plain(each.text))
                if each.formula:
                    st.latex(each.formula)


def _show_chart(chart: Chart, key: str) -> None:
    try:
        figure = awaited(workspace(), f"{key}.figure", chart, chart.draw, "Drawing")
    except AnalysisError as error:
        show_info(str(error))
        return
    if figure is None:
        return
    with st.container(gap="xsmall"):
        st.plotly_chart(figure, config=CONFIG, key=f"{key}.figure.{chart.title}")
        with st.container(horizontal=True, horizontal_alignment="right", wrap=False):
            if chart.caption:
                show_note(chart.caption)
            st.html(download_buttons(chart.title), width="content")
