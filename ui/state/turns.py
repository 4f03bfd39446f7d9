"""The server's one queue, in which slow jobs take turns on the spare cores."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Hashable
from concurrent.futures import CancelledError
from dataclasses import dataclass

from core.studies.workers import Workers, usable_cores

SPARE_CORES = max(usable_cores() - 1, 1)  # one is left to draw the pages
# Jobs are threads, and more of them would only fight over the interpreter. A study that has the
# turn keeps every spare core busy through the workers.
TURNS = min(SPARE_CORES, 2)
PLACES, PLACES_A_VISITOR = 64, 4
FIRST_TURN = 4.0  # seconds; each later one is twice as long


@dataclass
class _Place:
    visitor: Hashable
    served: float = 0.0

    @property
    def round(self) -> int:
        return int(math.log2(1 + self.served / FIRST_TURN))


class JobQueue:
    """First come, first served among the jobs that have had the fewest turns.

    So a short job never waits for a long one to end. A turn passes on with the clock, whether or
    not its job notices: one that waits for a paused job's result cannot lock that job out.
    """

    def __init__(self, turns: int = TURNS, places: int = PLACES) -> None:
        self._turns, self._size = turns, places
        self._places: dict[Hashable, _Place] = {}
        self._lock, self._counted = threading.Lock(), time.monotonic()

    def join(self, job: Hashable, visitor: Hashable) -> None:
        with self._lock:
            self._count_time()
            if sum(each.visitor == visitor for each in self._places.values()) >= PLACES_A_VISITOR:
                raise CancelledError(
                    f"You have {PLACES_A_VISITOR} long jobs running, the most for one visitor. "
                    "Wait for one, or cancel it."
                )
            if len(self._places) >= self._size:
                raise CancelledError(
                    f"The server is busy: its queue of {self._size} long jobs is full. Try again "
                    "in a minute. Quick pages still work."
                )
            self._places[job] = _Place(visitor)

    def leave(self, job: Hashable) -> None:
        with self._lock:
            self._count_time()
            self._places.pop(job, None)

    def ahead_of(self, job: Hashable) -> int:
        """How many jobs come before one that must wait, or 0 if it has a turn."""
        with self._lock:
            self._count_time()
            place = self._in_order().index(job) if job in self._places else 0
        return 0 if place < self._turns else place

    def _in_order(self) -> list[Hashable]:
        return sorted(self._places, key=lambda job: self._places[job].round)

    def _count_time(self) -> None:
        before, self._counted = self._counted, time.monotonic()
        for job in self._in_order()[: self._turns]:
            self._places[job].served += self._counted - before


QUEUE = JobQueue()
WORKERS = Workers(SPARE_CORES)
