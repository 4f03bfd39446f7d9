"""Work on a thread of its own, so that a click elsewhere neither stops nor repeats it."""

from __future__ import annotations

import atexit
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Future, wait
from typing import Any, Generic, TypeVar

from core.watching import BETWEEN_CHECKS, Watcher, watched
from ui.state import turns

T = TypeVar("T")
HEAD_START = 2.0  # processor seconds before a page's own work joins the queue
UNWATCHED_SECONDS = 8.0  # a page's own work goes on for so long without the page: a refresh
UNATTENDED_SECONDS = 30.0  # and work that the user started, without the tab
EXIT_SECONDS = 2.0

CANCELLED = "Cancelled."
SETTINGS_CHANGED = "Stopped, because its data or settings changed."
WORK_REPLACED = "Stopped, because other work was opened."
PAGE_LEFT = "Stopped, because another page was opened."
TAB_CLOSED = "Stopped, because its tab was closed or lost the server."

_unfinished: set[Job[Any]] = set()


class Job(Generic[T]):
    """`inputs` identifies what is being computed, so that a stale result is never shown.

    The work gets the job itself, to call with its progress and to leave its result `so_far` with.
    It waits for its turn, or stops, at the checkpoints of `core.watching`. It stops once `unwanted`
    gives a reason, and its outcome is then a CancelledError with that reason.
    """

    def __init__(
        self,
        inputs: object,
        work: Callable[[Job[T]], T],
        *,
        visitor: Hashable = None,
        head_start: float = 0.0,
        unwanted: Callable[[Job[T]], str | None] = lambda job: None,
    ) -> None:
        self.inputs = inputs
        self.fraction: float | None = None
        self.so_far: T | None = None
        self.outcome: Future[T] = Future()
        self.ahead = 0  # in the queue, while it waits
        self.stopped: str | None = None  # the reason
        self.began = self.watched_at = time.monotonic()
        self.watch = Watcher(self._check)
        self._visitor, self._head_start, self._unwanted = visitor, head_start, unwanted
        self._queued, self._next_check = False, 0.0
        _unfinished.add(self)
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def is_running(self) -> bool:
        return self.stopped is None and not self.outcome.done()

    def cancel(self, reason: str = CANCELLED) -> None:
        if self.is_running:
            self.stopped = reason

    def ends_within(self, seconds: float) -> bool:
        self.watched_at = time.monotonic()
        if self.is_running:
            wait([self.outcome], seconds)
        return not self.is_running

    def __call__(self, fraction: float) -> None:
        self.fraction = fraction
        self._check()

    def _check(self) -> None:
        if self.stopped is None and time.monotonic() < self._next_check:
            return
        while True:
            if reason := self.stopped or self._unwanted(self):
                raise CancelledError(reason)
            if not self._queued and time.thread_time() >= self._head_start:
                turns.QUEUE.join(self, self._visitor)
                self._queued = True
            self.ahead = turns.QUEUE.ahead_of(self) if self._queued else 0
            if not self.ahead:
                break
            time.sleep(BETWEEN_CHECKS)
        self._next_check = time.monotonic() + BETWEEN_CHECKS

    def _run(self, work: Callable[[Job[T]], T]) -> None:
        try:
            try:
                with watched(self.watch):
                    self._check()
                    result = work(self)
            finally:
                turns.QUEUE.leave(self)
        except BaseException as error:  # raised again on the page that asks for the result
            if isinstance(error, CancelledError):
                self.stopped = str(error)
            self.outcome.set_exception(error)
        else:
            self.outcome.set_result(result)
        finally:
            _unfinished.discard(self)


class Jobs(dict[str, Job[Any]]):
    """One tab's jobs by name. A finished one stays, and holds its result."""

    def __init__(self) -> None:
        super().__init__()
        self._visitor: Hashable = object()
        self._is_connected: Callable[[], bool] = lambda: True
        self._attended_at = time.monotonic()
        self._for_pages: set[str] = set()
        self._deliveries: dict[str, Callable[[Any], None]] = {}

    def attend(self, visitor: Hashable, is_connected: Callable[[], bool]) -> None:
        """Say whose they are and how to tell that the tab is still open, and deliver results."""
        self._visitor, self._is_connected = visitor, is_connected
        self.deliver()

    def for_page(self, name: str, inputs: object, work: Callable[[], T]) -> Job[T]:
        """The job for what a page is about to show. It replaces whatever a page waited for."""
        job = self.get(name)
        if job is None or job.inputs != inputs or job.stopped == PAGE_LEFT:
            for earlier in filter(None, map(self.get, list(self._for_pages))):
                earlier.cancel(PAGE_LEFT)
            self._for_pages.add(name)
            self[name] = job = Job(
                inputs,
                lambda job: work(),
                visitor=self._visitor,
                head_start=HEAD_START,
                unwanted=_unwatched,
            )
        return job

    def start(
        self,
        name: str,
        inputs: object,
        work: Callable[[Job[T]], T],
        is_current: Callable[[], bool] = lambda: True,
        keep: Callable[[T], None] | None = None,
    ) -> None:
        """Work that the user asked for, which goes on across pages. `keep` gets its result."""

        def unwanted(job: Job[T]) -> str | None:
            if self._is_connected():
                self._attended_at = time.monotonic()
            if time.monotonic() - self._attended_at > UNATTENDED_SECONDS:
                return TAB_CLOSED
            return None if is_current() else SETTINGS_CHANGED

        def deliver(result: T) -> None:
            if keep and is_current():
                keep(result)

        self.forget(name)
        self._attended_at = time.monotonic()
        self[name] = Job(inputs, work, visitor=self._visitor, unwanted=unwanted)
        self._deliveries[name] = deliver

    def undelivered(self) -> dict[str, Job[Any]]:
        jobs = {name: self.get(name) for name in list(self._deliveries)}
        return {name: job for name, job in jobs.items() if job and job.stopped is None}

    def deliver(self) -> None:
        """On a page's thread, as nothing else may change a workspace."""
        for name, job in self.undelivered().items():
            deliver = self._deliveries.pop(name, None) if job.outcome.done() else None
            if deliver and not job.outcome.exception():
                deliver(job.outcome.result())

    def forget(self, name: str) -> None:
        self._deliveries.pop(name, None)
        if job := self.pop(name, None):
            job.cancel()

    def forget_pages(self) -> None:
        """What the pages showed or waited for, which holds on to their data."""
        while self._for_pages:
            self.forget(self._for_pages.pop())

    def stop(self, reason: str) -> None:
        self._deliveries.clear()
        for job in list(self.values()):
            job.cancel(reason)


def _unwatched(job: Job[Any]) -> str | None:
    return PAGE_LEFT if time.monotonic() - job.watched_at > UNWATCHED_SECONDS else None


def _stop_all() -> None:
    jobs = list(_unfinished)
    for job in jobs:
        job.cancel()
    wait([job.outcome for job in jobs], EXIT_SECONDS)


# Python waits for worker processes to finish their chunks before it calls `atexit` functions.
getattr(threading, "_register_atexit", atexit.register)(_stop_all)
