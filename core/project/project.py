"""A table with everything that the user has said about it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from ..reading import Reading, ReadOptions, Source, read
from .record import Record


@dataclass(frozen=True)
class Project:
    """`settings` holds plain JSON values by section. `example` names the example shown, if any.

    One that came from a file has a `record`, and `doubts` if its table no longer reads as it did.
    """

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    example: str | None = None
    record: Record | None = None
    doubts: tuple[str, ...] = ()

    def read(self) -> Reading:
        """As warnings of the sample, the doubts stand beside every result."""
        reading = read(self.source, self.options)
        if not self.doubts:
            return reading
        warnings = (*self.doubts, *reading.sample.warnings)
        return replace(reading, sample=reading.sample.replace(warnings=warnings))
