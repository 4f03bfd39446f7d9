"""What goes into reading a table, and what comes out."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

from ..errors import Schema
from ..sample import Sample


@dataclass(frozen=True)
class Source:
    """A table exactly as the user gave it."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class ReadOptions(Schema):
    """The user's answers and overrides. With none, everything is recognised or asked."""

    unit: str = ""
    group: str | None = None


@dataclass(frozen=True)
class Reading:
    sample: Sample
    unit: str = ""
    notes: tuple[str, ...] = ()
