"""Which work a tab begins with, and the tabs that this server has open."""

from __future__ import annotations

import hashlib
import re
import secrets
import threading
from collections.abc import Callable
from weakref import WeakKeyDictionary

from core.errors import AnalysisError
from ui.state.database import StoreError
from ui.state.store import Store
from ui.state.tabs import Tab

TOKEN = re.compile(r"[A-Za-z0-9_-]{16,64}")
NOT_HERE = (
    "The work at that address is not shown: it belongs to another browser, or is no longer stored. "
    "To hand work to someone, use Share in the sidebar."
)
NO_LINK = "That link leads to no work: it was withdrawn, has expired, or was not copied whole."
DELETED = "The work that was open here has been deleted in another tab."

# A tab lives as long as its Streamlit session. Beside it is the test of whether that is connected.
_open: WeakKeyDictionary[Tab, Callable[[], bool]] = WeakKeyDictionary()
_lock = threading.Lock()


def browser_secret(cookie: object) -> str:
    """The one in the cookie, if that could be one of ours, or a new one."""
    valid = isinstance(cookie, str) and len(cookie) >= 32 and TOKEN.fullmatch(cookie)
    return str(cookie) if valid else secrets.token_urlsafe(32)


def owner_of(secret: str, account: str = "") -> str:
    """A digest, so that the store holds nothing that would pass for a browser."""
    return hashlib.sha256(f"{secret} {account}".encode(errors="replace")).hexdigest()


def arrive(
    store: Store,
    owner: str,
    asked: str = "",
    link: str = "",
    is_connected: Callable[[], bool] = lambda: True,
) -> Tab:
    """The tab that was `asked` for in the address, or a new one on the owner's latest work.

    A `link` then opens a copy of what was shared. Both are untrusted text.
    """
    tab = _find(store, owner, asked) if TOKEN.fullmatch(asked) else None
    if tab is None:
        tab = _find(store, owner, None) or Tab(store, owner)
        if asked:
            tab.notices.append(NOT_HERE)
    if link:
        try:
            if shared := TOKEN.fullmatch(link) and store.shared(link):
                tab.open_copy(shared)
            else:
                tab.notices.append(NO_LINK)
        except AnalysisError as error:
            tab.notices.append(f"The shared work cannot be opened. {error}")
    with _lock:
        _open[tab] = is_connected
    return tab


def delete(tab: Tab, piece: str | None) -> None:
    """One piece, or with None all work and links. No open tab may then store it again."""
    if piece is None:
        tab.store.delete_all(tab.owner)
    else:
        tab.store.delete(tab.owner, piece)
    for each in {tab, *_tabs_of(tab.store, tab.owner)}:
        if each.forget(piece) and each is not tab:
            each.notices.append(DELETED)


def _find(store: Store, owner: str, asked: str | None) -> Tab | None:
    """Memory comes before the store: it has the results and jobs, and what could not be saved."""
    try:
        stored = store.tab(owner, asked)
    except StoreError:  # the first attempt to save will say why
        stored = None
    tabs = _tabs_of(store, owner)
    current = [
        tab
        for tab in tabs
        if asked in (None, tab.id)
        and not tab.dormant
        and (
            stored is None
            or tab.holder == stored.holder
            or (tab.problem and tab.used > stored.used)
        )
    ]
    if current:
        known = max(current, key=lambda tab: tab.used)
        # While the first is connected, this is a duplicate of it rather than a refresh.
        return known.hand_over() if asked and not tabs[known]() else known.copy()
    if stored is None:
        return None
    tab = Tab.restored(store, owner, stored)
    if not (tab.piece or tab.notices):
        return None
    if asked and tab.piece:  # otherwise the stored tab is left as it is, for another attempt
        tab.id = asked
    return tab


def _tabs_of(store: Store, owner: str) -> dict[Tab, Callable[[], bool]]:
    with _lock:
        return {
            tab: test for tab, test in _open.items() if (tab.store, tab.owner) == (store, owner)
        }
