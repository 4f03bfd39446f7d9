"""What each status code means."""

from __future__ import annotations

from collections.abc import Mapping
from typing import get_args

import numpy as np

from ..arrays import Bools, Ints
from ..phrases import LISTED, listed, named, quoted
from .grid import Column
from .kinds import code_key
from .labels import distinct_texts, is_cell_error
from .options import Meaning
from .understood import Faults, Understood
from .unreadable import Choice, Unreadable
from .vocabulary import (
    CENSORED,
    DASHES,
    FAILED,
    LEFT_CENSORED,
    MISSING,
    NO,
    YES,
    YES_IS_CENSORED,
    YES_IS_FAILED,
    bare,
    folded,
    words,
)

MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
FAILED_CODE, CENSORED_CODE, LEFT_CODE, INVALID_CODE = range(4)
MEANING_LABELS: dict[Meaning, str] = {
    "failed": "failed",
    "censored": "still running",
    "left-censored": "failed before this time",
    "invalid": "a mistake",
}
MOST_OPEN_CODES = 20


def read_status(
    column: Column,
    chosen: Mapping[str, Meaning],
    implied: Bools,
    faults: Faults,
    understood: Understood,
) -> Ints:
    """An index into MEANINGS for each row. Rows `implied` to be running may have no code."""
    texts = distinct_texts(column, "status")
    keys = ["" if folded(text) in DASHES else code_key(text) for text in texts]
    excused = implied & np.array([not key for key in keys])[column.codes]
    in_use = np.bincount(column.codes[~faults.bad & ~excused], minlength=len(texts)) > 0
    spelling: dict[str, str] = {}
    for key, text, used in zip(keys, texts, in_use, strict=True):
        if used:
            spelling.setdefault(key, text if key else "")
    given = {code_key(code): meaning for code, meaning in chosen.items()}
    meanings = _meanings(column.name, spelling, given)
    understood.codes = {spelling[key]: meaning for key, meaning in meanings.items()}
    if unsettled := [key for key, meaning in meanings.items() if meaning is None]:
        rows = np.array([key == unsettled[0] for key in keys])[column.codes] & ~faults.bad
        row = faults.table.rows[rows.argmax()]
        raise _question(column, row, [spelling[key] for key in unsettled], len(meanings))
    told = [
        f"{quoted(spelling[key]) if key else 'an empty cell'} means {MEANING_LABELS[meaning]}"
        for key, meaning in meanings.items()
        if meaning and meaning != "invalid" and (key in given or key not in FAILED | CENSORED)
    ]
    if told:
        understood.notes.append(f"Under {quoted(column.name)}, {listed(told, most=LISTED)}.")
    index = np.array([MEANINGS.index(meanings.get(key) or "invalid") for key in keys])
    status = np.where(excused, CENSORED_CODE, index[column.codes])
    faults.add((status == INVALID_CODE) & ~column.filled, "the status is missing", column)
    faults.add(status == INVALID_CODE, "this is not a status", column)
    return status


def _meanings(
    name: str, spelling: dict[str, str], given: Mapping[str, Meaning]
) -> dict[str, Meaning | None]:
    keys = set(spelling)
    numbers = {key for key in keys if key.lstrip("-").isdigit()}
    yes = _meaning_of_yes(name, bool(numbers))
    # Beside a 2, a 1 may mean anything.
    plain_flags = {key for key in numbers if given.get(key) != "invalid"} <= {"0", "1"}
    meanings: dict[str, Meaning | None] = {}
    for key, text in spelling.items():
        says_no = key in NO or (key == "f" and "t" in keys)
        meaning: Meaning | None = None
        if key in given:
            meaning = given[key]
        elif key in YES or says_no:
            if yes and (plain_flags or key not in numbers):
                meaning = _opposite(yes) if says_no else yes
        elif key in FAILED:
            meaning = "failed"
        elif key in CENSORED:
            meaning = "censored"
        elif key in LEFT_CENSORED:
            meaning = "left-censored"
        elif folded(text) in MISSING or is_cell_error(text):
            meaning = "invalid"
        meanings[key] = meaning
    # Where only one state is ever marked, an empty cell may be the other.
    if "" in keys and "" not in given and len(keys) > 2:
        meanings[""] = "invalid"
    pair = [key for key, meaning in meanings.items() if meaning != "invalid"]
    if len(pair) == 2 and set(pair) <= numbers | YES | NO:
        for key, other in (pair, pair[::-1]):
            if other in given and key not in given and given[other] != "left-censored":
                meanings[key] = _opposite(given[other])
    return meanings


def _meaning_of_yes(name: str, numeric: bool) -> Meaning | None:
    legend = name.casefold().replace(" ", "")
    for digit, one in (("1", True), ("0", False)):  # 'Status (0=failed)'
        for start, meaning in (("=fail", "failed"), ("=cens", "censored"), ("=susp", "censored")):
            if digit + start in legend:
                return "failed" if (meaning == "failed") == one else "censored"
    if "=" in legend:
        return None
    if words(name).removeprefix("is ") == "left censored":
        return "left-censored"
    if bare(name) in YES_IS_CENSORED:
        return "censored"
    if "cens" in words(name) or bare(name) == "cnsr":
        return None if numeric or "status" in words(name) else "censored"
    if bare(name) in ("pass fail", "result", "condition"):
        return None
    return "failed" if bare(name) in YES_IS_FAILED or "status" in words(name) else None


def _opposite(meaning: Meaning) -> Meaning:
    return "censored" if meaning == "failed" else "failed"


def _question(column: Column, row: int, codes: list[str], all_codes: int) -> Unreadable:
    where = f"The status column {quoted(column.name)}"
    if len(codes) > MOST_OPEN_CODES:
        return Unreadable(
            f"{where} holds {len(codes):,} unknown codes, such as {quoted(codes[0])} in row {row}. "
            "Give that column another role.",
            "columns",
        )
    shown = [quoted(code) if code else "an empty cell" for code in codes]
    if len(codes) == all_codes == 2:
        choices = [
            Choice(
                f"{shown[i]} means failed",
                {"status": {codes[i]: "failed", codes[1 - i]: "censored"}},
            )
            for i in (0, 1)
        ]
        both = listed(shown, most=LISTED)
        problem = f"{where} holds {both}, which people use both ways. Which is a failure?"
        return Unreadable(problem, "status", choices)
    choices = [
        Choice(label, {"status": {codes[0]: meaning}}) for meaning, label in MEANING_LABELS.items()
    ]
    if len(codes) > 1:
        choices.append(Choice("the codes are causes", {"columns": {column.name: "cause"}}))
    others = f" Also open: {named(codes[1:])}." if codes[1:] else ""
    problem = f"{where} holds {shown[0]}, first in row {row}. What does it mean?{others}"
    return Unreadable(problem, "status", choices)
