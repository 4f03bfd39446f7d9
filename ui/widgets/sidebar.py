"""Says on every page which data are open, and saves, opens and shares work."""

from itertools import count

import streamlit as st

from core.examples import EXAMPLES
from ui.state.tabs import Tab
from ui.state.work import data_name, size_of
from ui.widgets.long_work import show_jobs_under_way
from ui.widgets.project_file import show_open, show_save
from ui.widgets.recent_work import show_recent, show_sharing
from ui.widgets.session import attempt
from ui.widgets.text import plain, show_note

DIALOG = "sidebar.dialog"


def show_sidebar(tab: Tab, *, logged_in: bool) -> None:
    space = tab.space
    project = space.project
    with st.sidebar:
        st.markdown(f"**{plain(data_name(project))}**")
        show_note(size_of(space.dataset.sample))
        if project.options.group is not None:
            show_note(f"Only group {project.options.group}")
        if space.draft:
            show_note(f"{space.draft.source.name} is not in use yet: see the Data page.")
        if project.example in EXAMPLES and not space.set_aside:
            st.page_link("pages/data.py", label="Use your own data", icon=":material/upload:")
        with st.container(horizontal=True, gap="xsmall"):
            for label in DIALOGS:
                st.button(label, key=f"sidebar.{label}", on_click=_ask_for, args=(tab, label))
            show_save(space, "sidebar", "Save project")
        if project.record and space.reopened:
            show_note("Automatic and Recommended choose as they did when this project was saved.")
            st.button(
                "Use today's defaults", key="todays_defaults", on_click=space.use_todays_defaults
            )
        for index, aside in enumerate(space.set_aside):
            back = attempt(tab.go_back, aside)
            st.button(plain(f"Back to {aside.source.name}"), key=f"back.{index}", on_click=back)
        if not tab.store.database.path:
            show_note("Work is kept in memory only, and goes when the server stops.")
        if logged_in:
            st.button("Log out", on_click=st.logout, type="tertiary", icon=":material/logout:")
        show_jobs_under_way(space)
    _show_dialog(tab)


def _show_opening(tab: Tab) -> None:
    show_open(tab.space, "sidebar")
    show_recent(tab, "sidebar")


DIALOGS = {"Open": ("Open other work", _show_opening), "Share": ("Share a copy", show_sharing)}


def _behind(tab: Tab) -> tuple[int, int]:
    """A dialog closes when there is something new to see behind it: other data, or a notice."""
    return id(tab.space.dataset), len(tab.notices)


def _ask_for(tab: Tab, label: str) -> None:
    st.session_state[DIALOG] = label, _behind(tab)


def _close() -> None:
    st.session_state.pop(DIALOG, None)


def _show_dialog(tab: Tab) -> None:
    label, behind = st.session_state.get(DIALOG, ("", None))
    if behind != _behind(tab):
        _close()
        return
    title, show = DIALOGS[label]
    runs = count()

    @st.dialog(title, width="medium", on_dismiss=_close)
    def dialog() -> None:
        if next(runs):  # a click reruns the dialog alone, but the whole page has to follow it
            st.rerun()
        show(tab)

    dialog()
