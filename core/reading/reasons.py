"""Tells causes of failure from reasons for removing a unit that still worked."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..arrays import Bools
from ..phrases import LISTED, counted, listed, quoted
from .codes import Codes, may_be_running, stated_meaning
from .cues import cues
from .options import Meaning
from .understood import Faults, Understood
from .unreadable import Choice, Unreadable
from .vocabulary import MASKED, RUNNING, USUAL_RUNNING, code_key, folded, is_blank

UNKNOWN = re.compile(r"\b(unknown|known|recorded|determined)\b")


def read_reasons(
    codes: Codes,
    chosen: Mapping[str, Meaning],
    faults: Faults,
    understood: Understood,
    *,
    decides: bool,
) -> tuple[Bools, Bools, Bools]:
    """The rows whose cause is empty, those still running, and those that the user says are.

    The column `decides` which units failed if no other does.
    """
    column = codes.column
    # Beside a status that uses the same code, a cause is addressed as 'Column: code'.
    taken = {code_key(code.text) for code in understood.codes}
    prefix = f"{column.name}: " if taken & codes.spelling.keys() else ""
    given = {code_key(code): meaning for code, meaning in chosen.items()}
    own: dict[str, Meaning] = {}
    for key, text in codes.spelling.items():
        unqualified = None if key in taken else given.get(key)
        if meaning := given.get(code_key(f"{column.name}: {text}"), unqualified):
            own[key] = meaning
    stated = {key: _meaning(text, decides=decides) for key, text in codes.spelling.items()}
    doubts = {
        key: runs for key, runs in _doubts(codes, stated, decides=decides).items() if key not in own
    }
    meanings = stated | own
    understood.codes += codes.listing(meanings | dict.fromkeys(doubts), prefix)
    if doubts:
        order = sorted(doubts, key=lambda key: not doubts[key])
        known = [codes.shown(key) for key in stated if key and stated[key] == "censored"]
        aside = f", besides {listed(known, most=3)} for units still running" if known else ""
        first = _question(codes, order[0], prefix, aside, running=doubts[order[0]])
        others = [_question(codes, key, prefix, "", running=doubts[key]) for key in order[1:]]
        first.also = others
        raise first
    invalid = [key for key in meanings if meanings[key] == "invalid"]
    faults.add(codes.where(*invalid), "this is not a cause", column)
    blank = {
        key for key, text in zip(codes.keys, codes.texts, strict=True) if is_blank(text)
    } - own.keys()
    running = [key for key in meanings if meanings[key] == "censored" and key not in blank]
    if told := [key for key in running if key not in USUAL_RUNNING]:
        names = listed(map(codes.shown, told), most=LISTED)
        note = f"Under {quoted(column.name)}, {names} means still running."
        newer = any(key not in own and key != "0" for key in told)
        (understood.notes.add_newer if newer else understood.notes.append)(note)
    marked = [key for key in running if key in own]
    return codes.where(*blank), codes.where(*running, *RUNNING - own.keys()), codes.where(*marked)


def _meaning(text: str, *, decides: bool) -> Meaning:
    key = code_key(text)
    in_words = len(key) > 5 and stated_meaning(text) == "censored"
    running = key in RUNNING or (decides and (key == "0" or is_blank(text) or in_words))
    return "censored" if running else "failed"


def _doubts(codes: Codes, meanings: Mapping[str, Meaning], *, decides: bool) -> dict[str, bool]:
    """The codes that may not be failures, and whether each is likelier to mean still running."""
    column = codes.column
    texts = {k: t for k, t in codes.spelling.items() if not is_blank(t) and not UNKNOWN.search(k)}
    faulty = {
        key
        for key, text in texts.items()
        if "damage" in cues(text) or stated_meaning(text) == "failed" or folded(text) in MASKED
    }
    planned = {key for key, text in texts.items() if cues(text) & {"planned", "running", "censor"}}
    causes = [key for key in texts if meanings[key] == "failed"]
    if not decides:
        return {key: False for key in causes if key not in faulty and "planned" in cues(texts[key])}
    letters = {text.lower() for text in texts.values() if len(text) == 1 and text.isalpha()} - {"f"}
    no_survivors = "censored" not in meanings.values()
    # Every code is in doubt if the header, or one code, shows that the column is not all causes.
    mixed = bool(planned - USUAL_RUNNING) or column.hints("taken-off", "reason")
    mixed |= column.usual != "cause" and not column.hints("cause", "failed")
    # With no survivors at all, a word that stands out among the names of faults may mean one.
    odd_one = no_survivors and 2 * len(faulty) >= len(texts) and column.name != "cause"
    doubts = {}
    for key in causes:
        # Among A, B and C, a C is a cause.
        letter = key in ("s", "c") and letters == {key}
        if letter or key in planned or (no_survivors and codes.ends_the_test(key)):
            doubts[key] = not (key in faulty and not no_survivors and "not" not in cues(key))
        elif len(key) > 1 and may_be_running(texts[key]):  # 'no output', or 'no damage'
            doubts[key] = no_survivors and (key in faulty or " " not in key or mixed)
        elif key not in faulty and (mixed or (odd_one and len(key) > 3)):
            doubts[key] = False
    return doubts


def _question(codes: Codes, key: str, prefix: str, aside: str, *, running: bool) -> Unreadable:
    code = prefix + codes.spelling[key]
    yes = Choice("yes, it is a cause of failure", {"status": {code: "failed"}})
    no = Choice("no, they were still running", {"status": {code: "censored"}})
    where = (
        f"{quoted(codes.column.name)} holds {codes.shown(key)} in {counted(codes.rows[key], 'row')}"
    )
    return Unreadable(
        f"{where}{aside}. Did those units fail?", "status", [no, yes] if running else [yes, no]
    )
