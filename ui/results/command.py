"""A command line that repeats a result."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ui.results.formatting import typed


@dataclass(frozen=True)
class Command:
    """`options` go by flag, with _ for -. None and False are left out, and a list is repeated.

    If it `reads_table`, the report adds the table's file and how to read it. `files` are others
    that it reads, by name, with their text.
    """

    verb: str
    options: Mapping[str, Any] = field(default_factory=dict)
    remark: str = ""
    reads_table: bool = True
    files: Mapping[str, str] = field(default_factory=dict)

    def flags(self) -> list[str]:
        return [
            as_flag(f"--{name.replace('_', '-')}", each)
            for name, value in self.options.items()
            for each in (value if isinstance(value, list | tuple) else [value])
            if each is not None and each is not False
        ]


def as_flag(flag: str, value: Any) -> str:
    if value is True:
        return flag
    text = typed(value) if isinstance(value, float) else str(value)
    return f"{flag}{'=' if text.startswith('-') else ' '}{shell_word(text)}"


def shell_word(text: str) -> str:
    """Double quotes serve in Windows and Unix shells alike, but leave a few characters active."""
    if re.fullmatch(r"[\w=+./-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!\x00-\x1f]', text) else f'"{text}"'
