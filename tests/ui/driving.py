"""Drives the dashboard without a browser."""

import html
import re
from pathlib import Path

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
    seen = [body for body in bodies if not body.startswith(("<script>", "<style>"))]
    findings = [re.sub(r"<[^>]+>", " ", body) for body in seen]
    kinds = ("markdown", "caption", "warning", "info", "error", "success")
    marked = [each.value.replace("\u2060\\", "") for kind in kinds for each in app.get(kind)]
    return "\n".join([*map(html.unescape, findings), *marked])


def finish_jobs(app):
    for job in app.session_state["workspace"].jobs.values():
        job.outcome.exception(timeout=120)
    return app.run()
