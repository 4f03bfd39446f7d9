"""Reads a saved project's table as it was read then, and never stops on a question."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..reading import Reading, Unreadable, read
from .project import Project
from .release_1 import RELEASE_1, beyond_release_1

MOST_QUESTIONS = 200
READ_AS_SAVED = (
    "The table is read as it was when the project was saved. Left to itself, this release would "
    "read it otherwise, or ask. Check it on the Data page."
)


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
    if record and record.rules is RELEASE_1 and (newer := beyond_release_1(reading)):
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
