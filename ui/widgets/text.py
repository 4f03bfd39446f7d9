"""Plain text on a page. Streamlit reads most strings as Markdown, and would fetch their images."""

import html
import re

import streamlit as st

# Punctuation, but for what ends a clause or stands inside a number or a word.
MARKUP = re.compile(r"(?![.,:;?!](?:\s|$)|(?<=\d)[.,]\d|(?<=\w)-\w|[%'(),])([!-/:-@\[-`{-~])")


def plain(text: str) -> str:
    """Escape Markdown. The word joiner also stops links, arrows and emoji codes from forming."""
    return MARKUP.sub("\u2060\\\\\\1", " ".join(text.split()))


def show_findings(findings: list[str]) -> None:
    if findings:
        st.html("".join(f'<p class="finding">{html.escape(text)}</p>' for text in findings))


def show_warning(text: str) -> None:
    st.warning(plain(text), icon=":material/warning:")


def show_error(text: str) -> None:
    st.error(plain(text), icon=":material/error:")


def show_info(text: str) -> None:
    st.info(plain(text), icon=":material/info:")


def show_note(text: str) -> None:
    st.caption(plain(text))
