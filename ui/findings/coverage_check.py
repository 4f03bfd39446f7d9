"""Check coverage as an analysis of a project: running it, keeping its result, and reporting it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar
from zlib import crc32

from core.arrays import Progress, no_progress
from core.errors import AnalysisError, validated
from core.models.automatic import ChosenFit
from core.project import Project
from core.studies.check import Check, run_check, trials_for
from core.studies.scoring import Trial
from core.studies.study import StudyResult
from core.watching import step
from ui.findings.coverage import CoverageQuestion, coverage_result, coverage_section
from ui.results.analysis import Analysis, LongWork, kept_result
from ui.results.dataset import Dataset
from ui.results.section import Section
from ui.settings.coverage import CheckedTable, CheckSettings

CheckT = TypeVar("CheckT", bound=CheckSettings)


@dataclass(frozen=True)
class CoverageCheck(Generic[CheckT]):
    """A project holds its `settings` under `name`, the `run` that last finished under "NAME-run",
    and what came of that under "NAME-result"."""

    name: str
    title: str
    page: str
    settings: type[CheckT]
    run: type[CheckedTable]
    question: Callable[[Dataset, CheckT], CoverageQuestion]
    example: str
    borrows: tuple[str, ...]

    @cached_property
    def analysis(self) -> Analysis[CheckT]:
        how = f"Check coverage on the {self.page} page, with the present settings, first."
        return Analysis(
            self.name,
            self.title,
            self.settings,
            self._analyse,
            self.example,
            self.borrows,
            long_work=LongWork(how, self.is_current, kept=self._kept),
        )

    @property
    def last_run(self) -> str:
        return f"{self.name}-run"

    @property
    def last_result(self) -> str:
        return f"{self.name}-result"

    def run_of(self, project: Project) -> CheckedTable:
        chosen = dict(self.analysis.chosen(project))
        return self.run(**chosen, table=project.source.checksum, reading=project.options)

    def is_current(self, project: Project) -> bool:
        last = validated(self.run, project.settings.get(self.last_run, {}), "A setting")
        return last == self.run_of(project)

    def inputs_of(self, dataset: Dataset, settings: CheckT) -> list[Any]:
        """What a kept result holds for: the settings, and what their automatic choices came to."""
        question = self.question(dataset, settings)
        fit, design = question.chosen.fit, question.chosen.design
        choices = fit.model.label, isinstance(fit, ChosenFit), design.label, question.advised
        asked = settings.model_dump(mode="json", exclude_defaults=True)
        return [dataset.sample.digest, asked, *choices]

    def outcome(
        self,
        dataset: Dataset,
        settings: CheckT,
        progress: Progress = no_progress,
        so_far: Callable[[StudyResult], None] | None = None,
    ) -> StudyResult:
        question = self.question(dataset, settings)
        asked, bounded = question.asked, settings.bounded
        trials = trials_for(
            question.inference, question.methods, asked.confidence, question.truth, apart=bounded
        )
        # A saved project repeats the batches that it had, whatever they cost today.
        cases = [_case(settings, trial) for trial in trials]
        sizes = [dataset.choices.kept_samples(case) for case in cases]
        check = Check(trials, [[] for _ in trials], 0.0)
        for check in run_check(trials, settings.samples, asked.seed, bounded=bounded, kept=sizes):
            progress(check.done)
            if so_far:
                with suppress(AnalysisError):
                    so_far(coverage_result(question, check))
        for case, batches in zip(cases, check.batches, strict=True):
            dataset.choices.record_samples(case, batches)
        return coverage_result(question, check)

    def section(self, dataset: Dataset, settings: CheckT, result: StudyResult) -> Section:
        return coverage_section(dataset, self.question(dataset, settings), result)

    def _analyse(self, dataset: Dataset, settings: CheckT) -> Section:
        """For a project that holds a check without its result."""
        with step("Checking coverage") as advance:
            return self.section(dataset, settings, self.outcome(dataset, settings, advance))

    def _kept(self, project: Project, dataset: Dataset) -> Section | None:
        settings, held = self.analysis.chosen(project), kept_result(project, self.last_result)
        result = held.result_for(self.inputs_of(dataset, settings)) if held.seal else None
        return self.section(dataset, settings, result) if result else None


def _case(settings: CheckSettings, trial: Trial) -> str:
    asked = settings.model_dump_json(exclude_defaults=True)
    return f"{', '.join(trial.methods)}, {crc32(asked.encode()):08x}"
