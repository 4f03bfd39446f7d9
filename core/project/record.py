"""What a project's settings came to when it was saved."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..defaults import TODAY, Choices, Resolved, Rules
from ..reading import ReadOptions

SAME_WITHIN = 1e-4  # relative: beyond what pages show, and beyond the searches' own error


@dataclass(frozen=True)
class Record:
    """`read_as` spells out what the reader guessed. `results` hold for these `settings`.

    A file that is too old to say what was `resolved` has the `rules` of its release instead.
    """

    resolved: Resolved = field(default_factory=Resolved)
    read_as: ReadOptions | None = None
    results: dict[str, dict[str, float]] = field(default_factory=dict)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    rules: Rules = TODAY

    def choices(self) -> Choices:
        return Choices(self.resolved, self.rules)


def differences(
    saved: Mapping[str, float], now: Mapping[str, float]
) -> dict[str, tuple[float, float]]:
    """The saved results that have changed, with both values. NaN is one that does not exist."""
    pairs = {key: (value, now.get(key, math.nan)) for key, value in saved.items()}
    return {key: pair for key, pair in pairs.items() if not _same(*pair)}


def _same(then: float, now: float) -> bool:
    return math.isclose(then, now, rel_tol=SAME_WITHIN) or (math.isnan(then) and math.isnan(now))
