"""A saved analysis: the table, how it was read, and every setting."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .reading import ReadOptions, Source


@dataclass(frozen=True)
class Project:
    """`settings` holds plain JSON values by section. `example` names the example shown, if any."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    example: str | None = None
