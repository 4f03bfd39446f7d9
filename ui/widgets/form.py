"""Widgets whose values live in the project, so that they outlast page changes and refreshes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import Any, Generic, get_args

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.errors import AnalysisError, SchemaT, validated
from ui.state.workspace import Workspace
from ui.widgets.text import show_error

MOUNTED = "form.mounted"
_versions = count(1)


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
        labels = _labels(options, [getattr(self.values, field)], extra)
        return self._draw(
            st.selectbox, field, label, options=list(labels), format_func=_label_in(labels), **extra
        )

    def several(self, field: str, label: str, options: Mapping[Any, str], **extra: Any) -> Any:
        labels = _labels(options, getattr(self.values, field), extra)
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

    def paragraphs(self, field: str, label: str, **extra: Any) -> str:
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
    ) -> None:
        """A widget for one entry of a field that is a dictionary."""
        entries = getattr(self.values, field)

        def store(value: Any) -> None:
            self.set(**{field: getattr(self.values, field) | {name: value}})

        key = f"{self.section}.{field}.{name}"
        bound(widget, label, key, entries.get(name, default), store, **extra)

    def _draw(self, widget: Callable[..., Any], field: str, label: str, **extra: Any) -> Any:
        key, value = f"{self.section}.{field}", getattr(self.values, field)
        bound(widget, label, key, value, lambda new: self.set(**{field: new}), **extra)
        return value


def _labels(
    options: Mapping[Any, str], chosen: Sequence[Any], extra: Mapping[str, Any]
) -> dict[Any, str]:
    remark = "" if extra.get("accept_new_options") else " (no longer applies)"
    return dict(options) | {value: f"{value}{remark}" for value in chosen if value not in options}


def _label_in(labels: Mapping[Any, str]) -> Callable[[Any], str]:
    return lambda value: labels.get(value, str(value))


def note_mounted_widgets() -> None:
    """At the start of a run: the keys of the widgets whose values the browser sent with it.

    Streamlit sends a value that we set only once. If another run overtakes that one, the browser
    shows the widget's first option instead, and reports it as the user's choice with the next
    click. So `bound` sets a value again on every run, until the browser is known to have it.
    """
    context = get_script_run_ctx()
    sent = context.session_state.get_widget_states() if context else []
    st.session_state[MOUNTED] = {each.id.split("-", 2)[-1] for each in sent}


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    shown: Any,
    store: Callable[[Any], None],
    /,
    **extra: Any,
) -> None:
    """The project is the only store: a widget shows its value and reports changes to it.

    A click during a slow run sends along what the other widgets showed before that run. So a
    widget gets a new identity whenever its value is changed from outside.
    """
    state, shown = st.session_state, list(shown) if isinstance(shown, tuple) else shown
    identity = state.get(f"{key}.identity", key)
    # The browser also keeps an option's old label for as long as the option stays chosen.
    write = extra.get("format_func", str)
    labels = {repr(each): write(each) for each in extra.get("options", ())}
    before, state[f"{key}.labels"] = state.get(f"{key}.labels", {}), labels
    relabelled = any(labels[each] != before[each] for each in labels.keys() & before.keys())
    if identity in state and (relabelled or state[identity] != shown):
        state[f"{key}.identity"] = identity = f"{key}#{next(_versions)}"
    if identity not in state or identity not in state.get(MOUNTED, ()):
        state[identity] = shown

    def report() -> None:
        try:
            if (value := state.get(identity, shown)) != shown:
                store(value)
        except AnalysisError as error:
            state[f"{key}.refusal"] = str(error)

    widget(label, key=identity, on_change=report, **extra)
    if refusal := state.pop(f"{key}.refusal", None):
        show_error(refusal)
