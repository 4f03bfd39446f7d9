"""Widgets whose values live in the project, so that they outlast page changes and refreshes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, get_args

import streamlit as st

from core.errors import AnalysisError, SchemaT, validated
from ui.panels.text import show_error
from ui.workspace import Workspace


class Form(Generic[SchemaT]):
    """Each method draws the widget for one field, under the key `section.field`."""

    def __init__(self, space: Workspace, section: str, schema: type[SchemaT]) -> None:
        self.space, self.section, self.schema = space, section, schema

    @property
    def values(self) -> SchemaT:
        return self.space.settings(self.section, self.schema)

    def set(self, **values: Any) -> None:
        """Store values, once the schema has accepted them."""
        validated(self.schema, self.values.model_dump() | values, "That value")
        self.space.change(self.section, **values)

    def select(self, field: str, label: str, options: Mapping[Any, str], **extra: Any) -> Any:
        """`options` maps values to labels. A stored value that is not among them stays on show."""
        labels = self._labels(options, [getattr(self.values, field)])
        return self._draw(
            st.selectbox, field, label, options=list(labels), format_func=_label_in(labels), **extra
        )

    def several(self, field: str, label: str, options: Mapping[Any, str], **extra: Any) -> Any:
        labels = self._labels(options, getattr(self.values, field))
        return self._draw(
            st.multiselect,
            field,
            label,
            options=list(labels),
            format_func=_label_in(labels),
            **extra,
        )

    def text(self, field: str, label: str, **extra: Any) -> str:
        return self._draw(st.text_input, field, label, **extra)

    def lines(self, field: str, label: str, **extra: Any) -> str:
        return self._draw(st.text_area, field, label, **extra)

    def number(self, field: str, label: str, **extra: Any) -> Any:
        """Leave the bounds to the schema, whose refusal is shown under the widget."""
        annotation = self.schema.model_fields[field].annotation
        kinds = get_args(annotation) or (annotation,)
        usual: dict[str, Any] = {"step": 1.0, "format": "%g"} if float in kinds else {"step": 1}
        if type(None) in kinds:
            usual["value"] = None
        return self._draw(st.number_input, field, label, **(usual | extra))

    def toggle(self, field: str, label: str, **extra: Any) -> bool:
        return self._draw(st.toggle, field, label, **extra)

    def entry(
        self,
        widget: Callable[..., Any],
        field: str,
        name: str,
        default: Any,
        label: str,
        **extra: Any,
    ) -> Any:
        """A widget for one entry of a field that is a dictionary."""
        entries = getattr(self.values, field)

        def store(value: Any) -> None:
            self.set(**{field: getattr(self.values, field) | {name: value}})

        key = f"{self.section}.{field}.{name}"
        return _bound(widget, key, entries.get(name, default), store, label, **extra)

    def _draw(self, widget: Callable[..., Any], field: str, label: str, **extra: Any) -> Any:
        key, value = f"{self.section}.{field}", getattr(self.values, field)
        return _bound(widget, key, value, lambda new: self.set(**{field: new}), label, **extra)

    @staticmethod
    def _labels(options: Mapping[Any, str], chosen: Sequence[Any]) -> dict[Any, str]:
        return dict(options) | {value: str(value) for value in chosen if value not in options}


def _label_in(labels: Mapping[Any, str]) -> Callable[[Any], str]:
    return lambda value: labels.get(value, str(value))


def _bound(
    widget: Callable[..., Any],
    key: str,
    value: Any,
    store: Callable[[Any], None],
    label: str,
    /,
    **extra: Any,
) -> Any:
    def changed() -> None:
        try:
            store(st.session_state[key])
        except AnalysisError as error:
            st.session_state[f"{key}.refusal"] = str(error)

    st.session_state[key] = list(value) if isinstance(value, tuple) else value
    widget(label, key=key, on_change=changed, **extra)
    if refusal := st.session_state.pop(f"{key}.refusal", None):
        show_error(refusal)
    return value
