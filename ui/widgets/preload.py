"""Has the browser load Plotly while the server works, and not only once there is a chart."""

import json
from functools import cache
from pathlib import Path

import streamlit as st


def preload_plotly() -> None:
    with st.container(key="preload"):
        st.html(f"<script>{_imports()}</script>", unsafe_allow_javascript=True)


@cache
def _imports() -> str:
    """If Streamlit renames its file, the first chart is only slower."""
    static = Path(st.__file__).parent / "static"
    found = [f"./{path.relative_to(static).as_posix()}" for path in static.rglob("PlotlyChart.*js")]
    return f"{json.dumps(found)}.forEach((file) => import(file).catch(() => {{}}))"
