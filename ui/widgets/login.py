"""Asks for Streamlit's log-in, where the server's secrets set one up."""

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from ui.widgets.text import show_error


def require_account() -> str:
    """Who is logged in, or nothing where there is no log-in. Anyone else gets no further."""
    try:
        if "auth" not in st.secrets:
            return ""
    except StreamlitSecretNotFoundError as error:
        if error.error_id == "no-secrets-found":
            return ""
        show_error("The server's secrets.toml cannot be read, so nobody is let in.")
        st.stop()
    if not st.user.get("is_logged_in"):
        st.title("Hazardlab")
        st.button("Log in", type="primary", on_click=st.login)
        st.stop()
    return f"{st.user.get('iss')} {st.user.get('sub') or st.user.get('email')}"
