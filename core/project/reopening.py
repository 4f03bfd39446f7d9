"""Reads a saved project's table as it was read then, and never stops on a question."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..reading import Reading, Unreadable
from .project import Project

MOST_QUESTIONS = 30
READ_AS_SAVED = (
    "The table is read as it was when the project was saved. Left to itself, this release would "
    "read it otherwise, or ask. Check it on the Data page."
)


def settled(project: Project) -> tuple[Project, Reading]:
    """The project, with whatever options and doubts it takes to read it, and that reading."""
    if project.record and (then := project.record.read_as):
        with suppress(Unreadable):
            if (reading := project.read()).explicit == then:
                return project, reading
        project = replace(project, options=then, doubts=(*project.doubts, READ_AS_SAVED))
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
