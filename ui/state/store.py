"""Every browser's work, what its tabs hold, and the links that it has shared.

An `owner` stands for a browser. Nothing but a link's token leads to another owner's work.
"""

from __future__ import annotations

import hashlib
import secrets
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from sqlite3 import Connection

from ui.state import retention
from ui.state.database import Database, StoreError
from ui.state.home import store_folder
from ui.state.retention import MEGABYTE, Quota
from ui.state.work import Packed

IN_MEMORY = Quota(total_bytes=1_000 * MEGABYTE)
EXPIRY_SECONDS = 3_600  # how often old work is looked for
GONE = "That work is no longer stored: it was changed or deleted in another tab."


class Displaced(Exception):
    """Another tab has taken this one's id."""


@dataclass(frozen=True)
class Listing:
    """A line in a list of work or of links. `id` is the piece, or the token of the link."""

    id: str
    key: str
    name: str
    summary: str
    used: float


@dataclass(frozen=True)
class StoredTab:
    """`keys` are those of its open work, and then of what it has set aside."""

    holder: str
    keys: list[str]
    reopened: bool
    used: float


class Store:
    def __init__(self, folder: Path | None, quota: Quota | None = None) -> None:
        self.database = Database(folder)
        self.quota = quota or (Quota() if folder else IN_MEMORY)
        self._expired = 0.0

    def save_tab(
        self,
        owner: str,
        tab: str,
        held: Sequence[Packed],
        *,
        holder: str,
        claim: bool,
        reopened: bool,
        superseded: Collection[str] = (),
    ) -> list[str]:
        """Gives the names of the owner's work that had to make room.

        Only the `holder` that last made a `claim` writes to a tab. `superseded` work, such as the
        version before this change, goes unless another tab still holds it.
        """
        keys = [each.key(owner) for each in held]
        with self._writing() as db:
            known = db.execute("SELECT owner, holder FROM tabs WHERE id = ?", (tab,)).fetchone()
            if known and (known[0] != owner or (known[1] != holder and not claim)):
                raise Displaced
            new_tables = [_insert(db, owner, each) for each in held]
            now = time.time()
            db.execute("DELETE FROM tabs WHERE id = ?", (tab,))
            db.execute(
                "INSERT INTO tabs VALUES (?, ?, ?, ?, ?)", (tab, owner, holder, reopened, now)
            )
            db.execute("UPDATE work SET used = ? WHERE key = ?", (now, keys[0]))
            db.executemany(
                "INSERT INTO holds VALUES (?, ?, ?)", [(tab, *each) for each in enumerate(keys)]
            )
            db.executemany(
                """UPDATE work SET listed = 0 WHERE owner = ? AND key = ?
                   AND key NOT IN (SELECT work FROM holds)""",
                [(owner, key) for key in superseded],
            )
            spared = [each.piece for each in held]
            return retention.make_room(db, owner, self.quota, spared, new_table=any(new_tables))

    def tab(self, owner: str, tab: str | None = None) -> StoredTab | None:
        """With no id, the one that the owner used last."""
        with self.database.transaction() as db:
            found = db.execute(
                """SELECT id, holder, reopened, used FROM tabs
                   WHERE owner = ? AND id = coalesce(?, id) AND used >= ? ORDER BY used DESC""",
                (owner, tab, self._oldest),
            ).fetchone()
            if found is None:
                return None
            holds = db.execute("SELECT work FROM holds WHERE tab = ? ORDER BY position", found[:1])
            return StoredTab(found[1], [key for (key,) in holds], bool(found[2]), _moment(found[3]))

    def work(self, owner: str, key: str) -> Packed:
        with self.database.transaction() as db:
            found = db.execute(
                "SELECT piece, name, summary, listed, body FROM work WHERE owner = ? AND key = ?",
                (owner, key),
            ).fetchone()
            if found is None:
                raise StoreError(GONE)
            rows = db.execute(
                "SELECT digest, content FROM uses LEFT JOIN sources USING (digest) WHERE work = ?",
                (key,),
            ).fetchall()
        piece, name, summary, listed, body = found
        packed = Packed(str(piece), str(name), str(summary), bool(listed), body, dict(rows))
        # SQLite notices damage to its own structure, but not to what it holds.
        damaged = [(digest,) for digest, content in rows if not _matches(content, digest)]
        sound = isinstance(body, bytes) and packed.key(owner) == key and packed.has_its_tables
        if damaged or not sound:
            with self._writing() as db:  # so that loading the same file again mends it
                db.executemany("DELETE FROM sources WHERE digest = ?", damaged)
            raise StoreError(f"The stored copy of {name} is damaged. Load its file again.")
        return packed

    def recent(self, owner: str) -> list[Listing]:
        """The latest version of each piece."""
        return self._list(
            """SELECT piece, key, name, summary, max(used) AS used FROM work
               WHERE listed AND owner = ? GROUP BY piece""",
            owner,
        )

    def delete(self, owner: str, piece: str) -> None:
        with self._writing() as db:
            retention.remove(db, owner, piece)

    def delete_all(self, owner: str) -> None:
        with self._writing() as db:
            db.execute("DELETE FROM tabs WHERE owner = ?", (owner,))
            db.execute("DELETE FROM links WHERE owner = ?", (owner,))
            db.execute("UPDATE work SET listed = 0 WHERE owner = ?", (owner,))
            retention.sweep(db, owner)

    def share(self, owner: str, work: Packed) -> list[str]:
        """Makes a link, which is then the first of `links`. Gives what had to make room."""
        with self._writing() as db:
            (links,) = db.execute("SELECT count(*) FROM links WHERE owner = ?", (owner,)).fetchone()
            if links >= self.quota.links:
                raise StoreError(f"A browser can have {self.quota.links} links. Withdraw one.")
            new_table = _insert(db, owner, work)
            link = (secrets.token_urlsafe(24), owner, work.key(owner), time.time())
            db.execute("INSERT INTO links VALUES (?, ?, ?, ?)", link)
            return retention.make_room(db, owner, self.quota, [work.piece], new_table=new_table)

    def links(self, owner: str) -> list[Listing]:
        return self._list(
            """SELECT token, key, name, summary, links.used AS used FROM links
               JOIN work ON key = links.work WHERE links.owner = ?""",
            owner,
        )

    def shared(self, token: str) -> Packed | None:
        with self.database.transaction() as db:
            link = db.execute(
                "SELECT owner, work FROM links WHERE token = ? AND used >= ?", (token, self._oldest)
            ).fetchone()
        return self.work(*link) if link else None

    def withdraw(self, owner: str, token: str) -> None:
        with self._writing() as db:
            db.execute("DELETE FROM links WHERE owner = ? AND token = ?", (owner, token))
            retention.sweep(db, owner)

    @property
    def _oldest(self) -> float:
        return time.time() - self.quota.days * retention.DAY

    def _list(self, selection: str, owner: str) -> list[Listing]:
        query = f"SELECT * FROM ({selection}) WHERE used >= ? ORDER BY used DESC"
        with self.database.transaction() as db:
            rows = db.execute(query, (owner, self._oldest)).fetchall()
        return [
            Listing(str(id_), str(key), str(name), str(summary), _moment(used))
            for id_, key, name, summary, used in rows
        ]

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        with self.database.transaction(writing=True) as db:
            if due := time.time() - self._expired > EXPIRY_SECONDS:
                retention.expire(db, self.quota)
            yield db
        if due:
            self._expired = time.time()


def _insert(db: Connection, owner: str, work: Packed) -> bool:
    """Whether it brought a table that was not yet stored."""
    key = work.key(owner)
    db.execute(
        """INSERT INTO work VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (key)
           DO UPDATE SET listed = listed OR excluded.listed, body = excluded.body""",
        (key, owner, work.piece, work.name, work.summary, work.listed, time.time(), work.body),
    )
    db.executemany("INSERT OR IGNORE INTO uses VALUES (?, ?)", [(key, d) for d in work.tables])
    new = [
        (digest, content)
        for digest, content in work.tables.items()
        if not db.execute("SELECT 1 FROM sources WHERE digest = ?", (digest,)).fetchone()
    ]
    db.executemany("INSERT INTO sources VALUES (?, ?)", new)
    return bool(new)


def _moment(stored: object) -> float:
    """Damage can leave anything in a cell."""
    return min(stored, time.time()) if isinstance(stored, float) else 0.0


def _matches(content: object, digest: str) -> bool:
    return isinstance(content, bytes) and hashlib.sha256(content).hexdigest() == digest


_stores: dict[Path | None, Store] = {}
_lock = threading.Lock()


def configured_store() -> Store:
    folder = store_folder()
    with _lock:
        if folder not in _stores:
            _stores[folder] = Store(folder)
        return _stores[folder]
