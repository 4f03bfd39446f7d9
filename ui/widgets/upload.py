"""An uploader that hands its file over and empties itself."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def take_file(label: str, name: str, take: Callable[[str, bytes], None], **extra: Any) -> None:
    # A new key empties the uploader, so that it never shows a file that is no longer the open one.
    taken = st.session_state.get(f"{name}.taken", 0)
    key = f"{name}.{taken}"

    def hand_over() -> None:
        if file := st.session_state.get(key):
            st.session_state[f"{name}.taken"] = taken + 1
            take(file.name, file.getvalue())

    st.file_uploader(label, key=key, on_change=hand_over, **extra)
