"""The options of reading that belong to no one column."""

from datetime import date
from typing import get_args

import streamlit as st

from core.limits import MAX_PERIODS, MAX_ROWS, MAX_UNITS
from core.reading.dates import ORDER_NAMES
from core.reading.decoding import CODE_PAGES, ENCODINGS
from core.reading.options import Separator
from core.reading.role_book import FAILURE_ROLES, STOCK_ROLES
from core.reading.times import DAYS_IN
from core.triangle import AGE_LABELS
from ui.topics.data.widgets.controls import (
    MOST_WIDGETS,
    across,
    for_table,
    option_select,
    option_toggle,
    select,
)
from ui.topics.data.widgets.working_table import WorkingTable
from ui.widgets.text import plain, show_note

GUESS = {None: "Automatic"}
FORMAT_OPTIONS = ("columns", "header_row", "encoding", "separator")
REPEATS = {"first": "First failure of each", "between": "Times between failures"}
RETURNS_BY = {"calendar": "Calendar period", "age": "Age"}
RETURNS_ARE = {"new": "Each period's own", "running": "Running totals"}
PERIOD_OPTIONS = {
    "recorded_to": "Recorded up to (periods; 0 for no limit)",
    "newest_age": "Periods on record for the newest lot",
}


def show_options(working: WorkingTable) -> None:
    understood, refusal = working.understood, working.refusal
    needed = refusal is not None and not refusal.choices and refusal.option in FORMAT_OPTIONS
    with st.expander("Header, separator and format", expanded=needed, icon=":material/tune:"):
        _show_format(working)
    with st.container():
        if understood.causes:
            needed = refusal is not None and refusal.option == "rename_causes"
            with st.expander("Rename or merge causes", expanded=needed, icon=":material/merge:"):
                _show_causes(working)


def show_end_of_data(working: WorkingTable, key: str) -> None:
    stored = working.options.end_of_data
    for_table(
        st.date_input,
        "The data end on",
        key,
        date.fromisoformat(stored) if stored else None,
        lambda day: working.change(end_of_data=day and day.isoformat()),
        value=None,
        min_value=date.min,
        max_value=date.max,
        format="YYYY-MM-DD",
        width=220,
    )


def show_on_test(working: WorkingTable, key: str) -> None:
    for_table(
        st.number_input,
        "Units put on test",
        key,
        working.options.on_test,
        lambda units: working.change(on_test=units),
        value=None,
        min_value=1,
        max_value=MAX_UNITS,
        width=220,
    )


def show_basics(working: WorkingTable) -> None:
    understood, options = working.understood, working.options
    unit = options.unit if working.refusal else working.space.dataset.unit
    asked = [each.option for each in working.refusal.questions] if working.refusal else []
    roles = set(understood.roles.values())
    if len(understood.sheets) > 1:
        sheets = {name: name for name in understood.sheets}
        select(
            "Sheet",
            "data.sheet",
            sheets,
            understood.sheet,
            lambda name: _other_sheet(working, name),
            width=220,
        )
    if understood.layout == "dates":
        units = {name: name for name in DAYS_IN}
        select(
            "Time unit",
            "data.age_unit",
            units,
            unit or "days",
            lambda u: working.change(unit=u),
            width=220,
        )
        if "end_of_data" not in asked:
            show_end_of_data(working, "data.end_of_data")
    elif understood.table:
        for_table(
            st.text_input,
            "Time unit",
            "data.unit",
            unit,
            lambda text: working.change(unit=text.strip()),
            placeholder="hours, km, cycles …",
            width=220,
        )
    no_survivors = roles & set(FAILURE_ROLES) and not roles & {"removed", *STOCK_ROLES}
    if (no_survivors or options.on_test) and "on_test" not in asked:
        show_on_test(working, "data.on_test")
    if "returns" in roles or options.ages:
        in_use = options.ages or understood.triangle_options.get("ages")
        select(
            "Ages of returns",
            "data.ages",
            AGE_LABELS,
            in_use,
            lambda ages: working.change(ages=ages),
            width=330,
        )
    if "unit-id" in roles:
        option_select(working, "repeats", "Repaired units", REPEATS, width=220)
    if len(understood.groups) > 1 or options.group is not None:
        groups = {None: "All, pooled"} | {name: name for name in understood.groups}
        option_select(working, "group", "Group", groups, width=220)


def _other_sheet(working: WorkingTable, name: str) -> None:
    """What was said of one sheet's rows and columns does not hold for another."""
    working.change(
        sheet=name, header_row=None, columns={}, status={}, group=None, skip_bad_rows=False,
        counted_from_zero=False, last_row=None, on_test=None, repeats=None, ages=None,
        returns_by=None, returns_are=None, newest_age=None, recorded_to=None,
    )  # fmt: skip


def _show_format(working: WorkingTable) -> None:
    understood, options = working.understood, working.options
    table = understood.table
    with st.container(horizontal=True):
        for_table(
            st.number_input,
            "Header row (0 for none)",
            "data.header_row",
            table.header_row if table else options.header_row,
            lambda row: working.change(header_row=row, columns={}),
            value=None,
            min_value=0,
            max_value=MAX_ROWS,
            width=190,
        )
        for_table(
            st.number_input,
            "Last row of data",
            "data.last_row",
            options.last_row,
            lambda row: working.change(last_row=row),
            value=None,
            min_value=1,
            placeholder="Automatic",
            width=190,
        )
        option_select(
            working,
            "decimal",
            "Decimal mark",
            GUESS | {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
        )
        if understood.layout == "dates" or understood.date_order:
            orders = {order: name.capitalize() for order, name in ORDER_NAMES.items()}
            option_select(working, "date_order", "Dates", GUESS | orders)
        if not understood.sheets:
            select(
                "Separator",
                "data.separator",
                {name: name.capitalize() for name in get_args(Separator)},
                table.grid.separator if table else options.separator,
                lambda name: working.change(separator=name, columns={}, header_row=None),
                width=190,
            )
            encodings = {name: f"{CODE_PAGES.get(name, 'Unicode')} ({name})" for name in ENCODINGS}
            option_select(working, "encoding", "Encoding", GUESS | encodings)
    if "returns" in understood.roles.values():
        _show_triangle(working)
    with st.container(horizontal=True):
        option_toggle(working, "skip_bad_rows", "Leave out rows that cannot be used")
        option_toggle(working, "counted_from_zero", "Periods are counted from 0: add 1")
    plain_options = type(options)(unit=options.unit, rename_causes=options.rename_causes)
    st.button(
        "Forget my choices and guess again",
        key="data.reset",
        disabled=options == plain_options,
        on_click=lambda: working.change(**plain_options.model_dump()),
        type="tertiary",
        icon=":material/restart_alt:",
    )


def _show_triangle(working: WorkingTable) -> None:
    with st.container(horizontal=True):
        option_select(working, "returns_by", "Returns are by", GUESS | RETURNS_BY)
        option_select(working, "returns_are", "Returns are", GUESS | RETURNS_ARE)
        show_periods(working, "recorded_to", "data.recorded_to")
        if working.understood.triangle_options.get("returns_by") != "calendar":
            show_periods(working, "newest_age", "data.newest_age")


def show_periods(working: WorkingTable, option: str, key: str) -> None:
    for_table(
        st.number_input,
        PERIOD_OPTIONS[option],
        key,
        getattr(working.options, option),
        lambda periods: working.change(**{option: periods}),
        value=None,
        min_value=0,
        max_value=MAX_PERIODS,
        placeholder="Automatic",
        width=300,
    )


def _show_causes(working: WorkingTable) -> None:
    show_note("Causes that are given the same name are merged. Name one “unknown” to mask it.")

    def rename(old: str, new: str) -> None:
        renames = working.options.rename_causes | {old: new.strip()}
        working.change(rename_causes={a: b for a, b in renames.items() if b and a != b})

    causes = working.understood.causes
    if len(causes) > MOST_WIDGETS:
        causes = st.multiselect(
            "Causes to rename", causes, key="data.renamed", max_selections=MOST_WIDGETS
        )
    for old in across(causes):
        for_table(
            st.text_input,
            plain(old),
            f"data.cause.{old}",
            working.options.rename_causes.get(old, old),
            lambda new, old=old: rename(old, new),
            max_chars=200,
        )
