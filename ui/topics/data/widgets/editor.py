"""The table as the file has it, a page at a time, with every cell open to change."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from core.arrays import Ints
from core.reading import Source
from core.reading.editing import edited
from core.reading.table import SourceTable
from ui.results.export import file_stem
from ui.topics.data.widgets.working_table import WorkingTable
from ui.widgets.text import show_note

PAGE_ROWS = 200
SHOWN_AT_ONCE = 10
VIEW = "data.editor_view"
ROW = "row"


@dataclass
class EditorView:
    """What the editor was opened on. It reports all changes since, so this must stay as it is."""

    key: str
    view: tuple[Any, ...]
    source: Source
    table: SourceTable
    positions: Ints
    latest: tuple[Any, ...]  # tells changes made here from those made elsewhere


def is_being_edited(working: WorkingTable) -> bool:
    """Whether the working table came from the editor, and that is still open."""
    editor: EditorView | None = st.session_state.get(VIEW)
    if not editor or editor.key not in st.session_state or not st.session_state.get("data.editing"):
        return False
    return editor.latest == _state(working) and editor.source is not working.project.source


def show_editor(working: WorkingTable) -> None:
    understood = working.understood
    table = understood.table
    if table is None:
        return
    refusal = working.refusal
    if refusal and st.session_state.get("data.opened_for") != id(refusal):
        st.session_state["data.opened_for"] = id(refusal)
        if not is_being_edited(working):
            few = len(table.rows) <= SHOWN_AT_ONCE
            st.session_state.update({"data.editing": True, "data.only_bad": not few})
    panel = st.expander(
        "View and edit the table", icon=":material/edit:", key="data.editing", on_change="rerun"
    )
    if not panel.open:
        st.session_state.pop(VIEW, None)
        return
    with panel:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            view, positions = _choose_rows(working, table)
        editor = _editor_view(working, table, view, positions)
        _show_cells(working, editor)
        show_note(
            "A change takes effect at once. Add a row at the foot; to delete rows, tick them and "
            "press Delete. Your file itself is never changed."
        )
        source, options = working.project.source, working.options
        st.download_button(
            "Download this table",
            lambda: edited(source, options, table, changed={}, inert=True)[0].content,
            file_name=f"{file_stem(source.name.rsplit('.', 1)[0])}.csv",
            mime="text/csv",
            key="data.download",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def _choose_rows(working: WorkingTable, table: SourceTable) -> tuple[tuple[Any, ...], Ints]:
    positions = np.arange(len(table.rows))
    bad_rows = working.understood.bad_rows["row"].to_numpy(int)
    only_bad, first = False, 0
    if len(positions) > PAGE_ROWS:
        first = st.number_input(
            "Start at row", 1, value=1, step=PAGE_ROWS, key="data.first_row", width=180
        )
    if len(positions) > SHOWN_AT_ONCE:
        only_bad = st.toggle("Only the rows that cannot be used, if any", key="data.only_bad")
    if only_bad and len(bad_rows):
        positions = np.searchsorted(table.rows, bad_rows)
    start = min(int(np.searchsorted(table.rows[positions], first)), max(len(positions) - 1, 0))
    if len(table.rows) > PAGE_ROWS:
        show_note(f"{PAGE_ROWS} rows at a time, up to row {table.rows[-1]:,}.")
    return (only_bad, first), positions[start : start + PAGE_ROWS]


def _state(working: WorkingTable) -> tuple[Any, ...]:
    options = working.options
    shape = (options.sheet, options.encoding, options.separator, options.header_row)
    return working.project.source.checksum, *shape


def _editor_view(
    working: WorkingTable, table: SourceTable, view: tuple[Any, ...], positions: Ints
) -> EditorView:
    editor: EditorView | None = st.session_state.get(VIEW)
    if (
        editor
        and editor.key in st.session_state
        and (editor.view, editor.latest) == (view, _state(working))
    ):
        return editor
    st.session_state["data.editors"] = number = st.session_state.get("data.editors", 0) + 1
    editor = EditorView(
        f"data.editor.{number}", view, working.project.source, table, positions, _state(working)
    )
    st.session_state[VIEW] = editor
    return editor


def _show_cells(working: WorkingTable, editor: EditorView) -> None:
    """All columns are text: a numeric column would turn a pasted 1,5 into 15 without a word."""
    table = editor.table
    names = {f"c{index}": name for index, name in enumerate(table.columns)}
    frame = pd.DataFrame(
        {ROW: table.rows[editor.positions].astype(str)}
        | {
            key: table.columns[name].cells.take(editor.positions).to_pylist()
            for key, name in names.items()
        },
        dtype="string",
    )

    def cells(row: dict[str, Any]) -> dict[str, str]:
        return {names[key]: str(text or "") for key, text in row.items() if key in names}

    def apply() -> None:
        if editor.latest != _state(working):  # another table has taken this one's place
            return
        changes, rows = st.session_state[editor.key], table.rows[editor.positions].tolist()
        working.edit(
            *edited(
                editor.source,
                working.options,
                table,
                changed={rows[int(i)]: cells(row) for i, row in changes["edited_rows"].items()},
                added=[cells(row) for row in changes["added_rows"]],
                deleted=[rows[i] for i in changes["deleted_rows"]],
            )
        )
        editor.latest = _state(working)

    st.data_editor(
        frame,
        key=editor.key,
        on_change=apply,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={ROW: st.column_config.TextColumn("Row", disabled=True, width=60)}
        | {key: st.column_config.TextColumn(name) for key, name in names.items()},
    )
