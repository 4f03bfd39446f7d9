"""How the table is read: the first rows under each column's role, in words, and the codes."""

import html
from itertools import groupby

import streamlit as st

from core.phrases import counted
from core.reading.options import SHARED_ROLES, Role
from core.reading.outcomes import ROWS_IN_WORDS
from core.reading.role_book import FAILURE_ROLES, ROLE_LABELS
from core.reading.status import MEANING_LABELS
from core.reading.table import SourceTable
from core.reading.understood import Code
from ui.topics.data.widgets.controls import MOST_WIDGETS, select
from ui.topics.data.widgets.working_table import WorkingTable
from ui.widgets.text import plain

COLUMN_WIDTH = 166
FIRST_PERIODS = 2  # of a warranty triangle, shown with its last
CELL = "overflow:hidden;text-overflow:ellipsis;white-space:pre;font-size:.875rem;padding:0 .5rem"


def show_columns(working: WorkingTable, stresses: tuple[str, ...]) -> None:
    """The `stresses` have no role in the reading, and yet are used."""
    understood = working.understood
    if not (table := understood.table):
        return
    layout = f": {understood.layout} layout" if understood.layout else ""
    st.markdown(f"**How the table is read**{layout}")
    _show_roles(working, table, stresses)
    if understood.in_words:
        st.text("\n".join(f"Row {row}: {text}." for row, text in understood.in_words.items()))
    for column, codes in groupby(understood.codes, key=lambda code: code.column):
        _show_codes(working, column, list(codes))


def _show_roles(working: WorkingTable, table: SourceTable, stresses: tuple[str, ...]) -> None:
    roles, names = working.understood.roles, list(table.columns)
    returns = [name for name in names if roles.get(name) == "returns"]
    if (folded := returns[FIRST_PERIODS:-1]) and not st.toggle(
        f"Show all {len(returns)} periods of returns", key="data.all_periods"
    ):
        names = [name for name in names if name not in folded]
    if len(names) > MOST_WIDGETS:
        picked = st.selectbox("Another column", names, key="data.other_column", width=320)
        names = [name for name in names if name in roles or name == picked][: 2 * MOST_WIDGETS]
    labels = {role: label.capitalize() for role, label in ROLE_LABELS.items()}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for name in names:
            with st.container(width=COLUMN_WIDTH, gap="xsmall"):
                select(
                    plain(name),
                    f"data.role.{name}",
                    labels | {"ignore": "Stress"} if name in stresses else labels,
                    roles.get(name, "ignore"),
                    lambda role, name=name: _assign(working, name, role),
                )
                used = roles.get(name, "ignore") != "ignore" or name in stresses
                faint = "" if used else ";opacity:.6"
                cells = table.columns[name].cells[:ROWS_IN_WORDS].to_pylist()
                texts = (html.escape(" ".join(cell[:80].split())) or "&nbsp;" for cell in cells)
                if cells:
                    st.html("".join(f'<div style="{CELL}{faint}">{text}</div>' for text in texts))


def _assign(working: WorkingTable, name: str, role: Role) -> None:
    roles, chosen = working.understood.roles, dict(working.options.columns)
    if "group-times" not in (role, roles.get(name)):
        name = working.understood.stands_for.get(name, name)
    if role not in SHARED_ROLES:
        chosen |= {other: "ignore" for other in roles if roles[other] == role}
    for kept in (*FAILURE_ROLES, "group-times", "returns"):
        if kept in (role, roles.get(name)):  # the other causes, groups or periods stay
            chosen |= {other: roles[other] for other in roles if roles[other] == kept}
    if role == "group-times":
        chosen |= {other: role for other in roles if roles[other] == "time"}
    working.change(columns=chosen | {name: role})


def _show_codes(working: WorkingTable, column: str, codes: list[Code]) -> None:
    st.markdown(f"**Codes under {plain(f'“{column}”')}**")
    labels = {meaning: label.capitalize() for meaning, label in MEANING_LABELS.items()}
    if working.understood.roles.get(column) == "cause":
        del labels["left-censored"]
    if len(codes) > MOST_WIDGETS:
        codes = st.multiselect(
            "Codes to change",
            codes,
            format_func=_with_count,
            key=f"data.codes.{column}",
            max_selections=MOST_WIDGETS,
        )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for code in codes:
            select(
                plain(_with_count(code)),
                f"data.code.{code.key}",
                labels,
                code.meaning,
                lambda meaning, key=code.key: working.answer({"status": {key: meaning}}),
                placeholder="Choose",
                width=COLUMN_WIDTH,
            )


def _with_count(code: Code) -> str:
    return f"{code.text or 'Empty'} ({counted(code.rows, 'row')})"
