"""Saving the open work as a project file, and opening one."""

import time
from collections.abc import Callable
from functools import partial

import streamlit as st

from core.errors import AnalysisError
from core.project import Project
from ui.report.document import report_title
from ui.results.dataset import Dataset
from ui.results.export import file_stem
from ui.state.projects import changed_since_saved, in_use, opened, saved
from ui.state.workspace import Workspace
from ui.widgets.long_work import awaited
from ui.widgets.text import plain, show_error, show_warning
from ui.widgets.upload import take_file

OPENED = "project.opened"
DOWNLOAD_SECONDS = 3.0  # a download can show no progress, and would hold up the server's exit
TYPING_SECONDS = 0.7  # what was typed is stored by a run that starts along with the download


def on_screen(space: Workspace) -> Callable[[], tuple[Project, Dataset]]:
    """For a download that is built on the click: the data that were drawn with its button.

    Their settings are the latest, as the click also sends what was just typed beside it.
    """
    project, dataset = space.project, space.dataset

    def shown() -> tuple[Project, Dataset]:
        time.sleep(TYPING_SECONDS)
        return space.project if space.dataset is dataset else project, dataset

    return shown


def show_save(space: Workspace, key: str, label: str = "Save the project") -> None:
    shown = on_screen(space)
    st.download_button(
        label,
        lambda: saved(*shown(), DOWNLOAD_SECONDS),
        f"{file_stem(report_title(space.project))}.json",
        "application/json",
        key=f"{key}.save",
        on_click="ignore",
        icon=":material/download:",
    )


def show_open(space: Workspace, key: str) -> None:
    def load(name: str, content: bytes) -> None:
        try:
            space.open(*opened(content), reopened=True)
        except AnalysisError as error:
            st.session_state[f"{key}.project.refusal"] = f"{error} Your open work is unchanged."
        else:
            st.session_state[OPENED] = name, space.project.record

    take_file("Open a saved project", f"{key}.project", load, type=["json"])
    if refusal := st.session_state.pop(f"{key}.project.refusal", None):
        show_error(refusal)


def show_what_was_opened(space: Workspace) -> None:
    """In a container that is always there, so that the widgets below keep their places."""
    place = st.container()
    # It stays for as long as that project is open: a rerun can cut the check short.
    name, record = st.session_state.get(OPENED, ("", None))
    if record is None or record is not space.project.record:
        return
    with place:
        st.success(plain(f"Opened {name}."), icon=":material/check:")
        project, dataset = space.project, space.dataset
        inputs = dataset, [(each.name, each.chosen(project)) for each in in_use(project)]
        check = partial(changed_since_saved, project, dataset)
        changes = awaited(space, OPENED, inputs, check, "Checking its results")
        for text in (*project.doubts, *(changes or ())):
            show_warning(text)
