"""The frame around every page: configuration, navigation and the sidebar."""

from contextvars import ContextVar

import streamlit as st

from ui.panels.sidebar import show_sidebar
from ui.state import attach_workspace

PAGES = (
    ("fit", "Fit", ":material/show_chart:"),
    ("data", "Data", ":material/table:"),
    ("intervals", "Intervals", ":material/align_horizontal_center:"),
    ("groups", "Groups", ":material/stacked_line_chart:"),
    ("failure_rate", "Failure rate", ":material/monitoring:"),
    ("independence", "Independence", ":material/join_inner:"),
    ("simulation", "Simulation", ":material/casino:"),
    ("report", "Report", ":material/description:"),
)
WORDMARK = """<svg xmlns="http://www.w3.org/2000/svg" width="120" height="24" viewBox="0 0 120 24">
<text y="19" font-family="sans-serif" font-size="20" font-weight="bold" fill="#1F86C2">Hazardlab
</text></svg>"""
STYLE = """<style>
.finding {font-size: 1.3rem; line-height: 1.4; font-weight: 600; margin: 0 0 .3rem}
.finding + .finding {font-size: 1.02rem; font-weight: 400}
.finding {overflow-wrap: anywhere}
[data-testid="stMainBlockContainer"] {padding-top: 3.2rem; max-width: 76rem}
div:has(> .st-key-cookie) {display: none}
</style>"""

_inside: ContextVar[bool] = ContextVar("inside", default=False)


def main() -> None:
    token = _inside.set(True)
    try:
        st.set_page_config(page_title="Hazardlab", page_icon="📉", layout="wide")
        st.html(STYLE)
        st.logo(WORDMARK)
        pages = {
            name: st.Page(f"pages/{name}.py", title=title, icon=icon) for name, title, icon in PAGES
        }
        # The default page has no address of its own, so a hidden one stands in and /fit works.
        home = st.Page(_home, title="Hazardlab", default=True, visibility="hidden")
        page = st.navigation([home, pages.pop("data"), *pages.values()])
        show_sidebar(attach_workspace())
        page.run()
    finally:
        _inside.reset(token)


def ensure_shell() -> None:
    """Pages call this first: on a deep link to a cold server, Streamlit skips app.py."""
    if not _inside.get():
        main()
        st.stop()


def _home() -> None:
    st.switch_page("pages/fit.py")
