"""How much is kept, and for how long. Only a browser's own work ever makes room for its work."""

from __future__ import annotations

import time
from collections.abc import Collection
from dataclasses import dataclass
from sqlite3 import Connection

from ui.state.database import StoreError

DAY = 86_400
MEGABYTE = 10**6
# New tables stop short of the total, so that work which is already stored can still be changed.
ROOM_FOR_TABLES = 0.95


@dataclass(frozen=True)
class Quota:
    """All but `total_bytes` are for each browser."""

    days: int = 90
    pieces: int = 100
    links: int = 20
    tabs: int = 200
    browser_bytes: int = 500 * MEGABYTE
    total_bytes: int = 5_000 * MEGABYTE


def expire(db: Connection, quota: Quota) -> None:
    oldest = (time.time() - quota.days * DAY,)
    db.execute("DELETE FROM tabs WHERE used < ?", oldest)
    db.execute("DELETE FROM links WHERE used < ?", oldest)
    db.execute("UPDATE work SET listed = 0 WHERE used < ?", oldest)
    for (owner,) in db.execute("SELECT DISTINCT owner FROM work WHERE NOT listed").fetchall():
        sweep(db, owner)


def remove(db: Connection, owner: str, piece: str) -> None:
    """A link to it is a copy, which stays until it is withdrawn."""
    versions, which = "SELECT key FROM work WHERE owner = ? AND piece = ?", (owner, piece)
    open_in = f"SELECT tab FROM holds WHERE position = 0 AND work IN ({versions})"
    db.execute(f"DELETE FROM tabs WHERE id IN ({open_in})", which)
    db.execute(f"DELETE FROM holds WHERE work IN ({versions})", which)
    db.execute(f"UPDATE work SET listed = 0 WHERE key IN ({versions})", which)
    sweep(db, owner)


def sweep(db: Connection, owner: str) -> None:
    """Delete the work, and then the tables, that nothing leads to."""
    if db.execute(
        """DELETE FROM work WHERE owner = ? AND NOT listed
           AND key NOT IN (SELECT work FROM holds) AND key NOT IN (SELECT work FROM links)""",
        (owner,),
    ).rowcount:
        db.execute("DELETE FROM sources WHERE digest NOT IN (SELECT digest FROM uses)")


def make_room(
    db: Connection, owner: str, quota: Quota, spared: Collection[str], *, new_table: bool
) -> list[str]:
    """Gives the names of the work that had to go, or refuses. `spared` pieces stay."""
    db.execute(
        """DELETE FROM tabs WHERE id IN
           (SELECT id FROM tabs WHERE owner = ? ORDER BY used DESC LIMIT -1 OFFSET ?)""",
        (owner, quota.tabs),
    )
    sweep(db, owner)
    listed = db.execute(
        """SELECT piece, name, max(used) AS last FROM work WHERE owner = ? AND listed
           GROUP BY piece ORDER BY last""",
        (owner,),
    ).fetchall()
    newest = {name: piece for piece, name, _ in listed}
    # The oldest goes first, but work that has a newer namesake goes before any that has none.
    listed.sort(key=lambda row: newest[row[1]] == row[0])
    candidates = ((piece, name) for piece, name, _ in listed if piece not in spared)
    removed: list[str] = []
    while len(listed) - len(removed) > quota.pieces or _bytes_of(db, owner) > quota.browser_bytes:
        if (oldest := next(candidates, None)) is None:
            raise StoreError(
                f"This browser's {quota.browser_bytes / MEGABYTE:,.0f} MB for saved work are "
                "used up. Delete some recent work, or withdraw a link."
            )
        remove(db, owner, oldest[0])
        removed.append(oldest[1])
    if _bytes_in_all(db) > quota.total_bytes * (ROOM_FOR_TABLES if new_table else 1):
        raise StoreError(
            f"This server's {quota.total_bytes / MEGABYTE:,.0f} MB for saved work are used up. "
            "Deleting some of your recent work makes room."
        )
    return removed


def _bytes_of(db: Connection, owner: str) -> float:
    return db.execute(
        """SELECT total(length(body)) + (SELECT total(length(content)) FROM sources WHERE digest IN
           (SELECT digest FROM uses JOIN work ON key = uses.work WHERE owner = :owner))
           FROM work WHERE owner = :owner""",
        {"owner": owner},
    ).fetchone()[0]


def _bytes_in_all(db: Connection) -> int:
    pages, free, size = (
        db.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("page_count", "freelist_count", "page_size")
    )
    return (pages - free) * size
