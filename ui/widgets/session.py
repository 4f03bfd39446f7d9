"""Ties a Streamlit session to its browser, by a cookie, and to its tab, by the address."""

import json
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.errors import AnalysisError
from ui.catalogue import FIRST_PAGE, TOPICS
from ui.charts import downloads
from ui.state.arrivals import NOT_HERE, arrive, browser_secret, owner_of
from ui.state.store import configured_store
from ui.state.tabs import Tab
from ui.state.workspace import Workspace
from ui.widgets.text import show_info, show_warning

COOKIE, COOKIE_SECONDS = "hazardlab-browser", 365 * 86_400
TAB, LINK, LESSON = "work", "share", "lesson"  # in the address
SCRIPT = Path(__file__).with_name("tab.js").read_text("utf-8")


def attach_tab(account: str) -> Tab:
    state, is_connected = st.session_state, _connection_test()
    if arriving := "tab" not in state:
        secret = state.setdefault("secret", browser_secret(st.context.cookies.get(COOKIE)))
        asked, link = (st.query_params.get(name, "") for name in (TAB, LINK))
        owner = owner_of(secret, account)
        state["tab"] = arrive(configured_store(), owner, asked, link, is_connected)
        if LESSON in st.query_params and NOT_HERE in state["tab"].notices:
            state["tab"].notices.remove(NOT_HERE)  # copied from the address bar, for the lesson
    tab: Tab = state["tab"]
    state["workspace"], tab.dormant = tab.space, False
    tab.space.jobs.attend(tab.owner, is_connected)
    if not arriving:  # the first page is drawn first, since saving has to load every topic
        tab.save()  # what the click changed, before any slow work
    return tab


def current_tab() -> Tab:
    return st.session_state["tab"]


def workspace() -> Workspace:
    return st.session_state["workspace"]


def attempt(action: Callable[..., object], *arguments: object) -> Callable[[], None]:
    """A callback whose refusal becomes a notice."""

    def run() -> None:
        try:
            action(*arguments)
        except AnalysisError as error:
            current_tab().notices.append(str(error))

    return run


def tell_browser(tab: Tab) -> None:
    facts = {
        "cookie": COOKIE,
        "secret": st.session_state["secret"],
        "seconds": COOKIE_SECONDS,
        "parameter": TAB,
        "link": LINK,
        "tab": tab.id,
        "session": tab.holder,
        "pages": list(TOPICS),
        "firstPage": FIRST_PAGE,
    }
    with st.container(key="script"):
        script = SCRIPT.replace("FACTS", json.dumps(facts))
        st.html(f"<script>{script}{downloads.SCRIPT}</script>", unsafe_allow_javascript=True)


def show_notices(tab: Tab, but: Collection[str] = ()) -> list[str]:
    """Gives all that are now on show."""
    if tab.problem and tab.problem not in but:
        show_warning(
            f"Your work is not being saved. {tab.problem} It stays open in this tab: use "
            "Save project in the sidebar to keep it."
        )
    notices = list(dict.fromkeys(tab.notices))
    for notice in notices:
        if notice not in but:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                show_info(notice)
                st.button("Dismiss", key=f"dismiss.{hash(notice)}", on_click=tab.notices.clear)
    return [*notices, tab.problem or ""]


def _connection_test() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)
