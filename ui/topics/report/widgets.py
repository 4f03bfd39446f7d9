"""The Report page: what goes in, the downloads, and saved projects."""

from functools import partial

import streamlit as st

from core.errors import AnalysisError
from ui.report.document import report_html, report_title, report_workbook
from ui.results.export import file_stem
from ui.settings.report import ReportSettings
from ui.state.projects import analyses, changed_since_saved, opened, reported, saved
from ui.state.workspace import Workspace
from ui.widgets.form import Form, bound
from ui.widgets.text import plain, show_error, show_note, show_warning
from ui.widgets.upload import take_file

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def show(space: Workspace) -> None:
    _show_what_was_opened(space)
    form = Form(space, "report", ReportSettings)
    with st.container(horizontal=True):
        form.text("title", "Title", placeholder=report_title(space.project), max_chars=300)
        form.text("author", "Author", max_chars=300)
    _choose_contents(form)

    # A download is built on the click, so it takes the work as it is by then.
    stem = file_stem(report_title(space.project))
    download = partial(st.download_button, on_click="ignore", icon=":material/download:")
    with st.container(horizontal=True):
        download(
            "Download the report",
            lambda: report_html(space.project, space.dataset).encode(errors="replace"),
            f"{stem}.html",
            "text/html",
            type="primary",
        )
        download(
            "All tables as a workbook",
            lambda: report_workbook(space.project, space.dataset),
            f"{stem}.xlsx",
            WORKBOOK,
        )
        download(
            "Save the project",
            lambda: saved(space.project, space.dataset),
            f"{stem}.json",
            "application/json",
        )
    show_note(
        "The report is one file that works offline and prints from a browser. The project holds "
        "the table, every setting, what Automatic and Recommended chose and the headline "
        "results, so that it gives the same numbers when it is reopened."
    )
    st.subheader("Open a project", anchor=False)
    _open_project(space)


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
    with st.container(horizontal=True, gap="medium"):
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


def _open_project(space: Workspace) -> None:
    def load(name: str, content: bytes) -> None:
        try:
            space.open(*opened(content), reopened=True)
        except AnalysisError as error:
            st.session_state["report.refusal"] = f"{error} Your open work is unchanged."
        else:
            st.session_state["report.opened"] = name, space.project.record

    take_file("A project saved from this page", "report.upload", load, type=["json"])
    if refusal := st.session_state.pop("report.refusal", None):
        show_error(refusal)


def _show_what_was_opened(space: Workspace) -> None:
    """In a container that is always there, so that the widgets below keep their places."""
    place = st.container()
    # It stays for as long as that project is open: a rerun can cut the check short.
    name, record = st.session_state.get("report.opened", ("", None))
    if record is None or record is not space.project.record:
        return
    with place:
        st.success(plain(f"Opened {name}."), icon=":material/check:")
        with st.spinner("Checking its results…"):
            changes = changed_since_saved(space.project, space.dataset)
        for text in (*space.project.doubts, *changes):
            show_warning(text)
