"""The SQLite file that work is kept in: where it is, its version, and what can go wrong with it."""

from __future__ import annotations

import errno
import logging
import sqlite3
import stat
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from core.errors import AnalysisError

FILE_NAME = "work.sqlite3"
STORE_VERSION = 1
BUSY_SECONDS = 3.0  # how long another server's write is waited for
RETRY_SECONDS = 10.0  # the pause after such a wait, or every click would sit through one
# A row of work never changes, and its key is its digest. It lives while it is listed, held by a tab
# or shared. Rows that differ in nothing that the user chose are versions of one `piece`.
# A file with any other schema counts as damaged, so a change needs a new version and a migration.
SCHEMA = (
    "CREATE TABLE sources (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
    """CREATE TABLE work (key TEXT PRIMARY KEY, owner TEXT NOT NULL, piece TEXT NOT NULL,
       name TEXT NOT NULL, summary TEXT NOT NULL, listed INTEGER NOT NULL, used REAL NOT NULL,
       body BLOB NOT NULL)""",
    """CREATE TABLE uses (work TEXT REFERENCES work ON DELETE CASCADE, digest TEXT,
       PRIMARY KEY (work, digest))""",
    """CREATE TABLE tabs (id TEXT PRIMARY KEY, owner TEXT NOT NULL, holder TEXT NOT NULL,
       reopened INTEGER NOT NULL, used REAL NOT NULL)""",
    """CREATE TABLE holds (tab TEXT REFERENCES tabs ON DELETE CASCADE, position INTEGER,
       work TEXT NOT NULL, PRIMARY KEY (tab, position))""",
    """CREATE TABLE links (token TEXT PRIMARY KEY, owner TEXT NOT NULL, work TEXT NOT NULL,
       used REAL NOT NULL)""",
    "CREATE INDEX work_by_owner ON work (owner)",
    "CREATE INDEX tabs_by_owner ON tabs (owner)",
    "CREATE INDEX uses_by_digest ON uses (digest)",
    "CREATE INDEX holds_by_work ON holds (work)",
)
DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
FULL = "The disk that holds the saved work is full."
UNWRITABLE = "The folder for saved work is read-only, or cannot be reached."
BUSY = "The saved work is locked by another program."
DAMAGED = "The file of saved work was damaged."

_log = logging.getLogger("hazardlab")


class StoreError(AnalysisError):
    """Work cannot be stored or fetched. What is open is unharmed."""


class _Damage(sqlite3.DatabaseError):
    """The file is not a store."""

    sqlite_errorcode = sqlite3.SQLITE_CORRUPT


class Database:
    """In `folder`, or with None in memory.

    The file is opened for each transaction, so one that was removed, mended or replaced is noticed.
    """

    def __init__(self, folder: Path | None) -> None:
        self.path = folder and folder / FILE_NAME
        self.damaged_copy: str | None = None  # the name under which a damaged file was last kept
        self._memory = None if folder else _connect(":memory:")
        self._lock = threading.Lock()
        self._busy_until = 0.0

    @contextmanager
    def transaction(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing, even if the process is killed."""
        with self._lock:
            if time.monotonic() < self._busy_until:
                raise StoreError(BUSY)
            try:
                with self._connection() as connection, connection:
                    connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                    yield connection
            except (sqlite3.Error, OSError) as error:
                raise StoreError(self._problem(error)) from error

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        if self._memory:
            yield self._memory
            return
        assert self.path
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self.path.exists():
            self.path.touch(mode=0o600)  # SQLite gives its journal the same mode
        elif (mode := stat.S_IMODE(self.path.stat().st_mode)) & 0o077:
            with suppress(OSError):
                self.path.chmod(mode & 0o700)
        try:
            connection = _connect(self.path)
        except _Damage:
            self._set_aside()
            self.path.touch(mode=0o600)
            connection = _connect(self.path)
        with closing(connection):
            yield connection

    def _problem(self, error: sqlite3.Error | OSError) -> str:
        if isinstance(error, OSError):
            return FULL if error.errno in (errno.ENOSPC, errno.EDQUOT) else UNWRITABLE
        match _code(error):
            case sqlite3.SQLITE_FULL:
                return FULL
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                self._busy_until = time.monotonic() + RETRY_SECONDS
                return BUSY
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
                return UNWRITABLE
            case sqlite3.SQLITE_IOERR:
                return "The disk that holds the saved work is full or failing."
            case code if code in DAMAGE:
                with suppress(OSError):
                    self._set_aside()
                return DAMAGED
        return f"The file of saved work cannot be used ({error})."

    def _set_aside(self) -> None:
        """Never deleted: SQLite's own tools can often recover most of it."""
        assert self.path
        kept = self.path.rename(self.path.with_name(f"damaged-{time.time_ns()}.sqlite3"))
        self.damaged_copy = kept.name
        _log.warning("%s It is kept as %s, and a new one is started.", DAMAGED, kept)


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _connect(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, BUSY_SECONDS, isolation_level=None, check_same_thread=False)
    connection.text_factory = lambda text: text.decode(errors="replace")
    try:
        _prepare(connection)
    except Exception as error:
        connection.close()
        # SQLite's complaint quotes the damaged schema, which need not be UTF-8.
        if isinstance(error, UnicodeDecodeError) or _code(error) in DAMAGE:
            raise _Damage from error
        raise
    return connection


def _prepare(connection: sqlite3.Connection) -> None:
    # What is deleted is overwritten, and no table passes through a temporary file.
    for setting in ("foreign_keys = ON", "secure_delete = ON", "temp_store = MEMORY"):
        connection.execute(f"PRAGMA {setting}")
    if _version(connection) == 0:
        _create(connection)
    if (version := _version(connection)) > STORE_VERSION:
        raise StoreError(
            f"The saved work is from a newer Hazardlab (store {version}; this one reads up to "
            f"{STORE_VERSION}), and is left as it is."
        )
    found = {_words(sql) for (sql,) in connection.execute("SELECT sql FROM sqlite_master")}
    if not found >= set(map(_words, SCHEMA)):
        raise _Damage


def _words(statement: object) -> str:
    return " ".join(str(statement).split())


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _create(connection: sqlite3.Connection) -> None:
    connection.execute("PRAGMA auto_vacuum = FULL")  # the file shrinks as work is deleted
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if _version(connection) == 0:  # or another server came first
            for statement in SCHEMA:
                connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {STORE_VERSION}")
