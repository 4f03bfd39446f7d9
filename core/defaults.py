"""What Automatic, Recommended and the other defaults resolve to, today or in a saved project."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import Field, PositiveFloat

from .automatic.fits import automatic_selection
from .designs import Design, infer_design
from .errors import Schema
from .intervals.evidence import Confidence, Evidence, Method
from .intervals.methods import recommend
from .limits import MAX_STUDY_SAMPLES
from .models.automatic import Selection
from .models.base import Model
from .sample import Sample
from .widths import automatic_width

T = TypeVar("T")
Subject = Literal["model", "design", "method", "width", "verdict"]
SUBJECTS = {
    "model": "model",
    "design": "design",
    "method": "interval method",
    "width": "period width",
    "verdict": "deciding test",
}
# How the tests of equal groups and of a common shape find their p-values.
CALIBRATED, CHI_SQUARE = "calibrated", "chi-square"


@dataclass(frozen=True)
class Rules:
    """How one release chooses. `misstated` names the quantities whose limits it got wrong."""

    model: Callable[[Sample, str, str, bool | None], Selection | str] = automatic_selection
    design: Callable[[Sample, Model | None], Design] = infer_design
    method: Callable[[Evidence], tuple[Method, str]] = recommend
    width: Callable[[Sample, str], float | None] = automatic_width
    misstated: Callable[[Evidence, Method, Confidence], list[str]] = lambda *_: []
    verdict: str = CALIBRATED


TODAY = Rules()


class Resolved(Schema):
    """For each subject, what was chosen in each case. A case is a key, and is never taken apart.

    A model that is a mere name is taken as known. `samples` are the batches of a coverage check.
    """

    model: dict[str, Selection | str] = Field(default_factory=dict)
    design: dict[str, str] = Field(default_factory=dict)
    method: dict[str, str] = Field(default_factory=dict)
    width: dict[str, PositiveFloat | None] = Field(default_factory=dict)
    verdict: dict[str, Literal["calibrated", "chi-square"]] = Field(default_factory=dict)
    samples: dict[str, tuple[Annotated[int, Field(ge=1, le=MAX_STUDY_SAMPLES)], ...]] = Field(
        default_factory=dict
    )


@dataclass(frozen=True)
class Chosen(Generic[T]):
    value: T
    notes: tuple[str, ...] = ()  # that today's default would be another


class Choices:
    """Makes the automatic choices for one sample, and records them.

    What a project `kept` comes first, and then the `rules` that it was saved under.
    """

    def __init__(self, kept: Resolved | None = None, rules: Rules = TODAY) -> None:
        self.rules = rules
        self.differ_from_today = False  # whether any choice so far has
        self._kept: dict[str, dict[str, Any]] = dict(kept or Resolved())
        self._made = {subject: dict(cases) for subject, cases in self._kept.items()}

    @property
    def resolved(self) -> Resolved:
        return Resolved.model_validate({name: dict(each) for name, each in self._made.items()})

    def by_todays_rules(self) -> Choices:
        """The same record, for an analysis that the release behind `rules` did not have."""
        same = copy(self)
        same.rules = TODAY
        return same

    def kept_samples(self, case: str) -> tuple[int, ...] | None:
        return self._kept["samples"].get(case)

    def record_samples(self, case: str, batches: tuple[int, ...]) -> None:
        self._made["samples"][case] = batches

    def choose(self, subject: Subject, case: str, rule: Callable[[Rules], T]) -> Chosen[T]:
        value = today = rule(TODAY)
        if case in self._kept[subject]:
            value = self._kept[subject][case]
        elif self.rules is not TODAY:
            value = rule(self.rules)
        self._made[subject][case] = value
        if value == today or str(value) == str(today):
            return Chosen(value)
        self.differ_from_today = True
        note = (
            f"As when the project was saved, the {SUBJECTS[subject]} is {_shown(value)}. "
            f"Today's default is {_shown(today)}."
        )
        return Chosen(value, (note,))


def _shown(value: object) -> str:
    return (
        "as recorded" if value is None else f"{value:g}" if isinstance(value, float) else f"{value}"
    )
