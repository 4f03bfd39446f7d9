"""Remembers recent results."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._results: dict[Hashable, tuple[threading.Lock, list[Any]]] = {}

    def __call__(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A second caller, as after a click during a slow run, waits for the first one's result."""
        with self._lock:
            self._results[key] = turn, kept = self._results.pop(key, (threading.Lock(), []))
            while len(self._results) > self._size:
                del self._results[next(iter(self._results))]
        with turn:
            if not kept:
                kept.append(compute())
            return kept[0]
