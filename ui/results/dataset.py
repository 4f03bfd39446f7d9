"""The data that every analysis starts from."""

from __future__ import annotations

from dataclasses import dataclass, field

from core.defaults import Choices
from core.memo import Memo
from core.phrases import time_text
from core.project import Project
from core.reading import Reading
from core.sample import Sample

REMEMBERED_RESULTS = 64


@dataclass(frozen=True, eq=False)
class Dataset:
    """A table once read. Results are remembered on it, so changed data can never meet old ones."""

    reading: Reading
    choices: Choices = field(default_factory=Choices, repr=False)
    cached: Memo = field(default_factory=lambda: Memo(REMEMBERED_RESULTS), repr=False)

    @classmethod
    def of(cls, project: Project, reading: Reading | None = None) -> Dataset:
        """`reading` spares reading the project's table again."""
        choices = project.record.choices() if project.record else Choices()
        return cls(reading or project.read(), choices)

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
        return time_text(value, self.unit, digits)
