"""The frame around every page: configuration, navigation and the sidebar."""

from contextvars import ContextVar

import streamlit as st

from ui.catalogue import FIRST_PAGE, TOPICS
from ui.widgets.long_work import attend_jobs
from ui.widgets.session import attach_workspace, workspace
from ui.widgets.sidebar import show_sidebar

WORDMARK = """<svg xmlns="http://www.w3.org/2000/svg" width="120" height="24" viewBox="0 0 120 24">
<text y="19" font-family="sans-serif" font-size="20" font-weight="bold" fill="#1F86C2">Hazardlab
</text></svg>"""
STYLE = """<style>
.finding {font-size: 1.3rem; line-height: 1.4; font-weight: 600; margin: 0 0 .3rem}
.finding + .finding {font-size: 1.02rem; font-weight: 400}
.finding {overflow-wrap: anywhere}
[data-testid="stMainBlockContainer"] {padding-top: 3.2rem; max-width: 76rem}
@media (min-width: 736px) {[data-testid="stMainBlockContainer"] {padding-inline: 2.5rem}}
[data-testid="stAlertContainer"] {padding-block: .5rem}
[data-testid="stHeading"] h1 {font-size: 2rem; padding: .3rem 0 .7rem}
div:has(> .st-key-cookie) {display: none}
</style>"""

_inside: ContextVar[bool] = ContextVar("inside", default=False)


def main() -> None:
    token = _inside.set(True)
    try:
        st.set_page_config(page_title="Hazardlab", page_icon="📉", layout="wide")
        st.html(STYLE)
        st.logo(WORDMARK)
        pages = [
            st.Page(f"pages/{name}.py", title=topic.title, icon=topic.icon)
            for name, topic in TOPICS.items()
        ]
        # The default page has no address of its own, so a hidden one stands in and /fit works.
        home = st.Page(_home, title="Hazardlab", default=True, visibility="hidden")
        page = st.navigation([home, *pages])
        space = attach_workspace()
        attend_jobs(space, st.session_state["token"])
        show_sidebar(space)
        page.run()
    finally:
        _inside.reset(token)


def show_page(name: str) -> None:
    if not _inside.get():  # on a deep link to a cold server, Streamlit skips app.py
        main()
        st.stop()
    st.title(TOPICS[name].heading)
    TOPICS[name].module("widgets").show(workspace())


def _home() -> None:
    st.switch_page(f"pages/{FIRST_PAGE}.py")
