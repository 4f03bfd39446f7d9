"""A browser tab's workspace, and its counterpart in the store.

Each tab has a workspace of its own. What it stores is never changed in place, so tabs that began
with the same work simply part.
"""

from __future__ import annotations

import copy
import secrets
import threading
import time
from dataclasses import dataclass, replace

from core.errors import AnalysisError
from core.phrases import listed
from core.project import Project
from core.version import VERSION
from ui.results.dataset import Dataset
from ui.state.database import DAMAGED
from ui.state.projects import recorded, resumed
from ui.state.store import Displaced, Store, StoredTab
from ui.state.work import Packed, Work, size_of
from ui.state.workspace import Workspace

TOUCH_SECONDS = 600  # work that is only looked at has its date renewed this often


@dataclass(frozen=True)
class Held:
    """A project of the workspace, with the form in which it is stored."""

    project: Project
    work: Work
    packed: Packed


class Tab:
    """`id` is in the address, and `holder` stands for the session that has the tab now.

    `notices` stay until they are dismissed, and a `problem` for as long as the work is unsaved.
    """

    def __init__(self, store: Store, owner: str, space: Workspace | None = None) -> None:
        self.store, self.owner, self.space = store, owner, space or Workspace()
        self.id, self.holder = _new_id(), _new_id()
        self.notices: list[str] = []
        self.problem: str | None = None
        self.used = time.time()
        self.dormant = False  # handed over, so not saved unless its session comes back
        self._held: list[Held] = []  # what is set aside, and the open work
        self._current: Held | None = None  # what the next version of the open work supersedes
        self._superseded: set[str] = set()
        self._reopenings = self.space.reopenings
        self._saved: tuple[object, ...] | None = None
        self._claimed = False
        self._damage_told: str | None = None
        self._lock = threading.RLock()  # a run that was cut short may still be saving

    @classmethod
    def restored(cls, store: Store, owner: str, stored: StoredTab) -> Tab:
        """Whatever part cannot be had is named in a notice, and stays in the store."""
        tab = cls(store, owner)
        aside = []
        for position, key in enumerate(stored.keys):
            try:
                packed = store.work(owner, key)
                work = Work.unpacked(packed)
                held = Held(work.project, work, packed)
                if position == 0:
                    tab.space = _workspace(work)
                    tab.space.reopened = stored.reopened or work.saved_by != VERSION
                    tab._current = held = replace(held, project=tab.space.project)
                else:
                    aside.append(work.project)
                tab._held.append(held)
            except AnalysisError as error:
                tab.notices.append(f"Some stored work could not be reopened. {error}")
        tab.space.set_aside = tuple(aside)
        return tab

    def copy(self) -> Tab:
        with self._lock:
            other = Tab(self.store, self.owner, self.space.copy())
            other._held, other._current = self._held, self._current
            return other

    def hand_over(self) -> Tab:
        """To the session that follows a refresh, which gets the id and the running jobs."""
        with self._lock:
            heir = self.copy()
            heir.space, self.space = self.space, heir.space
            heir.id, self.id = self.id, heir.id
            heir._superseded, heir._damage_told = set(self._superseded), self._damage_told
            self.dormant, self._saved = True, None
            return heir

    @property
    def piece(self) -> str | None:
        """That of the open work, among the store's recent work."""
        return self._current.packed.piece if self._current else None

    def save(self) -> None:
        """Costs next to nothing unless something has changed, and never raises."""
        with self._lock:
            if self.dormant:
                return
            self.used = time.time()
            try:
                self._hold()
                self._write()
                self.problem = None
            except AnalysisError as error:
                self.problem, self._saved = str(error), None
            if (kept := self.store.database.damaged_copy) != self._damage_told:
                self._damage_told = kept
                self.notices.append(
                    f"{DAMAGED} It is kept beside a new one, as {kept}. Earlier work is missing "
                    "from the recent work; what was open is saved again."
                )

    def reopen(self, piece: str) -> None:
        """Switch to some of the store's recent work."""
        with self._lock:
            key = next((each.key for each in self.store.recent(self.owner) if each.id == piece), "")
            self._open(Work.unpacked(self.store.work(self.owner, key)))
            self._superseded.add(key)
            self._drop_aside(piece)

    def open_copy(self, shared: Packed) -> None:
        with self._lock:
            self._open(Work.unpacked(shared))

    def go_back(self, aside: Project) -> None:
        with self._lock:
            project, dataset = resumed(aside) if aside.record else (aside, Dataset.of(aside))
            self._superseded |= {self._key(each) for each in self._held if each.project is aside}
            self.space.set_aside = tuple(each for each in self.space.set_aside if each is not aside)
            self.space.open(project, dataset, reopened=True)

    def share(self) -> None:
        """Only the project in use goes into a link: no draft, and nothing set aside."""
        work = _work(self.space)
        packed = Work(work.project, work.summary).packed(own=False)
        self._tell_of(self.store.share(self.owner, replace(packed, listed=False)))

    def forget(self, piece: str | None) -> bool:
        """Let go of a deleted piece, or with None of all. Gives whether it was the open work."""
        with self._lock:
            self._drop_aside(piece)
            self._saved = None
            if was_open := piece in (None, self.piece):
                self.space.close()
                self._current = None
            return was_open

    def _open(self, work: Work) -> None:
        other = _workspace(work)
        self.space.open(other.project, other.dataset, uncensored=work.uncensored, reopened=True)
        self.space.draft, self.space.draft_revises = work.draft, work.draft_revises

    def _drop_aside(self, piece: str | None) -> None:
        gone = [each.project for each in self._held if piece in (None, each.packed.piece)]
        self.space.set_aside = tuple(each for each in self.space.set_aside if each not in gone)

    def _hold(self) -> None:
        """Bring `_held` up to the workspace. Work that was set aside keeps its last record."""
        space = copy.copy(self.space)
        work = _work(space)
        held = [Held(space.project, work, work.packed(own=space.is_own_work))]
        for project in space.set_aside:
            known = next((each for each in self._held if each.project == project), None)
            if known is None or known.work.draft or not known.packed.listed:
                work = replace(known.work, draft=None) if known else Work(project)
                known = Held(project, work, work.packed(own=True))
            held.append(known)
        # Saved work takes every setting's place, so what it replaces stays among the recent work,
        # even a draft, or a plan that was made beside an example.
        if self._current and space.reopenings == self._reopenings:
            self._superseded.add(self._key(self._current))
        self._held, self._current, self._reopenings = held, held[0], space.reopenings

    def _write(self) -> None:
        keys = [self._key(each) for each in self._held]
        reopened, database = self.space.reopened, self.store.database
        state = (keys, reopened, database.damaged_copy, self.used // TOUCH_SECONDS)
        if state == self._saved:
            self._superseded = set()  # nothing has taken its place
            return
        try:
            removed = self.store.save_tab(
                self.owner,
                self.id,
                [each.packed for each in self._held],
                holder=self.holder,
                claim=not self._claimed,
                reopened=reopened,
                superseded=self._superseded,
            )
        except Displaced:
            self.id = _new_id()
            self._write()
        else:
            self._saved, self._claimed, self._superseded = state, True, set()
            self._tell_of(removed)

    def _key(self, held: Held) -> str:
        return held.packed.key(self.owner)

    def _tell_of(self, removed: list[str]) -> None:
        if removed:
            self.notices.append(
                f"To stay within this browser's limits, older work was deleted: {listed(removed)}."
            )


def _new_id() -> str:
    return secrets.token_hex(8)


def _work(space: Workspace) -> Work:
    return Work(
        recorded(space.project, space.dataset),
        size_of(space.dataset.sample),
        space.draft,
        space.draft_revises,
        space.uncensored,
    )


def _workspace(work: Work) -> Workspace:
    space = Workspace(*resumed(work.project))
    space.draft, space.draft_revises = work.draft, work.draft_revises
    space.uncensored = work.uncensored
    return space
