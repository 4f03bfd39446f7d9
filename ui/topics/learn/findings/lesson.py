"""What a lesson declares, and the wording that lessons share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from core.phrases import percent
from core.project import Project
from core.sample import Sample
from core.simulated_rate import SimulatedRate
from ui.results.section import Explanation, Section
from ui.state.made_up import made_up_project
from ui.topics.learn.settings import SEED, Control, Values

Sections = dict[str, dict[str, Any]]
MONTE_CARLO = "± is one Monte Carlo standard error, in percentage points."


@dataclass(frozen=True)
class Taught:
    """What a lesson shows, with the `sample` and `settings` that it can hand to a real page."""

    section: Section
    sample: Sample
    settings: Sections
    design: str = ""
    unit: str = "hours"

    def project(self, lesson: Lesson) -> Project:
        name = f"Lesson: {lesson.title}"
        return made_up_project(name, self.sample, self.unit, self.settings, self.design)


@dataclass(frozen=True)
class Lesson:
    """`teach` takes the value of each control by its name, and a seed if the lesson is `random`.

    `further` holds the controls that come with each option of the first. `for_class` maps
    questions to their answers. `handed` says which data go to the `page`.
    """

    name: str
    title: str
    question: str
    controls: Sequence[Control]
    teach: Callable[..., Taught]
    explanations: Sequence[Explanation]
    for_class: Mapping[str, str]
    handed: str
    page: str = "fit"
    random: bool = False
    further: Mapping[str, Sequence[Control]] = field(default_factory=dict)

    def controls_at(self, values: Values) -> list[Control]:
        return [*self.controls, *self.further.get(values[self.controls[0].name], ())]

    def read(self, address: Mapping[str, str]) -> tuple[Values, list[str]]:
        """A value for every control, and a notice for whatever could not be used."""
        values: Values = {}
        notices = []

        def take(controls: Sequence[Control]) -> None:
            for each in (each for each in controls if each.name not in values):
                text = address.get(each.name)
                value = None if text is None else each.value_of(text)
                if text is not None and value is None:
                    notices.append(each.refusal(text))
                values[each.name] = each.default if value is None else value

        take(self.controls)
        take([*self.controls_at(values), *[SEED] * self.random])
        return values, notices


def rate_text(rate: SimulatedRate) -> str:
    """Such as '58% ± 3.5'."""
    return f"{percent(rate.share, 2)} ± {100 * rate.error:.1f}"
