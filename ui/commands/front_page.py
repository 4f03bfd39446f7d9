"""Streamlit's HTML page, changed so that the browser loads Plotly while the server works."""

import json
from pathlib import Path

import streamlit

STATIC = Path(streamlit.__file__).resolve().parent / "static"
FRONT_PAGE = STATIC / "index.html"
# Running Plotly holds the browser up for a second, so it waits until the page has been asked for.
HEAD = """<link rel="modulepreload" crossorigin href=FILE>
<script>new MutationObserver((changes, observer) => {
  if (!document.querySelector("[data-test-script-state=running]")) return;
  observer.disconnect();
  import(FILE).catch(() => {});
}).observe(document, { subtree: true, attributeFilter: ["data-test-script-state"] });</script>
"""


def front_page() -> str:
    """If Streamlit renames its file, the first chart is only slower."""
    files = [f"./{path.relative_to(STATIC).as_posix()}" for path in STATIC.rglob("PlotlyChart.*js")]
    head = "".join(HEAD.replace("FILE", json.dumps(file)) for file in files)
    return FRONT_PAGE.read_text("utf-8").replace("</head>", f"{head}</head>")
