"""The Simulation page: set a study, run it or export it, and read the result."""

import streamlit as st

from core.errors import AnalysisError
from core.studies.files import study_text
from ui.state.workspace import Workspace
from ui.topics.simulation.findings import ANALYSIS, outcome
from ui.topics.simulation.settings import KINDS, Settings, settings_section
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

    text = study_text(study)
    with st.container(horizontal=True, vertical_alignment="center"):
        section = long_work(
            space,
            "study",
            "Run the study",
            text,
            lambda progress: outcome(study, progress),
        )
        st.download_button(
            "Study file",
            text,
            "study.toml",
            "application/toml",
            on_click="ignore",
            icon=":material/download:",
            help="`hazardlab study study.toml` runs it on all cores, with the same result.",
        )
    if section:
        page.set(last_run=study.model_dump(mode="json", exclude_none=True))
        show_summary(ANALYSIS.checked(space.project, section))
        show_details(section, "study")
