"""Reads a saved project's table as it was read then, and never stops on a question."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from ..phrases import quoted
from ..reading import Reading, Unreadable, read
from ..reading.columns import Column
from ..reading.options import Role
from ..reading.role_book import ROLE_LABELS
from ..reading.vocabulary import MAY_COUNT_FAILURES, USUAL_RUNNING, bare, role_named, words
from .project import Project
from .release_1 import RELEASE_1

MOST_QUESTIONS = 200
READ_AS_SAVED = (
    "The table is read as it was when the project was saved. Left to itself, this release would "
    "read it otherwise, or ask. Check it on the Data page."
)
# Besides a role's usual names, the words for which release 0.1.0 gave it.
RELEASE_1_HINTS: dict[Role, str] = {
    "status": r"\b(status|state|censored|censor|censoring|suspended)\b",
    "cause": r"\b(cause|mode|fault|defect)\b",
    "count": r"\b(count|qty|quantity)\b",
}


def settled(project: Project) -> tuple[Project, Reading]:
    """The project, with whatever options and doubts it takes to read it, and that reading."""
    record = project.record
    if record and (then := record.read_as):
        with suppress(Unreadable):
            reading = project.read()
            if reading.explicit == then or _same(reading, read(project.source, then)):
                return project, reading
        project = replace(project, options=then, doubts=(*project.doubts, READ_AS_SAVED))
    project, reading = _with_likeliest_answers(project)
    if record and record.rules is RELEASE_1 and (newer := _beyond_release_1(reading)):
        doubt = (
            "The release that saved this project may have read the table otherwise, and given "
            f"other numbers. {' '.join(newer[:5])} Check it on the Data page."
        )
        project = replace(project, doubts=(*project.doubts, doubt))
        reading = project.read()
    return project, reading


def _same(one: Reading, other: Reading) -> bool:
    return (one.sample.digest, one.unit) == (other.sample.digest, other.unit)


def _with_likeliest_answers(project: Project) -> tuple[Project, Reading]:
    for _ in range(MOST_QUESTIONS):
        try:
            return project, project.read()
        except Unreadable as question:
            if not question.choices:
                raise
            likeliest = question.choices[0]
            doubt = (
                f"{question.problem} To open the project, this answer was taken: "
                f"{likeliest.label}. Check it on the Data page."
            )
            options = project.options.answered(likeliest.answer)
            project = replace(project, options=options, doubts=(*project.doubts, doubt))
    return project, project.read()


def _beyond_release_1(reading: Reading) -> list[str]:
    """What was read by a rule, or from a name, that the first release did not know."""
    table = reading.understood.table
    assert table is not None
    return reading.understood.notes.newer + [
        f"{quoted(name)} is now: {ROLE_LABELS[role]}."
        for name, role in reading.columns.items()
        if name not in reading.options.columns and not _as_in_release_1(table.columns[name], role)
    ]


def _as_in_release_1(column: Column, role: Role) -> bool:
    hinted = (each for each, hint in RELEASE_1_HINTS.items() if re.search(hint, words(column.name)))
    named_for = role_named(column.name) or next(hinted, None)
    match role:
        case "ignore":
            return not column.glance or named_for not in ("count", "entry", "removed", "failures")
        case "status":
            plain = column.few_codes & USUAL_RUNNING or column.few_codes <= {"f", "s", "c"}
            return named_for == "status" or bool(plain and column.holds_states)
        case "failures":
            known = named_for == role or bare(column.name) in MAY_COUNT_FAILURES
            return known or not column.hints("failed")
        case "lower" | "upper":
            return named_for in ("lower", "upper", "time")
        case "removed":
            return named_for in ("removed", "status")
        case "time" | "group" | "start" | "end" | "last-seen" | "running-time":
            return True  # any other way to these leaves a note of its own
    return named_for == role
