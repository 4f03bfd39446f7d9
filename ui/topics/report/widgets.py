"""The Report page: what goes in, the downloads, and saved projects."""

import time
from functools import partial

import streamlit as st

from core.project import Project
from core.watching import patience, watched
from ui.report.contents import Contents, contents_rest_on, prepared
from ui.report.document import report_title, report_workbook, written
from ui.results.export import file_stem
from ui.settings.report import MOST_CHARACTERS, ReportSettings
from ui.state.projects import analyses, reported
from ui.state.workspace import Workspace
from ui.widgets.form import Form, bound
from ui.widgets.long_work import MOMENT, awaited
from ui.widgets.project_file import (
    DOWNLOAD_SECONDS,
    TYPING_SECONDS,
    on_screen,
    show_open,
    show_save,
    show_what_was_opened,
)
from ui.widgets.text import show_note

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
DRAWN = "report.drawn"
PREVIEW_HEIGHT = 470


def show(space: Workspace) -> None:
    show_what_was_opened(space)
    form = Form(space, "report", ReportSettings)
    words, report = st.columns([2, 3], gap="medium")
    with words:
        form.text("title", "Title", placeholder=report_title(space.project), max_chars=300)
        form.text("author", "Author", max_chars=300)
        hint = "What should the reader do? This goes on the first page."
        form.paragraphs("conclusion", "Conclusion", placeholder=hint, max_chars=MOST_CHARACTERS)
        _choose_contents(form)
        with st.expander("Comment on each section", icon=":material/comment:"):
            for each in reported(space.project):
                form.entry(
                    st.text_area, "comments", each.name, "", each.title, max_chars=MOST_CHARACTERS
                )
        show_save(space, "report")
        show_note(
            "The project holds the table, every setting, what Automatic and Recommended chose and "
            "the results, so that it gives the same numbers when it is reopened."
        )
        show_open(space, "report")
    with report:  # last, so that all else can be used while a long report is prepared
        _show_report(space)
    # Pressing a download button also sends what was typed. The end of this run would withdraw
    # the download while the mouse button is still down.
    before, st.session_state[DRAWN] = st.session_state.get(DRAWN, form.values), form.values
    if before != form.values:
        time.sleep(TYPING_SECONDS)


def _show_report(space: Workspace) -> None:
    project, dataset = space.project, space.dataset
    rests_on, shown = contents_rest_on(project), on_screen(space)
    work = partial(prepared, project, dataset)
    if not (ready := awaited(space, "report", (dataset, rests_on), work, "Preparing the report")):
        return

    def current() -> tuple[Project, Contents]:
        """A click can come between a change on the screen and the buttons that follow it.

        It then waits for the page's own job, which shows its progress and can be cancelled.
        """
        now = shown()[0]
        if contents_rest_on(now) == rests_on:
            return now, ready
        while (job := space.jobs.get("page.report")) and job.is_running:
            job.ends_within(MOMENT)
        with watched(patience(DOWNLOAD_SECONDS)):
            return now, prepared(now, dataset)

    stem = file_stem(report_title(project))
    download = partial(st.download_button, on_click="ignore", icon=":material/download:")
    with st.container(horizontal=True):
        download(
            "Download the report",
            lambda: written(*current()).encode(errors="replace"),
            f"{stem}.html",
            "text/html",
            type="primary",
        )
        download(
            "All tables as a workbook",
            lambda: report_workbook(current()[0], dataset),
            f"{stem}.xlsx",
            WORKBOOK,
        )
    _show_preview(project, ready)


def _show_preview(project: Project, contents: Contents) -> None:
    """The whole report carries Plotly, some 5 MB, so it is sent only when it is looked at."""
    tabs = st.tabs(["Summary", "Whole report"], key="report.preview", on_change="rerun")
    for tab, whole in zip(tabs, (False, True), strict=True):
        if tab.open:
            html = written(project, contents, whole=whole).encode(errors="replace").decode()
            frame = tab.container(border=True)
            frame.iframe(html, height=PREVIEW_HEIGHT, alt="Preview of the report")
    show_note("The report is one file that works offline and prints from a browser.")


def _choose_contents(form: Form[ReportSettings]) -> None:
    space = form.space
    included = [analysis.name for analysis in reported(space.project)]

    def change(name: str, wanted: bool) -> None:
        left_out = set(form.values.left_out) - {name}
        if wanted:
            space.change(name)
        else:
            left_out.add(name)
        form.set(left_out=sorted(left_out))

    st.markdown("**Contents**, each with the settings chosen on its page")
    with st.container(horizontal=True, gap="small"):
        for name, analysis in analyses().items():
            work = analysis.long_work
            hint = work.how_to_run if work and not work.was_run(space.project) else None
            bound(
                st.checkbox,
                analysis.title,
                f"report.include.{name}",
                name in included,
                partial(change, name),
                disabled=bool(hint) or name == "data",
                help=hint,
            )
