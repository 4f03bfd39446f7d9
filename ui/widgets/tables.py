"""A table on a page, with its caption and its download."""

import html
from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from ui.results.export import csv_bytes, file_stem
from ui.results.section import Table
from ui.widgets.text import plain, show_note

SHOWN_ROWS = 1000
UNSCROLLED_ROWS = 16
UNBROKEN_CHARACTERS = 20  # a column of no longer texts keeps each on one line


def show_table(table: Table, key: str) -> None:
    if not table.folded:
        with st.container(gap="xsmall"):
            st.markdown(f"**{plain(table.title)}**")
            _show_body(table, key)
    elif len(table.frame) <= UNSCROLLED_ROWS:
        with st.expander(plain(table.title)):
            _show_body(table, key)
    else:
        fold = st.expander(plain(table.title), key=f"{key}.fold.{table.title}", on_change="rerun")
        if fold.open:
            with fold:
                _show_body(table, key)


def _show_body(table: Table, key: str) -> None:
    """A grid takes the browser half a second to load, so only a table that scrolls gets one."""
    if len(table.frame) <= UNSCROLLED_ROWS:
        st.html(_markup(table))
    else:
        shown = table.frame.head(SHOWN_ROWS).reset_index(drop=True)
        st.dataframe(shown.style.format(table.formats()), hide_index=True, placeholder="–")
    if len(table.frame) > SHOWN_ROWS:
        show_note(f"The first {SHOWN_ROWS:,} of {len(table.frame):,} rows. The file has all.")
    if table.caption:
        show_note(table.caption)
    st.download_button(
        "Download CSV",
        lambda: csv_bytes(table.frame),
        file_name=f"{file_stem(table.title)}.csv",
        mime="text/csv",
        key=f"{key}.download.{table.title}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _markup(table: Table) -> str:
    """A column of remarks in which nothing is remarked is left out."""
    frame, formats = table.frame, table.formats()
    kinds = {name: _kind(frame[name]) for name in frame if set(map(str, frame[name])) != {""}}
    head = "".join(
        f'<th scope="col" class="{kind}">{html.escape(str(name))}</th>'
        for name, kind in kinds.items()
    )
    columns = [[_cell(each, formats[name], kinds[name]) for each in frame[name]] for name in kinds]
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    return (
        f'<div class="table" tabindex="0"><table aria-label="{html.escape(table.title)}">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _cell(value: Any, written: Callable[[Any], str], kind: str) -> str:
    """Pointing at a number shows all its digits."""
    in_full = f' title="{value}"' if isinstance(value, float) else ""
    return f'<td class="{kind}"{in_full}>{html.escape(written(value))}</td>'


def _kind(column: pd.Series) -> str:
    """The class by which the shell's style aligns and wraps it."""
    lengths = [len(each) for each in column if isinstance(each, str)]
    if not any(lengths):
        return "number"
    return "prose" if max(lengths) > UNBROKEN_CHARACTERS else "label"
