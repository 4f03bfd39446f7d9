"""The codes of a status or cause column, and what their words say."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ..arrays import Bools, Floats
from ..phrases import quoted
from .columns import Column
from .cues import cues, says_only
from .labels import distinct_texts
from .options import Meaning
from .understood import Code
from .vocabulary import CENSORED, DASHES, FAILED, LEFT_CENSORED, code_key, folded

STATE_CUES = ("running", "not", "failed", "things")


def may_be_running(text: str) -> bool:
    return code_key(text) in CENSORED or not cues(text).isdisjoint(
        ("running", "planned", "not", "censor")
    )


def stated_meaning(text: str) -> Meaning | None:
    """What a code says in so many words."""
    key, found = code_key(text), cues(text)
    if key in FAILED or key in LEFT_CENSORED:
        return "failed" if key in FAILED else "left-censored"
    if key in CENSORED:
        return "censored"
    if "running" in found and says_only(re.sub(r"(?i)\b(did|has|yet)\b", "", text), *STATE_CUES):
        return None if "failed" in found else "censored"
    return "failed" if "failed" in found and not may_be_running(text) else None


class Codes:
    """The codes of one column, with the rows and the times that go with each."""

    def __init__(self, column: Column, role: str, times: Floats, in_use: Bools) -> None:
        self.column, self.times, self.in_use = column, times, in_use
        self.texts = distinct_texts(column, role)
        self.keys = ["" if folded(text) in DASHES else code_key(text) for text in self.texts]
        tally = np.bincount(column.codes[in_use], minlength=len(self.texts))
        self.spelling: dict[str, str] = {}
        self.rows: dict[str, int] = {}
        for key, text, rows in zip(self.keys, self.texts, tally.tolist(), strict=True):
            if rows:
                self.spelling.setdefault(key, text if key else "")
                self.rows[key] = self.rows.get(key, 0) + rows

    def where(self, *keys: str) -> Bools:
        return np.array([key in keys for key in self.keys])[self.column.codes]

    def ends_the_test(self, key: str) -> bool:
        """Whether its rows alone share the longest time, as the survivors of a test do."""
        if not 1 < self.rows[key] < sum(self.rows.values()):
            return False
        own = self.where(key)
        times, others = self.times[own & self.in_use], self.times[~own & self.in_use]
        longest = np.count_nonzero(times == times.max())
        tied = bool(longest == len(times) or longest > 2)
        return tied and bool(times.max() > others.max()) and len(set(others[:50])) > 1

    def is_all_at_end(self, key: str) -> bool:
        """So unlike failures that the usual meaning of a flag cannot be trusted."""
        if min(self.rows.values()) < 3:
            return False
        return not np.ptp(self.times[self.where(key) & self.in_use]) and self.ends_the_test(key)

    def listing(self, meanings: Mapping[str, Meaning | None], prefix: str = "") -> list[Code]:
        return [
            Code(self.column.name, text, self.rows[key], meanings[key], prefix + text)
            for key, text in self.spelling.items()
        ]

    def shown(self, key: str) -> str:
        return quoted(self.spelling[key]) if key else "an empty cell"
