"""The lessons, in the order of a course, and the one that an address asks for."""

from collections.abc import Mapping

from core.phrases import named
from ui.topics.learn.findings import censoring, coverage, inspection, rejections, schemes, shapes
from ui.topics.learn.findings.lesson import Lesson
from ui.topics.learn.settings import Control, Values

ANALYSES = ()  # a lesson is no chapter of the report
LESSONS: dict[str, Lesson] = {
    each.name: each
    for each in (
        censoring.LESSON,
        shapes.LESSON,
        coverage.CONFIDENCE,
        coverage.BOOTSTRAP,
        inspection.SPACING,
        inspection.WITHDRAWING,
        schemes.LESSON,
        rejections.FALSE_ALARMS,
        rejections.DEPENDENCE,
    )
}
TITLES = {each.name: f"{place}. {each.title}" for place, each in enumerate(LESSONS.values(), 1)}
CHOICE = Control("lesson", "Lesson", TITLES, censoring.LESSON.name)


def lesson_at(address: Mapping[str, str]) -> tuple[Lesson, Values, list[str]]:
    """With its values, and notices of what in this untrusted address could not be used."""
    name = address.get(CHOICE.name, str(CHOICE.default))
    if name not in LESSONS:  # the other values were meant for that lesson
        return *lesson_at({})[:2], [CHOICE.refusal(name)]
    values, notices = LESSONS[name].read(address)
    if unknown := [key for key in address if key not in (CHOICE.name, *values)]:
        notices.append(f"The address also sets {named(unknown)}, which this lesson does not have.")
    return LESSONS[name], values, notices
