"""The ways to get data in."""

from collections.abc import Callable, Mapping

import streamlit as st

from core.examples import EXAMPLES, example_project
from core.limits import MAX_FILE_BYTES, MAX_ROWS
from core.project import Project
from core.reading import Source
from core.reading.templates import TEMPLATES
from ui.results.export import file_stem
from ui.state.workspace import Workspace
from ui.topics.data.widgets.controls import select
from ui.topics.data.widgets.working_table import WorkingTable
from ui.widgets.project_file import show_open, show_save, show_what_was_opened
from ui.widgets.recent_work import show_recent
from ui.widgets.session import current_tab
from ui.widgets.text import show_note
from ui.widgets.upload import take_file

TYPED_NAME = "Typed table"


def show_sources(space: Workspace, sources: Mapping[str, Callable[[Workspace], None]]) -> None:
    """One tab for each source. Only the open one is run."""
    tabs = st.tabs(list(sources), key="data.source", on_change="rerun")
    for tab, show in zip(tabs, sources.values(), strict=True):
        if tab.open:
            with tab:
                show(space)


def show_upload(space: Workspace) -> None:
    def load(name: str, content: bytes) -> None:
        with st.spinner("Reading the file…", show_time=True):
            WorkingTable(space).load(Project(Source(name, content)))

    take_file(
        f"A CSV, text, Excel or OpenDocument file, as you have it, with up to {MAX_ROWS:,} rows",
        "data.upload",
        load,
        type=["csv", "tsv", "txt", "dat", "xlsx", "xlsm", "xls", "ods"],
        max_upload_size=MAX_FILE_BYTES // 2**20,
    )


def show_paste(space: Workspace) -> None:
    def load() -> None:
        if (text := st.session_state["data.pasted"]).strip():
            WorkingTable(space).load(Project(Source("Pasted table", text.encode(errors="replace"))))

    st.text_area(
        "Cells copied from a spreadsheet, best with their header",
        placeholder="hours\tstatus\n410\tfailed\n1600\trunning",
        height=150,
        key="data.pasted",
        persist_state="session",
        on_change=load,
    )
    # Leaving the box already reads it; the button is somewhere to click, and reads it again.
    st.button("Read this table", key="data.read_pasted", on_click=load)


def show_templates(space: Workspace) -> None:
    layout = st.selectbox(
        "Layout",
        list(TEMPLATES),
        format_func=str.capitalize,
        key="data.layout",
        persist_state="session",
        width=320,
    )
    template = TEMPLATES[layout]
    show_note(template.meaning)
    st.code(template.text, language=None)

    def start() -> None:
        header = template.text.partition("\n")[0]
        WorkingTable(space).load(Project(Source(TYPED_NAME, f"{header}\n".encode())))

    with st.container(horizontal=True):
        st.button(
            "Type into an empty table", key="data.type", on_click=start, icon=":material/edit:"
        )
        st.download_button(
            "Download the template",
            template.text,
            file_name=f"{file_stem(layout)}-template.csv",
            mime="text/csv",
            key="data.template",
            on_click="ignore",
            icon=":material/download:",
        )


def show_projects(space: Workspace) -> None:
    show_what_was_opened(space)
    recent, files = st.columns([3, 2], gap="large")
    with recent:
        show_recent(current_tab(), "data")
    with files:
        show_open(space, "data")
        show_save(space, "data")


def show_examples(space: Workspace) -> None:
    def load(name: str | None) -> None:
        if name:
            WorkingTable(space).load(example_project(name))

    titles = {name: example.title for name, example in EXAMPLES.items()}
    shown = space.project.example if space.project.example in titles and not space.draft else None
    select("Example", "data.example", titles, shown, load, placeholder="Choose one", width=480)
    with st.expander("What each is good for"):
        for example in EXAMPLES.values():
            show_note(f"{example.title}: {example.good_for}")
