"""Recent work, notices and the log-in, as the pages show them."""

import secrets
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from tests.projects import fixture
from tests.ui.driving import APP, open_page, page_text
from tests.ui.state.stored import own
from ui.state import store
from ui.state.workspace import Workspace
from ui.widgets import recent_work
from ui.widgets.project_file import on_screen


@pytest.fixture
def browser(monkeypatch, tmp_path):
    """Every session has the same cookie."""
    monkeypatch.setenv("HAZARDLAB_HOME", str(tmp_path))
    secret = secrets.token_urlsafe(32)
    monkeypatch.setattr("ui.widgets.session.browser_secret", lambda cookie: secret)


def in_dialog(app):
    return app.button(key="sidebar.Open").click().run()


def press(app, label):
    (button,) = [each for each in app.button if each.label == label]
    return button.click().run()


def test_yesterdays_work_is_open_and_the_rest_is_listed_to_reopen_or_delete(browser):
    app = open_page("groups", own("![a](b).csv"))
    app.session_state["workspace"].open(own("second.csv", 5))
    app.run()
    store._stores.clear()  # a restart

    app = in_dialog(open_page("groups"))
    assert "Back to" in app.button(key="back.0").label and "90 days" in page_text(app)
    assert "![a](b).csv" in page_text(app) and "![a]" not in str(app.markdown.values)
    assert press(app, "Reopen").session_state["workspace"].dataset.sample.units == 3
    assert "Recent work" not in page_text(app)
    press(press(in_dialog(app), "Delete all my work and links"), "Keep")
    assert "second.csv" in page_text(app)
    press(press(app, "Delete all my work and links"), "Delete all my work and links for good")
    assert "None yet" in page_text(in_dialog(app)) and "second.csv" not in page_text(app)


def test_a_project_opens_from_the_data_page_while_a_draft_waits():
    app = open_page("data")
    app.file_uploader[0].set_value(("bad.csv", b"time\n1\nsoon\n", "text/csv")).run()
    app.session_state["data.source"] = "Projects and recent work"
    app.run().session_state["data.source"] = "Projects and recent work"
    app.file_uploader[0].set_value(("p.json", fixture("catheters"), "application/json")).run()
    assert "Opened p.json" in page_text(app) and "334 units" in page_text(app)


def test_a_page_works_and_says_so_when_nothing_can_be_saved(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HAZARDLAB_HOME", str(tmp_path / "file"))
    text = page_text(in_dialog(open_page("data", own("a.csv"))))
    assert text.count("Your work is not being saved") == 1 and "a.csv is in use" in text


def test_a_download_is_of_the_data_that_were_drawn_with_what_was_typed_since():
    space = Workspace(own("drawn.csv"))
    shown = on_screen(space)
    space.change("report", title="Typed")
    assert shown()[0].settings["report"] == {"title": "Typed"}
    space.open(own("next.csv", 8))
    assert (shown()[0].source.name, shown()[1].sample.units) == ("drawn.csv", 3)


@pytest.mark.parametrize(
    ("url", "served_as", "given"),
    [
        ("http://localhost:8502/data", "192.0.2.7", "http://192.0.2.7:8502/data"),
        ("https://lab.test/stats/", "127.0.0.1", "https://lab.test/stats/fit"),
        ("http://localhost:8501/fit", "127.0.0.1", "http://localhost:8501/fit"),
    ],
)
def test_a_link_has_an_address_that_others_can_use(monkeypatch, url, served_as, given):
    monkeypatch.setattr(st, "context", SimpleNamespace(url=url))
    monkeypatch.setattr(st, "get_option", lambda name: served_as)
    assert recent_work.address_for_others() == given


def test_where_a_log_in_is_set_up_nothing_shows_without_it(browser, monkeypatch):
    def visit(**user):
        monkeypatch.setattr(st, "user", user)
        app = AppTest.from_file(str(APP), default_timeout=120)
        app.secrets["auth"] = {"client_id": "test"}
        return app.switch_page("pages/groups.py").run()

    app = visit(is_logged_in=True, sub="ann")
    app.session_state["workspace"].open(own("anns.csv"))
    assert "anns.csv" in page_text(app.run())
    assert "Pumps in the field" in page_text(visit(is_logged_in=True, sub="bob"))
    app = visit(is_logged_in=False)
    assert ([each.label for each in app.button], page_text(app)) == (["Log in"], "")
