"""Remembers recent results."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from .watching import BETWEEN_CHECKS, checkpoint

T = TypeVar("T")
RESULTS_AN_OWNER = 64


class Memo:
    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._results: dict[Hashable, tuple[threading.Lock, list[Any]]] = {}

    def __call__(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A second caller, as after a click during a slow run, waits for the first one's result.

        It can be stopped while it waits, and it takes the work over if the first is stopped.
        """
        with self._lock:
            self._results[key] = turn, kept = self._results.pop(key, (threading.Lock(), []))
            while len(self._results) > self._size:
                del self._results[next(iter(self._results))]
        while not turn.acquire(timeout=BETWEEN_CHECKS):
            checkpoint()
        try:
            if not kept:
                kept.append(compute())
            return kept[0]
        finally:
            turn.release()

    def __contains__(self, key: Hashable) -> bool:
        """Whether the result is there to be had without computing or waiting."""
        with self._lock:
            return key in self._results and bool(self._results[key][1])


_memos: WeakKeyDictionary[Any, Memo] = WeakKeyDictionary()


def remembered(owner: object, key: Hashable, compute: Callable[[], T]) -> T:
    """A result that is kept for as long as its immutable `owner` lives.

    The result must not refer to the owner, or neither would ever be freed.
    """
    return _memos.setdefault(owner, Memo(RESULTS_AN_OWNER))(key, compute)
