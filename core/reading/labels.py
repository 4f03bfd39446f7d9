"""Names of causes and groups. Spellings that differ only in case or spaces are one name."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from ..arrays import Bools, Ints
from ..limits import MAX_CAUSES, MAX_LABELS
from ..phrases import named, quoted
from .columns import Column
from .unreadable import Choice, Unreadable
from .vocabulary import CELL_ERROR, MASKED, folded, is_blank

NO_GROUP = "(blank)"
LONGEST_NAME = 200
UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff]")


def distinct_texts(column: Column, role: str) -> list[str]:
    if len(column.distinct) > MAX_LABELS:
        raise Unreadable(
            f"The {role} column {quoted(column.name)} has {len(column.distinct):,} different "
            f"entries, over the limit of {MAX_LABELS:,}. Give that column another role.",
            "columns",
            [Choice("ignore the column", {"columns": {column.name: "ignore"}})],
        )
    return [tidy_name(text) for text in column.distinct.to_pylist()]


def tidy_name(text: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(UNSEEN.sub("", text).split()))
    name = re.sub(r"^'(?=[=+\-@])", "", name)  # how a CSV file keeps text from being a formula
    return re.sub(r"^(\d+)\.0$", r"\1", name)  # a numbered cause, from a column with gaps


def name_key(name: str) -> str:
    return folded(name).rstrip(".") or name


def is_cell_error(text: str) -> bool:
    return re.fullmatch(CELL_ERROR, text) is not None


def cause_parts(label: str) -> list[str]:
    """'A + B' names two causes; 'C++' and '=1+1' name one."""
    if label.count("+") >= MAX_CAUSES:
        return [label]
    parts = [part.strip() for part in label.split("+")]
    whole = label.startswith(("=", "-", "@")) or not all(parts)
    return [label] if whole or any(part.count("(") != part.count(")") for part in parts) else parts


def combined_causes(columns: list[Column]) -> list[Column]:
    """Columns such as 'A+B', and those of the causes that they name."""
    if not any("+" in column.name for column in columns):
        return []
    countable = [column for column in columns if column.holds_numbers or not column.filled.any()]
    names = {folded(column.name) for column in countable}
    kept: set[str] = set()
    for column in countable:
        parts = {folded(part) for part in cause_parts(column.name)}
        if len(parts) > 1 and parts & names:
            kept |= parts | {folded(column.name)}
    return [column for column in countable if folded(column.name) in kept]


class CauseLabels:
    """Turns labels into bit masks, and gathers the names as it meets them."""

    def __init__(self, renames: Mapping[str, str]) -> None:
        self._renames = {name_key(old): tidy_name(new) for old, new in renames.items()}
        self.found: dict[str, str] = {}  # before renaming
        self._final: dict[str, str] = {}
        self.tied = False

    @property
    def names(self) -> list[str]:
        return list(self._final.values())

    def mask(self, label: str) -> int:
        """0 is a masked cause."""
        if is_blank(label) or name_key(label) in MASKED:
            return 0
        parts = cause_parts(label)
        self.tied |= len(parts) > 1
        mask = 0
        for part in parts:
            spelled = self.found.setdefault(name_key(part), part)
            name = self._renames.get(name_key(part)) or spelled
            if name_key(name) not in MASKED:
                self._final.setdefault(name_key(name), name[:LONGEST_NAME])
                if len(self._final) <= MAX_CAUSES:
                    mask |= 1 << list(self._final).index(name_key(name))
        return mask

    def masks(self, column: Column, labels: list[str], failed: Bools) -> Ints:
        """The mask of each row. Only failures name causes, in the order in which they come."""
        codes, first = np.unique(column.codes[failed], return_index=True)
        masks = np.zeros(len(labels), np.int64)
        for code in codes[np.argsort(first)]:
            masks[code] = self.mask(labels[code])
        return masks[column.codes]

    def finish(self, notes: list[str]) -> None:
        if len(self._final) > MAX_CAUSES:
            raise Unreadable(
                f"{len(self._final):,} causes are over the limit of {MAX_CAUSES}. Merge the rare "
                "ones, or ignore the column.",
                "rename_causes",
            )
        if absent := [old for old in self._renames if old not in self.found]:
            notes.append(f"No failure has the cause {named(absent)}, so it was not renamed.")
        sources: dict[str, list[str]] = {}
        for key, old in self.found.items():
            sources.setdefault(name_key(self._renames.get(key) or old), []).append(old)
        for key, old_names in sources.items():
            if key in MASKED:
                notes.append(f"Failures from {named(old_names)} count as of unknown cause.")
            elif len(old_names) > 1:
                notes.append(
                    f"The causes {named(old_names)} were merged as {quoted(self._final[key])}."
                )
            elif old_names[0][:LONGEST_NAME] != self._final[key]:
                notes.append(
                    f"The cause {named(old_names)} was renamed {quoted(self._final[key])}."
                )


def read_groups(column: Column, kept: Bools) -> tuple[Ints, list[str]]:
    """Each row's group, among the groups of the rows that are `kept`."""
    labels = [text or NO_GROUP for text in distinct_texts(column, "group")]
    names: list[str] = []
    places: dict[str, int] = {}
    index = np.zeros(len(labels), np.int64)
    for code in np.flatnonzero(np.bincount(column.codes[kept], minlength=1)):
        index[code] = places.setdefault(name_key(labels[code]), len(places))
        if len(places) > len(names):
            names.append(labels[code])
    return index[column.codes], names
