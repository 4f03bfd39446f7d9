"""Finds the workspace of this browser tab, across page changes and refreshes."""

import secrets
import threading

import streamlit as st

from ui.state.workspace import Workspace

TOKEN, COOKIE = "work", "hazardlab-work"
KEPT_WORKSPACES = 32

_recent: dict[str, Workspace] = {}
_lock = threading.Lock()


def attach_workspace() -> Workspace:
    """A refresh empties the session, so a random token in the address finds the work again.

    A link without a token, as in a new tab, starts from a copy of this browser's latest work.
    """
    with _lock:
        if "workspace" not in st.session_state:
            token = st.query_params.get(TOKEN, "")
            space = _recent.get(token)
            if space is None:
                st.session_state["work_was_lost"] = bool(token)
                latest = None if token else _recent.get(st.context.cookies.get(COOKIE, ""))
                token, space = secrets.token_urlsafe(16), latest.copy() if latest else Workspace()
            st.session_state["token"], st.session_state["workspace"] = token, space
        token = st.session_state["token"]
        _recent.pop(token, None)
        _recent[token] = workspace()
        _forget_oldest()
    st.query_params[TOKEN] = token
    with st.container(key="cookie"):
        script = f'<script>document.cookie = "{COOKIE}={token}; path=/; SameSite=Strict"</script>'
        st.html(script, unsafe_allow_javascript=True)
    return workspace()


def workspace() -> Workspace:
    return st.session_state["workspace"]


def _forget_oldest() -> None:
    """Visitors who only looked at an example go before anyone's own data."""
    if len(_recent) > KEPT_WORKSPACES:
        older = list(_recent)[:-1]
        del _recent[min(older, key=lambda token: _holds_own_data(_recent[token]))]


def _holds_own_data(space: Workspace) -> bool:
    return space.is_own_work or bool(space.set_aside or space.draft)
