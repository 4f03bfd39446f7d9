"""The Learn page. A lesson's values are kept in the session and the address, never in the work."""

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any
from urllib.parse import urlencode, urljoin

import streamlit as st

from ui.catalogue import TOPICS
from ui.state.workspace import MADE_UP, Workspace
from ui.topics.learn.findings import CHOICE, LESSONS, lesson_at
from ui.topics.learn.findings.lesson import Lesson, Taught
from ui.topics.learn.settings import SEED, Control, Values, in_address
from ui.widgets.form import bound
from ui.widgets.long_work import awaited
from ui.widgets.recent_work import address_for_others
from ui.widgets.results import show_charts, show_explanations, show_summary
from ui.widgets.session import LINK, TAB
from ui.widgets.text import plain, show_info, show_note

COURSE, HAND_OVER = "learn.course", "learn.hand_over"


@dataclass
class Course:
    """The open lesson, the values of all that were opened, and what was wrong with the address."""

    lesson: Lesson = LESSONS[str(CHOICE.default)]
    kept: dict[str, Values] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    @property
    def values(self) -> Values:
        return self.kept.setdefault(self.lesson.name, self.lesson.read({})[0])

    @property
    def address(self) -> dict[str, str]:
        values = {CHOICE.name: self.lesson.name} | self.values
        return {name: in_address(value) for name, value in values.items()}

    def go_to(self, address: Mapping[str, str]) -> None:
        self.lesson, values, self.notices = lesson_at(address)
        self.kept[self.lesson.name] = values

    def choose(self, name: str) -> None:
        self.lesson, self.notices = LESSONS[name], []

    def set(self, name: str, value: float | str) -> None:
        """Controls that come with an option start at their defaults."""
        anew = self.lesson.further and name == self.lesson.controls[0].name
        others = {} if anew else self.address
        self.kept[self.lesson.name] = self.lesson.read(others | {name: in_address(value)})[0]
        self.notices = []


def show(space: Workspace) -> None:
    course = _course()
    lesson, values = course.lesson, course.values
    for notice in course.notices:
        show_info(notice)
    question, choice = st.columns([3, 2], gap="medium", vertical_alignment="center")
    question.html(f'<h2 class="question">{html.escape(lesson.question)}</h2>')
    with choice:
        _draw(CHOICE, "learn.lesson", lesson.name, course.choose, label_visibility="collapsed")
    summary = st.container()
    chart, side = st.columns([3, 1], gap="medium")
    with side:
        handing_over = _show_controls(course)
    inputs = lesson.name, tuple(values.items())
    with summary:
        taught = awaited(space, "lesson", inputs, partial(_taught, *inputs))
        if taught is None:
            return
        show_summary(taught.section)
    if handing_over:
        _hand_over(space, lesson, taught)
    with chart:
        show_charts(taught.section.charts, "learn")
    _show_for_teachers(course)
    show_explanations([*taught.section.explanations, *lesson.explanations], "learn")


@lru_cache(maxsize=64)  # a whole class opens the same link
def _taught(name: str, values: tuple[tuple[str, Any], ...]) -> Taught:
    return LESSONS[name].teach(**dict(values))


def _course() -> Course:
    """The address is read on arrival only, since a quick click can send one that is out of date."""
    course: Course = st.session_state.setdefault(COURSE, Course())
    address = {key: text for key, text in st.query_params.items() if key not in (TAB, LINK)}
    if address and HAND_OVER not in st.session_state:
        course.go_to(address)
    if address != course.address:
        st.query_params.from_dict(course.address)  # the browser adds its tab again
    return course


def _show_controls(course: Course) -> bool:
    """Gives whether the hand-over was asked for."""
    lesson, values = course.lesson, course.values
    for each in lesson.controls_at(values):
        owner = lesson.name if each in lesson.controls else values[lesson.controls[0].name]
        key = f"learn.{owner}.{each.name}"
        _draw(each, key, values[each.name], partial(course.set, each.name))
    if lesson.random:
        following = SEED.name, values[SEED.name] % len(SEED.options) + 1
        st.button("Draw again", key="learn.again", on_click=course.set, args=following)
    title = TOPICS[lesson.page].title
    return st.button(
        f"Open these data in {title}",
        key=HAND_OVER,
        help=f"{lesson.handed} Your own work is set aside, and the sidebar leads back to it.",
    )


def _draw(control: Control, key: str, value: Any, store: Any, **extra: Any) -> None:
    options = control.options
    widget: Any = st.selectbox if isinstance(options, Mapping) else st.select_slider
    extra["format_func"] = options.get if isinstance(options, Mapping) else "{:,g}".format
    bound(widget, control.label, key, value, store, options=list(options), **extra)


def _hand_over(space: Workspace, lesson: Lesson, taught: Taught) -> None:
    keeping = space.project.example != MADE_UP or space.draft is not None
    space.open(taught.project(lesson), keeping=keeping)
    st.switch_page(f"pages/{lesson.page}.py")


def _show_for_teachers(course: Course) -> None:
    st.markdown("**Ask the class**")
    for question, answer in course.lesson.for_class.items():
        st.expander(plain(question)).markdown(plain(answer))
    show_note("This link opens the lesson as it is now, and carries none of your work.")
    link = urljoin(address_for_others(), f"learn?{urlencode(course.address)}")
    st.code(link, language=None, wrap_lines=True)
