"""The Simulation page: set a study, run it or export it, and read the result."""

from typing import Any

import streamlit as st

from core.errors import AnalysisError
from core.studies.files import study_text
from core.studies.kept import KeptResult
from core.studies.runner import run_study
from core.studies.study import Study, StudyResult
from ui.state.jobs import Job
from ui.state.turns import WORKERS
from ui.state.workspace import Workspace
from ui.topics.simulation.findings import ANALYSIS
from ui.topics.simulation.settings import KINDS, RESULT, Settings, settings_section
from ui.topics.simulation.widgets import coverage, failure_rate, independence
from ui.widgets.form import Form
from ui.widgets.long_work import long_work
from ui.widgets.results import show_details, show_summary
from ui.widgets.text import show_error, show_note

QUESTIONS = {
    "coverage": "Which interval method, and which test design?",
    "failure-rate": "How good are the failure-rate charts?",
    "independence": "How good are the tests of independence?",
}
OPTIONS = {
    "coverage": coverage,
    "failure-rate": failure_rate,
    "independence": independence,
}


def show(space: Workspace) -> None:
    show_note(
        "Try a method or a test plan on simulated data, where the truth is known. The open data "
        "play no part."
    )
    page = Form(space, ANALYSIS.name, Settings)
    kind = page.select("kind", "Question", QUESTIONS, width=420)
    form = Form(space, settings_section(kind), KINDS[kind].Settings)
    with st.container(border=True):
        OPTIONS[kind].options(form)
    try:
        study = KINDS[kind].study(form.values)
        study.chunk_count()  # refuses a study that is too large or cannot be run
    except AnalysisError as error:
        show_error(str(error))
        return

    with st.container(horizontal=True, vertical_alignment="center"):
        has_result = _is_kept(space, study) or _run(space, study)
        st.download_button(
            "Study file",
            study_text(study),
            "study.toml",
            "application/toml",
            on_click="ignore",
            icon=":material/download:",
            help="`hazardlab study study.toml` runs it on all cores, with the same result.",
        )
    if has_result:
        section = ANALYSIS.section(space.project, space.dataset)
        show_summary(section)
        show_details(section, "study")


def _as_run(study: Study) -> dict[str, Any]:
    return study.model_dump(mode="json", exclude_none=True)


def _is_kept(space: Workspace, study: Study) -> bool:
    was_last = ANALYSIS.chosen(space.project).last_run == _as_run(study)
    return was_last and not ANALYSIS.needs_long_work(space.project, space.dataset)


def _run(space: Workspace, study: Study) -> bool:
    """Whether it has finished."""

    def keep(result: StudyResult) -> None:
        space.change(ANALYSIS.name, last_run=_as_run(study))
        space.change(RESULT, **KeptResult.of(result, _as_run(study)).model_dump(mode="json"))

    def work(job: Job[StudyResult]) -> StudyResult:
        return run_study(study, workers=WORKERS, progress=job)

    return bool(long_work(space, "study", "Run the study", study_text(study), work, keep=keep))
