"""The kinds of study, and the one that was last run."""

from __future__ import annotations

from typing import Any, Literal

from core.arrays import Progress, no_progress
from core.errors import AnalysisError, Schema
from core.studies.files import study_from, study_text
from core.studies.runner import run_study
from core.studies.study import Study
from ui.analyses import coverage_study, failure_rate_study, independence_study
from ui.analyses.section import Analysis, Section
from ui.dataset import Dataset
from ui.memo import Memo

# Each has Settings, study(settings) and section(study, result).
KINDS = {
    "coverage": coverage_study,
    "failure-rate": failure_rate_study,
    "independence": independence_study,
}
_results = Memo(8)  # a study holds nobody's data, so it is kept across data sets


class Settings(Schema):
    """A report repeats `last_run`, since the widgets may have moved on to a far longer study."""

    kind: Literal["coverage", "failure-rate", "independence"] = "coverage"
    last_run: dict[str, Any] | None = None


def settings_section(kind: str) -> str:
    return f"{kind}-study"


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


ANALYSIS = Analysis("simulation", "Simulation study", Settings, analyse, "pumps")
