"""Worker processes that studies share, and that end with the last of them."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

from ..errors import AnalysisError
from ..watching import BETWEEN_CHECKS, checkpoint

T = TypeVar("T")
MOST_ON_WINDOWS = 61  # it cannot wait on more processes at once
WORKER_LOST = (
    "A worker process ended before its work was done, as when memory runs out. Try a smaller "
    'study or fewer workers. In a script, call run_study under `if __name__ == "__main__":`.'
)
SENDING_SECONDS = 0.3

_may_answer = threading.Lock()  # in a worker


def usable_cores() -> int:
    """Those that this process may use, which in a container can be fewer than the machine has."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class Workers:
    """Each study hands in only a few chunks at a time, so that several take turns."""

    def __init__(self, count: int) -> None:
        self.count = min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._lock = threading.Lock()
        self._pool: _Pool | None = None

    def map(self, work: Callable[[int], T], chunks: Iterable[int]) -> Generator[T, None, None]:
        """The results in order."""
        pending: deque[Future[T]] = deque()
        with self._in_use() as pool:
            try:
                for chunk in chunks:
                    pending.append(pool.executor.submit(_run, work, chunk))
                    if len(pending) >= 2 * self.count:
                        yield _result(pending.popleft())
                while pending:
                    yield _result(pending.popleft())
            except BrokenProcessPool:
                pool.sound = False
                raise AnalysisError(WORKER_LOST) from None

    @contextmanager
    def _in_use(self) -> Iterator[_Pool]:
        with self._lock:
            if not (self._pool and self._pool.sound):
                self._pool = _Pool(self.count)
            pool = self._pool
            pool.users += 1
        try:
            yield pool
        finally:
            with self._lock:
                pool.users -= 1
                if not pool.users:
                    pool.end()


class _Pool:
    """Its workers quit as soon as the lifeline closes, which a killed parent's does too."""

    def __init__(self, count: int) -> None:
        # The workers inherit this. Each has a core to itself, and its own threads would only fight.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        context = multiprocessing.get_context("spawn")  # forking with threads can deadlock
        theirs, self._lifeline = context.Pipe(duplex=False)
        self.executor = ProcessPoolExecutor(count, context, _hold_on, (theirs,))
        self.users, self.sound = 0, True

    def end(self) -> None:
        self.sound = False
        self.executor.shutdown(wait=False)
        self._lifeline.close()


def _run(work: Callable[[int], T], chunk: int) -> T:
    result = work(chunk)
    with _may_answer:
        return result


def _hold_on(lifeline: Connection) -> None:
    def quit_when_closed() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        # The parent would wait for ever for the rest of a result that was half sent.
        with _may_answer:
            time.sleep(SENDING_SECONDS)
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    threading.Thread(target=quit_when_closed, daemon=True).start()


def _result(future: Future[T]) -> T:
    while not wait([future], BETWEEN_CHECKS).done:
        checkpoint()
    return future.result()
