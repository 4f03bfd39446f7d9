"""Drives the dashboard without a browser."""

import html
import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
from streamlit.testing.v1 import AppTest

from core.examples import example_project

APP = Path(__file__).resolve().parents[2] / "app.py"


def open_page(page, project=None):
    """The page, showing `project`: a Project, an example's name, or None for the first example."""
    app = AppTest.from_file(str(APP), default_timeout=120)
    app.switch_page("pages/simulation.py").run()
    if project is not None:
        chosen = example_project(project) if isinstance(project, str) else project
        app.session_state["workspace"].open(chosen)
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception, app.exception
    return app


def page_text(app):
    """Everything written on the page, as its reader sees it."""
    assert not app.exception, app.exception
    bodies = [each.proto.body for each in app.get("html")]
    seen = [body for body in bodies if not re.match('<script>|<style>|<div class="table"', body)]
    findings = [re.sub(r"<[^>]+>", " ", body) for body in seen]
    kinds = ("markdown", "caption", "warning", "info", "error", "success")
    marked = [each.value.replace("\u2060\\", "") for kind in kinds for each in app.get(kind)]
    return "\n".join([*map(html.unescape, findings), *marked])


def finish_jobs(app):
    for job in app.session_state["workspace"].jobs.values():
        job.outcome.exception(timeout=120)
    return app.run()


def page_tables(app):
    """The page's tables in order, short and long alike, with every digit of their numbers."""
    return [
        each.value if each.type == "dataframe" else _frame(each.proto.body)
        for each in app.main
        if each.type == "dataframe" or (each.type == "html" and "<table" in each.proto.body)
    ]


def _frame(markup):
    head, *rows = ElementTree.fromstring(markup).iter("tr")
    return pd.DataFrame([map(_value, row) for row in rows], columns=[each.text for each in head])


def _value(cell):
    if "title" in cell.attrib:
        return float(cell.get("title"))
    text = cell.text or ""
    is_count = cell.get("class") == "number" and text.replace(",", "").isdigit()
    return int(text.replace(",", "")) if is_count else text
