"""The data that every analysis starts from."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from core.reading import Reading
from core.sample import Sample
from ui.formatting import number

T = TypeVar("T")
REMEMBERED_RESULTS = 40
PLURAL_UNITS = ("hours", "days", "weeks", "months", "years", "cycles", "periods", "miles")


@dataclass(frozen=True, eq=False)
class Dataset:
    """A table once read. Results are remembered on it, so changed data can never meet old ones."""

    reading: Reading
    _results: dict[Hashable, tuple[threading.Lock, list[Any]]] = field(
        default_factory=dict, repr=False
    )
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False)

    @property
    def sample(self) -> Sample:
        return self.reading.sample

    @property
    def unit(self) -> str:
        return self.reading.unit

    @property
    def time_axis(self) -> str:
        return f"Time ({self.unit})" if self.unit else "Time"

    def time(self, value: float, digits: int = 3) -> str:
        """A time as it is read aloud, such as '13,600 km'."""
        unit = self.unit[:-1] if value == 1 and self.unit.lower() in PLURAL_UNITS else self.unit
        return f"{number(value, digits)} {unit}".strip()

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A second caller, as after a click during a slow run, waits for the first one's result."""
        with self._lock:
            self._results[key] = turn, kept = self._results.pop(key, (threading.Lock(), []))
            while len(self._results) > REMEMBERED_RESULTS:
                del self._results[next(iter(self._results))]
        with turn:
            if not kept:
                kept.append(compute())
            return kept[0]
