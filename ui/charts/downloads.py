"""Saving a chart as a picture, on a page and in the report. The browser draws it."""

import html
from pathlib import Path

from ui.results.export import file_stem

SCRIPT = Path(__file__).with_name("downloads.js").read_text("utf-8")


def download_buttons(title: str) -> str:
    """HTML, to be placed in an element that holds that chart and no other."""
    name = html.escape(file_stem(title))
    png, svg = (
        f'<button data-picture="{kind}" data-name="{name}">{kind.upper()}</button>'
        for kind in ("png", "svg")
    )
    return f'<span class="downloads">Download {png} or {svg}</span>'
