"""Long work on a thread of its own, so that a click elsewhere neither stops nor repeats it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Future
from typing import Generic, TypeVar

T = TypeVar("T")


class Job(Generic[T]):
    """`inputs` identifies what is being computed, so that a stale result is never shown.

    The work gets the job itself, to call with its progress and to leave its result `so_far` with.
    """

    def __init__(self, inputs: Hashable, work: Callable[[Job[T]], T]) -> None:
        self.inputs = inputs
        self.fraction = 0.0
        self.so_far: T | None = None
        self.outcome: Future[T] = Future()
        self._cancelled = threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()

    def __call__(self, fraction: float) -> None:
        if self._cancelled.is_set():
            raise CancelledError
        self.fraction = fraction

    def _run(self, work: Callable[[Job[T]], T]) -> None:
        try:
            self.outcome.set_result(work(self))
        except Exception as error:  # raised again on the page that asks for the result
            self.outcome.set_exception(error)
