"""The frame around every page: configuration and navigation, which need no heavy import."""

from contextvars import ContextVar

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from ui.catalogue import FIRST_PAGE, TASKS, TOPICS
from ui.commands.server import patch_streamlit

WORDMARK = """<svg xmlns="http://www.w3.org/2000/svg" width="120" height="24" viewBox="0 0 120 24">
<text y="19" font-family="sans-serif" font-size="20" font-weight="bold" fill="#1F86C2">Hazardlab
</text></svg>"""
ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">
<path d="M1 2h4v4h4v5h3v3h3" fill="none" stroke="#1F86C2" stroke-width="2"/></svg>"""
STYLE = """<style>
.finding {font-size: 1.3rem; line-height: 1.4; font-weight: 600; margin: 0 0 .3rem}
.finding + .finding {font-size: 1.02rem; font-weight: 400}
.finding {overflow-wrap: anywhere}
h2.question {font-size: 1.15rem; font-weight: 600; color: #1F86C2; margin: 0; padding: 0}
[data-testid="stMainBlockContainer"] {padding-top: 3.2rem; max-width: 76rem}
@media (min-width: 736px) {[data-testid="stMainBlockContainer"] {padding-inline: 2.5rem}}
[data-testid="stAlertContainer"] {padding-block: .5rem}
[data-testid="stHeading"] h1 {font-size: 2rem; padding: .3rem 0 .3rem}
[data-testid="stSidebarHeader"] {height: 3rem; margin-bottom: 0}
[data-testid="stSidebarNavLink"] {margin-block: 0}
[data-testid="stSidebarUserContent"] {padding-block: .5rem 1rem}
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] {gap: .4rem}
[data-testid="stTabs"] [role="tabpanel"]:has(.stPlotlyChart) {padding-top: .25rem}
[class*="st-key-answer-"] > :not(:has(.stElementContainer)) {display: none}
[class*="st-key-doubts-"] [data-testid="stAlertContainer"] {padding-inline: .6rem}
[class*="st-key-doubts-"] [data-testid="stAlertContainer"] p {font-size: .9rem; line-height: 1.35}
@media (min-width: 960px) {
  [class*="st-key-answer-"] {
    display: grid; grid-template: auto 1fr / minmax(0, 1fr) var(--side, 0);
    gap: 0; margin-top: -.5rem}
  [class*="st-key-answer-"]:has([class*="st-key-controls-"] *, .st-key-remedy) {--side: 26%}
  [class*="st-key-answer-"]:has([class*="st-key-doubts-"] .stAlert) {--side: 35%}
  [class*="st-key-answer-"] > * {grid-column: 2; padding: .5rem 0 .25rem 1.5rem}
  [class*="st-key-answer-"] > :has(> [class*="st-key-charts-"]) {grid-area: 1 / 1 / 3; padding: 0}
}
div.table {overflow-x: auto}
/* A phone shows no scroll bar, so the edge is shaded for as long as more columns lie beyond it. */
@supports (animation-timeline: scroll()) {
  div.table {animation: more-columns linear; animation-timeline: scroll(self inline)}
}
@keyframes more-columns {0%, 90% {box-shadow: inset -1.2rem 0 .8rem -.8rem #8A8F9899}}
.table table {min-width: min(100%, 24rem); border-collapse: collapse; font-size: .875rem}
.table :is(th, td) {padding: .35rem clamp(.5rem, 1vw, .9rem); line-height: 1.4; text-align: left}
.table th {font-weight: 600; vertical-align: bottom; border-bottom: 1px solid #8A8F98}
.table td {vertical-align: top; white-space: pre; border-bottom: 1px solid #8A8F9840}
.table td.prose {white-space: pre-wrap; min-width: 12em}
.table .number {text-align: right; font-variant-numeric: tabular-nums}
.stHorizontalBlock:has(> * > .stHtml > .downloads) {overflow: visible}
.downloads {font-size: .875rem; opacity: .7; white-space: nowrap}
.downloads button {all: unset; cursor: pointer; text-decoration: underline}
.downloads button:focus-visible {outline: auto}
div:has(> .st-key-script) {display: none}
.no-cookie [data-testid="stMainBlockContainer"]::before {
  content: "This browser refuses cookies, so a refresh loses your work. Save the project.";
  display: block; padding: 1rem; border-radius: .5rem; background: #ffbd4533}
</style>"""

_inside: ContextVar[bool] = ContextVar("inside", default=False)


def main() -> None:
    patch_streamlit()
    token = _inside.set(True)
    try:
        st.set_page_config(page_title="Hazardlab", page_icon=ICON, layout="wide")
        st.html(STYLE)
        st.logo(WORDMARK)
        pages = {task: list(map(_page, names)) for task, names in TASKS.items()}
        # The default page has no address of its own, so a hidden one stands in and /fit works.
        home = st.Page(_home, title="Hazardlab", default=True, visibility="hidden")
        page = st.navigation({"": [home]} | pages, expanded=True)
        if page is home:
            page.run()
        from ui.widgets.frame import run_page  # loads all of core, so the navigation goes first

        run_page(page.run)
    finally:
        _inside.reset(token)


def _page(name: str) -> StreamlitPage:
    return st.Page(f"pages/{name}.py", title=TOPICS[name].title, icon=TOPICS[name].icon)


def show_page(name: str) -> None:
    if not _inside.get():  # on a deep link to a cold server, Streamlit skips app.py
        main()
        st.stop()
    from ui.widgets.session import workspace

    st.title(TOPICS[name].heading)
    TOPICS[name].module("widgets").show(workspace())


def _home() -> None:
    st.switch_page(f"pages/{FIRST_PAGE}.py", query_params=st.query_params.to_dict())
