"""What goes round every page: the log-in, the tab's work, its notices and the sidebar."""

from collections.abc import Callable

import streamlit as st

from ui.widgets.form import note_mounted_widgets
from ui.widgets.login import require_account
from ui.widgets.session import attach_tab, show_notices, tell_browser
from ui.widgets.sidebar import show_sidebar


def run_page(page: Callable[[], None]) -> None:
    account = require_account()
    note_mounted_widgets()
    tab = attach_tab(account)
    tell_browser(tab)
    notices, named = st.container(), tab.id
    with notices:
        shown = show_notices(tab)
    try:
        show_sidebar(tab, logged_in=bool(account))
        page()
    finally:
        tab.save()  # with the choices and results that the page has just made
    with notices:
        show_notices(tab, but=shown)
    if tab.id != named:
        st.rerun()
