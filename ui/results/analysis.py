"""An analysis: from a project's data and settings to a Section."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic

from core.errors import AnalysisError, SchemaT, validated
from core.phrases import counted, number
from core.project import Project
from core.project.record import differences
from core.studies.kept import KeptResult
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Section

NAMED_DIFFERENCES = 4


@dataclass(frozen=True)
class LongWork(Generic[SchemaT]):
    """Only the user starts it, and saving never does.

    Once it `was_run`, a report shows the result that the project has `kept`, or else repeats it.
    """

    how_to_run: str
    was_run: Callable[[Project], bool]
    is_at_hand: Callable[[Dataset, SchemaT], bool] = lambda dataset, settings: False
    kept: Callable[[Project, Dataset], Section | None] = lambda project, dataset: None


@dataclass(frozen=True)
class Analysis(Generic[SchemaT]):
    """`analyse` raises AnalysisError where it does not apply; `example` is one where it does.

    `borrows` names other sections of the settings, which fill the fields of the same name.
    `commands` repeat its main numbers. Where it gives none, the report names `hazardlab report`.
    """

    name: str  # of its section in a project's settings
    title: str
    settings: type[SchemaT]
    analyse: Callable[[Dataset, SchemaT], Section]
    example: str
    borrows: tuple[str, ...] = ()
    always_reported: bool = False
    long_work: LongWork[SchemaT] | None = None
    commands: Callable[[Dataset, SchemaT], list[Command]] = lambda dataset, settings: []

    def chosen(self, project: Project) -> SchemaT:
        return self._among(project.settings)

    def section(self, project: Project, dataset: Dataset) -> Section:
        return self.checked(project, self.computed(project, dataset).in_full())

    def computed(self, project: Project, dataset: Dataset) -> Section:
        """Not yet `checked`, so it rests on the dataset and the chosen settings alone."""
        settings, work = self.chosen(project), self.long_work

        def compute() -> Section:
            return (work and work.kept(project, dataset)) or self.analyse(dataset, settings)

        return dataset.cached(self._key(settings), compute)

    def results_at_hand(self, project: Project, dataset: Dataset) -> dict[str, float]:
        """Nothing, unless they have already been computed."""
        at_hand = self._key(self.chosen(project)) in dataset.cached
        return self.computed(project, dataset).results if at_hand else {}

    def needs_long_work(self, project: Project, dataset: Dataset) -> bool:
        settings, work = self.chosen(project), self.long_work
        if not work or self._key(settings) in dataset.cached or work.is_at_hand(dataset, settings):
            return False
        try:
            return work.kept(project, dataset) is None
        except AnalysisError:  # the report says why, and saving must go on
            return True

    def section_or_refusal(self, project: Project, dataset: Dataset) -> Section:
        try:
            return self.section(project, dataset)
        except AnalysisError as error:
            refusal = Section(["No result for these data and settings."], [str(error)])
            return self.checked(project, refusal)

    def checked(self, project: Project, section: Section) -> Section:
        """With a warning first, where the results are not those that the project was saved with."""
        return replace(section, warnings=[*self.changes(project, section), *section.warnings])

    def saved_results(self, project: Project) -> dict[str, float]:
        """They speak only for the settings that they were saved with."""
        record = project.record
        if record is None or self._among(record.settings) != self.chosen(project):
            return {}
        return record.results.get(self.name, {})

    def changes(self, project: Project, section: Section) -> list[str]:
        changed = differences(self.saved_results(project), section.results)
        told = [
            f"{key} was {_shown(then)} and is now {_shown(now)}"
            for key, (then, now) in changed.items()
        ]
        if len(told) > NAMED_DIFFERENCES:
            told[NAMED_DIFFERENCES:] = [f"and {counted(len(told) - NAMED_DIFFERENCES, 'other')}"]
        return [f"Results differ from those saved in the project: {'; '.join(told)}."] * bool(told)

    def _key(self, settings: SchemaT) -> tuple[str, str]:
        return self.name, settings.model_dump_json()

    def _among(self, settings: Mapping[str, dict[str, Any]]) -> SchemaT:
        borrowed = {name: settings.get(name, {}) for name in self.borrows}
        return validated(self.settings, settings.get(self.name, {}) | borrowed, "A setting")


def kept_result(project: Project, section: str) -> KeptResult:
    return validated(KeptResult, project.settings.get(section, {}), "A saved result")


def _shown(value: float) -> str:
    return "missing" if math.isnan(value) else number(value, 6)
