"""The kinds of study, and the one that was last run."""

from __future__ import annotations

from core.errors import AnalysisError
from core.project import Project
from core.studies.files import study_from, study_text
from core.studies.runner import run_study
from core.studies.study import Study, StudyResult
from ui.results.analysis import Analysis, LongWork, kept_result
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Section
from ui.state.turns import WORKERS
from ui.topics.simulation.findings import coverage, failure_rate, independence
from ui.topics.simulation.settings import RESULT, Settings

# Each has section(study, result).
KINDS = {
    "coverage": coverage,
    "failure-rate": failure_rate,
    "independence": independence,
}


def _section(study: Study, result: StudyResult) -> Section:
    section: Section = KINDS[study.kind].section(study, result)
    if study.title:
        section.notes.insert(0, f"Study: {study.title}.")
    return section


def analyse(dataset: Dataset, settings: Settings) -> Section:
    """For a project that holds a study without its result."""
    if settings.last_run is None:
        raise AnalysisError("No study has been run. Run one on the Simulation page.")
    study = study_from(settings.last_run)
    return _section(study, run_study(study, workers=WORKERS))


def _kept(project: Project, dataset: Dataset) -> Section | None:
    last_run = ANALYSIS.chosen(project).last_run
    result = kept_result(project, RESULT).result_for(last_run)
    return _section(study_from(last_run), result) if last_run and result else None


def _commands(dataset: Dataset, settings: Settings) -> list[Command]:
    text = study_text(study_from(settings.last_run or {}))
    return [Command("study", reads_table=False, files={"study.toml": text})]


def _was_run(project: Project) -> bool:
    return ANALYSIS.chosen(project).last_run is not None


ANALYSIS: Analysis[Settings] = Analysis(
    "simulation",
    "Simulation study",
    Settings,
    analyse,
    "pumps",
    long_work=LongWork("Run a study first.", _was_run, kept=_kept),
    commands=_commands,
)
ANALYSES = (ANALYSIS,)
