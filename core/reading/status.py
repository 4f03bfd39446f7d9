"""What each code of a status column means."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import get_args

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..phrases import LISTED, counted, listed, quoted
from .codes import Codes, may_be_running, stated_meaning
from .columns import Column
from .cues import cues
from .labels import distinct_texts, is_cell_error
from .options import Meaning
from .understood import Faults, Understood
from .unreadable import Choice, Unreadable
from .vocabulary import (
    CENSORED,
    DASHES,
    FAILED,
    MISSING,
    NO,
    YES,
    YES_IS_CENSORED,
    YES_IS_FAILED,
    bare,
    code_key,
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
LEGEND = re.compile(
    r"(\w[\w ]*?)\s*(?:[:=]|\s-\s|\bif\b)\s*(\w[\w ]*?)\s*(?=[,;/)\]]|$|\s\w+\s*[:=])"
)


def read_status(
    column: Column,
    chosen: Mapping[str, Meaning],
    times: Floats,
    implied: Bools,
    faults: Faults,
    understood: Understood,
) -> Ints:
    """An index into MEANINGS for each row. Rows `implied` to be running may have no code."""
    blank = np.array(
        [not text or folded(text) in DASHES for text in distinct_texts(column, "status")]
    )
    excused = implied & blank[column.codes]
    codes = Codes(column, "status", times, ~faults.bad & ~excused)
    given = {code_key(code): meaning for code, meaning in chosen.items()}
    meanings = _meanings(codes, given, understood)
    understood.codes += codes.listing(meanings)
    if unsettled := [key for key, meaning in meanings.items() if meaning is None]:
        raise _status_question(codes, unsettled, meanings)
    told = [
        f"{codes.shown(key)} means {MEANING_LABELS[meaning]}"
        for key, meaning in meanings.items()
        if meaning and meaning != "invalid" and (key in given or key not in FAILED | CENSORED)
    ]
    if told:
        understood.notes.append(f"Under {quoted(column.name)}, {listed(told, most=LISTED)}.")
    # Codes that only bad rows have are never asked about, but tell what is left out.
    unused = _meanings(Codes(column, "status", times, faults.bad), given, Understood())
    index = np.array([MEANINGS.index((unused | meanings).get(k) or "invalid") for k in codes.keys])
    status = np.where(excused, CENSORED_CODE, index[column.codes])
    faults.add((status == INVALID_CODE) & ~column.filled, "the status is missing", column)
    faults.add(status == INVALID_CODE, "this is not a status", column)
    return status


def _meanings(
    codes: Codes, given: Mapping[str, Meaning], understood: Understood
) -> dict[str, Meaning | None]:
    name, keys = codes.column.name, set(codes.spelling)
    numbers = {key for key in keys if key.lstrip("-").isdigit()}
    legend = _legend(name, keys)
    yes = None if legend or "=" in name else _meaning_of_yes(name, bool(numbers))
    newer = legend or (yes == "censored" and "status" in words(name))
    if newer and not keys <= given.keys() and not re.search(r"[01] ?= ?(fail|cens|susp)", name):
        understood.notes.add_newer(f"The header {quoted(name)} says what its codes mean.")
    # Beside a 2, a 1 may mean anything.
    plain_flags = {key for key in numbers if given.get(key) != "invalid"} <= {"0", "1"}
    yes_words = YES | ({"s", "o", "j"} if "n" in keys else set())  # sí, oui, ja
    if keys == {"x", ""} and "failed" in cues(name):
        yes_words |= {"x"}
    meanings: dict[str, Meaning | None] = {}
    for key, text in codes.spelling.items():
        says_no = key in NO or (key == "f" and "t" in keys) or (not key and "x" in yes_words)
        meaning: Meaning | None = None
        if key in given or key in legend:
            meaning = given.get(key) or legend[key]
        elif key in yes_words or says_no:
            if yes and (plain_flags or key not in numbers):
                meaning = _opposite(yes) if says_no else yes
        elif folded(text) in MISSING or is_cell_error(text):
            meaning = "invalid"
        else:
            meaning = stated_meaning(text)
        meanings[key] = meaning
    # A test is complete when its unit survives; a sample is when all have failed.
    for key, rivals in (("complete", FAILED - {"complete"}), ("c", {"s"})):
        if key in keys and key not in {*given, *legend} and keys & rivals:
            meanings[key] = None
    # Where only one state is ever marked, an empty cell may be the other.
    if "" in keys and "" not in given and len(keys) > 2:
        meanings[""] = "invalid"
    pair = [key for key, meaning in meanings.items() if meaning != "invalid"]
    if len(pair) == 2 and set(pair) <= numbers | YES | NO:
        stated = legend | dict(given)
        for key, other in (pair, pair[::-1]):
            if other in stated and key not in given and stated[other] != "left-censored":
                meanings[key] = _opposite(stated[other])
            elif (
                not stated.keys() & keys and meanings[key] == "failed" and codes.is_all_at_end(key)
            ):
                return meanings | dict.fromkeys(pair)
    return meanings


def _legend(name: str, keys: set[str]) -> dict[str, Meaning]:
    """From a header such as 'Status (1: running, 0: failed)'."""
    found: dict[str, Meaning] = {}
    for pair in LEGEND.findall(re.sub(r"^[^(\[]*[(\[]", "", name)):
        for code, text in (pair, pair[::-1]):
            key = code_key(code.split()[-1])
            if key in keys and key not in FAILED | CENSORED and (meaning := stated_meaning(text)):
                found[key] = meaning
    return found


def _meaning_of_yes(name: str, numeric: bool) -> Meaning | None:
    found = cues(name)
    if words(name).removeprefix("is ") == "left censored":
        return "left-censored"
    if re.search(r"\b[01]\b.*[a-z]{3}", name):  # a legend that was not understood
        return None
    if bare(name) in YES_IS_CENSORED:
        return "censored"
    if "censor" in found and "running" not in found:
        return None if numeric or "status" in found else "censored"
    if bare(name) in ("pass fail", "result", "condition"):
        return None
    if bare(name) in YES_IS_FAILED:
        return "failed"
    if found & {"running", "withdrawn"}:
        return None if "failed" in found or {"censor", "status"} <= found else "censored"
    if re.search(r"function|operat|health|servic", words(name)):  # 1 may well be the good state
        return "failed" if "failed" in found else None
    stated = re.search(r"status|statut|estado|\betat", words(name))
    return "failed" if "failed" in found or stated else None


def _opposite(meaning: Meaning) -> Meaning:
    return "censored" if meaning == "failed" else "failed"


def _status_question(
    codes: Codes, unsettled: list[str], meanings: Mapping[str, Meaning | None]
) -> Unreadable:
    column = codes.column
    where = f"The status column {quoted(column.name)}"
    if len(unsettled) > MOST_OPEN_CODES:
        return Unreadable(
            f"{where} holds {len(unsettled):,} unknown codes, such as "
            f"{codes.shown(unsettled[0])}. Give that column another role.",
            "columns",
            [Choice("ignore the column", {"columns": {column.name: "ignore"}})],
            likely=False,
        )

    def runs(key: str) -> tuple[bool, bool, float]:
        """The larger, the likelier that the code marks survivors."""
        inverted = column.hints("running", "censor", "withdrawn", "planned")
        by_custom = key in NO | {""} or (key == "1" and "2" in meanings and "0" not in meanings)
        by_word = key not in NO | YES and may_be_running(codes.spelling[key])
        times = codes.times[codes.where(key) & codes.in_use]
        customary = by_custom != inverted and not (column.hints("censor") and key.isdigit())
        return codes.ends_the_test(key) or by_word, customary, float(times.mean())

    if len(unsettled) == len(meanings) == 2:
        first, second = sorted(unsettled, key=runs)
        spelled = codes.spelling
        choices = [
            Choice(
                f"{codes.shown(a)} means failed",
                {"status": {spelled[a]: "failed", spelled[b]: "censored"}},
            )
            for a, b in ((first, second), (second, first))
        ]
        if not set(unsettled) <= YES | NO:
            choices.append(Choice("both do", {"status": dict.fromkeys(spelled.values(), "failed")}))
        both = listed(map(codes.shown, unsettled))
        problem = f"{where} holds {both}, which people use both ways. Which is a failure?"
        return Unreadable(problem, "status", choices)
    questions: list[Unreadable] = []
    lone = (
        len(unsettled) == 1
        and "failed" in meanings.values()
        and "censored" not in meanings.values()
    )
    for key in unsettled:
        word, custom, _ = runs(key)
        rows = counted(codes.rows[key], "row")
        likeliest: Meaning = "censored" if word or lone or (custom and len(key) < 2) else "failed"
        choices = [
            Choice(MEANING_LABELS[meaning], {"status": {codes.spelling[key]: meaning}})
            for meaning in dict.fromkeys((likeliest, *MEANINGS))
        ]
        if len(unsettled) > 1 and not questions:
            choices.append(Choice("the codes are causes", {"columns": {column.name: "cause"}}))
        problem = f"{where} holds {codes.shown(key)} in {rows}. What does it mean?"
        questions.append(Unreadable(problem, "status", choices))
    questions[0].also = questions[1:]
    return questions[0]
