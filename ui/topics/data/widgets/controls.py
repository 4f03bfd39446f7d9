"""Widgets that show a reading option and change it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from ui.topics.data.widgets.working_table import WorkingTable
from ui.widgets.form import bound
from ui.widgets.session import workspace

T = TypeVar("T")
ACROSS = 4
MOST_WIDGETS = 80


def across(items: Sequence[T]) -> Iterator[T]:
    """Each item in the next cell of a grid."""
    for start in range(0, len(items), ACROSS):
        for cell, item in zip(st.columns(ACROSS), items[start : start + ACROSS], strict=False):
            with cell:
                yield item


def option_select(
    working: WorkingTable, field: str, label: str, labels: Mapping[Any, str], width: int = 190
) -> None:
    # Streamlit takes None for "nothing chosen", so the empty string stands in for it.
    select(
        label,
        f"data.{field}",
        {value or "": text for value, text in labels.items()},
        getattr(working.options, field) or "",
        lambda value: working.change(**{field: value or None}),
        width=width,
    )


def option_toggle(working: WorkingTable, field: str, label: str) -> None:
    value = getattr(working.options, field)
    for_table(st.toggle, label, f"data.{field}", value, lambda on: working.change(**{field: on}))


def select(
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
    for_table(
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


def for_table(
    widget: Callable[..., Any],
    label: str,
    key: str,
    shown: Any,
    store: Callable[..., None],
    **extra: Any,
) -> None:
    """A bound widget that speaks only for the table that it was drawn for."""
    working = WorkingTable(workspace())
    source = working.project.source

    def report(value: Any) -> None:
        if working.project.source is source:
            store(value)

    bound(widget, label, key, shown, report, **extra)
