"""Lets whoever waits for slow work see how far it is, and pause or stop it.

Every likelihood sum is a checkpoint. A slow loop that has none, or whose length is known, says so
with `step` or `in_steps`.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from .arrays import Progress, no_progress

T = TypeVar("T")
BETWEEN_CHECKS = 0.1  # seconds, for work that only waits


@dataclass(eq=False)
class Step:
    what: str
    done: float = 0.0
    began: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class Watcher:
    """`check` may block, or raise CancelledError. `steps` are under way, the outermost first."""

    check: Callable[[], None]
    steps: list[Step] = field(default_factory=list)


_watch: ContextVar[Watcher | None] = ContextVar("watch", default=None)


@contextmanager
def watched(watch: Watcher) -> Iterator[None]:
    token = _watch.set(watch)
    try:
        yield
    finally:
        _watch.reset(token)


def checkpoint() -> None:
    if watch := _watch.get():
        watch.check()


@contextmanager
def step(what: str) -> Iterator[Progress]:
    """Gives a function to call with the fraction done, which is also a checkpoint."""
    watch = _watch.get()
    if watch is None:
        yield no_progress
        return
    watch.steps.append(current := Step(what))

    def advance(done: float) -> None:
        current.done = done
        watch.check()

    try:
        yield advance
    finally:
        watch.steps.remove(current)


def in_steps(what: str, items: Sequence[T]) -> Iterator[T]:
    """The items, as equal parts of one step."""
    with step(what) as advance:
        for index, item in enumerate(items):
            advance(index / len(items))
            yield item


def patience(seconds: float) -> Watcher:
    """Gives the work up at its first checkpoint after so long."""
    deadline = time.monotonic() + seconds

    def check() -> None:
        if time.monotonic() >= deadline:
            raise CancelledError

    return Watcher(check)
