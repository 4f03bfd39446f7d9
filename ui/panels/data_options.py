"""Shows every guess of the reader as a widget that overrides it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar, get_args

import streamlit as st

from core.limits import MAX_ROWS
from core.reading.decoding import CODE_PAGES, ENCODINGS
from core.reading.options import Role, Separator
from core.reading.role_book import SHARED_ROLES
from core.reading.status import MEANING_LABELS
from core.reading.table import Table
from core.reading.times import DAYS_IN
from ui.panels.data_desk import Desk
from ui.panels.text import plain, show_note

T = TypeVar("T")
ROLE_LABELS: dict[Role, str] = {
    "ignore": "Not used",
    "time": "Time",
    "status": "Status: failed or running",
    "cause": "Cause of failure",
    "count": "Count of equal units",
    "group": "Group",
    "entry": "Age at entry",
    "lower": "Interval: last seen working",
    "upper": "Interval: found failed",
    "failures": "Number failed",
    "removed": "Number withdrawn",
    "at-risk": "Number at risk",
    "start": "Start date",
    "end": "Failure or end date",
    "last-seen": "Last-seen date",
}
GUESS = {None: "Recognise it"}
ACROSS = 4
MOST_WIDGETS = 80


def show_options(desk: Desk) -> None:
    understood, refusal = desk.understood, desk.refusal
    needed = refusal is not None and refusal.option not in ("skip_bad_rows", "end_of_data", "")
    with st.container(horizontal=True):
        _show_basics(desk)
    title = (
        f"How the table is read: {understood.layout} layout"
        if understood.layout
        else "How the table is read"
    )
    with st.expander(
        title, expanded=needed and not (refusal and refusal.choices), icon=":material/tune:"
    ):
        if understood.table:
            _show_roles(desk, understood.table)
        _show_codes(desk)
        _show_format(desk)
    with st.container():
        if understood.causes:
            needed = refusal is not None and refusal.option == "rename_causes"
            with st.expander("Rename or merge causes", expanded=needed, icon=":material/merge:"):
                _show_causes(desk)


def show_end_of_data(desk: Desk, key: str) -> None:
    stored = desk.options.end_of_data
    _widget(
        st.date_input,
        "The data end on",
        key,
        date.fromisoformat(stored) if stored else None,
        lambda day: desk.change(end_of_data=day and day.isoformat()),
        value=None,
        min_value=date.min,
        max_value=date.max,
        format="YYYY-MM-DD",
        width=220,
    )


def _show_basics(desk: Desk) -> None:
    understood, options = desk.understood, desk.options
    unit = options.unit if desk.refusal else desk.space.dataset.unit
    if len(understood.sheets) > 1:
        sheets = {name: name for name in understood.sheets}
        _select(
            "Sheet",
            "data.sheet",
            sheets,
            understood.sheet,
            lambda name: _other_sheet(desk, name),
            width=220,
        )
    if understood.layout == "dates":
        units = {name: name for name in DAYS_IN}
        _select(
            "Time unit",
            "data.age_unit",
            units,
            unit or "days",
            lambda u: desk.change(unit=u),
            width=220,
        )
        if not (desk.refusal and desk.refusal.option == "end_of_data"):
            show_end_of_data(desk, "data.end_of_data")
    elif understood.table:
        _widget(
            st.text_input,
            "Time unit",
            "data.unit",
            unit,
            lambda text: desk.change(unit=text.strip()),
            placeholder="hours, km, cycles …",
            width=220,
        )
    if len(understood.groups) > 1 or options.group is not None:
        groups = {None: "All, pooled"} | {name: name for name in understood.groups}
        _option(desk, "group", "Group", groups, width=220)


def _other_sheet(desk: Desk, name: str) -> None:
    """What was said of one sheet's rows and columns does not hold for another."""
    desk.change(
        sheet=name, header_row=None, columns={}, status={}, group=None, skip_bad_rows=False,
        counted_from_zero=False,
    )  # fmt: skip


def _show_roles(desk: Desk, table: Table) -> None:
    roles = desk.understood.roles

    def give(name: str, role: Role) -> None:
        chosen = dict(desk.options.columns)
        if role not in SHARED_ROLES:
            chosen |= {other: "ignore" for other in roles if roles[other] == role}
        if role == "failures" or roles.get(name) == "failures":  # the other causes stay
            chosen |= {other: "failures" for other in roles if roles[other] == "failures"}
        desk.change(columns=chosen | {name: role})

    st.markdown("**Columns**")
    names = list(table.columns)
    if len(names) > MOST_WIDGETS:
        picked = st.selectbox("Another column", names, key="data.other_column", width=320)
        names = [name for name in names if name in roles or name == picked][: 2 * MOST_WIDGETS]
    for name in _across(names):
        _select(
            plain(name),
            f"data.role.{name}",
            ROLE_LABELS,
            roles.get(name, "ignore"),
            lambda role, name=name: give(name, role),
        )


def _show_codes(desk: Desk) -> None:
    codes = desk.understood.codes
    if not codes or len(codes) > MOST_WIDGETS:
        return
    st.markdown("**Status codes**")
    labels = {meaning: label.capitalize() for meaning, label in MEANING_LABELS.items()}
    for code in _across(list(codes)):
        _select(
            plain(f"“{code}” means") if code else "An empty cell means",
            f"data.code.{code}",
            labels,
            codes[code],
            lambda meaning, code=code: desk.answer({"status": {code: meaning}}),
        )


def _show_format(desk: Desk) -> None:
    understood, options = desk.understood, desk.options
    table = understood.table
    st.markdown("**Format**")
    with st.container(horizontal=True):
        _widget(
            st.number_input,
            "Header row (0 for none)",
            "data.header_row",
            table.header_row if table else options.header_row,
            lambda row: desk.change(header_row=row, columns={}),
            value=None,
            min_value=0,
            max_value=MAX_ROWS,
            width=200,
        )
        _option(
            desk,
            "decimal",
            "Decimal mark",
            GUESS | {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
        )
        if understood.layout == "dates":
            orders = {
                "dmy": "Day, month, year",
                "mdy": "Month, day, year",
                "ymd": "Year, month, day",
            }
            _option(desk, "date_order", "Dates", GUESS | orders)
        if not understood.sheets:
            _select(
                "Separator",
                "data.separator",
                {name: name.capitalize() for name in get_args(Separator)},
                table.grid.separator if table else options.separator,
                lambda name: desk.change(separator=name, columns={}, header_row=None),
                width=200,
            )
            encodings = {name: f"{CODE_PAGES.get(name, 'Unicode')} ({name})" for name in ENCODINGS}
            _option(desk, "encoding", "Encoding", GUESS | encodings)
    with st.container(horizontal=True):
        _toggle(desk, "skip_bad_rows", "Leave out rows that cannot be used")
        _toggle(desk, "counted_from_zero", "Periods are counted from 0: add 1")
    plain_options = type(options)(unit=options.unit, rename_causes=options.rename_causes)
    st.button(
        "Forget my choices and guess again",
        key="data.reset",
        disabled=options == plain_options,
        on_click=lambda: desk.change(**plain_options.model_dump()),
        type="tertiary",
        icon=":material/restart_alt:",
    )


def _show_causes(desk: Desk) -> None:
    show_note("Causes that are given the same name are merged. Name one “unknown” to mask it.")

    def rename(old: str, new: str) -> None:
        renames = desk.options.rename_causes | {old: new.strip()}
        desk.change(rename_causes={a: b for a, b in renames.items() if b and a != b})

    causes = desk.understood.causes
    if len(causes) > MOST_WIDGETS:
        causes = st.multiselect(
            "Causes to rename", causes, key="data.renamed", max_selections=MOST_WIDGETS
        )
    for old in _across(causes):
        _widget(
            st.text_input,
            plain(old),
            f"data.cause.{old}",
            desk.options.rename_causes.get(old, old),
            lambda new, old=old: rename(old, new),
            max_chars=200,
        )


def _across(items: Sequence[T]) -> Iterator[T]:
    """Each item in the next cell of a grid."""
    for start in range(0, len(items), ACROSS):
        for cell, item in zip(st.columns(ACROSS), items[start : start + ACROSS], strict=False):
            with cell:
                yield item


def _option(
    desk: Desk, field: str, label: str, labels: Mapping[Any, str], width: int = 200
) -> None:
    # Streamlit takes None for "nothing chosen", so the empty string stands in for it.
    _select(
        label,
        f"data.{field}",
        {value or "": text for value, text in labels.items()},
        getattr(desk.options, field) or "",
        lambda value: desk.change(**{field: value or None}),
        width=width,
    )


def _toggle(desk: Desk, field: str, label: str) -> None:
    value = getattr(desk.options, field)
    _widget(st.toggle, label, f"data.{field}", value, lambda on: desk.change(**{field: on}))


def _select(
    label: str,
    key: str,
    labels: Mapping[Any, str],
    shown: Any,
    store: Callable[..., None],
    **extra: Any,
) -> None:
    known = dict(labels) if shown is None else {shown: str(shown)} | dict(labels)
    order = [*labels, *(value for value in known if value not in labels)]
    index = None if shown is None else 0
    _widget(
        st.selectbox,
        label,
        key,
        shown,
        store,
        options=order,
        format_func=known.get,
        index=index,
        **extra,
    )


def _widget(
    widget: Callable[..., Any],
    label: str,
    key: str,
    shown: Any,
    store: Callable[..., None],
    **extra: Any,
) -> None:
    """The project is the only store: a widget shows its value and reports changes to it."""
    st.session_state[key] = shown
    widget(label, key=key, on_change=lambda: store(st.session_state[key]), **extra)
