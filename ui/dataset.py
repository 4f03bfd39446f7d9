"""The data that every analysis starts from."""

from __future__ import annotations

from dataclasses import dataclass, field

from core.reading import Reading
from core.sample import Sample
from ui.formatting import number
from ui.memo import Memo

REMEMBERED_RESULTS = 40
PLURAL_UNITS = ("hours", "days", "weeks", "months", "years", "cycles", "periods", "miles")


@dataclass(frozen=True, eq=False)
class Dataset:
    """A table once read. Results are remembered on it, so changed data can never meet old ones."""

    reading: Reading
    cached: Memo = field(default_factory=lambda: Memo(REMEMBERED_RESULTS), repr=False)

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
