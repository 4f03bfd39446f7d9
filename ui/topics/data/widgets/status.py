"""What became of the table: what was understood, or what stands in the way."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.examples import EXAMPLES
from core.phrases import counted
from core.reading import Unreadable
from core.reading.reader import PartlyRead
from ui.report.columns import restated, with_stresses
from ui.results.section import Table
from ui.state.projects import in_use
from ui.state.workspace import Workspace
from ui.topics.data.findings import ANALYSIS
from ui.topics.data.widgets.columns import show_columns
from ui.topics.data.widgets.design import show_design
from ui.topics.data.widgets.editor import is_being_edited, show_editor
from ui.topics.data.widgets.options import (
    show_basics,
    show_end_of_data,
    show_on_test,
    show_options,
    show_periods,
)
from ui.topics.data.widgets.working_table import COMPLAINT, WorkingTable
from ui.widgets.results import show_details, show_summary
from ui.widgets.tables import show_table
from ui.widgets.text import plain, show_error, show_findings, show_info, show_note, show_warning


def show_data(space: Workspace) -> None:
    """Each part has a container of its own, so that the editor keeps its place as they change."""
    working = WorkingTable(space)
    space.change(ANALYSIS.name)
    refusal = working.refusal
    section = None if refusal else ANALYSIS.section(space.project, space.dataset)
    reading = with_stresses(space.dataset.reading, space.project, in_use(space.project))
    editing = is_being_edited(working)
    top, *beside = st.columns(2 if section and not editing else 1, gap="medium")
    # A fixed height keeps the table from jumping under the cursor as messages come and go.
    status = top.container(height=240 if editing else "content", border=False)
    controls, details = st.container(), st.container()
    with status:
        if complaint := st.session_state.pop(COMPLAINT, None):
            show_error(complaint)
        if section:
            show_summary(section)
            _show_origin(space, restated(section.notes, reading))
        elif refusal:
            _show_refusal(working, refusal, list_in=details if editing else status)
    with top.container(horizontal=True, vertical_alignment="bottom"):
        show_basics(working)
        if section:
            _show_way_on(space)
    with controls:
        with st.container(border=working.understood.table is not None):
            show_columns(working, reading.stresses if section else ())
        if section:
            show_design(space)
        show_options(working)
        show_editor(working)
    if section:
        with details:
            show_details(replace(section, notes=[]), ANALYSIS.name, *beside)


def _show_origin(space: Workspace, notes: list[str]) -> None:
    if example := EXAMPLES.get(space.project.example or ""):
        show_note(f"{example.title}. {example.good_for} {example.credit}")
    else:
        show_note(f"{space.project.source.name} is in use on every page.")
    if notes:
        show_note(" ".join(notes))


def _show_way_on(space: Workspace) -> None:
    label, page = "Fit a life distribution", "fit"
    if space.dataset.sample.triangle:
        label, page = "Forecast the returns", "forecast"
    if st.button(label, type="primary", icon=":material/arrow_forward:", key="data.fit"):
        st.switch_page(f"pages/{page}.py")


def _show_questions(working: WorkingTable, refusal: PartlyRead) -> None:
    first, *others = refusal.questions
    if not others:
        (show_warning if first.option else show_error)(first.problem)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _show_choices(working, first, "data.choice")
        return
    show_warning(
        f"{len(refusal.questions)} questions are open. The likeliest answer comes first in each."
    )
    for number, question in enumerate(refusal.questions):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(plain(question.problem), width="content")
            _show_choices(working, question, f"data.choice{number or ''}")
    if len(refusal.likeliest) > 1:
        st.button(
            "Take the likeliest answers",
            key=f"data.likeliest#{hash(refusal.problem)}",
            type="primary",
            on_click=working.answer,
            args=tuple(refusal.likeliest),
        )


def _show_choices(working: WorkingTable, question: Unreadable, key: str) -> None:
    if question.option == "end_of_data":
        show_end_of_data(working, "data.asked_end")
    elif question.option == "on_test":
        show_on_test(working, "data.asked_on_test")
    elif question.option == "newest_age":
        show_periods(working, "newest_age", "data.asked_newest_age")
    for index, choice in enumerate(question.choices):
        st.button(
            plain(choice.label[0].upper() + choice.label[1:]),
            # A double click must not answer the next question too.
            key=f"{key}.{index}#{hash(question.problem)}",
            on_click=working.answer,
            args=(choice.answer,),
        )


def _show_refusal(working: WorkingTable, refusal: PartlyRead, list_in: DeltaGenerator) -> None:
    table, bad_rows = refusal.understood.table, refusal.understood.bad_rows
    example = EXAMPLES.get(working.space.project.example or "")
    last_good = example.title if example else working.space.project.source.name
    show_findings([f"{working.project.source.name} is not in use yet."])
    listing = len(bad_rows) > 0 and refusal.option in ("skip_bad_rows", "")
    if table and not len(table.rows):
        show_info("Type the first row into the table below.")
    elif listing:
        them, first = "it" if len(bad_rows) == 1 else "them", bad_rows.iloc[0]
        show_warning(
            f"{counted(len(bad_rows), 'row')} cannot be used (row {first['row']}: "
            f"{first['reason']}). {refusal.understood.bad_rows_hold} "
            f"Correct {them} in the table below"
            + (", or choose:" if refusal.choices else ", or check the roles of the columns.")
        )
        with st.container(horizontal=True):
            _show_choices(working, refusal, "data.choice")
    else:
        _show_questions(working, refusal)
    if listing:
        with list_in:
            show_table(
                Table("Rows that cannot be used", bad_rows.rename(columns=str.capitalize)), "data"
            )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            plain(f"The other pages still show the last good data: {last_good}."), width="content"
        )
        st.button(
            "Discard this and go back",
            key="data.discard",
            on_click=working.discard,
            type="tertiary",
            icon=":material/undo:",
        )
