"""The kinds of study, and the one that was last run."""

from __future__ import annotations

from core.arrays import Progress, no_progress
from core.errors import AnalysisError
from core.memo import Memo
from core.project import Project
from core.studies.files import study_from, study_text
from core.studies.runner import run_study
from core.studies.study import Study
from ui.results.analysis import Analysis, LongWork
from ui.results.dataset import Dataset
from ui.results.section import Section
from ui.topics.simulation.findings import coverage, failure_rate, independence
from ui.topics.simulation.settings import Settings

# Each has section(study, result).
KINDS = {
    "coverage": coverage,
    "failure-rate": failure_rate,
    "independence": independence,
}
_results = Memo(8)  # a study holds nobody's data, so it is kept across data sets


def outcome(study: Study, progress: Progress = no_progress) -> Section:
    result = _results(study_text(study), lambda: run_study(study, progress=progress))
    section: Section = KINDS[study.kind].section(study, result)
    if study.title:
        section.notes.insert(0, f"Study: {study.title}.")
    return section


def analyse(dataset: Dataset, settings: Settings) -> Section:
    if settings.last_run is None:
        raise AnalysisError("No study has been run. Run one on the Simulation page.")
    return outcome(study_from(settings.last_run))


def _was_run(project: Project) -> bool:
    return ANALYSIS.chosen(project).last_run is not None


def _is_at_hand(dataset: Dataset, settings: Settings) -> bool:
    try:
        return study_text(study_from(settings.last_run or {})) in _results
    except AnalysisError:  # the report says why, and saving must go on
        return False


ANALYSIS: Analysis[Settings] = Analysis(
    "simulation",
    "Simulation study",
    Settings,
    analyse,
    "pumps",
    long_work=LongWork("Run a study first.", _was_run, _is_at_hand),
)
ANALYSES = (ANALYSIS,)
