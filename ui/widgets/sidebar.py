"""Says on every page which data are open."""

from functools import partial

import streamlit as st

from core.examples import EXAMPLES
from core.phrases import counted
from ui.state.workspace import Workspace
from ui.widgets.text import plain, show_info, show_note


def show_sidebar(space: Workspace) -> None:
    project, sample = space.project, space.dataset.sample
    with st.sidebar:
        example = EXAMPLES.get(project.example or "")
        st.markdown(f"**{plain(f'Example: {example.title}' if example else project.source.name)}**")
        show_note(f"{counted(sample.units, 'unit')}, {counted(sample.failures, 'failure')}")
        if project.options.group is not None:
            show_note(f"Only group {project.options.group}")
        if project.record:
            show_note("Automatic and Recommended choose as they did when this project was saved.")
            st.button(
                "Use today's defaults", key="todays_defaults", on_click=space.use_todays_defaults
            )
        if space.draft:
            show_note(f"{space.draft.source.name} is not in use yet: see the Data page.")
        for index, aside in enumerate(space.set_aside):
            back = partial(space.open, aside, reopened=True)
            st.button(plain(f"Back to {aside.source.name}"), key=f"back.{index}", on_click=back)
        if example and not space.set_aside:
            st.page_link("pages/data.py", label="Use your own data", icon=":material/upload:")
        if example and st.session_state.get("work_was_lost"):
            show_info(
                "The work at this address is no longer on the server, as after a restart. "
                "Open a saved project on the Report page, or load the file again."
            )
