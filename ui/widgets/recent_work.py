"""This browser's stored work, to reopen or delete, and the links that share copies of it."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import streamlit as st

from core.errors import AnalysisError
from ui.catalogue import FIRST_PAGE, TOPICS
from ui.commands.hosts import is_loopback
from ui.state.arrivals import delete
from ui.state.retention import MEGABYTE
from ui.state.store import Listing
from ui.state.tabs import Tab
from ui.widgets.session import LINK, attempt
from ui.widgets.text import plain, show_note, show_warning

SHOWN_AT_FIRST = 6
DOOMED = "recent.doomed"  # the piece whose deletion waits to be confirmed
EVERYTHING = "all"


def show_recent(tab: Tab, key: str) -> None:
    st.markdown("**Recent work** in this browser")
    recent = _fetch(tab.store.recent, tab)
    if recent == []:
        show_note("None yet. Your work is listed here as soon as you load data of your own.")
    shown = recent or []
    if len(shown) > SHOWN_AT_FIRST and not st.toggle(f"Show all {len(shown)}", key=f"{key}.all"):
        shown = shown[:SHOWN_AT_FIRST]
    for each in shown:
        _show_piece(tab, each, key)
    quota = tab.store.quota
    kept = (
        "on the server's disk" if tab.store.database.path else "in memory, until the server stops"
    )
    show_note(
        f"Every change is kept {kept}, for up to {quota.days} days after its last use. A "
        f"browser keeps {quota.pieces} pieces of work and "
        f"{quota.browser_bytes / MEGABYTE:,.0f} MB; past that its own oldest go."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        _show_delete(tab, EVERYTHING, "Delete all my work and links", key)


def show_sharing(tab: Tab) -> None:
    show_note(
        "Whoever has the link gets a copy of their own: the whole table, with every column, and "
        "the settings as they are now. They cannot change your work or see your later changes."
    )
    st.button("Make a link", key="share.make", type="primary", on_click=attempt(tab.share))
    links = _fetch(tab.store.links, tab) or []
    address = address_for_others()
    for each in links:
        with st.container(horizontal=True, vertical_alignment="center"):
            _describe(each)
            withdraw = attempt(tab.store.withdraw, tab.owner, each.id)
            st.button("Withdraw", key=f"share.withdraw.{each.id}", on_click=withdraw)
        st.code(f"{address}?{LINK}={each.id}", language=None, wrap_lines=True)
    if links:
        local = " This address works only on the machine that runs Hazardlab." * _is_local(address)
        show_note(
            f"A link lasts {tab.store.quota.days} days. Withdrawing it does not take back "
            f"copies that were already made.{local}"
        )


def _fetch(listing: Callable[[str], list[Listing]], tab: Tab) -> list[Listing] | None:
    try:
        return listing(tab.owner)
    except AnalysisError as error:
        show_warning(str(error))
        return None


def _show_piece(tab: Tab, piece: Listing, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"{key}.piece.{piece.id}"):
        _describe(piece)
        if st.session_state.get(DOOMED) != piece.id:
            is_open = piece.id == tab.piece
            st.button(
                "In use" if is_open else "Reopen",
                key=f"{key}.reopen.{piece.id}",
                on_click=attempt(tab.reopen, piece.id),
                disabled=is_open,
            )
        _show_delete(tab, piece.id, "Delete", key)


def _show_delete(tab: Tab, piece: str, label: str, key: str) -> None:
    def doom(which: str | None) -> None:
        st.session_state[DOOMED] = which

    def carry_out() -> None:
        doom(None)
        delete(tab, None if piece == EVERYTHING else piece)

    if st.session_state.get(DOOMED) == piece:
        final = f"{label} for good"
        st.button(final, key=f"{key}.confirm.{piece}", on_click=attempt(carry_out), type="primary")
        st.button("Keep", key=f"{key}.keep.{piece}", on_click=doom, args=(None,))
    else:
        st.button(label, key=f"{key}.delete.{piece}", on_click=doom, args=(piece,), type="tertiary")


def _describe(listing: Listing) -> None:
    behind = timedelta(minutes=st.context.timezone_offset or 0)
    moment = datetime.fromtimestamp(listing.used, UTC) - behind
    facts = ", ".join(filter(None, [f"{moment.day} {moment:%b %Y, %H:%M}", listing.summary]))
    with st.container(gap=None):
        st.markdown(plain(listing.name))
        show_note(facts)


def address_for_others() -> str:
    """Of this page. A teacher may be at localhost, which would lead a student nowhere."""
    url = urlsplit(st.context.url or "http://localhost")
    served_as = st.get_option("browser.serverAddress")
    if _is_local(url.geturl()) and not _is_local(f"//{served_as}"):
        url = url._replace(netloc=f"{served_as}:{url.port}" if url.port else served_as)
    path = url.path.rstrip("/")
    if path.rpartition("/")[2] not in TOPICS:
        path += f"/{FIRST_PAGE}"
    return url._replace(path=path, query="", fragment="").geturl()


def _is_local(address: str) -> bool:
    return is_loopback(urlsplit(address).hostname or "")
